"""The bulletin's JSON: its types, and how it is built from what the store knows."""
