"""Drawings of the site and of results, in characters."""
