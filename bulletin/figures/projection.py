"""The projection of every map: equirectangular, and true to scale at the map's middle latitude."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ...domain.events import Floats
from ...domain.geometry import KM_PER_DEGREE, eastward
from .picture import Point


@dataclass(frozen=True)
class Projection:
    """Puts a latitude and longitude at the middle of a frame, whose edges are in pixels."""

    latitude: float
    longitude: float
    pixels_north: float  # for each degree
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def of_bounds(cls, bounds: Sequence[float], left: float, top: float, right: float) -> "Projection":
        """The frame that holds these west, south, east and north bounds. Its height follows from its width."""
        west, south, east, north = bounds
        latitude = (south + north) / 2
        pixels_north = (right - left) / (east - west) / math.cos(math.radians(latitude))
        return cls(latitude, (west + east) / 2, pixels_north, left, top, right, top + (north - south) * pixels_north)

    @classmethod
    def centred_on(cls, latitude: float, longitude: float, height_km: float, width: int, height: int) -> "Projection":
        """The frame that fills a picture of this width and height."""
        return cls(latitude, longitude, height / height_km * KM_PER_DEGREE, 0, 0, width, height)

    @property
    def pixels_east(self) -> float:
        """The width of a degree of longitude."""
        return self.pixels_north * math.cos(math.radians(self.latitude))

    @property
    def pixels_per_km(self) -> float:
        """The scale at the middle latitude."""
        return self.pixels_north / KM_PER_DEGREE

    @property
    def middle(self) -> Point:
        """The middle of the frame."""
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def x(self, longitude: ArrayLike) -> Floats:
        """The pixel of each longitude, taken the shorter way round the globe from the middle."""
        degrees_east = eastward(np.asarray(longitude), self.longitude - 180) - self.longitude
        return self.middle[0] + degrees_east * self.pixels_east

    def y(self, latitude: ArrayLike) -> Floats:
        """The pixel of each latitude."""
        return self.middle[1] - (np.asarray(latitude) - self.latitude) * self.pixels_north

    def point(self, longitude: float, latitude: float) -> Point:
        """One position in pixels."""
        return round(float(self.x(longitude)), 1), round(float(self.y(latitude)), 1)

    def position(self, x: float, y: float) -> tuple[float, float]:
        """The longitude and latitude of a pixel. The longitude may run past 180."""
        middle_x, middle_y = self.middle
        return self.longitude + (x - middle_x) / self.pixels_east, self.latitude - (y - middle_y) / self.pixels_north

    def rings(self, rings: Sequence[ArrayLike]) -> list[list[Point]]:
        """Lines of longitude and latitude in pixels, uncut, so that an outline stays closed."""
        corners = [np.asarray(ring) for ring in rings]
        return [_points(np.column_stack([self.x(ring[:, 0]), self.y(ring[:, 1])])) for ring in corners]

    def lines(self, lines: Sequence[ArrayLike]) -> list[list[Point]]:
        """The parts of some lines of longitude and latitude that lie in the frame, in pixels."""
        arrays = [np.asarray(line) for line in lines]
        if not arrays:
            return []
        corners = np.concatenate(arrays)
        line_numbers = np.repeat(np.arange(len(arrays)), [len(line) for line in arrays])
        x, y = self.x(corners[:, 0]), self.y(corners[:, 1])
        # A line is cut where it passes the far side of the globe, or it would be drawn across the map.
        wraps = np.abs(np.diff(x, prepend=x[0])) > 180 * self.pixels_east
        piece_numbers = np.cumsum(wraps | (np.diff(line_numbers, prepend=0) > 0))
        is_drawable = np.bincount(piece_numbers)[piece_numbers] > 1
        _, indices = np.unique(piece_numbers[is_drawable], return_inverse=True)
        pieces = shapely.linestrings(x[is_drawable], y[is_drawable], indices=indices)
        visible = shapely.get_parts(shapely.clip_by_rect(pieces, self.left, self.top, self.right, self.bottom))
        return [_points(shapely.get_coordinates(line)) for line in visible]


def _points(corners: Floats) -> list[Point]:
    return [(x, y) for x, y in corners.round(1).tolist()]
