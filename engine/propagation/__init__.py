"""The terms of attenuation as formulas on arrays, with no state and no geometry."""
