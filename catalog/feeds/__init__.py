"""Clients of the event services."""
