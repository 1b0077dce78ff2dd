"""The interface that every kind of feed implements: one query in, one listing out."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import Enum
from typing import ClassVar

import pandas as pd

from ...domain.progress import Progress
from ...domain.reports import report_table
from ...domain.settings import Settings
from ...domain.settings.sources import Selection, Source
from ..formats import Reading, Skipped
from ..identity import all_ids
from .http import Endpoint, Retry
from .selections import selections_of

_PROBE_SPAN = timedelta(days=7)


class Sweep(Enum):
    """A search through all past years for what a feed has changed since some time."""

    REVISIONS = "revisions"
    DELETIONS = "deletions"


@dataclass(frozen=True)
class Query:
    """The earthquakes of a selection from `start` to `end`, both included."""

    selection: Selection
    start: datetime
    end: datetime
    sweep: Sweep | None = None
    changed_since: datetime | None = None  # given with a sweep


@dataclass(frozen=True)
class Listing:
    """A feed's answer to a query."""

    reports: pd.DataFrame  # with the columns of domain.reports
    skipped: list[Skipped]  # the rows that could not be read
    start: datetime  # from when it leaves nothing out; a feed that takes no window chooses this itself
    end: datetime
    server_time: datetime | None  # by the server's own clock
    copied_at: datetime | None = None  # of a static list, which a cache may serve late: it is at least this new
    has_restarted: bool = False  # the list began afresh at `start`, so it may be empty

    @classmethod
    def of(cls, readings: Sequence[Reading], query: Query, server_time: datetime | None) -> "Listing":
        """The listing that one or more replies to `query` add up to."""
        return cls(
            reports=join_reports([reading.reports for reading in readings]),
            skipped=[row for reading in readings for row in reading.skipped],
            start=query.start,
            end=query.end,
            server_time=server_time,
        )

    @property
    def rows(self) -> int:
        """How many rows the feed gave, readable or not."""
        return len(self.reports) + len(self.skipped)

    @property
    def ids(self) -> set[str]:
        """Every id that the feed still lists, aliases and unreadable rows included."""
        return {*all_ids(self.reports), *(row.source_id for row in self.skipped if row.source_id)}


@dataclass(frozen=True)
class Probe:
    """What a feed answered to one small question."""

    events: int  # in the last week
    newest: datetime | None
    server_time: datetime | None


class Feed(ABC):
    """A service that lists earthquakes. A new kind implements `fetch`, and is named in kinds.py."""

    sweeps: ClassVar[tuple[Sweep, ...]] = ()  # those that this kind of service can answer
    holds_history: ClassVar[bool] = False  # whether a new selection is filled in from feeds.history_start
    ids_change: ClassVar[bool] = False  # whether an earthquake may come back under an id with no link to the old one

    def __init__(self, source: Source, settings: Settings, progress: Progress) -> None:
        self.source = source
        self.selections = selections_of(source, settings)
        timeout_seconds = source.timeout_seconds or settings.feeds.timeout_seconds
        self._endpoint = Endpoint(self._url(), timeout_seconds, settings.feeds, progress)

    @abstractmethod
    def fetch(self, query: Query, retry: Retry) -> Listing:
        """The complete answer to a query.

        Raises TooManyEventsError or OverloadedError when a narrower window may succeed, and else FeedError.
        """

    def probe(self, now: datetime) -> Probe:
        """Asks for the last week of the first selection, once. Raises FeedError with the cause of a failure."""
        end = now.replace(microsecond=0)
        listing = self.fetch(Query(self.selections[0], end - _PROBE_SPAN, end), Retry.NEVER)
        events = int((listing.reports["time"] >= end - _PROBE_SPAN).sum())
        return Probe(events=events, newest=newest_time(listing.reports), server_time=listing.server_time)

    def _url(self) -> str:
        return self.source.url or ""


def join_reports(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Several tables of reports, or none, as one."""
    return pd.concat(tables, ignore_index=True) if tables else report_table({})


def newest_time(reports: pd.DataFrame) -> datetime | None:
    """The origin time of the latest report, or None when there is none."""
    newest = reports["time"].max()
    return None if pd.isna(newest) else newest.to_pydatetime()
