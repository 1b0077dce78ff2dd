"""One poll of a feed: what is new, what was revised, what vanished, and how far it can be trusted."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from ...domain.dekads import DAY, midnight
from ...domain.geometry import Area
from ...domain.reports import report_table
from ...domain.settings.models import FeedSettings, Selection
from ..formats import Reading
from ..identity import all_ids
from .client import Client
from .http import FeedError

_ALWAYS_BELIEVED = 3  # this many events may vanish, however few there were
_EDGE = timedelta(minutes=5)  # a revised time may carry an event just out of the window


@dataclass(frozen=True)
class Poll:
    rows: pd.DataFrame  # with a deleted row for each report that vanished
    covered_to: datetime


def poll(
    client: Client,
    resume: dict[Selection, datetime | None],
    stored: pd.DataFrame,
    aliases: pd.DataFrame,
    settings: FeedSettings,
    now: datetime,
) -> Poll:
    """`resume` is each selection's coverage so far. `stored` are this source's reports."""
    history_start, end = midnight(settings.history_start), now.replace(microsecond=0)
    recent: list[Reading] = []
    revised: list[Reading] = []
    expected = np.zeros(len(stored), bool)
    for selection, covered_to in resume.items():
        start, asked = history_start, selection
        if covered_to:
            start = min(covered_to, end) - settings.recheck_days * DAY
            asked = selection.model_copy(update={"min_magnitude": selection.min_magnitude - settings.magnitude_margin})
        found = client.events(asked, start, end)
        in_window = stored["time"].between(start + _EDGE, end - _EDGE) & ~stored["deleted"]
        had = _selected(stored, selection) & in_window.to_numpy(bool)
        needs_some = had.any() or (covered_to is None and client.is_comcat)
        if needs_some and not any(reading.rows for reading in found) and settings.max_vanished_share < 1:
            raise FeedError(f"it lists no earthquake at all for {selection.key}, where there must be some")
        recent, expected = recent + found, expected | had
        if covered_to:
            revised += client.revisions(asked, history_start, start, covered_to - settings.update_overlap_days * DAY)

    server_time = client.server_time or end
    if end - server_time > DAY:
        raise FeedError(
            f"its clock says {server_time:%Y-%m-%d %H:%M} UTC and ours {end:%Y-%m-%d %H:%M}; check this host's clock"
        )
    if not any(reading.rows for reading in recent) and stored.empty:
        raise FeedError("it lists no earthquake at all where there must be some")

    readings = recent + revised
    rows = pd.concat([report_table({}), *(reading.reports for reading in readings)], ignore_index=True)
    ids = all_ids(rows)
    listed = {*ids, *(skip.source_id for reading in readings for skip in reading.skipped)}
    # Only what the feed itself gave us can vanish from it.
    vanished = _vanished(stored[expected & (stored["batch_kind"] == "feed")], listed, settings)
    # The margin is for noticing revisions. Storing all of it would make the catalogue deeper in recent years.
    is_known = ids.isin(pd.concat([stored["report_id"], aliases["alias"]])).groupby(level=0).any()
    wanted = np.any([is_known.to_numpy(bool), *(_selected(rows, selection) for selection in resume)], axis=0)
    covered_to = min(end, server_time) - timedelta(minutes=settings.settle_minutes)
    return Poll(pd.concat([rows[wanted], vanished], ignore_index=True), covered_to)


def _selected(reports: pd.DataFrame, selection: Selection) -> np.ndarray:
    inside = Area.of_boxes([selection.box]).holds(reports["latitude"].to_numpy(), reports["longitude"].to_numpy())
    return inside & (reports["magnitude"] >= selection.min_magnitude).to_numpy()


def _vanished(expected: pd.DataFrame, listed: set[str], settings: FeedSettings) -> pd.DataFrame:
    missing = expected["source_id"][~expected["source_id"].isin(listed) & ~expected["report_id"].isin(listed)]
    if len(missing) > max(_ALWAYS_BELIEVED, settings.max_vanished_share * len(expected)):
        raise FeedError(
            f"it no longer lists {len(missing)} of the {len(expected)} recent events that it gave before. "
            "If they are truly gone, raise feeds.max_vanished_share for one run"
        )
    return report_table({"source_id": missing, "deleted": True})
