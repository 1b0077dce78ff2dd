"""A grid of cells over an area, and the spreading of earthquakes onto it."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from .errors import QuakecastError
from .events import Catalog, Floats, Ints, Mask
from .geometry import KM_PER_DEGREE, Area, eastward

_EDGE_TOLERANCE = 1e-9  # a place on the edge of two cells belongs to the northern or eastern one


@dataclass(frozen=True, eq=False)
class Grid:
    """Square cells with edges on multiples of `degrees`, ordered west to east and then south to north.

    Every array with a value for each cell has shape (cells,) and this order.
    """

    degrees: float
    row: Ints  # floor(latitude / degrees)
    column: Ints

    @classmethod
    def over(cls, area: Area, degrees: float) -> "Grid":
        """The cells whose centres lie inside the area."""
        west, south, east, north = (int(np.floor(edge / degrees)) for edge in area.bounds)
        row, column = (index.ravel() for index in np.mgrid[south : north + 1, west : east + 1])
        inside = area.widened(-1e-9).holds((row + 0.5) * degrees, (column + 0.5) * degrees)
        if not inside.any():
            raise QuakecastError(f"An area is too small for cells of {degrees:g} degrees.")
        return cls(degrees, row[inside], column[inside])

    def __len__(self) -> int:
        return len(self.row)

    @cached_property
    def grid_id(self) -> str:
        """A digest of the cells' centres, under which the store keeps the grid."""
        centres = np.array([self.latitude, self.longitude], "<f8")
        return hashlib.sha256(centres.tobytes()).hexdigest()[:16]

    @cached_property
    def latitude(self) -> Floats:
        """The latitude of each cell's centre."""
        return (self.row + 0.5) * self.degrees

    @cached_property
    def longitude(self) -> Floats:
        """The longitude of each cell's centre. It runs past 180 where the grid crosses the date line."""
        return (self.column + 0.5) * self.degrees

    @cached_property
    def cell_km2(self) -> Floats:
        """Each cell's area."""
        return (self.degrees * KM_PER_DEGREE) ** 2 * np.cos(np.radians(self.latitude))

    @cached_property
    def area_share(self) -> Floats:
        """Each cell's share of the grid's area."""
        return _area_shares(self.latitude)

    @cached_property
    def latitude_edges(self) -> Floats:
        """The edges of the bounding box's rows, in degrees; shape (rows + 1,)."""
        return np.arange(self.row.min(), self.row.max() + 2) * self.degrees

    @cached_property
    def longitude_edges(self) -> Floats:
        """The edges of the bounding box's columns, in degrees; shape (columns + 1,)."""
        return np.arange(self.column.min(), self.column.max() + 2) * self.degrees

    @cached_property
    def raster(self) -> Ints:
        """Each cell's number at its place in the bounding box, and -1 outside the area; shape (rows, columns)."""
        raster = np.full((len(self.latitude_edges) - 1, len(self.longitude_edges) - 1), -1)
        raster[self.row - self.row.min(), self.column - self.column.min()] = np.arange(len(self))
        return raster

    def unwrapped(self, longitude: Floats) -> Floats:
        """The same longitudes, written on the grid's side of the date line."""
        return eastward(longitude, float(self.longitude_edges.mean()) - 180)

    def locate(self, latitude: Floats, longitude: Floats) -> Ints:
        """The cell of each place, or -1."""
        row = np.floor(latitude / self.degrees + _EDGE_TOLERANCE).astype(int) - self.row.min()
        column = np.floor(self.unwrapped(longitude) / self.degrees + _EDGE_TOLERANCE).astype(int) - self.column.min()
        height, width = self.raster.shape
        in_box = (row >= 0) & (row < height) & (column >= 0) & (column < width)
        cell = self.raster[row.clip(0, height - 1), column.clip(0, width - 1)]
        return np.where(in_box, cell, -1)

    def cells_of(self, events: Catalog) -> Ints:
        """The cell of each earthquake, or -1."""
        return self.locate(events.latitude, events.longitude)

    def select(self, events: Catalog) -> Catalog:
        """The earthquakes that lie in a cell."""
        return events[self.cells_of(events) >= 0]

    def kernels(self, events: Catalog, width_km: float | Floats) -> tuple[Floats, Floats]:
        """A Gaussian round each earthquake, as its exact share in every row and column of the bounding box.

        The shapes are (earthquakes, rows) and (earthquakes, columns). `width_km` is the standard deviation.
        """
        widths_km = np.zeros(len(events)) + width_km
        north_degrees = (widths_km / KM_PER_DEGREE)[:, None]
        east_degrees = north_degrees / np.cos(np.radians(events.latitude))[:, None]
        south_of_edge = scipy.special.ndtr((self.latitude_edges - events.latitude[:, None]) / north_degrees)
        west_of_edge = scipy.special.ndtr(
            (self.longitude_edges - self.unwrapped(events.longitude)[:, None]) / east_degrees
        )
        return np.diff(south_of_edge), np.diff(west_of_edge)

    def smooth(self, events: Catalog, width_km: float | Floats, weights: Floats) -> Floats:
        """Weighted sums of Gaussians round the earthquakes.

        `weights` has shape (weightings, earthquakes), and the result (weightings, cells).
        """
        rows, columns = self.kernels(events, width_km)
        inside = self.raster >= 0
        return np.array([((rows.T * weight) @ columns)[inside] for weight in weights])

    def top(self, rates: Floats, share: float) -> Mask:
        """The cells of highest rate per area that fit into `share` of the area."""
        densest_first = np.argsort(-rates / self.area_share, kind="stable")
        fits = np.cumsum(self.area_share[densest_first]) <= share + 1e-9
        chosen = np.zeros(len(self), bool)
        chosen[densest_first[fits]] = True
        return chosen


def multiples_of_mean(rates: Floats, latitude: Floats, total: float) -> Floats:
    """Each cell's rate over what it would get if `total` were spread evenly by area. `latitude` is of its centre."""
    even_rates = total * _area_shares(latitude)
    return rates / np.maximum(even_rates, 1e-300)


def _area_shares(latitude: Floats) -> Floats:
    width = np.cos(np.radians(latitude))
    return width / width.sum()
