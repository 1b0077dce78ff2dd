"""Parquet, which is turned into CSV and read as any other table."""

import tempfile
from dataclasses import replace

import numpy as np
import pandas as pd

from ....domain.errors import QuakecastError
from ..containers.charsets import clean_utf8
from ..containers.convert import convert
from ..raw_rows import RawRows
from ..reading import ReadOptions
from ..values.date_spelling import split_times
from ..values.times import TIME_FIELDS
from .delimited import read_delimited

_MARK = b"PAR1"
_ROWS_TRIED = 200
# Counts of seconds in this range lie 3 to 300 years from 1970. In another unit, the same years lie outside it.
_USUAL_SECONDS = (1e8, 1e10)
_UNITS_PER_SECOND = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}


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
    for name in TIME_FIELDS:
        if name in raw.cells:
            _read_counted_times(raw, name)
    return raw


def _read_counted_times(raw: RawRows, name: str) -> None:
    """Turns a column that counts from 1970 into times. Digits such as 20080512142804 are a time already."""
    first_cells = raw.cells[name][:_ROWS_TRIED]
    parts = split_times(first_cells)
    is_date = parts.readable & (parts.year < 2100) & (parts.month <= 12) & (parts.day <= 31) & (parts.hour <= 24)
    if np.count_nonzero(is_date) > 0.9 * np.count_nonzero(first_cells != ""):
        return
    counts = np.asarray(pd.to_numeric(raw.cells[name].astype(object), errors="coerce"), float)
    if 2 * np.count_nonzero(np.isfinite(counts)) <= len(counts):
        return
    usual_count = np.nanmedian(np.abs(counts))
    for unit, per_second in _UNITS_PER_SECOND.items():
        if _USUAL_SECONDS[0] <= usual_count / per_second < _USUAL_SECONDS[1]:
            milliseconds = np.round(counts / per_second * 1e3)
            is_time = np.abs(milliseconds) < 1e14
            times = np.where(is_time, milliseconds, 0).astype(np.int64).astype("datetime64[ms]")
            raw.cells[name] = np.where(is_time, times, np.datetime64("NaT")).astype("datetime64[us]")
            raw.notes.append(
                f"its column of {'times' if name == 'time' else 'updates'} counts {unit} from 1970, in UTC"
            )
