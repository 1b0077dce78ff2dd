"""Plain smoothing: the map that anyone could draw, and that every map score stands beside."""

import numpy as np

from ..domain.events import Catalog, Floats, Ints, times_of, years_of
from ..domain.grid import Grid
from ..domain.settings.models import Baseline
from .alarms import Trial
from .molchan import Ranks


class PlainSmoothing:
    """One Gaussian round every main shock of all earlier years, over a small uniform floor."""

    def __init__(self, events: Catalog, grid: Grid, settings: Baseline) -> None:
        self._grid, self._uniform_share = grid, settings.uniform_share
        self._years, first = np.unique(events.year, return_index=True)
        yearly = [
            grid.smooth(events[rows], settings.width_km, np.ones((1, len(rows))))[0]
            for rows in np.split(np.arange(len(events)), first)
        ]
        self._before = np.cumsum(yearly, axis=0)  # the first part is empty

    def shares(self, day: float) -> Floats:
        """Each cell's share of the earthquakes, as known on 1 January before `day`."""
        year = years_of(times_of(np.array(day)))
        smoothed, uniform = self._before[self._years.searchsorted(year)], self._grid.area_share
        if not smoothed.any():
            return uniform
        return (1 - self._uniform_share) * smoothed / smoothed.sum() + self._uniform_share * uniform

    def r_score(self, trial: Trial) -> float:
        """R had each alarm, at its own size, been laid on the most active cells."""
        record, rows = trial.record, trial.latest(trial.targets.day)
        caught = 0.0
        for row, cell, day in zip(rows.tolist(), trial.cells.tolist(), trial.targets.day, strict=True):
            if day >= record.credit_from[row]:
                ranks = cell_ranks(self._grid, self.shares(float(record.start[row])), np.array([cell]))
                caught += 1 - ranks.miss_rates(record.alarm_share[[row]])[0]
        return caught / len(rows) - trial.alarm_fraction


def cell_ranks(grid: Grid, rates: Floats, cells: Ints) -> Ranks:
    density = rates / grid.area_share
    own = density[cells, None]
    return Ranks((density > own) @ grid.area_share, (density >= own) @ grid.area_share)
