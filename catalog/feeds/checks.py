"""How far a feed's answer can be believed: its clock, the reports that it no longer lists, and its silence."""

import math
from datetime import datetime, timedelta

import pandas as pd

from ...domain.dekads import DAY
from ...domain.events import Mask
from ...domain.reports import report_table
from ...domain.settings.sources import FeedSettings, Selection
from .feed import Listing
from .http import FeedError
from .selections import selected

_ALWAYS_BELIEVED = 3  # this many reports may vanish, however few there were
_EDGE = timedelta(minutes=5)  # a revised time may carry an earthquake just out of the window

_SILENCE_PROBABILITY = 1e-4  # of a gap as long as the allowed one, if the feed is sound
_SHORTEST_SILENCE = 5 * DAY  # twice the longest gap of the bundled catalogue in 2016-2025
_RATE_DAYS = (90, 365)  # the least and the most time over which a feed's rate is measured


def check_clock(listing: Listing, now: datetime) -> None:
    """Raises FeedError if our clock is far ahead of the server's: we would take its future for a quiet past."""
    if listing.server_time and now - listing.server_time > DAY:
        raise FeedError(
            f"its clock says {listing.server_time:%Y-%m-%d %H:%M} UTC and ours {now:%Y-%m-%d %H:%M}; "
            "check this host's clock"
        )


def expected_reports(stored: pd.DataFrame, selection: Selection, start: datetime, end: datetime) -> Mask:
    """For each of a source's stored reports, whether a listing of this selection and window should hold it."""
    in_window = stored["time"].between(start + _EDGE, end) & ~stored["deleted"]
    return selected(stored, [selection]) & in_window.to_numpy(bool)


def unlisted(reports: pd.DataFrame, listed_ids: set[str]) -> pd.DataFrame:
    """The stored reports that are listed under neither their present id nor their first."""
    return reports[~reports["source_id"].isin(listed_ids) & ~reports["report_id"].isin(listed_ids)]


def older_than(reports: pd.DataFrame, listing: Listing) -> pd.DataFrame:
    """The stored reports that a listing can speak of. A stale copy of a list says nothing of those that came later."""
    return reports if listing.copied_at is None else reports[reports["updated"] < listing.copied_at]


def is_believable_loss(vanished: int, expected: int, settings: FeedSettings) -> bool:
    """Whether so few reports have vanished that they were deleted, and not lost by a failing service."""
    return vanished <= max(_ALWAYS_BELIEVED, settings.max_vanished_share * expected)


def as_deletions(reports: pd.DataFrame) -> pd.DataFrame:
    """A deleted row for each of these stored reports."""
    return report_table({"source_id": reports["source_id"], "deleted": True})


def allowed_silence(times: pd.Series) -> timedelta:
    """The longest gap that a sound feed would leave, judged by the origin times that it has listed.

    If a share p of days has an earthquake, n days in a row have none with probability (1 - p)^n. Counting days
    and not earthquakes keeps a burst of aftershocks from shortening the gap.
    """
    days_before_newest = (times.max() - times) // DAY
    least_days, most_days = _RATE_DAYS
    days = min(max(int(days_before_newest.max()) + 1, least_days), most_days)
    active_days = days_before_newest[days_before_newest < days].nunique()
    quiet_share = 1 - active_days / (days + 1)
    return max(math.log(_SILENCE_PROBABILITY) / math.log(quiet_share) * DAY, _SHORTEST_SILENCE)
