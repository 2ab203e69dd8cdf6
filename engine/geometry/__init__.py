"""The scene as arrays, and the paths through it. Knows no decibels."""
