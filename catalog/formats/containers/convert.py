"""Runs converter.py, which opens workbooks and Parquet in a process of its own."""

import subprocess
import sys

from . import converter, limits


def convert(data: bytes, *arguments: str) -> bytes | None:
    """The converter's output for the data, or None if it cannot read it in its time and memory."""
    most_bytes = [str(limits.MAX_CONVERTER_MEMORY_BYTES), str(limits.MAX_BYTES)]
    command = [sys.executable, "-P", converter.__file__, *most_bytes, *arguments]
    try:
        result = subprocess.run(command, input=data, capture_output=True, timeout=limits.MAX_CONVERTER_SECONDS)
    except subprocess.TimeoutExpired:
        return None
    if result.returncode == converter.TOO_LARGE:
        limits.check_bytes(limits.MAX_BYTES + 1, "unpacked, it is")
    return result.stdout if result.returncode == 0 else None
