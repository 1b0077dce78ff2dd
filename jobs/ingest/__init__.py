"""Brings earthquakes into the store, from feeds, folders and imported files."""
