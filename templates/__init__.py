"""Jinja templates and the bulletin's wording."""
