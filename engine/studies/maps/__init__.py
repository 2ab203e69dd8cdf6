"""Noise maps: grids of points, calculated tile by tile."""
