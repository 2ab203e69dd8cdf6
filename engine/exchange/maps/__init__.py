"""Noise maps as files."""
