"""Parquet, which is turned into CSV and read as any other table."""

import tempfile
from dataclasses import replace

from ....domain.errors import QuakecastError
from ..containers.charsets import clean_utf8
from ..containers.convert import convert
from ..raw_rows import RawRows
from ..reading import ReadOptions
from .delimited import read_delimited

_MARK = b"PAR1"


def is_parquet(data: bytes) -> bool:
    """Whether the data opens with Parquet's mark."""
    return data.startswith(_MARK)


def read_parquet(data: bytes, options: ReadOptions) -> RawRows:
    """The raw rows of a Parquet table. Its columns are known by their names, as headers are."""
    with tempfile.TemporaryDirectory(prefix="quakecast-") as folder:
        text = convert(data, "parquet", folder)
    if text is None:
        raise QuakecastError("it is Parquet, but damaged, cut short or encrypted. Export it again, or as CSV.")
    raw = read_delimited(clean_utf8(text, None, []), options)
    raw.layout = replace(raw.layout, format=f"{raw.layout.format} in Parquet")
    raw.lines -= 1  # the header is no row
    raw.numbered_by_event = True
    return raw
