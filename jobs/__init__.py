"""The steps of a cycle, and the other work that commands ask for."""
