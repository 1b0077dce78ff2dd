"""What recent earthquakes trigger: an ETAS term, as a mixture of candidate kernels."""

from itertools import product

import numpy as np
from scipy.sparse import csc_array, hstack

from ...domain.dekads import YEAR_DAYS
from ...domain.events import Catalog, Floats
from ...domain.grid import Grid
from ...domain.settings.methods import RecentSettings

_NEGLIGIBLE = 1e-4  # of an event's kernel, in one row or column of cells


def omori_integral(age_days: Floats, c_days: float, p: float) -> Floats:
    """An antiderivative of (age + c)^-p."""
    return np.log(age_days + c_days) if p == 1 else (age_days + c_days) ** (1 - p) / (1 - p)


def rupture_km(ms: Floats) -> Floats:
    """Subsurface rupture length (Wells and Coppersmith, 1994, all slip types)."""
    return 10 ** (0.59 * ms - 2.44)


class Triggering:
    """One kernel for each width, productivity and Omori exponent, in that order."""

    def __init__(self, events: Catalog, grid: Grid, settings: RecentSettings) -> None:
        self._events, self._grid, self._settings = events, grid, settings
        self._memory_days = settings.memory_years * YEAR_DAYS
        self._productivity = 10 ** np.outer(settings.productivity, events.ms - settings.min_ms)
        self._first = self._last = 0
        self._spreads: list[csc_array] = []
        self._inside = np.empty(0)

    @property
    def names(self) -> list[str]:
        choices = product(self._settings.widths_km, self._settings.productivity, self._settings.omori_p)
        return [f"{width:g} km, alpha {alpha:g}, p {p:g}" for width, alpha, p in choices]

    def strengths(self, start_day: float, end_day: float, known_day: float) -> Floats:
        """What each event before `known_day` triggers from start to end, by productivity and exponent."""
        day = self._events.day
        first, last = day.searchsorted([known_day - self._memory_days, known_day]).tolist()
        if not (self._spreads and self._first <= first and last <= self._last):
            self._spread_out(first, int(day.searchsorted(known_day + self._memory_days / 2)))
        ages = np.array([[start_day], [end_day]]) - day[first:last]
        decay = np.vstack(
            [np.diff(omori_integral(ages, self._settings.omori_c_days, p), axis=0) for p in self._settings.omori_p]
        )
        strengths = np.zeros((len(self._productivity), len(decay), self._last - self._first))
        strengths[..., first - self._first : last - self._first] = self._productivity[:, None, first:last] * decay
        return strengths.reshape(len(self._productivity) * len(decay), -1)

    def totals(self, strengths: Floats) -> Floats:
        """Each kernel's sum over the grid."""
        terms = self._inside[:, None, :] * strengths
        # A running sum does not depend on how many zeros stand round the terms; a pairwise one does.
        return terms.cumsum(axis=2)[..., -1].ravel() if terms.size else np.zeros(len(self.names))

    def in_cell(self, strengths: Floats, cell: int) -> Floats:
        """Each kernel's value in one cell."""
        return np.concatenate([(spread[[cell]] @ strengths.T)[0] for spread in self._spreads])

    def rates(self, strengths: Floats, scales: Floats) -> Floats:
        """The sum of the kernels, each times its scale, in every cell."""
        by_width = (scales.reshape(len(self._spreads), -1, 1) * strengths).sum(axis=1)
        return np.sum([spread @ part for spread, part in zip(self._spreads, by_width, strict=True)], axis=0)

    def share_within(self, days: float) -> Floats:
        """For each kernel, the part of what it triggers that follows within `days`."""
        ages = np.array([0, min(days, self._memory_days), self._memory_days])
        integrals = np.array([omori_integral(ages, self._settings.omori_c_days, p) for p in self._settings.omori_p])
        share = (integrals[:, 1] - integrals[:, 0]) / (integrals[:, 2] - integrals[:, 0])
        return np.resize(share, len(self.names))

    def _spread_out(self, first: int, last: int) -> None:
        """Holds the footprints of a run of events. Those not yet known always get a strength of 0."""
        self._first, self._last = first, last
        blocks = [self._events[row : min(row + 1000, last)] for row in range(first, max(last, first + 1), 1000)]
        self._spreads = [
            csc_array(hstack([self._footprints(block, width) for block in blocks], format="csc"))
            for width in self._settings.widths_km
        ]
        self._inside = np.array([spread.T @ np.ones(len(self._grid)) for spread in self._spreads])

    def _footprints(self, events: Catalog, width_km: float) -> csc_array:
        """A column for each event: its kernel's share in each cell."""
        rows, columns = self._grid.kernels(events, np.maximum(width_km, rupture_km(events.ms) / 2))
        event, row = np.nonzero(rows > _NEGLIGIBLE)
        pair, column = np.nonzero((columns > _NEGLIGIBLE)[event])
        event, row = event[pair], row[pair]
        cell, share = self._grid.raster[row, column], rows[event, row] * columns[event, column]
        inside = cell >= 0
        return csc_array((share[inside], (cell[inside], event[inside])), shape=(len(self._grid), len(events)))
