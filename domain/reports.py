"""A report is one source's account of one earthquake. Readers and feeds give tables of them."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

EARTHQUAKE = "earthquake"

# Each column's type, and its value where a source does not say. Times are UTC, without a zone.
REPORT_COLUMNS: dict[str, tuple[Any, Any]] = {
    "source_id": ("str", ""),  # the source's present id for the event
    "aliases": ("str", ""),  # its other ids, separated by commas
    "time": ("datetime64[us]", None),
    "latitude": ("float64", None),
    "longitude": ("float64", None),  # -180 to 180
    "depth_km": ("float64", None),
    "magnitude": ("float64", None),
    "magnitude_type": ("str", ""),
    "place": ("str", ""),
    "event_type": ("str", ""),  # EARTHQUAKE, or what else it was, in lower case
    "updated": ("datetime64[us]", None),  # when the source last touched it
    "deleted": ("bool", False),  # a deleted report needs nothing but its ids
    "line": ("int64", 0),  # where it stands in its file, from 1
}


def report_table(columns: Mapping[str, Any] | pd.DataFrame) -> pd.DataFrame:
    """A table with exactly REPORT_COLUMNS, from those that a source has."""
    given = pd.DataFrame(columns).reset_index(drop=True)
    table = {}
    for name, (dtype, unstated) in REPORT_COLUMNS.items():
        column = given[name] if name in given else pd.Series(unstated, index=given.index, dtype=dtype)
        table[name] = (column if unstated is None else column.fillna(unstated)).astype(dtype)
    return pd.DataFrame(table)
