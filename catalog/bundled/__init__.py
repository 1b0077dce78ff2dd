"""The data that ships with the package. CREDITS.md says where each file comes from."""
