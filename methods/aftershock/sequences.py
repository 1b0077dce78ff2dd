"""Sorts the strong earthquakes into sequences. Each one's place is settled when it strikes, never by a later one."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...domain.dekads import from_day
from ...domain.details.aftershock import Shock
from ...domain.events import MAGNITUDE_TOLERANCE, Catalog, Mask
from ...domain.geometry import KM_PER_DEGREE, distance_km, km_between
from ...domain.settings.updates import AftershockSettings
from ..gain.recent import rupture_km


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


def radius_km(ms: float, settings: AftershockSettings) -> float:
    """The distance from a main shock within which its aftershocks count."""
    return float(np.clip(settings.radius_ruptures * rupture_km(np.array(ms)), *settings.radius_km))


def find_sequences(strong: Catalog, is_inside: Mask, settings: AftershockSettings) -> list[Sequence]:
    """A sequence for each main shock, in time order. `is_inside` tells which earthquakes lie in the study area.

    A strong earthquake in the study area is a main shock, unless it lies in the open sequence of one at least as
    large. It overtakes the open sequences of smaller ones near it. A sequence is open until `max_days` after its
    latest strong earthquake.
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
    sequence = Sequence(sequence_id=shock.event_id, main_shock=shock, radius_km=radius_km(shock.ms, settings))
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
