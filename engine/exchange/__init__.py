"""Tables, GIS, CAD, pictures and reports, in and out."""
