"""Names points and areas by the places that readers know."""

import numpy as np

from ...domain.details.risk_areas import RiskArea
from ...domain.geometry import distance_km
from ...domain.grid import Grid
from ...domain.issued import DekadForecasts
from ...domain.places import Nearby, nearest_place
from ...domain.settings import Settings
from .bulletin_json import AreaName, Near

_NEXT_TO_KM = 50  # a place this close to the centre of one of an area's cells may name it


def near(latitude: float, longitude: float, settings: Settings) -> Near | None:
    """A point as seen from the nearest place, or None if no place is within reach."""
    return as_near(nearest_place(latitude, longitude, settings.places), settings)


def as_near(nearby: Nearby | None, settings: Settings) -> Near | None:
    """The same in the bulletin's language."""
    if nearby is None:
        return None
    label = nearby.place.title(settings.language)
    return Near(place=label, distance_km=round(nearby.distance_km), direction=nearby.direction)


def area_names(dekad: DekadForecasts, settings: Settings) -> dict[str, list[AreaName]]:
    """By forecast_id, a name for each of a forecast's risk areas or clusters."""
    names: dict[str, list[AreaName]] = {}
    for forecast in dekad.risk_areas:
        assert forecast.cells is not None
        names[forecast.forecast_id] = [
            AreaName(
                places=_places_along(area, forecast.cells.grid, settings),
                near=near(area["latitude"], area["longitude"], settings),
            )
            for area in forecast.detail["areas"]
        ]
    for forecast in dekad.clusters:
        names[forecast.forecast_id] = [
            AreaName(places=[], near=near(cluster["latitude"], cluster["longitude"], settings))
            for cluster in forecast.detail["clusters"]
        ]
    return names


def _places_along(area: RiskArea, grid: Grid, settings: Settings) -> list[str]:
    """The labels of the places in or next to an area: those at its two ends, and one from its middle."""
    latitudes, longitudes = grid.latitude[area["cells"]], grid.longitude[area["cells"]]
    inside = [
        place
        for place in settings.places
        if distance_km(place.latitude, place.longitude, latitudes, longitudes).min() <= _NEXT_TO_KM
    ]
    width_degrees = (area["east"] - area["west"]) * np.cos(np.radians(area["latitude"]))
    if width_degrees > area["north"] - area["south"]:
        inside.sort(key=lambda place: float(grid.unwrapped(np.array(place.longitude))))
    else:
        inside.sort(key=lambda place: -place.latitude)
    if len(inside) > 3:
        inside = [inside[0], inside[len(inside) // 2], inside[-1]]
    return [place.title(settings.language) for place in inside]
