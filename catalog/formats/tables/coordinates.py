"""Latitudes and longitudes that a table spreads over several columns, or whose header names the hemisphere."""

import re

import numpy as np

from ....domain.errors import QuakecastError
from ....domain.events import Floats
from ..raw_rows import RawRows, Texts, as_text, each_distinct
from ..values.numerals import numbers_in, plain
from .headers import Header, neighbour_key

# The words for the positive and the negative hemisphere.
_POSITIVE = {"latitude": {"n", "north", "北", "北纬"}, "longitude": {"e", "east", "东", "东经"}}
_NEGATIVE = {"latitude": {"s", "south", "南", "南纬"}, "longitude": {"w", "west", "西", "西经"}}
_NEGATIVE_NAME = {"latitude": "south", "longitude": "west"}
# Such as lat_min, Longitude (minutes) or 纬分. A plain `min` counts only if the origin time has not claimed it.
_PART_TITLE = re.compile(
    r"(?:(?:lat|lon|纬|经|緯|經)\D*?)?(?:(?P<minutes>min(?:utes?)?|分)|(?P<seconds>sec(?:onds?)?|秒))\W*", re.IGNORECASE
)
_PARTS_PER_DEGREE = {"minutes": 60, "seconds": 3600}


def join_coordinates(raw: RawRows, header: Header) -> None:
    """Complete each coordinate with the minutes, seconds and hemisphere that stand in the columns after it."""
    for name in ("latitude", "longitude"):
        for column in header.neighbours.get(name, ()):
            cells = each_distinct(as_text(raw.cells.pop(neighbour_key(column))), lambda cell: plain(cell).lower())
            words = set(cells) - {""}
            if words & _NEGATIVE[name]:
                _apply_hemispheres(raw, name, cells, header.describe(column))
            elif part := _PART_TITLE.fullmatch(plain(header.cells[column])):
                _add_part(raw, name, cells, str(part.lastgroup), header.describe(column))
        title = header.title(name)
        if {title.word, title.unit} & _NEGATIVE[name]:
            _apply_title(raw, name, header.describe(header.columns[name]))


def _apply_hemispheres(raw: RawRows, name: str, cells: Texts, column: str) -> None:
    is_negative = np.isin(cells, list(_NEGATIVE[name]))
    is_hemisphere = is_negative | np.isin(cells, list(_POSITIVE[name]))
    is_other_code = ~is_hemisphere & (cells != "")
    if np.count_nonzero(is_other_code) >= np.count_nonzero(is_hemisphere):  # then S or W has another meaning too
        return
    raw.reject(is_other_code, f"its {name} has no known hemisphere")
    degrees = numbers_in(raw.cells[name], name)
    _set_degrees(raw, name, np.where(is_negative, -np.abs(degrees), degrees))
    raw.notes.append(f"the hemisphere of each {name} is read from column {column}")


def _add_part(raw: RawRows, name: str, cells: Texts, part: str, column: str) -> None:
    """Add minutes or seconds. Beside decimal degrees, a column such as `lat_min` is a minimum, and is not used."""
    degrees = numbers_in(raw.cells[name], name)
    parts = np.where(cells == "", 0, numbers_in(cells, name))
    stated = degrees[np.isfinite(degrees)]
    coarser_units = stated if part == "minutes" else stated * _PARTS_PER_DEGREE["minutes"]
    is_whole = np.abs(coarser_units - coarser_units.round()) < 1e-3
    if 2 * np.count_nonzero(is_whole) <= len(stated):
        return
    raw.reject(~((parts >= 0) & (parts <= 60)), f"the {part} of its {name} are not from 0 to 60")
    joined = np.copysign(np.abs(degrees) + parts / _PARTS_PER_DEGREE[part], degrees)
    _set_degrees(raw, name, joined.round(6))
    raw.notes.append(f"the {part} of each {name} are read from column {column}")


def _apply_title(raw: RawRows, name: str, column: str) -> None:
    """Under a title such as `Longitude (°W)`, 120 and -120 both lie in the west. With both signs that is unclear."""
    degrees = numbers_in(raw.cells[name], name)
    stated = degrees[np.isfinite(degrees)]
    if (stated > 0).any() and (stated < 0).any():
        raise QuakecastError(
            f"column {column} counts degrees {_NEGATIVE_NAME[name]}, but has values of both signs. "
            f"Write the {_NEGATIVE_NAME[name]} as negative, under the header {name}."
        )
    _set_degrees(raw, name, -np.abs(degrees))
    raw.notes.append(f"{name}s read as degrees {_NEGATIVE_NAME[name]}")


def _set_degrees(raw: RawRows, name: str, degrees: Floats) -> None:
    """Replace a coordinate's cells. One that is no number stays as written, for a message to show."""
    raw.cells[name] = np.where(np.isfinite(degrees), as_text(degrees), as_text(raw.cells[name]))
