"""The figures that stand at one moment, for zones, places, circles and cells. All are sums of one `Rate`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...domain.dekads import DAY, to_day
from ...domain.events import Floats
from ...domain.geometry import circle_km2
from ...domain.grid import Grid
from ...domain.places import PlaceProbabilities
from ...domain.settings import ModelSettings
from ...domain.settings.areas import Place
from ...domain.situation import Outlook, ZoneProbability
from ..gain.stored import place_probabilities
from ..rate.rate import Rate, Zones
from ..rate.triggers import Knowledge, Triggers
from .dekad import DekadMap

OUTLOOK_DAYS = 7  # as in the aftershock forecasts' sentences, and in `chance` by default


class ExpectedTargets(NamedTuple):
    """The expected targets in a window, by two forecasts; each of shape (cells,)."""

    updated: Floats
    by_map: Floats


@dataclass(frozen=True)
class InCircle:
    """The forecast for the part of a circle that lies in the study area."""

    probability: float
    usual_probability: float  # at the long-term rate
    dekad_probability: float  # by the dekad's map alone
    expected: float
    share_in_study_area: float  # of the circle


@dataclass(frozen=True, eq=False)
class Present:
    """The rate from `moment` on, beside the dekad's map that gave its background."""

    moment: datetime
    rate: Rate
    dekad_map: DekadMap
    settings: ModelSettings

    def zone_probabilities(self, days: float) -> list[ZoneProbability]:
        """For each size that the dekad's forecast has: the study area's probabilities, then each zone's."""
        zones, found = self._zones, []
        now = self.rate.in_zones(zones, [days])
        by_map = self._by_map.in_zones(zones, [days])
        causes = self._causes(days)
        for ms in self.dekad_map.dekad.magnitudes:
            columns = now.probability(ms)[0], by_map.probability(ms)[0], now.usual_probability(ms)[0]
            rows = zip(zones.names, np.column_stack(columns).tolist(), causes, strict=True)
            found += [ZoneProbability(name, ms, *probabilities, cause=cause) for name, probabilities, cause in rows]
        return found

    def outlook(self) -> Outlook:
        """The zones' probabilities for the coming week."""
        return Outlook(self.moment, self.moment + OUTLOOK_DAYS * DAY, self.zone_probabilities(OUTLOOK_DAYS))

    def near_places(self, places: Sequence[Place], radius_km: float) -> list[PlaceProbabilities]:
        """The probabilities round each place for the coming week."""
        return place_probabilities(self.rate, places, radius_km, OUTLOOK_DAYS, self.dekad_map.dekad.magnitudes)

    def fine_cells(self, latitude: float, longitude: float, km: float) -> tuple[Grid, Floats]:
        """The fine cells within `km` of a point, and the probability of a target in each in the coming week."""
        grid, sums = self.rate.in_fine_cells(self.rate.lattice.cells_round(latitude, longitude, km), OUTLOOK_DAYS)
        return grid, sums.probability(self.dekad_map.dekad.target_ms)

    def expected_targets(self, days: float) -> ExpectedTargets:
        """The expected targets in each cell."""
        target_ms, now = self.dekad_map.dekad.target_ms, self.rate.in_cells(days)
        by_map = self._by_map.in_cells(days)
        return ExpectedTargets(now.expected(target_ms), by_map.expected(target_ms))

    def in_circle(self, latitude: float, longitude: float, radius_km: float, days: float, ms: float) -> InCircle | None:
        """The forecast for earthquakes of `ms` or more in a circle, or None if it misses the study area."""
        lattice = self.rate.lattice
        circle = lattice.circle(latitude, longitude, radius_km)
        cell_shares = lattice.cell_shares(circle)
        if not cell_shares.any():
            return None
        now = self.rate.in_circles([circle], [days])
        return InCircle(
            probability=now.probability(ms).item(),
            usual_probability=now.usual_probability(ms).item(),
            dekad_probability=self._by_map.in_circles([circle], [days]).probability(ms).item(),
            expected=now.expected(ms).item(),
            share_in_study_area=min(round(float(cell_shares @ lattice.grid.cell_km2 / circle_km2(radius_km)), 2), 1),
        )

    def by_map_alone(self) -> "Present":
        """The same without any earthquake that the dekad's map lacks."""
        return replace(self, rate=self._by_map)

    def _causes(self, days: float) -> list[str | None]:
        """For the study area and each zone, the earthquake since the dekad began that triggers most in it."""
        rate = self.rate
        events = rate.triggers.events[rate.rows]
        is_new = events.day >= to_day(self.dekad_map.dekad.start)
        added = (rate.by_trigger(days)[:, None] * rate.on_grid.in_zones(rate.rows, self._zones))[is_new]
        return [str(events.event_id[is_new][column.argmax()]) if column.any() else None for column in added.T]

    @cached_property
    def _by_map(self) -> Rate:
        """The rate from the same moment on, by the earthquakes that the dekad's map holds."""
        rate, start, earlier = self.rate, self.dekad_map.dekad.start, self.dekad_map.earlier
        knowledge = Knowledge.at(to_day(start), self.settings.aftershocks)
        if earlier is None:
            return rate.under(knowledge)
        triggers = Triggers.of(earlier.before(start), self.settings, since=start)
        return Rate(rate.background, triggers, rate.start_day, knowledge)

    @cached_property
    def _zones(self) -> Zones:
        return Zones(self.settings, self.rate.background.grid)
