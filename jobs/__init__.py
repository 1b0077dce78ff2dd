"""The daemon's work, and what the commands ask for. Jobs move data; they work nothing out."""
