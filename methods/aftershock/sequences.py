"""Sorts the strong earthquakes into sequences. Each one's place is settled when it strikes, never by a later one."""

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

import numpy as np

from ...domain.dekads import from_day, to_day
from ...domain.details.aftershock import Shock
from ...domain.details.rate import Listing
from ...domain.events import MAGNITUDE_TOLERANCE, Catalog, Mask
from ...domain.geometry import KM_PER_DEGREE, Area, distance_km, km_between
from ...domain.settings import ModelSettings
from ...domain.settings.updates import AftershockSettings
from ..rate.listing import hindcast_listing
from ..rate.triggers import sequence_radius_km


@dataclass
class Sequence:
    """A main shock, and the strong earthquakes within its radius."""

    sequence_id: str  # the event_id of its first main shock, which a larger one inherits
    main_shock: Shock
    radius_km: float
    strong_shocks: list[Shock] = field(default_factory=list)  # in time order, with the main shock
    overtaken_by: Shock | None = None

    def holds(self, shock: Shock) -> bool:
        """Whether an earthquake lies within the radius."""
        north_km = (shock.latitude - self.main_shock.latitude) * KM_PER_DEGREE  # a quick test, which most fail
        return abs(north_km) <= self.radius_km and km_between(self.main_shock, shock) <= self.radius_km

    def known_before(self, day: float) -> "Sequence":
        """The sequence as it stood then. Its main shock, and what came before that, is always known."""
        known = [each for each in self.strong_shocks if each.day < day or each.day <= self.main_shock.day]
        is_overtaken = self.overtaken_by is not None and self.overtaken_by.day < day
        return replace(self, strong_shocks=known, overtaken_by=self.overtaken_by if is_overtaken else None)

    def aftershocks(self, events: Catalog, end_day: float) -> Catalog:
        """Those of `events` within the radius, after the main shock and before `end_day`."""
        main = self.main_shock
        return within_radius(events, main, self.radius_km, main.day, end_day)


def within_radius(events: Catalog, main: Shock, radius_km: float, start_day: float, end_day: float) -> Catalog:
    """The earthquakes from start to end within a distance of a main shock, without itself."""
    later = events[slice(*events.day.searchsorted([start_day, end_day]))]
    is_near = distance_km(main.latitude, main.longitude, later.latitude, later.longitude) <= radius_km
    return later[is_near & (later.event_id != main.event_id)]


class Sequences:
    """The sequences of a study area.

    It may hold a whole catalogue, and gives for any time what it would give if the catalogue ended there.
    """

    def __init__(self, catalog: Catalog, settings: ModelSettings) -> None:
        self._catalog, self._settings = catalog, settings

    @cached_property
    def events(self) -> Catalog:
        """The crustal earthquakes that can be aftershocks."""
        settings = self._settings
        crustal = self._catalog.at_least(settings.aftershocks.count_ms).crustal(settings.magnitudes.crustal_depth_km)
        return self._area_within(settings.aftershocks.radius_km[1]).select(crustal)

    @cached_property
    def all(self) -> list[Sequence]:
        """A sequence for each main shock, in time order."""
        settings = self._settings.aftershocks
        strong = self.events.at_least(settings.main_shock_ms)
        is_inside = self._area_within(settings.margin_km).holds(strong.latitude, strong.longitude)
        return find_sequences(strong, is_inside, settings)

    def open_at(self, moment: datetime) -> list[Sequence]:
        """The sequences that are open at a time, and not overtaken, as they stood then."""
        day = to_day(moment)
        first_day = day - self._settings.aftershocks.max_days
        begun = (each for each in self.all if each.main_shock.day < day)
        known = (each.known_before(day) for each in begun if each.strong_shocks[-1].day >= first_day)
        return [each for each in known if each.overtaken_by is None and each.strong_shocks[-1].day >= first_day]

    def hindcast_listing(self, moment: datetime) -> Listing:
        """What a hindcast knows at a time."""
        earlier = bisect_left(self.all, moment, key=lambda each: each.main_shock.time)
        latest = self.all[earlier - 1].main_shock.time if earlier else None
        return hindcast_listing(moment, latest, self._settings.aftershocks)

    def _area_within(self, km: float) -> Area:
        """The study area with a margin of at least this width."""
        area = Area.of("study_area", self._settings)
        _, south, _, north = area.bounds
        km_per_degree = KM_PER_DEGREE * np.cos(np.radians(max(abs(south), abs(north))))
        return area.widened(km / km_per_degree) if km else area


def find_sequences(strong: Catalog, is_inside: Mask, settings: AftershockSettings) -> list[Sequence]:
    """A sequence for each main shock, in time order.

    A strong earthquake that `is_inside` the study area or its margin is a main shock, unless it lies in the open
    sequence of one at least as large. It overtakes the open sequences of smaller ones near it. A sequence is open
    until `max_days` after its latest strong earthquake.
    """
    sequences: list[Sequence] = []
    still_open: list[Sequence] = []
    for row, inside in enumerate(is_inside.tolist()):
        shock = Shock(
            event_id=strong.event_id[row],
            time=from_day(float(strong.day[row])),
            latitude=float(strong.latitude[row]),
            longitude=float(strong.longitude[row]),
            ms=float(strong.ms[row]),
        )
        still_open = [
            each
            for each in still_open
            if each.overtaken_by is None and shock.day - each.strong_shocks[-1].day <= settings.max_days
        ]
        holders = [each for each in still_open if each.holds(shock)]
        if inside and all(_is_larger(shock, each.main_shock) for each in holders):
            sequence = _begin(shock, still_open, settings)
            sequences.append(sequence)
            still_open.append(sequence)
        else:
            for holder in holders:
                holder.strong_shocks.append(shock)
    return sequences


def _begin(shock: Shock, still_open: list[Sequence], settings: AftershockSettings) -> Sequence:
    """The sequence of a new main shock. It takes over the strong earthquakes of those that it overtakes."""
    radius_km = float(sequence_radius_km(np.array(shock.ms), settings))
    sequence = Sequence(sequence_id=shock.event_id, main_shock=shock, radius_km=radius_km)
    overtaken = [each for each in still_open if _is_larger(shock, each.main_shock) and sequence.holds(each.main_shock)]
    for each in overtaken:
        each.overtaken_by = shock
    if overtaken:
        sequence.sequence_id = overtaken[0].sequence_id
    foreshocks = {foreshock for each in overtaken for foreshock in each.strong_shocks}
    sequence.strong_shocks = [*sorted(foreshocks, key=lambda each: (each.time, each.event_id)), shock]
    return sequence


def _is_larger(shock: Shock, other: Shock) -> bool:
    return shock.ms > other.ms + MAGNITUDE_TOLERANCE
