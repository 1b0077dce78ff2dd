"""Decides who is owed which mail, and sends it."""
