"""Learns the classes A and B, and their F and G, from the sources and targets before a given day."""

from dataclasses import dataclass

import numpy as np

from ...domain.events import Catalog, Floats, Ints, Mask
from ...domain.settings.methods import ContinuousSettings
from .waits import Waits

UNCLASSED = "none"


@dataclass(frozen=True)
class Sources:
    events: Catalog
    region: list[str]
    cell: Ints  # one number for each pair of region and grid cell


def classes_of(cell: Ints, days: Floats, ended: Mask, settings: ContinuousSettings) -> dict[int, str]:
    """The class of each cell that has one. A running wait counts once it is too old to be short."""
    long = days > settings.class_days
    known = ended | long
    cells, index, count = np.unique(cell[known], return_inverse=True, return_counts=True)
    long_count = np.bincount(index, long[known], len(cells))
    enough = count >= settings.min_cell_events
    is_a = enough & ((count - long_count) / count >= settings.class_a_share)
    is_b = enough & (long_count / count >= settings.class_b_share)
    return dict.fromkeys(cells[is_b].tolist(), "B") | dict.fromkeys(cells[is_a].tolist(), "A")


class Model:
    def __init__(
        self,
        sources: Sources,
        targets: Catalog,
        target_zone: Ints,
        zone_count: int,
        until_day: float,
        settings: ContinuousSettings,
    ) -> None:
        self.target_count = int(targets.day.searchsorted(until_day))
        count = sources.events.day.searchsorted(until_day)
        self._day, self._region = sources.events.day[:count], np.array(sources.region[:count], str)
        # One place past the last target stands for "not yet".
        self._ends = np.append(targets.day[: self.target_count], until_day)
        self._end_zone = np.append(target_zone[: self.target_count], 0)
        self._zone_count = zone_count
        self._classes = classes_of(sources.cell[:count], *self._waited(1)[:2], settings)
        self._class = np.array([self.class_of(cell) for cell in sources.cell[:count].tolist()], str)
        self._waits: dict[tuple[str, str, int], Waits] = {}

    def class_of(self, cell: int) -> str:
        return self._classes.get(cell, UNCLASSED)

    def waits(self, region: str, source_class: str, nth: int) -> Waits:
        """F (to the next target, nth = 1) or G (nth = 2). An unclassed source takes its whole region's."""
        key = (region, source_class, nth)
        if key not in self._waits:
            chosen = (self._region == region) & ((self._class == source_class) | (source_class == UNCLASSED))
            days, ended, zone = self._waited(nth, chosen)
            self._waits[key] = Waits(days, ended, zone, self._zone_count)
        return self._waits[key]

    def _waited(self, nth: int, chosen: Mask | slice = slice(None)) -> tuple[Floats, Mask, Ints]:
        day = self._day[chosen]
        end = np.minimum(self._ends.searchsorted(day, "right") + nth - 1, self.target_count)
        return self._ends[end] - day, end < self.target_count, self._end_zone[end]
