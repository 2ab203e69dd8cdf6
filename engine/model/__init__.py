"""The project as frozen records: what each field is, how it is checked, and its TOML form."""
