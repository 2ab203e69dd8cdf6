"""Drawings for files and reports."""
