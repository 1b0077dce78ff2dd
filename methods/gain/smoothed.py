"""Smoothed seismicity: candidate rate grids of where earthquakes happen, from the main shocks of earlier years."""

import numpy as np
import scipy

from ...domain.dekads import new_year
from ...domain.events import MAGNITUDE_TOLERANCE, Catalog, Floats
from ...domain.geometry import EARTH_RADIUS_KM, unit_vectors
from ...domain.grid import Grid
from ...domain.settings.methods import SmoothedSettings

_MAGNITUDE_BIN = 0.25
_WEIGHTINGS = ("count", "completeness", "magnitude")


def estimate_mc(events: Catalog, years: int) -> dict[int, float]:
    """By year, the magnitude of completeness, Mc, of the `years` that end with it, where those hold any event.

    Mc is the lower edge of the fullest magnitude bin (maximum curvature; Wiemer and Wyss, 2000).
    It is known only once its year is over, and only the forecasts of later years use it.
    """
    magnitude_bin = np.floor(events.ms / _MAGNITUDE_BIN + MAGNITUDE_TOLERANCE).astype(int)
    mc = {}
    for year in np.unique(events.year[:, None] + np.arange(years)).tolist():
        first, last = events.year.searchsorted([year - years + 1, year + 1])
        fullest_bin = np.bincount(magnitude_bin[first:last]).argmax()
        mc[year] = float(fullest_bin * _MAGNITUDE_BIN)
    return mc


class SmoothedSeismicity:
    """The candidates: a uniform grid, then one for each kernel width (the last adaptive) and each weighting."""

    def __init__(self, main_shocks: Catalog, grid: Grid, settings: SmoothedSettings, b_value: float) -> None:
        self._grid = grid
        self._settings = settings
        self.yearly_mc = estimate_mc(main_shocks, settings.completeness_years)
        mc = np.array([self.yearly_mc[year] for year in main_shocks.year.tolist()])
        is_complete = main_shocks.reaches(mc)
        self._events = main_shocks[is_complete]

        # By count, the well recorded years matter most. By completeness, each stands for those missed with it.
        by_count = np.ones(len(self._events))
        by_completeness = 10 ** (b_value * (mc[is_complete] - settings.min_ms))
        by_magnitude = 10 ** (settings.magnitude_exponent * (self._events.ms - settings.min_ms))
        self._event_weights = np.array([by_count, by_completeness, by_magnitude])  # (weightings, events)

        # The grids of fixed width, summed over the first so many events.
        self._summed_events = 0
        self._sum = self._empty_sum()

    @property
    def names(self) -> list[str]:
        """The name of each candidate."""
        widths = [f"{width_km:g} km" for width_km in self._settings.widths_km] + ["adaptive"]
        return ["uniform"] + [f"{width}, by {weighting}" for width in widths for weighting in _WEIGHTINGS]

    def candidates(self, year: int) -> Floats:
        """Each candidate's share in every cell, from the events before `year`. Shape (candidates, cells)."""
        past = self._events.before(new_year(year))
        fixed = self._fixed_widths(past)
        adaptive = self._grid.smooth(past, self._adaptive_widths_km(past), self._event_weights[:, : len(past)])
        candidates = np.vstack([self._grid.area_share, fixed, adaptive])
        is_empty = candidates.sum(axis=1) <= 0
        candidates[is_empty] = self._grid.area_share
        return candidates / candidates.sum(axis=1, keepdims=True)

    def _fixed_widths(self, past: Catalog) -> Floats:
        """The grids of fixed width. Shape (widths x weightings, cells).

        They are summed year by year, so that a replay adds each year once, and rounds as a single forecast does.
        """
        if self._summed_events > len(past):
            self._summed_events, self._sum = 0, self._empty_sum()
        for year in np.unique(self._events.year[self._summed_events : len(past)]).tolist():
            first, last = self._events.year.searchsorted([year, year + 1]).tolist()
            events, weights = self._events[first:last], self._event_weights[:, first:last]
            grids = [self._grid.smooth(events, width_km, weights) for width_km in self._settings.widths_km]
            self._summed_events, self._sum = last, self._sum + np.vstack(grids)
        return self._sum

    def _empty_sum(self) -> Floats:
        return np.zeros((len(self._settings.widths_km) * len(_WEIGHTINGS), len(self._grid)))

    def _adaptive_widths_km(self, past: Catalog) -> Floats:
        """The distance from each event to its nth neighbour (Helmstetter, Kagan and Jackson, 2007)."""
        places = unit_vectors(past.latitude, past.longitude)
        chords, _ = scipy.spatial.KDTree(places).query(
            places, self._settings.neighbours + 1
        )  # the nearest is the event itself
        distance_km = np.asarray(chords)[:, -1] * EARTH_RADIUS_KM
        return np.clip(distance_km, *self._settings.adaptive_km)
