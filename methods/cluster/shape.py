"""A cluster's size, and the magnitudes that follow from it (the paper's section 4)."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...domain.events import Floats, Mask
from ...domain.geometry import KM_PER_DEGREE, arc_km, eastward, unit_vectors
from ...domain.settings.methods import MagnitudeLine


def estimate_ms(size: float, line: MagnitudeLine) -> float | None:
    """The main shock's Ms from a cluster's T, L or S (Feng, eq. 3). A cluster with no extent gives no estimate."""
    return line.slope * math.log10(size) + line.intercept if size > 0 else None


@dataclass(frozen=True)
class Outline:
    """The convex hull of a cluster's epicentres, in km on a sinusoidal (equal-area) projection round their centre."""

    latitude: float
    longitude: float
    hull: BaseGeometry
    length_km: float  # L, the longest distance between two epicentres

    @classmethod
    def of(cls, latitude: Floats, longitude: Floats) -> "Outline":
        """The outline of two or more epicentres; the arrays have shape (members,), in degrees."""
        meridian = float(eastward(longitude, longitude[0] - 180).mean())
        hull = shapely.LineString(_project(latitude, longitude, meridian)).convex_hull
        corner_east, corner_latitude = shapely.get_coordinates(hull).T / KM_PER_DEGREE
        corners = unit_vectors(corner_latitude, corner_east / np.cos(np.radians(corner_latitude)))
        length_km = float(arc_km(corners[:, None], corners).max())
        return cls(latitude=float(latitude.mean()), longitude=meridian, hull=hull, length_km=length_km)

    @property
    def area_km2(self) -> float:
        """S, the area of the hull."""
        return self.hull.area

    def near(self, latitude: Floats, longitude: Floats, margin_km: float) -> Mask:
        """Whether each place lies in the hull or within `margin_km` of it; all arrays have shape (places,)."""
        with_margin = self.hull.buffer(margin_km, quad_segs=4)
        shapely.prepare(with_margin)
        east_km, north_km = _project(latitude, longitude, self.longitude).T
        return shapely.intersects_xy(with_margin, east_km, north_km)


def _project(latitude: Floats, longitude: Floats, meridian: float) -> Floats:
    """Km east of the meridian and north of the equator; shape (places, 2)."""
    east = eastward(longitude - meridian, -180) * np.cos(np.radians(latitude))
    return np.column_stack([east, latitude]) * KM_PER_DEGREE
