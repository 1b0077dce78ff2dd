"""Holds the updates against the earthquakes that struck."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

from ...domain.declustering import is_first_shock
from ...domain.dekads import DAY, to_day
from ...domain.events import Catalog, Floats, Ints, times_of
from ...domain.forecast import Mode
from ...domain.grid import Grid
from ...domain.settings import Settings
from ..rate.lattice import Lattice
from .dekad import StoredDekad

StoredRates = Callable[[Sequence[int | None], Ints], Floats]  # the rate for each pair of a rate grid and a cell


@dataclass(frozen=True, eq=False)
class Said:
    """What the updates said of the earthquakes of one size or more. The arrays have the shape (earthquakes,)."""

    expected: float  # in the whole grid and time
    daily_rate: Floats  # in each one's cell, when it struck
    fine_daily_rate: Floats  # in its fine cell


class Trials:
    """Gathers the rows of the tables `update_targets` and `update_totals`."""

    def __init__(self, catalog: Catalog, settings: Settings, stored_rates: StoredRates) -> None:
        self._settings, self._stored_rates = settings, stored_rates
        self._crustal = catalog.crustal(settings.magnitudes.crustal_depth_km)
        self._first_by_size: dict[tuple[Grid, float], Catalog] = {}
        self._rates: dict[tuple[int | None, int], float] = {}
        self._targets: list[pd.DataFrame] = []
        self._totals: list[Mapping[str, object]] = []

    def sizes(self, dekad: StoredDekad) -> list[float]:
        """The sizes that are scored, from the smallest."""
        return sorted({self._settings.updates.learn_ms, dekad.target_ms})

    def struck(self, dekad: StoredDekad, start: datetime, end: datetime) -> Catalog:
        """The earthquakes of the smallest size that struck in the dekad's grid from start to end."""
        return dekad.grid.select(self._crustal.between(start, end).at_least(self.sizes(dekad)[0]))

    def rates_where_struck(self, dekads: Sequence[StoredDekad], start: datetime, end: datetime) -> tuple[Ints, Floats]:
        """For each earthquake: which of the dekads it struck in, and the stored rate in its cell.

        Each reading of the store takes as long for few rates as for many, so they are kept.
        """
        struck = self.struck(dekads[0], start, end)
        own = np.searchsorted([to_day(each.start) for each in dekads], struck.day, "right") - 1
        keys = list(zip((dekads[row].rates_id for row in own), dekads[0].grid.cells_of(struck).tolist(), strict=True))
        if missing := [key for key in keys if key not in self._rates]:
            found = self._stored_rates([rates_id for rates_id, _ in missing], np.array([cell for _, cell in missing]))
            self._rates.update(zip(missing, found.tolist(), strict=True))
        return own, np.array([self._rates[key] for key in keys], float)

    def by_maps(self, dekads: Sequence[StoredDekad], start: datetime, end: datetime, ms: float) -> Said:
        """What some consecutive dekads' maps say from start to end. Each is even over its days and within a cell."""
        grid, (own, in_cells) = dekads[0].grid, self.rates_where_struck(dekads, start, end)
        scale = np.array([each.per_target(ms) / each.days for each in dekads])
        days = np.array([(min(each.end, end) - max(each.start, start)) / DAY for each in dekads])
        rates = scale[own] * in_cells
        expected = float((scale * days) @ [each.expected for each in dekads])
        return Said(expected, rates, rates / Lattice(grid).fine_cells ** 2)

    def add(
        self,
        dekads: Sequence[StoredDekad],
        mode: Mode,
        start: datetime,
        end: datetime,
        by_latency: dict[float | None, Callable[[float], Said]],
    ) -> None:
        """Adds a time in which these dekads stood. For each latency, a function gives what was said of each size."""
        struck, grid = self.struck(dekads[0], start, end), dekads[0].grid
        area_share = grid.area_share[grid.cells_of(struck)]
        for ms in self.sizes(dekads[0]):
            by_maps, is_target = self.by_maps(dekads, start, end, ms), struck.reaches(ms)
            targets = {
                "event_id": struck.event_id,
                "time": times_of(struck.day),
                "ms": struck.ms,
                "first_shock": np.isin(struck.event_id, self._first_shocks(grid, ms).between(start, end).event_id),
                "dekad_daily_rate": by_maps.daily_rate,
                "area_share": area_share,
                "fine_area_share": area_share / Lattice(grid).fine_cells ** 2,
            }
            for hours, said_of in by_latency.items():
                said = said_of(ms)
                key = {"mode": mode, "latency_hours": hours, "min_ms": ms, "dekad": dekads[0].start}
                totals = {"days": (end - start) / DAY, "expected": said.expected, "dekad_expected": by_maps.expected}
                self._totals.append(key | totals)
                if is_target.any():
                    rates = {"daily_rate": said.daily_rate, "fine_daily_rate": said.fine_daily_rate}
                    self._targets.append(pd.DataFrame(key | targets | rates)[is_target])

    def tables(self) -> dict[str, pd.DataFrame]:
        """The rows so far, by table."""
        targets = pd.concat(self._targets or [pd.DataFrame()])
        return {"update_targets": targets, "update_totals": pd.DataFrame(self._totals)}

    def _first_shocks(self, grid: Grid, ms: float) -> Catalog:
        if (grid, ms) not in self._first_by_size:
            targets, scoring = grid.select(self._crustal.at_least(ms)), self._settings.scoring
            is_first = is_first_shock(targets, scoring.first_shock_days, scoring.first_shock_km)
            self._first_by_size[grid, ms] = targets[is_first]
        return self._first_by_size[grid, ms]
