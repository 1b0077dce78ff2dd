"""The client of the rapid list of the China Earthquake Networks Center (CENC).

The list is undocumented. It is a static file that holds the earthquakes since 1 January, newest first.
"""

from datetime import timedelta

from ...domain.dekads import BEIJING_OFFSET, new_year
from ...domain.errors import QuakecastError
from ...domain.reports import report_table
from ..formats import Reading, ReadOptions, read_reply
from .feed import Feed, Listing, Query, newest_time
from .http import FeedError, OverloadedError, Reply, Retry
from .selections import in_box

_BEIJING_TIME = ReadOptions(utc_offset_hours=8)
_RAGGED_END = 0.1  # the oldest share of the list, from which rows may drop in any order
_YOUNG_YEAR = timedelta(days=4)  # so long the list may be empty; it gains three or four rows a day
_SHORT_LIST = 50  # no list is cut to fewer rows
_FORMAT_ADVICE = "the list is undocumented, and its format may have changed"


class CencFeed(Feed):
    """CENC's rapid list. It is downloaded once, and every query is answered from that copy."""

    ids_change = True
    _download: tuple[Reading | None, Reply] | None = None

    def fetch(self, query: Query, retry: Retry) -> Listing:
        """All of the list that lies in the query's box. Rows that dropped off its end are before its `start`."""
        self._download = self._download or self._get(retry)
        reading, reply = self._download
        reports = reading.reports if reading else report_table({})
        times = reports["time"].sort_values()
        now = reply.date or query.end
        year_began = new_year((now + BEIJING_OFFSET).year) - BEIJING_OFFSET
        has_restarted = now - year_began < _YOUNG_YEAR and len(times) < _SHORT_LIST and not (times < year_began).any()
        if reports.empty and not has_restarted:
            raise FeedError(f"it lists no earthquake at all; {_FORMAT_ADVICE}")
        # Each row is as new as the copy, so that a stale copy undoes nothing that a later one has brought.
        past = reports[reports["time"] <= now]
        copied_at = max(filter(None, (reply.last_modified, newest_time(past))), default=year_began)
        reports = reports.assign(updated=reports["updated"].fillna(copied_at))
        matches = in_box(reports, query.selection) & (reports["time"] <= query.end).to_numpy()
        return Listing(
            reports=reports[matches].reset_index(drop=True),
            skipped=reading.skipped if reading else [],
            start=year_began if has_restarted else times.iloc[int(_RAGGED_END * len(times))].to_pydatetime(),
            end=query.end,
            server_time=reply.date,
            copied_at=copied_at,
            has_restarted=has_restarted,
        )

    def _get(self, retry: Retry) -> tuple[Reading | None, Reply]:
        """A narrower window would be the same request, so an overloaded server counts as down."""
        try:
            return self._endpoint.get({}, self._read, Retry.NEVER if retry is Retry.NEVER else Retry.ALWAYS)
        except OverloadedError as error:
            raise FeedError(str(error)) from None

    def _read(self, reply: Reply) -> tuple[Reading | None, Reply]:
        """No reading if the list is empty."""
        if reply.status != 200:
            raise FeedError(f"{self._endpoint.url}: {reply}")
        if b"".join(reply.body.split()) == b"[]":
            return None, reply
        try:
            reading = read_reply(reply.body, "the reply", _BEIJING_TIME)
        except QuakecastError as error:
            raise QuakecastError(f"{_FORMAT_ADVICE} ({str(error).rstrip('.')})") from None
        if len(reading.skipped) >= reading.reports["time"].count():
            raise QuakecastError(f"{_FORMAT_ADVICE} ({len(reading.reports)} of its {reading.rows} rows can be read)")
        return reading, reply
