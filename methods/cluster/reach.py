"""Where a main shock would be linked to a cluster: the danger area by the paper's own test."""

import math

import numpy as np
import scipy

from ...domain.events import Catalog, Floats, Ints, Mask
from ...domain.geometry import EARTH_RADIUS_KM, arc_km, unit_vectors
from ...domain.grid import Grid
from ...domain.settings.methods import ClusterSettings

_SHORTEST_WINDOW_DAYS = 1


def longest_link_days(km: Floats, threshold: float, settings: ClusterSettings) -> Floats:
    """The longest time over which earthquakes `km` apart are linked (Feng, eq. 2); both have shape (pairs,).

    It is infinite where distance alone links them, and negative where even simultaneous ones are not linked.
    """
    from_distance = (1 - settings.time_weight) * np.exp(-settings.decay_per_km * km)
    needed_from_time = np.maximum(threshold - from_distance, 0)
    with np.errstate(divide="ignore"):
        return -np.log(needed_from_time / settings.time_weight) / settings.decay_per_day


def longest_link_km(days: float, threshold: float, settings: ClusterSettings) -> float:
    """The longest distance over which earthquakes `days` apart are linked (Feng, eq. 2). It may be infinite."""
    needed_from_distance = threshold - settings.time_weight * math.exp(-settings.decay_per_day * days)
    if needed_from_distance <= 0:
        return math.inf
    return max(-math.log(needed_from_distance / (1 - settings.time_weight)) / settings.decay_per_km, 0)


class LinkReach:
    """For each event, the cells whose centres it would be linked to, and until when."""

    def __init__(self, events: Catalog, grid: Grid, threshold: float, settings: ClusterSettings) -> None:
        self._event_count = len(events)
        self._cell_count = len(grid)
        places = unit_vectors(events.latitude, events.longitude)
        centres = unit_vectors(grid.latitude, grid.longitude)
        # A chord is shorter than its arc, so this search misses no pair.
        reach = longest_link_km(_SHORTEST_WINDOW_DAYS, threshold, settings) / EARTH_RADIUS_KM
        pairs = scipy.spatial.KDTree(places).sparse_distance_matrix(
            scipy.spatial.KDTree(centres), reach, output_type="ndarray"
        )
        pairs = pairs[np.argsort(pairs["i"], kind="stable")]

        # These three have shape (pairs,), and are in the order of the events.
        self._event: Ints = pairs["i"].copy()
        self._cell: Ints = pairs["j"].copy()
        km = arc_km(places[self._event], centres[self._cell])
        self._linked_until = events.day[self._event] + longest_link_days(km, threshold, settings)

    def cells(self, members: Ints, until_day: float) -> Mask:
        """The cells in which a main shock at any time up to `until_day` is linked to a member; shape (cells,)."""
        is_member = np.zeros(self._event_count, bool)
        is_member[members] = True
        span = slice(*self._event.searchsorted([members.min(), members.max() + 1]))
        linked = is_member[self._event[span]] & (self._linked_until[span] >= until_day)
        reached = np.zeros(self._cell_count, bool)
        reached[self._cell[span][linked]] = True
        return reached
