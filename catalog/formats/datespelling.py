"""Dates and times as written, split into their parts.

pandas' parser takes neither years BC nor a month 00, and guesses at day against month row by row. A column
has few shapes, though, once every digit is replaced by 0. So each shape is matched once, and the digits of
all its rows are cut out together.
"""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .draft import Texts, each_distinct
from .numerals import plain

Parts = dict[str, NDArray[np.int32]]

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_NAME = rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*\.?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DATES = [
    # A year of two digits has no century, unless an era or a sign stands before it.
    r"(?:(?P<bc>公元前|前|bc ?)|公元|(?P<minus>-))?(?P<year>0{3,4}|(?<=[-前元c])00?) ?[-/. 年] ?"
    r"(?P<month>00?) ?[-/. 月] ?(?P<day>00?) ?日?",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    r"(?P<unordered>(?P<day>00?)[-/.] ?(?P<month>00?))[-/.] ?(?P<year>0000)",
    rf"(?P<day>00?)(?:st|nd|rd|th|\.)?[- /]?{_NAME}[- /,]*(?P<year>0{{3,4}})(?P<bc> bce?)?",
    rf"{_NAME}[- /](?P<day>00?)(?:st|nd|rd|th)?[- /,]+(?P<year>0{{3,4}})(?P<bc> bce?)?",
    rf"(?P<year>0000)[- /]{_NAME}[- /](?P<day>00?)",
]
_FRACTION = r"(?:[.,](?P<fraction>0{1,6})0*)?"
_CLOCKS = [
    r"(?:(?:t|,? |[-_]|(?<=日))(?P<meridiem_first>[上下]午)? ?(?P<hour>00?)[:时点](?P<minute>00?)"
    rf"(?:[:分](?P<second>00?){_FRACTION}秒?|分)? ?(?P<meridiem>[ap]\.?m\.?)?)?",
    rf"[t ]?(?P<hour>00)(?P<minute>00)(?:(?P<second>00){_FRACTION})?(?=$|[ z+-])",
]
_ZONE = (
    r" ?\(?(?:(?P<beijing>bjt|北京时间)|(?P<utc>z|utc?|gmt)?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?)?)\)?"
)
_SPELLINGS = [re.compile(_WEEKDAY + date + clock + _ZONE, re.IGNORECASE) for clock in _CLOCKS for date in _DATES]

_DIGITS = ("year", "month", "day", "hour", "minute", "second")
_FLAGS = ("readable", "unordered", "timed", "zoned")
_LONGEST = 64


def split_times(cells: Texts) -> Parts:
    """Each cell's year to microsecond and `zone_minutes`, with flags for what its spelling tells.

    `unordered` marks 01/02/2003, which is given day first; `timed`, a time of day; `zoned`, a zone.
    """
    parts = _split(cells)
    untidy = np.flatnonzero((parts["readable"] == 0) & (cells != ""))
    for name, values in _split(each_distinct(cells[untidy], plain)).items():
        parts[name][untidy] = values
    return parts


def _split(cells: Texts) -> Parts:
    names = (*_DIGITS, "microsecond", "zone_minutes", *_FLAGS)
    parts = {name: np.zeros(len(cells), dtype=np.int32) for name in names}
    if cells.dtype == object:
        cells = cells.astype(f"U{min(max(map(len, cells), default=0), _LONGEST) or 1}")
    characters = cells.view(np.uint32).reshape(len(cells), cells.itemsize // 4)
    for shape, rows in _shapes(characters):
        match = next(filter(None, (spelling.fullmatch(shape) for spelling in _SPELLINGS)), None)
        if match:
            for name, values in _cut(match, characters[rows]).items():
                parts[name][rows] = values
    return parts


def _shapes(characters: NDArray[np.uint32]) -> Iterator[tuple[str, slice | NDArray[np.intp]]]:
    """Each shape, and the rows that have it."""
    if not len(characters):
        return
    lowest, highest = _masked(characters.min(axis=0)), _masked(characters.max(axis=0))
    text = f"U{characters.shape[1]}"
    if (lowest == highest).all():
        yield str(lowest.view(text)[0]), slice(None)
    else:
        shapes = _masked(characters).view(text).ravel()
        for shape, rows in pd.Series(shapes).groupby(shapes, sort=False).indices.items():
            yield str(shape), np.asarray(rows)


def _masked(characters: NDArray[np.uint32]) -> NDArray[np.uint32]:
    return np.where((characters >= ord("0")) & (characters <= ord("9")), np.uint32(ord("0")), characters)


def _cut(match: re.Match[str], characters: NDArray[np.uint32]) -> dict[str, NDArray[np.int32] | int]:
    found = {name: text.lower() for name, text in match.groupdict().items() if text}

    def digits(name: str) -> NDArray[np.int32]:
        value = np.zeros(len(characters), dtype=np.int32)
        for position in range(*match.span(name)) if name in found else ():
            value = value * 10 + (characters[:, position].astype(np.int32) - ord("0"))
        return value

    parts: dict[str, NDArray[np.int32] | int] = {name: digits(name) for name in _DIGITS}
    if "name" in found:
        parts["month"] = _MONTHS.index(found["name"]) + 1
    if "minus" in found or "bc" in found:
        parts["year"] = ("bc" in found) - digits("year")  # 1 BC is the astronomers' year 0
    if meridiem := found.get("meridiem") or found.get("meridiem_first"):
        hour = digits("hour")
        parts["hour"] = np.where(hour > 12, hour, hour % 12 + 12 * (meridiem[0] in "p下"))
    zone_minutes = digits("zone_hour") * 60 + digits("zone_minute") + 480 * ("beijing" in found)
    return parts | {
        "microsecond": digits("fraction") * 10 ** (6 - len(found.get("fraction", ""))),
        "zone_minutes": -zone_minutes if found.get("sign") == "-" else zone_minutes,
        "readable": True,
        "unordered": "unordered" in found,
        "timed": "hour" in found,
        "zoned": bool(found.keys() & {"beijing", "utc", "sign"}),
    }
