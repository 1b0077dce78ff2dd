"""Clean UTF-8 text as lines."""

import io
from collections.abc import Iterator

from .limits import MAX_TITLE_LINES

_HEAD_BYTES = 2**18


def head_of(data: bytes) -> list[str]:
    """The lines among which a catalogue must begin."""
    return data[:_HEAD_BYTES].decode(errors="ignore").split("\n")[: MAX_TITLE_LINES + 1]


def lines_of(data: bytes) -> Iterator[str]:
    """The text line by line, since one wide character would widen a string of the entire file."""
    return (line.decode().removesuffix("\n") for line in io.BytesIO(data))


def fixed_width(line: str) -> str:
    """A line of a fixed-width format, without what a spreadsheet, an editor or a web page adds to it."""
    line = line.rstrip(",; \t")
    if line.startswith('"'):
        line = line.replace('"', "")
    return line.replace("\N{NO-BREAK SPACE}", " ").expandtabs()
