"""A project and its levels out to GIS, CAD and tables. `exporter.export_project` is the way in."""
