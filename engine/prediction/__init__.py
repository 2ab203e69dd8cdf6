"""Joins a method to the paths of a scene, and sums them into levels."""
