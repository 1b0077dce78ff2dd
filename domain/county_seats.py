"""China's county seats, by which earthquakes are named. catalog/bundled/CREDITS.md says where they come from."""

from functools import cache
from pathlib import Path

import numpy as np

from .events import Floats
from .geometry import distance_km
from .places import Nearby, nearest_place
from .settings.areas import Place
from .settings.base import Translations

_SEAT_REACH_KM = 400
_SAME_TOWN_KM = 10  # one of `places` this near to a seat is that seat, under the name that the operator gave it


def seats_round(
    latitude: float, longitude: float, places: list[Place], count: int, with_province: bool = False
) -> list[Place]:
    """The nearest seats within reach, the nearest first, but for those that are among `places`."""
    rows, latitudes, longitudes = _table()
    distances = distance_km(latitude, longitude, latitudes, longitudes)
    seats = []
    for number in np.argsort(distances)[:count]:
        province_zh, province_en, zh, en, north, east = rows[number]
        if distances[number] > _SEAT_REACH_KM or nearest_place(float(north), float(east), places, _SAME_TOWN_KM):
            continue
        if with_province and en != province_en:
            zh, en = province_zh + zh, f"{en}, {province_en}"
        label = Translations.model_construct(en=en, zh=zh)
        seats.append(Place.model_construct(name=en, label=label, latitude=float(north), longitude=float(east)))
    return seats


def nearest_town(latitude: float, longitude: float, places: list[Place], within_km: float = 600) -> Nearby | None:
    """The nearest of the county seats and `places`, or None if there is none within reach."""
    seats = seats_round(latitude, longitude, places, count=1, with_province=True)
    return nearest_place(latitude, longitude, [*places, *seats], within_km)


@cache
def _table() -> tuple[list[list[str]], Floats, Floats]:
    lines = Path(__file__).with_suffix(".tsv").read_text("utf-8").splitlines()
    rows = [line.split("\t") for line in lines]
    return rows, np.array([float(row[4]) for row in rows]), np.array([float(row[5]) for row in rows])
