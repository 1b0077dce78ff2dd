"""Reads the settings: config.yaml, with a user's file or a stored forecast's settings laid over it."""
