"""Finds the pairs of events that are near in space and time, without comparing all with all."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from .events import Floats, Ints
from .geometry import EARTH_RADIUS_KM, arc_km, unit_vectors

_BLOCK_PAIRS = 1_000_000


class Points(Protocol):
    @property
    def day(self) -> Floats: ...
    @property
    def latitude(self) -> Floats: ...
    @property
    def longitude(self) -> Floats: ...


def near_pairs(
    centres: Points, others: Points, days: tuple[float | Floats, float | Floats], km: float | Floats
) -> tuple[Ints, Ints]:
    """Indices (centre, other) where other is `days[0]` to `days[1]` after centre and within `km` of it.

    Each limit is one value or one for each centre. Work and memory follow the number of near pairs.
    """
    found = [(np.empty(0, int), np.empty(0, int))]
    if len(centres.day) and len(others.day):
        here, there = (unit_vectors(points.latitude, points.longitude) for points in (centres, others))
        first, last = centres.day + days[0], centres.day + days[1]
        reach = np.broadcast_to(km, centres.day.shape)
        # Centres are taken in bands of like reach, so that one great earthquake does not widen every search.
        band = np.ceil(np.log2(np.maximum(reach, 1)))
        by_time = np.argsort(others.day, kind="stable")
        begin, end = others.day[by_time].searchsorted(first), others.day[by_time].searchsorted(last, "right")
        for level in np.unique(band):
            chosen = np.flatnonzero(band == level)
            radius = reach[chosen].max() / EARTH_RADIUS_KM + 1e-9
            for i, j in _candidates(here[chosen], there[by_time], begin[chosen], end[chosen], radius):
                i, j = chosen[i], by_time[j]
                near = arc_km(here[i], there[j]) <= reach[i]
                found.append((i[near], j[near]))
    centre, other = (np.concatenate(side) for side in zip(*found, strict=True))
    return centre, other


def _candidates(here: Floats, there: Floats, begin: Ints, end: Ints, radius: float) -> Iterator[tuple[Ints, Ints]]:
    """Pairs (i, j) with j in [begin[i], end[i]) and near in the equator's plane, in blocks.

    On a lattice of side 2 * radius, a disc touches at most two by two squares.
    """
    side = 2 * radius
    span = int(2 / side) + 4

    def square(points: Floats) -> Ints:
        x, y = np.floor((points[:, :2] + 1) / side).astype(np.int64).T + 1
        return x * span + y

    count = len(there)
    keys = np.sort(square(there) * count + np.arange(count))
    squares = (square(here - radius) + np.array([0, 1, span, span + 1])[:, None]) * count
    low, high = keys.searchsorted(squares + begin).ravel(), keys.searchsorted(squares + end).ravel()
    sizes = high - low
    cuts = np.cumsum(sizes).searchsorted(np.arange(_BLOCK_PAIRS, sizes.sum(), _BLOCK_PAIRS))
    for block in np.split(np.arange(len(sizes)), cuts):
        size = sizes[block]
        positions = np.arange(size.sum()) + np.repeat(low[block] - np.cumsum(size) + size, size)
        yield np.repeat(block % len(here), size), keys[positions] % count
