"""The error that reaches a user."""


class QuakecastError(Exception):
    """A fault that the user can act on. Its message says where, what, and what to do."""
