"""The rate at one moment, and its sums over cells, zones, circles and finer cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from ...domain.dekads import DAY, to_day
from ...domain.details.rate import RateModel
from ...domain.events import Floats, Ints
from ...domain.geometry import Area, first_holding
from ...domain.grid import Grid
from ...domain.settings import ModelSettings
from .counts import Sums
from .lattice import Circle, Lattice
from .triggers import Knowledge, Triggers

# The layers of a combined forecast that make up the usual rate, and the two that are no gain of an indicator.
LASTING_LAYERS = ("smoothed", "calibration", "faults", "deformation")
ONSET, RECENT = "onset", "recent"
_PASSING_DAYS = 11  # the gains of episodes and of the other methods hold for so long from the start of any window


@dataclass(frozen=True, eq=False)
class Background:
    """What a dekad's combined forecast says apart from the triggering. Each array has the shape (cells,)."""

    model: RateModel
    grid: Grid
    start: datetime
    end: datetime
    usual_share: Floats  # of the long-term rate
    passing_gain: Floats  # of the indicators whose states may change with the dekad
    onset: Floats  # holds back a large change in that gain at the dekad's start, and is gone by its end

    @classmethod
    def of_layers(
        cls, model: RateModel, grid: Grid, start: datetime, end: datetime, layers: Mapping[str, Floats]
    ) -> "Background":
        """The background of a combined forecast that has these layers."""
        usual_share, passing_gain = grid.area_share, np.ones(len(grid))
        for name, gains in layers.items():
            if name in LASTING_LAYERS:
                usual_share = usual_share * gains
            elif name not in (ONSET, RECENT):
                passing_gain = passing_gain * gains
        return cls(model, grid, start, end, usual_share, passing_gain, layers.get(ONSET, np.ones(len(grid))))

    @classmethod
    def none(cls, model: RateModel, grid: Grid, moment: datetime) -> "Background":
        """For a time without a combined forecast: there is only the triggering."""
        ones = np.ones(len(grid))
        return cls(model, grid, moment, moment + DAY, usual_share=0 * ones, passing_gain=ones, onset=ones)

    def daily(self, day: float) -> Floats:
        """The earthquakes a day in each cell, by the gains that stand at that time."""
        remaining = np.clip((to_day(self.end) - day) / (to_day(self.end) - to_day(self.start)), 0, 1)
        return self.model.daily_background * self.usual_share * self.passing_gain * self.onset**remaining

    def within(self, start_day: float, days: Floats | float, cell_shares: Floats | None = None) -> Floats:
        """The earthquakes in each cell in a window, or in areas that hold these shares (areas, cells) of the cells."""
        passing, lasting = self.daily(start_day), self.model.daily_background * self.usual_share
        if cell_shares is not None:
            passing, lasting = cell_shares @ passing, cell_shares @ lasting
        passing_days = np.minimum(days, _PASSING_DAYS)
        return passing * passing_days + lasting * (days - passing_days)


class OnGrid:
    """The shares of some consecutive triggers in the cells of a grid."""

    def __init__(self, lattice: Lattice, model: RateModel, triggers: Triggers, rows: Ints) -> None:
        footprints = lattice.footprints(model, triggers.events[rows])
        cell = lattice.cells_at(footprints.row, footprints.column)
        self._first_row = int(rows[0]) if len(rows) else 0
        is_inside = cell >= 0
        self._event, self._cell, self._share = footprints.event[is_inside], cell[is_inside], footprints.share[is_inside]
        self.grid = lattice.grid
        self._events, self._cells = len(rows), len(lattice.grid)
        self._in_zones: dict[Zones, Floats] = {}

    def in_cells(self, rows: Ints, expected: Floats) -> Floats:
        """The sum in each cell of what these consecutive rows trigger; shape (cells,)."""
        if not len(rows):
            return np.zeros(self._cells)
        first = int(rows[0]) - self._first_row
        pairs = slice(*self._event.searchsorted([first, first + len(rows)]))
        weights = self._share[pairs] * expected[self._event[pairs] - first]
        return np.bincount(self._cell[pairs], weights, minlength=self._cells).astype(float)

    def in_zones(self, rows: Ints, zones: "Zones") -> Floats:
        """Each row's share in the whole grid, and then in each zone; shape (rows, 1 + zones)."""
        if zones not in self._in_zones:
            parts = len(zones.names)
            bins = self._event * parts + zones.part_of_cell[self._cell]
            shares = np.bincount(bins, self._share, minlength=self._events * parts).astype(float).reshape(-1, parts)
            shares[:, 0] = shares.sum(axis=1)
            self._in_zones[zones] = shares
        return self._in_zones[zones][rows - self._first_row]


class Circles:
    """The shares of the grid's cells, and of some triggers, in some circles. Many moments may share them."""

    def __init__(
        self, lattice: Lattice, model: RateModel, triggers: Triggers, rows: Ints, circles: Sequence[Circle]
    ) -> None:
        events = triggers.events[rows]
        self.cell_shares = np.zeros((len(circles), len(lattice.grid)))
        shares = np.zeros((len(rows), len(circles)))
        for number, circle in enumerate(circles):
            self.cell_shares[number] = lattice.cell_shares(circle)
            shares[:, number] = lattice.shares_in_circle(model, events, circle)
        reaches_one = shares.any(axis=1)
        self.rows, self.trigger_shares = rows[reaches_one], shares[reaches_one]


class Zones:
    """The study area and its zones, as cells. A cell belongs to the first zone that holds its centre."""

    def __init__(self, settings: ModelSettings, grid: Grid) -> None:
        areas = [Area.of(zone.area, settings) for zone in settings.zones]
        self.names = [settings.study_area.name, *(zone.name for zone in settings.zones)]
        self.part_of_cell = first_holding(areas, grid.latitude, grid.longitude) + 1  # 0 outside every zone
        self.cell_shares = (self.part_of_cell == np.arange(len(self.names))[:, None]).astype(float)
        self.cell_shares[0] = 1  # (1 + zones, cells): the whole grid, then each zone


class Rate:
    """The rate from `start_day` on, under some knowledge. Every probability of quakecast is a sum of one of these."""

    def __init__(
        self,
        background: Background,
        triggers: Triggers,
        start_day: float,
        knowledge: Knowledge,
        on_grid: OnGrid | None = None,
    ) -> None:
        """`on_grid` only saves time, when many moments share their triggers."""
        self.background, self.model, self.triggers = background, background.model, triggers
        self.start_day, self.knowledge = start_day, knowledge
        self.lattice = Lattice(background.grid)
        self.rows = triggers.acting(self.model, start_day, float(knowledge.known_to))
        self._given_on_grid = on_grid

    def under(self, knowledge: Knowledge) -> "Rate":
        """The rate from the same moment on, under other knowledge."""
        serves_both = "on_grid" in vars(self) and knowledge.known_to <= self.knowledge.known_to
        return Rate(self.background, self.triggers, self.start_day, knowledge, self.on_grid if serves_both else None)

    def by_trigger(self, days: Floats | float) -> Floats:
        """What each of `rows` triggers in a window, anywhere. For a column of windows it has a row for each."""
        return self._strengths * self.triggers.decay(self.model, self.rows, self.start_day, self.start_day + days)

    def in_cells(self, days: float) -> Sums:
        """The sums in each cell of the grid; shape (cells,)."""
        triggered = self.on_grid.in_cells(self.rows, self.by_trigger(days))
        return Sums(
            self.model, days, self.background.within(self.start_day, days), triggered, self.background.usual_share
        )

    def in_zones(self, zones: Zones, windows_days: Sequence[float]) -> Sums:
        """The sums in the whole grid and in each zone; shape (windows, 1 + zones)."""
        return self._sums(windows_days, zones.cell_shares, self.rows, self.on_grid.in_zones(self.rows, zones))

    def in_circles(self, circles: "Circles | Sequence[Circle]", windows_days: Sequence[float]) -> Sums:
        """The sums in each circle; shape (windows, circles)."""
        if not isinstance(circles, Circles):
            circles = Circles(self.lattice, self.model, self.triggers, self.rows, circles)
        return self._sums(windows_days, circles.cell_shares, circles.rows, circles.trigger_shares)

    def in_fine_cells(self, cells: Ints, days: float) -> tuple[Grid, Sums]:
        """The fine cells of some cells of the grid, and the sums in each."""
        lattice, grid, side = self.lattice, self.lattice.grid, self.lattice.fine_cells
        rows, columns = grid.row[cells], grid.column[cells]
        triggered = lattice.on_fine_cells(
            self.model, self.triggers.events[self.rows], self.by_trigger(days), rows, columns
        )
        steps = np.arange(side)
        fine_rows, fine_columns = np.broadcast_arrays(
            rows[:, None, None] * side + steps[:, None], columns[:, None, None] * side + steps
        )
        order = np.lexsort((fine_columns.ravel(), fine_rows.ravel()))
        fine_grid = Grid(grid.degrees / side, fine_rows.ravel()[order], fine_columns.ravel()[order])
        cell = np.repeat(cells, side**2)[order]
        background = self.background.within(self.start_day, days)[cell] / side**2
        usual_share = self.background.usual_share[cell] / side**2
        return fine_grid, Sums(self.model, days, background, triggered.ravel()[order], usual_share)

    @cached_property
    def on_grid(self) -> OnGrid:
        """The shares of `rows` in the grid's cells."""
        return self._given_on_grid or OnGrid(self.lattice, self.model, self.triggers, self.rows)

    @cached_property
    def _strengths(self) -> Floats:
        return self.triggers.strengths(self.model, self.rows, self.knowledge)

    def _sums(self, windows_days: Sequence[float], cell_shares: Floats, rows: Ints, trigger_shares: Floats) -> Sums:
        days = np.array(windows_days, float)[:, None]
        background = self.background.within(self.start_day, days, cell_shares)
        usual_share = cell_shares @ self.background.usual_share
        strengths = self._strengths if rows is self.rows else self.triggers.strengths(self.model, rows, self.knowledge)
        expected = strengths * self.triggers.decay(self.model, rows, self.start_day, self.start_day + days)
        return Sums(self.model, days, background, expected @ trigger_shares, usual_share)
