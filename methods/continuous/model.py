"""Learns the classes A and B, and their F and G, from the earthquakes before a given day."""

from typing import Literal, NamedTuple

import numpy as np

from ...domain.details.continuous import WaitClass
from ...domain.events import Catalog, Floats, Ints, Mask
from ...domain.settings.methods import ContinuousSettings
from .earthquakes import RelatedEarthquakes, cell_centres, region_of
from .waits import Waits

UNCLASSED: WaitClass = "none"

# F is the distribution of the wait to the next target (tau), and G of the wait to the one after (sigma).
Distribution = Literal["F", "G"]


class PastWaits(NamedTuple):
    """The wait of each past related earthquake. The arrays have shape (earthquakes,)."""

    days: Floats
    ended: Mask  # False if it was still running when the model was fitted
    zone: Ints  # of the target that ended it


def classes_of(cell: Ints, days: Floats, ended: Mask, settings: ContinuousSettings) -> dict[int, WaitClass]:
    """The class of each cell that has one (Wu, section 3.3, item 3). The arrays have shape (waits,).

    A running wait counts once it is too old to be short.
    """
    is_long = days > settings.class_days
    known = ended | is_long
    cells, cell_of_wait, count = np.unique(cell[known], return_inverse=True, return_counts=True)
    long_count = np.bincount(cell_of_wait, weights=is_long[known], minlength=len(cells))
    enough = count >= settings.min_cell_events
    is_a = enough & ((count - long_count) / count >= settings.class_a_share)
    is_b = enough & (long_count / count >= settings.class_b_share)
    classes: dict[int, WaitClass] = dict.fromkeys(cells[is_b].tolist(), "B")
    classes.update(dict.fromkeys(cells[is_a].tolist(), "A"))
    return classes


def nearest_classes(cell: Ints, classes: dict[int, WaitClass], cell_degrees: float) -> dict[int, WaitClass]:
    """For each of these cells, the class of the nearest cell of its region that has one, if there is such a cell.

    So the classes grow into areas that fill a region, as those that Wu drew do.
    """
    classed = np.array(sorted(classes), int)
    found: dict[int, WaitClass] = {}
    for region in np.intersect1d(region_of(cell), region_of(classed)):
        asking = cell[region_of(cell) == region]
        candidates = classed[region_of(classed) == region]
        closeness = cell_centres(asking, cell_degrees) @ cell_centres(candidates, cell_degrees).T
        # Rounded, so that of two cells equally far the first wins on every machine.
        nearest = candidates[closeness.round(10).argmax(axis=1)]
        found.update(zip(asking.tolist(), [classes[each] for each in nearest.tolist()], strict=True))
    return found


class WaitModel:
    """The classes and the distributions of waits, as they were known on `until_day`.

    `target_zone` has shape (targets,), and holds indices below `zone_count`.
    """

    def __init__(
        self,
        related: RelatedEarthquakes,
        targets: Catalog,
        target_zone: Ints,
        zone_count: int,
        until_day: float,
        settings: ContinuousSettings,
    ) -> None:
        self.target_count = int(targets.day.searchsorted(until_day))
        self._zone_count = zone_count
        past = related.events.day.searchsorted(until_day)
        self._region = np.array(related.region[:past], str)

        # One place past the last target stands for "not yet".
        end_day = np.append(targets.day[: self.target_count], until_day)
        end_zone = np.append(target_zone[: self.target_count], 0)
        start_day = related.events.day[:past]
        next_target = end_day.searchsorted(start_day, side="right")
        self._past_waits: dict[Distribution, PastWaits] = {}
        ending_targets: dict[Distribution, Ints] = {"F": next_target, "G": next_target + 1}
        for distribution, ending_target in ending_targets.items():
            end = np.minimum(ending_target, self.target_count)
            self._past_waits[distribution] = PastWaits(
                days=end_day[end] - start_day, ended=end < self.target_count, zone=end_zone[end]
            )

        to_next = self._past_waits["F"]
        self._classes = classes_of(related.cell[:past], to_next.days, to_next.ended, settings)
        if settings.unclassed == "nearest":
            # Later earthquakes only say which cells to look up. They have no part in any cell's class.
            without_class = np.setdiff1d(related.cell, list(self._classes))
            self._classes |= nearest_classes(without_class, self._classes, settings.cell_degrees)
        self._class = np.array([self.class_of(cell) for cell in related.cell[:past].tolist()], str)
        self._waits: dict[tuple[str, WaitClass, Distribution], Waits] = {}

    def class_of(self, cell: int) -> WaitClass:
        """The class of a cell of `RelatedEarthquakes`."""
        return self._classes.get(cell, UNCLASSED)

    def past_waits(self, region: str, wait_class: WaitClass, distribution: Distribution) -> PastWaits:
        """The waits behind F or G for one class of one region. With no class, they are those of all the region."""
        chosen = self._region == region
        if wait_class != UNCLASSED:
            chosen &= self._class == wait_class
        past = self._past_waits[distribution]
        return PastWaits(days=past.days[chosen], ended=past.ended[chosen], zone=past.zone[chosen])

    def waits(self, region: str, wait_class: WaitClass, distribution: Distribution) -> Waits:
        """F or G, as estimated from `past_waits`."""
        key = (region, wait_class, distribution)
        if key not in self._waits:
            past = self.past_waits(region, wait_class, distribution)
            self._waits[key] = Waits(past.days, past.ended, past.zone, self._zone_count)
        return self._waits[key]
