"""Keeps the live updates of version 1 scored as they were issued.

They added an Omori term with a Gaussian footprint to the dekad's map, less the slow part of it that the map held.
"""

from collections.abc import Callable
from datetime import datetime

import numpy as np

from ...domain.dekads import to_day
from ...domain.details.update import Kernel, Trigger
from ...domain.events import Catalog
from ..rate.kernel import omori_between, rupture_km
from ..rate.lattice import Lattice
from .dekad import StoredDekad
from .trials import Said


def said_by_version_1(
    dekad: StoredDekad,
    kernel: Kernel,
    triggers: list[Trigger],
    start: datetime,
    end: datetime,
    struck: Catalog,
    by_map: Callable[[float], Said],
    ms: float,
) -> Said:
    """What such an update expects from start to end. It is even within a cell."""
    said, grid, events = by_map(ms), dekad.grid, _catalog_of(triggers)
    if not triggers:
        return said
    widths_km = np.hypot(kernel.width_km, kernel.rupture_share * rupture_km(events.ms))
    rows, columns = grid.kernels(events, np.minimum(widths_km, kernel.max_width_km))
    inside = ((rows @ (grid.raster >= 0)) * columns).sum(axis=1)
    cells = grid.cells_of(struck)
    in_cell = rows[:, grid.row[cells] - grid.row.min()] * columns[:, grid.column[cells] - grid.column.min()]

    last_age = np.clip(to_day(end) - events.day, 0, kernel.memory_days)
    first_age = np.clip(to_day(start) - events.day, 0, last_age)
    age = struck.day[:, None] - events.day
    in_cell = in_cell.T * ((age > 0) & (age < kernel.memory_days))
    mapped_ms = np.minimum(np.array([each.mapped_ms for each in triggers], float), events.ms)
    scale = kernel.productivity * dekad.per_target(ms) / dekad.per_target(kernel.learn_ms)
    expected, daily_rate = said.expected, said.daily_rate
    for sign, sizes, c_days in ((1, events.ms, kernel.c_days), (-1, mapped_ms, max(kernel.map_c_days, kernel.c_days))):
        strength = sign * scale * np.nan_to_num(10 ** (kernel.alpha * (sizes - kernel.min_ms)))
        expected += float((strength * omori_between(first_age, last_age, c_days, kernel.p)) @ inside)
        daily_rate = daily_rate + (in_cell * (np.maximum(age, 0) + c_days) ** -kernel.p) @ strength
    return Said(expected, daily_rate, daily_rate / Lattice(grid).fine_cells ** 2)


def _catalog_of(triggers: list[Trigger]) -> Catalog:
    ms = np.array([each.ms for each in triggers], float)
    return Catalog(
        event_id=np.array([each.event_id for each in triggers], object),
        day=np.array([to_day(each.time) for each in triggers], float),
        latitude=np.array([each.latitude for each in triggers], float),
        longitude=np.array([each.longitude for each in triggers], float),
        depth_km=np.full(len(triggers), np.nan),
        magnitude=ms,
        ms=ms,
    )
