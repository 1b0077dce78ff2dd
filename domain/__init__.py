"""The records and settings that every other package shares."""
