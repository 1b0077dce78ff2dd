"""Up to when the catalogue is known to be complete. No data is not "no earthquakes".

The study area and the world are covered separately: a local catalogue says nothing of distant earthquakes.
"""

from datetime import datetime
from functools import cached_property
from itertools import pairwise

import pandas as pd

from ...catalog.feeds.selections import local_selections, selections_of, world_selections
from ...domain.dekads import DAY
from ...domain.details.rate import Listing
from ...domain.geometry import Area, distance_km
from ...domain.settings import Settings
from ...domain.settings.sources import Source
from ...methods.rate.listing import live_listing
from ...store import events, feeds, health_file
from ...store.connection import Store
from ...store.folder import DataFolder

# In the view `coverage`, the `selection` of a declaration is its scope.
WORLD = None
STUDY_AREA = "study area"

_ALL_FEEDS = "all feeds"  # no source can have this name
_DISTANT_KM = 4500  # from the middle of the study area; no national catalogue reaches so far
_LONGEST_DISTANT_GAP = 60 * DAY  # a list of the world's large earthquakes leaves no longer gap


class Coverage:
    """The coverage as it stood when this was made."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self._store = store
        self._settings = settings
        self._marks: dict[tuple[str, str | None], datetime] = {
            (row["source"], row["selection"]): row["covered_to"] for row in events.coverage(store)
        }

    def of_selection(self, source: str, selection: str | None) -> datetime | None:
        """What one source has reached for a selection's key, or for a scope."""
        return self._marks.get((source, selection))

    def of_source(self, source: Source) -> datetime | None:
        """What a source has reached in all its selections, or was declared complete for."""
        declared = [self.of_selection(source.name, scope) for scope in (WORLD, STUDY_AREA)]
        return _latest(self._polled(source), *declared)

    @cached_property
    def complete_to(self) -> datetime | None:
        """The study area's coverage: what every needed feed has reached, or what was declared, if that is later."""
        needed = [source for source in self._local_feeds if not source.optional]
        polled = _all_reach([self._polled(source) for source in needed])
        return _latest(polled, self._declared(WORLD), self._declared(STUDY_AREA))

    @cached_property
    def world_complete_to(self) -> datetime | None:
        """The coverage of the world's large earthquakes, which any one worldwide feed or declaration gives."""
        polled = [
            self.of_selection(source.name, selection.key)
            for source in self._settings.sources
            if source.is_feed
            for selection in world_selections(source, self._settings)
        ]
        return _latest(*polled, self._declared(WORLD))

    def by(self, now: datetime) -> datetime | None:
        """`complete_to`, but never ahead of the clock. A clock that has stepped back reopens nothing."""
        return self._not_ahead(self.complete_to, now)

    def world_by(self, now: datetime) -> datetime | None:
        """`world_complete_to`, but never ahead of the clock."""
        return self._not_ahead(self.world_complete_to, now)

    @property
    def heard_until(self) -> datetime | None:
        """Up to when the study area's earthquakes have been heard of: its coverage, or a later good poll."""
        return _latest(self.complete_to, self._last_good_poll(self._local_feeds))

    def listing(self, now: datetime) -> Listing:
        """How far the earthquakes are listed, by the feeds that have really answered."""
        rapid_feeds = [source for source in self._local_feeds if source.kind == "cenc"]
        rapid_heard = self._last_good_poll(rapid_feeds)
        return live_listing(now, self.heard_until, rapid_heard, bool(rapid_feeds), self._settings.aftershocks)

    def keep(self, now: datetime) -> None:
        """Records what the feeds have reached, so that it stays reached whatever feeds or selections come later."""
        both = _all_reach([self.complete_to, self.world_complete_to])
        if both and _is_later(both, self._declared(WORLD)):
            events.extend_coverage(self._store, _ALL_FEEDS, both, now, WORLD)
        if self.complete_to and _is_later(self.complete_to, _latest(both, self._declared(STUDY_AREA))):
            events.extend_coverage(self._store, _ALL_FEEDS, self.complete_to, now, STUDY_AREA)

    def scope_of(self, source_name: str, reports: pd.DataFrame, until: datetime) -> str | None:
        """What files that are said to be complete can vouch for: WORLD, or else STUDY_AREA.

        They cover the world only if their distant earthquakes join on to its coverage, and go on up to `until`.
        """
        if any(source.name == source_name and source.only_study_area for source in self._settings.sources):
            return STUDY_AREA
        west, south, east, north = Area.of("study_area", self._settings).bounds
        from_middle_km = distance_km(
            (south + north) / 2, (west + east) / 2, reports["latitude"].to_numpy(), reports["longitude"].to_numpy()
        )
        distant = reports["time"][from_middle_km > _DISTANT_KM].dropna().sort_values()
        if distant.empty:
            return STUDY_AREA
        since = self.world_complete_to or min(distant.iloc[-1], until)
        steps = [since, *distant[distant.between(since, until)], until]
        has_gap = any(after - before > _LONGEST_DISTANT_GAP for before, after in pairwise(steps))
        ends_early = until - distant.iloc[-1] > _LONGEST_DISTANT_GAP
        return STUDY_AREA if has_gap or ends_early else WORLD

    def is_extended_by(self, scope: str | None, until: datetime) -> bool:
        """Whether a declaration of this scope would add to the coverage."""
        extends_world = scope is WORLD and _is_later(until, self.world_complete_to)
        return extends_world or _is_later(until, self.complete_to)

    @cached_property
    def _local_feeds(self) -> list[Source]:
        settings = self._settings
        return [source for source in settings.sources if source.is_feed and local_selections(source, settings)]

    def _last_good_poll(self, sources: list[Source]) -> datetime | None:
        by_cycle = feeds.last_polls(self._store)
        by_watch = health_file.read(DataFolder(self._settings.data_dir)).polls
        polls = [by_cycle.get(source.name) for source in sources]
        polls += [by_watch[source.name].last_good_at for source in sources if source.name in by_watch]
        return _latest(*polls)

    def _polled(self, source: Source) -> datetime | None:
        selections = selections_of(source, self._settings)
        return _all_reach([self.of_selection(source.name, selection.key) for selection in selections])

    def _declared(self, scope: str | None) -> datetime | None:
        return _latest(*(covered_to for (_, selection), covered_to in self._marks.items() if selection == scope))

    def _not_ahead(self, moment: datetime | None, now: datetime) -> datetime | None:
        return moment and min(moment, events.latest_time(self._store, now))


def _latest(*times: datetime | None) -> datetime | None:
    return max(filter(None, times), default=None)


def _all_reach(times: list[datetime | None]) -> datetime | None:
    """The earliest of the times, or None if there is none or one is missing."""
    return min(filter(None, times)) if times and all(times) else None


def _is_later(moment: datetime, other: datetime | None) -> bool:
    return other is None or moment > other
