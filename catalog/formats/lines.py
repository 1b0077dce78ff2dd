"""Clean UTF-8 text as lines."""

import io
from collections.abc import Iterator

from .limits import MAX_TITLE_LINES

_HEAD_BYTES = 2**18


def head_of(data: bytes) -> list[str]:
    """The lines among which a catalogue must begin."""
    return data[:_HEAD_BYTES].decode(errors="ignore").split("\n")[: MAX_TITLE_LINES + 1]


def lines_of(data: bytes) -> Iterator[str]:
    """Line by line, since one wide character would widen a string of the whole file."""
    return (line.decode().removesuffix("\n") for line in io.BytesIO(data))
