"""Readers of catalogue files. Each format is told by its content, and gives the same table of reports."""

from .detect import read_bytes, read_file
from .reading import FIELDS, Reading, ReadOptions, Skipped

__all__ = ["FIELDS", "ReadOptions", "Reading", "Skipped", "read_bytes", "read_file"]
