"""The share of each earthquake's triggering in cells, in circles and in finer cells.

All three are sums of one measure, so a part never exceeds its whole. An earthquake's share in each cell within its
reach is exact. Inside the cells next to it, that share is divided exactly among subcells of about 0.05°; inside any
other cell it is even. Cells are numbered by row and column, and go on beyond the study area.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...domain.details.rate import RateModel
from ...domain.events import Catalog, Floats, Ints, Mask
from ...domain.geometry import KM_PER_DEGREE, distance_km
from ...domain.grid import Grid
from .kernel import reach_km, rectangle_shares, width_km

_FINE_DEGREES = 0.1
_MOST_FINE_CELLS = 20  # along one side of a cell
_WHOLLY_FINE_MS = 5.5  # from this size, every cell within an earthquake's reach is divided


class Footprints(NamedTuple):
    """Each pair of an earthquake and a cell within its reach, in the order of the earthquakes. Shapes: (pairs,)."""

    event: Ints
    row: Ints
    column: Ints
    share: Floats


@dataclass(frozen=True, eq=False)
class Circle:
    """A circle, as its share of the cells round it and of their subcells."""

    rows: range
    columns: range
    shares: Floats  # (rows, columns)
    rim: Ints  # (rows, columns): for a cell that is partly inside, its place in `subcell_shares`; else -1
    subcell_shares: Floats  # (cells on the rim, subcells, subcells)


class Lattice:
    """The cells of a grid, and their like beyond it."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.degrees = grid.degrees
        self.fine_cells = int(np.clip(round(grid.degrees / _FINE_DEGREES), 1, _MOST_FINE_CELLS))  # along a side
        self._subcells = 2 * self.fine_cells

    def cells_round(self, latitude: float, longitude: float, km: float) -> Ints:
        """The grid's cells that come within `km` of a point, to the north or south and to the east or west."""
        grid, north = self.grid, km / KM_PER_DEGREE
        east = north / max(np.cos(np.radians(latitude)), 0.02)
        is_near = np.abs(grid.latitude - latitude) <= north + self.degrees / 2
        is_near &= np.abs(grid.longitude - grid.unwrapped(np.array(longitude))) <= east + self.degrees / 2
        return np.flatnonzero(is_near)

    def cells_at(self, row: Ints, column: Ints) -> Ints:
        """The number of each of these cells in the grid, or -1."""
        return self.grid.locate((row + 0.5) * self.degrees, (column + 0.5) * self.degrees)

    def footprints(self, model: RateModel, events: Catalog) -> Footprints:
        """Each earthquake's share in every cell within its reach."""
        placed = _Placed(self, model, events)
        parts = [Footprints(*(np.empty(0, kind) for kind in (int, int, int, float)))]
        for half_height, half_width in np.unique(np.column_stack(placed.reach), axis=0).tolist():
            (chosen,) = np.nonzero((placed.reach[0] == half_height) & (placed.reach[1] == half_width))
            rows = placed.row[chosen, None] + np.arange(-half_height, half_height + 2)
            columns = placed.column[chosen, None] + np.arange(-half_width, half_width + 2)
            shares = placed.shares(chosen, rows, columns)
            event, row, column = np.broadcast_arrays(chosen[:, None, None], rows[:, :-1, None], columns[:, None, :-1])
            parts.append(Footprints(event.ravel(), row.ravel(), column.ravel(), shares.ravel()))
        joined = [np.concatenate(column) for column in zip(*parts, strict=True)]
        order = np.argsort(joined[0], kind="stable")
        return Footprints(*(column[order] for column in joined))

    def shares_inside(self, model: RateModel, events: Catalog) -> Floats:
        """Each earthquake's share in the whole grid; shape (events,)."""
        footprints = self.footprints(model, events)
        is_inside = self.cells_at(footprints.row, footprints.column) >= 0
        return np.bincount(footprints.event, footprints.share * is_inside, minlength=len(events)).astype(float)

    def circle(self, latitude: float, longitude: float, radius_km: float, beyond_grid: bool = False) -> Circle:
        """A circle. Unless it may go `beyond_grid`, only its part in the grid's cells counts."""
        grid, degrees = self.grid, self.degrees
        longitude = float(grid.unwrapped(np.array(longitude)))
        north = radius_km / KM_PER_DEGREE + degrees
        east = north / max(np.cos(np.radians(min(abs(latitude) + north, 90))), 0.02)
        rows = range(int((latitude - north) // degrees), int((latitude + north) // degrees) + 1)
        columns = range(int((longitude - east) // degrees), int((longitude + east) // degrees) + 1)
        if not beyond_grid:
            rows, columns = _within(rows, grid.row), _within(columns, grid.column)
        row, column = np.meshgrid(np.array(rows, int), np.array(columns, int), indexing="ij")
        counts = np.ones(row.shape, bool) if beyond_grid else self.cells_at(row, column) >= 0
        inward_km = radius_km - distance_km(latitude, longitude, (row + 0.5) * degrees, (column + 0.5) * degrees)
        cell_km = degrees * KM_PER_DEGREE
        is_rim = counts & (np.abs(inward_km) <= cell_km)

        steps = (np.arange(self._subcells) + 0.5) / self._subcells
        latitudes, longitudes = np.broadcast_arrays(
            (row[is_rim, None, None] + steps[:, None]) * degrees, (column[is_rim, None, None] + steps) * degrees
        )
        subcells_inward = (
            (radius_km - distance_km(latitude, longitude, latitudes, longitudes)) / cell_km * self._subcells
        )
        subcell_shares = np.clip(subcells_inward + 0.5, 0, 1)
        shares = (counts & (inward_km > 0)).astype(float)
        shares[is_rim] = subcell_shares.mean(axis=(1, 2))
        is_partial = is_rim & (shares > 0) & (shares < 1)
        rim = np.where(is_partial, is_partial.cumsum().reshape(is_partial.shape) - 1, -1)
        return Circle(rows, columns, shares, rim, subcell_shares[is_partial[is_rim]])

    def cell_shares(self, circle: Circle) -> Floats:
        """The share of each of the grid's cells that lies in a circle; shape (cells,)."""
        row, column = self.grid.row - circle.rows.start, self.grid.column - circle.columns.start
        is_near = (row >= 0) & (row < len(circle.rows)) & (column >= 0) & (column < len(circle.columns))
        shares = np.zeros(len(self.grid))
        shares[is_near] = circle.shares[row[is_near], column[is_near]]
        return shares

    def shares_in_circle(self, model: RateModel, events: Catalog, circle: Circle) -> Floats:
        """The share of each earthquake's triggering that falls in a circle; shape (events,)."""
        placed = _Placed(self, model, events)
        rows, columns = np.nonzero(circle.shares)
        event, cell = placed.reaching(rows + circle.rows.start, columns + circle.columns.start)
        row, column = rows[cell] + circle.rows.start, columns[cell] + circle.columns.start
        shares = placed.in_cells(event, row, column) * circle.shares[rows[cell], columns[cell]]
        rim = circle.rim[rows[cell], columns[cell]]
        is_divided = (rim >= 0) & placed.divides(event, row, column)
        in_subcells = placed.in_parts(event[is_divided], row[is_divided], column[is_divided], self._subcells)
        shares[is_divided] = (in_subcells * circle.subcell_shares[rim[is_divided]]).sum(axis=(1, 2))
        return np.bincount(event, shares, minlength=len(events)).astype(float)

    def on_fine_cells(self, model: RateModel, events: Catalog, weights: Floats, rows: Ints, columns: Ints) -> Floats:
        """The weighted sum of the earthquakes' shares in the fine cells of these cells; shape (cells, fine, fine)."""
        placed = _Placed(self, model, events)
        event, cell = placed.reaching(rows, columns)
        is_divided = placed.divides(event, rows[cell], columns[cell])
        even, even_cell = event[~is_divided], cell[~is_divided]
        in_cells = weights[even] * placed.in_cells(even, rows[even_cell], columns[even_cell])
        sums = np.zeros((len(rows), self.fine_cells, self.fine_cells))
        sums += np.bincount(even_cell, in_cells, minlength=len(rows))[:, None, None] / self.fine_cells**2
        event, cell = event[is_divided], cell[is_divided]
        np.add.at(
            sums, cell, weights[event, None, None] * placed.in_parts(event, rows[cell], columns[cell], self.fine_cells)
        )
        return sums

    def shares_at(self, model: RateModel, events: Catalog, struck: Catalog) -> tuple[Floats, Floats]:
        """For pairs of an earthquake and a later one: its share in that one's cell, and in its fine cell."""
        placed, event = _Placed(self, model, events), np.arange(len(events))
        fine_row, fine_column = self.fine_place(struck)
        row, column = fine_row // self.fine_cells, fine_column // self.fine_cells
        is_reached = (np.abs(row - placed.row) <= placed.reach[0]) & (np.abs(column - placed.column) <= placed.reach[1])
        in_cell = placed.in_cells(event, row, column)
        edges = np.arange(2)
        exact = placed.shares(
            event, (fine_row[:, None] + edges) / self.fine_cells, (fine_column[:, None] + edges) / self.fine_cells
        )
        in_fine_cell = np.where(placed.divides(event, row, column), exact[:, 0, 0], in_cell / self.fine_cells**2)
        return in_cell * is_reached, in_fine_cell * is_reached

    def fine_place(self, events: Catalog) -> tuple[Ints, Ints]:
        """The row and column of each earthquake's fine cell. One on an edge belongs to the northern or eastern."""
        degrees = np.array([events.latitude, self.grid.unwrapped(events.longitude)])
        row, column = np.floor((degrees / self.degrees + 1e-9) * self.fine_cells).astype(int)
        return row, column


class _Placed:
    """Earthquakes on the lattice. Each sees it through a projection that is true to scale at its own latitude."""

    def __init__(self, lattice: Lattice, model: RateModel, events: Catalog) -> None:
        self._ms = events.ms
        self._y = events.latitude / lattice.degrees
        self._x = lattice.grid.unwrapped(events.longitude) / lattice.degrees
        self._height_km = lattice.degrees * KM_PER_DEGREE  # of a cell
        self._width_km = self._height_km * np.maximum(np.cos(np.radians(events.latitude)), 0.1)
        self._d_km = width_km(model, events.ms)
        self.row, self.column = np.floor(self._y).astype(int), np.floor(self._x).astype(int)

    @cached_property
    def reach(self) -> tuple[Ints, Ints]:
        """How many rows and columns each one reaches beyond its own."""
        km = reach_km(self._ms)
        rows, columns = (np.maximum(np.round(km / side), 1).astype(int) for side in (self._height_km, self._width_km))
        return rows, columns

    def reaching(self, rows: Ints, columns: Ints) -> tuple[Ints, Ints]:
        """Each pair of an earthquake and one of these cells within its reach, as two arrays of indices."""
        if not len(rows):
            return rows, rows
        is_near = _reaches(self.row, self.reach[0], rows) & _reaches(self.column, self.reach[1], columns)
        (near,) = np.nonzero(is_near)
        in_rows = np.abs(rows - self.row[near, None]) <= self.reach[0][near, None]
        event, cell = np.nonzero(in_rows & (np.abs(columns - self.column[near, None]) <= self.reach[1][near, None]))
        return near[event], cell

    def divides(self, event: Ints, row: Ints, column: Ints) -> Mask:
        """Whether each earthquake's share is divided unevenly within that cell."""
        is_next = (np.abs(row - self.row[event]) <= 1) & (np.abs(column - self.column[event]) <= 1)
        return is_next | (self._ms[event] >= _WHOLLY_FINE_MS)

    def in_cells(self, event: Ints, row: Ints, column: Ints) -> Floats:
        """Each earthquake's share in that cell."""
        return self.in_parts(event, row, column, 1)[:, 0, 0]

    def in_parts(self, event: Ints, row: Ints, column: Ints, parts: int) -> Floats:
        """The same with the cell cut into parts; shape (pairs, parts, parts)."""
        edges = np.arange(parts + 1) / parts
        return self.shares(event, row[:, None] + edges, column[:, None] + edges)

    def shares(self, event: Ints, row_edges: Floats | Ints, column_edges: Floats | Ints) -> Floats:
        """Each earthquake's share between its own edges, which are counted in cells."""
        east = (column_edges - self._x[event, None]) * (self._width_km[event] / self._d_km[event])[:, None]
        north = (row_edges - self._y[event, None]) * (self._height_km / self._d_km[event])[:, None]
        return rectangle_shares(east, north)


def _reaches(own: Ints, reach: Ints, others: Ints) -> Mask:
    return (own + reach >= others.min()) & (own - reach <= others.max())


def _within(wanted: range, present: Ints) -> range:
    return range(max(wanted.start, int(present.min())), min(wanted.stop, int(present.max()) + 1))
