"""Tables, counts, CAD and GIS files into a project. `importer.import_file` is the way in."""
