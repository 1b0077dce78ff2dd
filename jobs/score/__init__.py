"""Keeps the stored scores up to date."""
