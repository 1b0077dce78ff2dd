"""Decides what an incoming row does to the stored report that it is a version of."""

from enum import StrEnum

import numpy as np
import pandas as pd

from .incoming import IncomingReports, solution_order
from .precision import time_precision_s

_VALUES = ["time", "latitude", "longitude", "depth_km", "magnitude", "magnitude_type", "place", "event_type"]


class RowChange(StrEnum):
    """What a row is to its stored report."""

    SAME = "same"
    CONFIRMED = "confirmed"  # the same, but stored again, so that it outlasts the withdrawal of an import
    OLDER = "older"
    DELETED = "deleted"
    REVISED = "revised"


def compare(incoming: IncomingReports, rows: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """The rows with their stored report's `event_id`, and a column `change`. `own` is indexed by report_id."""
    stored = own.loc[rows["report_id"]].set_axis(rows.index)
    rows = _completed(rows, stored).assign(event_id=stored["event_id"])

    # A file's ids may be made up, so only a feed's new id is a revision.
    compared = ["source_id", *_VALUES] if incoming.is_feed else _VALUES
    both_live = ~rows["deleted"] & ~stored["deleted"]
    both_deleted = rows["deleted"] & stored["deleted"]
    is_same = (both_live & has_same_values(rows, stored, compared)) | both_deleted

    if incoming.is_feed:
        is_older = both_live & stored["is_from_feed"] & (rows["updated"] < stored["updated"])
        if incoming.ids_change:
            is_older = _is_from_stale_copy(rows, stored)
        needs_confirming = ~stored["is_from_feed"]
    else:
        replaced_since_last_import = stored["batch_id"] >= (incoming.first_batch or np.inf)
        is_tie = rows["updated"] == stored["updated"]
        is_older = (rows["updated"] < stored["updated"]) | (is_tie & replaced_since_last_import)
        needs_confirming = (stored["batch_kind"] == "import") & (incoming.first_batch is None)
        rows = rows.assign(updated=rows["updated"].mask(is_same & is_older, stored["updated"]))

    first_that_holds = {
        RowChange.CONFIRMED: is_same & both_live & needs_confirming,
        RowChange.SAME: is_same,
        RowChange.OLDER: is_older,
        RowChange.DELETED: rows["deleted"],
    }
    change = np.select(list(first_that_holds.values()), list(map(str, first_that_holds)), str(RowChange.REVISED))
    return rows.assign(change=change)


def has_same_values(new: pd.DataFrame, old: pd.DataFrame, columns: list[str]) -> pd.Series:
    """Whether each row of `new` equals the row of `old` with the same label. Two missing values are equal."""
    is_same = np.ones(len(new), bool)
    for name in columns:
        ours, theirs = new[name].to_numpy(), old[name].to_numpy()
        is_same &= (ours == theirs) | (pd.isna(ours) & pd.isna(theirs))
    return pd.Series(is_same, new.index)


def _is_from_stale_copy(rows: pd.DataFrame, stored: pd.DataFrame) -> pd.Series:
    """In a rapid list the ids tell which of two solutions is the later. Otherwise the times of the copies do."""
    ours, theirs = solution_order(rows["source_id"]), solution_order(stored["source_id"])
    are_ordered = (ours != theirs) & (ours != "") & (theirs != "")
    is_earlier_copy = stored["is_from_feed"] & (rows["updated"] < stored["updated"])
    is_earlier = is_earlier_copy.mask(are_ordered, ours < theirs)
    return is_earlier & ~rows["deleted"]


def _completed(rows: pd.DataFrame, stored: pd.DataFrame) -> pd.DataFrame:
    """The rows with the stored values that a poorer format leaves out, since leaving out is no revision."""
    stored_is_later_s = (stored["time"] - rows["time"]).dt.total_seconds()
    is_cut = (stored_is_later_s >= 0) & (stored_is_later_s < time_precision_s(rows))
    return rows.assign(
        time=rows["time"].mask(is_cut, stored["time"]),
        time_precision_s=rows["time_precision_s"].mask(is_cut, stored["time_precision_s"]),
        place=rows["place"].mask(rows["place"] == "", stored["place"]),
        event_type=rows["event_type"].mask(rows["event_type"] == "", stored["event_type"]),
    )
