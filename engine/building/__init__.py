"""Sound insulation and wave diffraction."""
