"""The text of the exported files, for Jinja."""
