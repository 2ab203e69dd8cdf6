"""One module for each prediction method, joining an emission with its attenuation terms."""
