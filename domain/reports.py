"""A report is one source's account of one earthquake. Readers and feeds give tables of them."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

EARTHQUAKE = "earthquake"

# CENC's rapid list names a solution by its maker and the time of its release, as in CC.20261020145206.3.
CENC_ID = r"[A-Z]{2}\.\d{14}\b"
AUTOMATIC_PREFIX = "AU."

# With these types a source disowns its own solution. SeisComP gives the first to duplicates and to events that it
# could not locate. They say nothing about another source's report.
DISOWNED_TYPES = ("other event", "not existing")

# Each column's type, and its value where a source does not say. Times are UTC, without a zone.
REPORT_COLUMNS: dict[str, tuple[Any, Any]] = {
    "source_id": ("str", ""),  # the source's present id for the event
    "aliases": ("str", ""),  # its other ids, separated by commas
    "time": ("datetime64[us]", None),
    "time_precision_s": ("float64", 0.0),  # the true time may be this much later: 86,400 for a date alone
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
        if unstated is not None:
            column = column.fillna(unstated)
        table[name] = column.astype(dtype)
    return pd.DataFrame(table)


def is_disowned(reports: pd.DataFrame) -> pd.Series:
    """Whether the source has disowned each report, by giving it one of DISOWNED_TYPES."""
    return reports["event_type"].isin(DISOWNED_TYPES)


def is_other_than_earthquake(reports: pd.DataFrame) -> pd.Series:
    """Whether each report states a type other than earthquake."""
    return ~reports["event_type"].isin(["", EARTHQUAKE])
