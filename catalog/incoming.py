"""The rows that a file or a feed brings, and their screening before they meet the stored reports."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from ..domain.reports import AUTOMATIC_PREFIX, CENC_ID
from ..domain.settings.catalog import MatchingSettings
from .formats import Skipped
from .matching import fitting_pairs, of_any_size
from .precision import time_precision_s

_CLOCK_SLACK = timedelta(minutes=10)
_AUTOMATIC_ERROR = np.timedelta64(30, "s")  # an automatic origin time is no further off than this


@dataclass(frozen=True)
class IncomingReports:
    """Rows from one source, with the columns of `report_table`."""

    source: str
    rows: pd.DataFrame
    is_feed: bool = False  # a feed states what is true now, so its rows need no update time
    first_batch: int | None = None  # the batch in which the same file came before
    ids_change: bool = False  # the source gives each new solution a new id, and does not name the old one
    claimed_ids: Collection[str] = ()  # where the rows are part of a file: the stored reports of its other rows


def has_changing_ids(rows: pd.DataFrame) -> bool:
    """Whether these rows are from CENC's rapid list, which gives each new solution a new id."""
    return bool(len(rows) and rows["source_id"].str.match(CENC_ID).all())


def solution_order(ids: pd.Series) -> pd.Series:
    """Text that sorts CENC's solutions, the automatic ones first and then by release. Empty for any other id."""
    ids = ids.astype("str")
    order = (~ids.str.startswith(AUTOMATIC_PREFIX)).astype(int).astype("str") + ids.str[3:17]
    return order.where(ids.str.match(CENC_ID), "")


def made_up_ids(rows: pd.DataFrame, source: str) -> pd.Series:
    """Ids for rows that have none. The same row always gets the same one."""
    if rows.empty:
        return pd.Series(index=rows.index, dtype="str")
    stamps = map(str, rows["time"].to_numpy("datetime64[s]"))
    hashes = pd.util.hash_pandas_object(rows[["time", "latitude", "longitude", "magnitude"]], index=False)
    marks = hashes % 16**6
    without_separators = str.maketrans("", "", "-:T")
    ids = [
        f"{source}-{stamp.translate(without_separators)}-{mark:06x}" for stamp, mark in zip(stamps, marks, strict=True)
    ]
    return pd.Series(ids, rows.index, "str")


def screen(
    incoming: IncomingReports, matching: MatchingSettings, now: datetime
) -> tuple[IncomingReports, list[Skipped]]:
    """The rows that can be merged, each with an id and an update time, and those that cannot."""
    rows = incoming.rows.reset_index(drop=True)
    is_future = (rows["time"] > now + _CLOCK_SLACK) & ~rows["deleted"]
    future = zip(rows["line"][is_future], rows["source_id"][is_future], strict=True)
    skipped = [Skipped(line, "its time is in the future", source_id) for line, source_id in future]
    if skipped:  # a selection copies the table, which may be large
        rows = rows[~is_future]

    has_no_id = rows["source_id"] == ""
    ids = rows["source_id"].mask(has_no_id, made_up_ids(rows[has_no_id], incoming.source))
    # An export with no update times is at least as new as its last earthquake.
    updated = rows["updated"].fillna(now if incoming.is_feed else rows["time"].max())
    rows = rows.assign(source_id=ids, updated=updated.where(updated <= now, now), is_from_feed=incoming.is_feed)

    oldest_first = rows[["source_id", "updated"]].sort_values("updated", kind="stable")
    is_repeat = oldest_first.duplicated("source_id", keep="last").sort_index()
    repeats = rows[is_repeat]
    if len(repeats):
        rows = rows[~is_repeat]
    if incoming.ids_change:
        rows, superseded = _without_superseded(rows, matching)
        if not incoming.is_feed:  # a feed lists them again at every poll
            repeats = pd.concat([repeats, superseded])
    return replace(incoming, rows=rows), skipped + as_skipped(repeats, "another row reports the same event")


def as_skipped(rows: pd.DataFrame, reason: str) -> list[Skipped]:
    """Repeated or outdated rows as a list of skipped ones. They lose nothing, so they carry no values."""
    lines_and_ids = zip(rows["line"], rows["source_id"], strict=True)
    return [Skipped(line, reason, source_id, is_loss=False) for line, source_id in lines_and_ids]


def _without_superseded(rows: pd.DataFrame, matching: MatchingSettings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Where a list shows one earthquake under two ids, keeps the better solution and makes the other id its alias.

    A reviewed solution is better than an automatic one, and else the later one is. Also returns the others.
    """
    live = rows[~rows["deleted"]]
    prefix = live["source_id"].str[:2].to_numpy(object)
    is_automatic = live["source_id"].str.startswith(AUTOMATIC_PREFIX).to_numpy(bool)
    quality = np.lexsort((live["source_id"].str[2:].to_numpy(str), ~is_automatic)).argsort()

    # An automatic solution may be as far off as another source's, but one of a later minute is a doublet's second.
    loose = fitting_pairs(live, live, matching.across_sources)
    times = live["time"].to_numpy()
    is_simultaneous = np.abs(times[loose.new_row] - times[loose.known_row]) <= _AUTOMATIC_ERROR
    loose = loose[is_automatic[loose.new_row] & ~is_automatic[loose.known_row] & is_simultaneous]
    # One maker's times that are cut to the minute may well be two aftershocks.
    close = fitting_pairs(live, live, of_any_size(matching.within_source))
    is_exact = time_precision_s(live) == 0
    by_two_makers = prefix[close.new_row] != prefix[close.known_row]
    close = close[by_two_makers | (is_exact[close.new_row] & is_exact[close.known_row])]

    pairs = loose + close
    pairs = pairs[quality[pairs.new_row] < quality[pairs.known_row]]
    successor = pairs.best(len(live), group=live["source_id"])
    superseded = np.flatnonzero(successor >= 0)
    ids: list[str] = live["source_id"].tolist()
    aliases: list[str] = live["aliases"].tolist()
    for old in superseded[np.argsort(quality[superseded])]:  # worst first, so that a chain passes its ids on
        new = successor[old]
        aliases[new] = ",".join(filter(None, [aliases[new], ids[old], aliases[old]]))
    kept = live.assign(aliases=aliases).drop(live.index[superseded])
    return pd.concat([kept, rows[rows["deleted"]]]), live.iloc[superseded]
