"""Distances and areas on the sphere."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from .errors import QuakecastError
from .events import Catalog, Floats, Ints, Mask
from .settings import ModelSettings
from .settings.areas import AreaSetting, MultiPolygon

EARTH_RADIUS_KM = 6371.0
KM_PER_DEGREE = EARTH_RADIUS_KM * np.pi / 180


class Located(Protocol):
    """Anything that has a place, in degrees."""

    @property
    def latitude(self) -> float:
        """Degrees north."""
        ...

    @property
    def longitude(self) -> float:
        """Degrees east."""
        ...


def unit_vectors(latitude: Floats, longitude: Floats) -> Floats:
    """Places in degrees as points on the unit sphere; shape (..., 3)."""
    phi = np.radians(latitude)
    lam = np.radians(longitude)
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def arc_km(here: Floats, there: Floats) -> Floats:
    """The great-circle distance between unit vectors of shape (..., 3)."""
    offset = here - there
    chord = np.sqrt(np.einsum("...i,...i", offset, offset))
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1))


def distance_km(latitude: float, longitude: float, latitudes: Floats, longitudes: Floats) -> Floats:
    """The great-circle distance from one place to each of many."""
    centre = unit_vectors(np.array(latitude), np.array(longitude))
    return arc_km(centre, unit_vectors(latitudes, longitudes))


def km_between(one: Located, other: Located) -> float:
    """The great-circle distance between two places."""
    return float(distance_km(one.latitude, one.longitude, np.array(other.latitude), np.array(other.longitude)))


def circle_km2(radius_km: float) -> float:
    """The area of a circle on the sphere."""
    return float(2 * np.pi * EARTH_RADIUS_KM**2 * (1 - np.cos(radius_km / EARTH_RADIUS_KM)))


def eastward(longitude: Floats, west: float) -> Floats:
    """The same longitudes counted on from `west`, so that an area may cross the date line."""
    return longitude - 360 * np.floor((longitude - west) / 360)


@dataclass(frozen=True)
class Area:
    """Polygons in longitude and latitude, edges included."""

    shape: BaseGeometry

    @classmethod
    def of(cls, setting: AreaSetting, model_settings: ModelSettings) -> "Area":
        """The area that a setting describes."""
        if isinstance(setting, MultiPolygon):
            return cls.of_polygons(setting)
        if setting != "study_area":
            return cls.of_boxes(setting)
        outline = model_settings.study_area.outline
        if isinstance(outline, MultiPolygon):
            return cls.of_polygons(outline)
        polygon = shapely.Polygon(outline)
        if not polygon.is_valid:
            raise QuakecastError(f"study_area.outline: {shapely.is_valid_reason(polygon)}.")
        return cls(polygon)

    @classmethod
    def of_boxes(cls, boxes: list[tuple[float, float, float, float]]) -> "Area":
        """The union of boxes, each given as south, north, west and east."""
        shapes = [shapely.box(west, south, east, north) for south, north, west, east in boxes]
        return cls(shapely.union_all(shapes))

    @classmethod
    def of_polygons(cls, setting: MultiPolygon) -> "Area":
        """The union of GeoJSON polygons. Exported boundaries often touch themselves, which is mended here."""
        polygons = [shapely.Polygon(shell, holes) for shell, *holes in setting.coordinates]
        mended = shapely.make_valid(polygons, method="structure", keep_collapsed=False)
        shape = shapely.union_all(mended)
        if not shape.area:
            raise QuakecastError("A GeoJSON area in the settings encloses nothing.")
        return cls(shape)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north, in degrees."""
        return self.shape.bounds

    def widened(self, degrees: float) -> "Area":
        """This area with a margin round it."""
        return Area(self.shape.buffer(degrees))

    def overlap(self, other: "Area") -> BaseGeometry:
        """The part of this area that the other holds too, on whichever side of the date line each is written."""
        turns = [translate(other.shape, xoff=degrees) for degrees in (-360, 0, 360)]
        return self.shape.intersection(shapely.union_all(turns))

    def holds(self, latitude: Floats, longitude: Floats) -> Mask:
        """Whether each place lies inside; shape (places,)."""
        west, south, east, north = self.bounds
        longitude = eastward(longitude, west)
        inside = (longitude <= east) & (latitude >= south) & (latitude <= north)
        shapely.prepare(self.shape)
        inside[inside] = shapely.intersects_xy(self.shape, longitude[inside], latitude[inside])
        return inside

    def km_to(self, place: Located) -> float:
        """How far a place lies outside; 0 if it is inside."""
        west, _, east, _ = self.bounds
        longitude = float(eastward(np.array(place.longitude), (west + east) / 2 - 180))
        narrowing = np.array([np.cos(np.radians(place.latitude)), 1])  # of a degree of longitude there
        local = shapely.transform(self.shape, lambda corners: (corners - (longitude, place.latitude)) * narrowing)
        return float(local.distance(shapely.Point(0, 0)) * KM_PER_DEGREE)

    def select(self, events: Catalog) -> Catalog:
        """The earthquakes inside."""
        return events[self.holds(events.latitude, events.longitude)]


def first_holding(areas: list[Area], latitude: Floats, longitude: Floats) -> Ints:
    """For each place, the index of the first area that holds it, or -1."""
    index = np.full(len(latitude), -1)
    for number, area in reversed(list(enumerate(areas))):
        index[area.holds(latitude, longitude)] = number
    return index


def zone_of(place: Located, model_settings: ModelSettings) -> str | None:
    """The name of the first zone that holds a place."""
    areas = [Area.of(zone.area, model_settings) for zone in model_settings.zones]
    (zone,) = first_holding(areas, np.array([place.latitude]), np.array([place.longitude])).tolist()
    return model_settings.zones[zone].name if zone >= 0 else None
