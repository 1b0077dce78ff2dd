"""Towns that readers know: finding one by name, the nearest one, and the cells round one."""

import difflib
import re
from dataclasses import dataclass

import numpy as np

from .errors import QuakecastError
from .events import Floats
from .geometry import Area, distance_km
from .settings import Settings
from .settings.areas import Place

_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


@dataclass(frozen=True)
class Nearby:
    """Where a point lies, as seen from the nearest place."""

    place: Place
    distance_km: float
    direction: str  # one of the eight points of the compass, from the place to the point


@dataclass(frozen=True)
class PlaceProbabilities:
    """The probability of at least one earthquake round a place, and the usual one, for each size."""

    place: Place
    ms: list[float]
    probability: list[float]
    usual: list[float]


def places_inside(settings: Settings) -> list[Place]:
    """The places of the settings that lie in the study area."""
    inside = Area.of("study_area", settings).holds(*_positions(settings.places))
    return [place for place, is_inside in zip(settings.places, inside, strict=True) if is_inside]


def find_place(text: str, places: list[Place]) -> Place:
    """The place with this name or label, in either language. Case, spaces and a final 市 or 县 do not matter."""
    by_spelling = {}
    for place in places:
        for spelling in (place.name, place.title("en"), place.title("zh")):
            by_spelling[_simplified(spelling)] = place
    wanted = _simplified(text)
    if wanted in by_spelling:
        return by_spelling[wanted]
    similar = difflib.get_close_matches(wanted, by_spelling, n=1, cutoff=0.7)
    hint = f" Did you mean {by_spelling[similar[0]].title('en')}?" if similar else ""
    raise QuakecastError(f"There is no place {text!r} in the setting `places`.{hint} You can also give LAT,LON.")


def nearest_place(latitude: float, longitude: float, places: list[Place], within_km: float = 600) -> Nearby | None:
    """The place nearest to a point, or None if there is none within reach."""
    if not places:
        return None
    distances = distance_km(latitude, longitude, *_positions(places))
    nearest = int(distances.argmin())
    if distances[nearest] > within_km:
        return None
    place = places[nearest]
    degrees_east = (longitude - place.longitude + 180) % 360 - 180
    east = degrees_east * np.cos(np.radians((latitude + place.latitude) / 2))
    bearing = np.degrees(np.arctan2(east, latitude - place.latitude))
    return Nearby(place, float(distances[nearest]), _COMPASS[round(bearing / 45) % 8])


def _positions(places: list[Place]) -> tuple[Floats, Floats]:
    latitudes = np.array([place.latitude for place in places], float)
    longitudes = np.array([place.longitude for place in places], float)
    return latitudes, longitudes


def _simplified(name: str) -> str:
    letters = re.sub(r"[\W_]", "", name.casefold())
    return re.sub("(?<=..)[市县]$", "", letters)
