"""What an update expects in any window, by cell and by zone."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from ...domain.dekads import DAY, to_day
from ...domain.details.update import Kernel
from ...domain.events import Floats
from ...domain.geometry import Area, first_holding
from ...domain.settings import ModelSettings
from ...domain.situation import ZoneProbability
from ..gain.probability import per_target, probability_of
from .dekad import DekadMap, StoredDekad
from .kernel import Triggers


@dataclass(frozen=True, eq=False)
class Expected:
    """The expected targets in a window of `days`, by three forecasts; each of shape (cells,)."""

    dekad: StoredDekad
    days: float
    updated: Floats
    by_map: Floats
    usual: Floats

    def probabilities(self, name: str, cell_shares: Floats, min_ms: float) -> ZoneProbability:
        """The three probabilities in an area, which is given as its share of each cell."""
        updated, by_map, usual = (
            float(probability_of(self.dekad.detail, float(rates @ cell_shares), ms=min_ms, days=self.days))
            for rates in (self.updated, self.by_map, self.usual)
        )
        return ZoneProbability(name, min_ms, probability=updated, dekad_probability=by_map, usual_probability=usual)

    def cell_probabilities(self, min_ms: float) -> Floats:
        """The updated probability in each cell; shape (cells,)."""
        return probability_of(self.dekad.detail, self.updated, ms=min_ms, days=self.days)

    def zone_probabilities(self, settings: ModelSettings) -> list[ZoneProbability]:
        """For each size that the dekad's forecast has: the study area's probabilities, then each zone's."""
        grid = self.dekad.grid
        zone_areas = [Area.of(zone.area, settings) for zone in settings.zones]
        zone_of_cell = first_holding(zone_areas, grid.latitude, grid.longitude)
        areas = {settings.study_area.name: np.ones(len(grid))}
        areas |= {zone.name: (zone_of_cell == number).astype(float) for number, zone in enumerate(settings.zones)}
        return [self.probabilities(name, shares, ms) for ms in self.dekad.magnitudes for name, shares in areas.items()]


def expected_targets(
    dekad_map: DekadMap, kernel: Kernel, triggers: Triggers, start: datetime, end: datetime
) -> Expected:
    """What an update expects from start to end.

    Past the dekad's end its map fades toward the usual rate, as the Omori law does with the age of the map.
    """
    dekad = dekad_map.dekad
    days = (end - start) / DAY
    usual = dekad_map.usual_daily_rates * days
    excess = dekad_map.daily_rates - dekad_map.usual_daily_rates
    steady = usual + excess * _days_in_effect(dekad, start, end)
    triggered = triggers.on_grid(kernel, dekad.grid, to_day(start), to_day(end))
    triggered_targets = triggered / per_target(dekad.detail, kernel.learn_ms)
    return Expected(dekad, days, updated=steady + triggered_targets, by_map=steady, usual=usual)


def _days_in_effect(dekad: StoredDekad, start: datetime, end: datetime) -> float:
    """The integral from start to end of a weight that is 1 in the dekad, and then its length over the map's age."""
    first, last = ((moment - dekad.start) / DAY for moment in (start, end))
    within = min(last, dekad.days) - min(first, dekad.days)
    return within + dekad.days * float(np.log(max(last, dekad.days) / max(first, dekad.days)))
