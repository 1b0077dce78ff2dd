"""A cluster's size, and the magnitudes that follow from it (the paper's section 4)."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...domain.events import Floats, Mask
from ...domain.geometry import KM_PER_DEGREE, arc_km, eastward, unit_vectors
from ...domain.settings.methods import Line


def estimate_ms(size: float, line: Line) -> float | None:
    """Eq. 3. A cluster with no extent gives no estimate."""
    return line.slope * math.log10(size) + line.intercept if size > 0 else None


@dataclass(frozen=True)
class Outline:
    """The convex hull of the epicentres, in km on a sinusoidal (equal-area) map round their centre."""

    latitude: float
    longitude: float
    hull: BaseGeometry
    length_km: float

    @classmethod
    def of(cls, latitude: Floats, longitude: Floats) -> "Outline":
        meridian = float(eastward(longitude, longitude[0] - 180).mean())
        points = _project(latitude, longitude, meridian)
        hull = shapely.LineString(points).convex_hull
        x, y = shapely.get_coordinates(hull).T / KM_PER_DEGREE
        corners = unit_vectors(y, x / np.cos(np.radians(y)))
        return cls(float(latitude.mean()), meridian, hull, float(arc_km(corners[:, None], corners).max()))

    @property
    def area_km2(self) -> float:
        return self.hull.area

    def near(self, latitude: Floats, longitude: Floats, margin_km: float) -> Mask:
        danger = self.hull.buffer(margin_km, quad_segs=4)
        shapely.prepare(danger)
        return shapely.intersects_xy(danger, *_project(latitude, longitude, self.longitude).T)


def _project(latitude: Floats, longitude: Floats, meridian: float) -> Floats:
    east = eastward(longitude - meridian, -180) * np.cos(np.radians(latitude))
    return np.column_stack([east, latitude]) * KM_PER_DEGREE
