"""Dates and times as written, split into their parts.

pandas' parser takes neither years BC nor a month 00, and guesses at day against month row by row. A column
has few shapes, though, once every digit is replaced by 0. So each shape is matched once, and the digits of
all its rows are cut out together. In the patterns below, 0 therefore stands for any digit.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....domain.events import Mask
from ..raw_rows import Texts, each_distinct
from .numerals import plain

Numbers = NDArray[np.int32]
Characters = NDArray[np.uint32]  # code points; shape (rows, longest cell)
Rows = slice | NDArray[np.intp]

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_NAME = rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*\.?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
# A year of two digits has no century, unless an era or a sign stands before it.
_YEAR = r"(?:(?P<bc>公元前|前|bc ?)|公元|(?P<minus>-))?(?P<year>0{3,4}|(?<=[-前元c])00?)"
_DATES = [
    rf"{_YEAR} ?[-/. 年] ?(?P<month>00?) ?[-/. 月] ?(?P<day>00?) ?日?",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    r"(?P<unordered>(?P<day>00?)[-/.] ?(?P<month>00?))[-/.] ?(?P<year>0000)",
    rf"(?P<day>00?)(?:st|nd|rd|th|\.)?[- /]?{_NAME}[- /,]*(?P<year>0{{3,4}})(?P<bc> bce?)?",
    rf"{_NAME}[- /](?P<day>00?)(?:st|nd|rd|th)?[- /,]+(?P<year>0{{3,4}})(?P<bc> bce?)?",
    rf"(?P<year>0000)[- /]{_NAME}[- /](?P<day>00?)",
]
_FRACTION = r"(?:[.,](?:(?P<fraction>0{1,6})0*)?)?"
_SECOND = rf"(?P<second>00?|(?=[.,]0)){_FRACTION}"  # 04.5, 4.5, 4. or .5
_CLOCKS = [
    r"(?:(?:t|,? |[-_]|(?<=日))(?P<meridiem_first>[上下]午)? ?(?P<hour>00?)"
    rf"(?:[:时点h] ?(?P<minute>00?)(?:[:分m] ?{_SECOND}[秒s]?|[分m])?|[时点h]) ?(?P<meridiem>[ap]\.?m\.?)?)?",
    rf"[t ]?(?P<hour>00)(?P<minute>00)(?:(?P<second>00){_FRACTION})?(?=$|[ z+-])",
    rf" (?P<hour>00?) (?P<minute>00?) {_SECOND}",
]
_ZONE = (
    r" ?\(?(?:(?P<beijing>bjt|北京时间)|(?P<utc>z|utc?|gmt)?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?)?)\)?"
)
# Each is compiled when it is first tried, since that is slow and a feed needs only the first.
_SPELLINGS = [_WEEKDAY + date + clock + _ZONE for clock in _CLOCKS for date in _DATES]
_SPELLINGS.append(rf"{_YEAR}年(?:(?P<month>00?)月)?")  # a historical date with no day

_LONGEST = 64
_BLOCK_ROWS = 100_000  # split at a time, which bounds the memory
_BEIJING_MINUTES = 480


@dataclass(frozen=True)
class TimeParts:
    """The parts of a column of written times. Each array has shape (rows,); a part that is not written is 0."""

    year: Numbers  # astronomical: 1 BC is year 0
    month: Numbers
    day: Numbers
    hour: Numbers
    minute: Numbers
    second: Numbers
    microsecond: Numbers
    zone_minutes: Numbers  # east of UTC
    readable: Mask
    unordered: Mask  # like 01/02/2003, which is split as if the day came first
    has_hour: Mask
    has_minute: Mask
    has_second: Mask
    zoned: Mask

    @classmethod
    def blank(cls, count: int) -> "TimeParts":
        """The parts of `count` unreadable times."""
        return cls(*(np.zeros(count, dtype=bool if part.type is Mask else np.int32) for part in fields(cls)))


def split_times(cells: Texts) -> TimeParts:
    """The parts of each cell. Only cells that fail as they stand are tidied, since that is slow."""
    if len(cells) > _BLOCK_ROWS:
        blocks = [split_times(cells[start : start + _BLOCK_ROWS]) for start in range(0, len(cells), _BLOCK_ROWS)]
        return TimeParts(
            *(np.concatenate([getattr(block, part.name) for block in blocks]) for part in fields(TimeParts))
        )
    parts = _split(cells)
    untidy_rows = np.flatnonzero(~parts.readable & (cells != ""))
    tidied = _split(each_distinct(cells[untidy_rows], plain))
    for part in fields(TimeParts):
        getattr(parts, part.name)[untidy_rows] = getattr(tidied, part.name)
    return parts


def _split(cells: Texts) -> TimeParts:
    parts = TimeParts.blank(len(cells))
    if cells.dtype == object:
        longest = max(map(len, cells), default=0)
        cells = cells.astype(f"U{np.clip(longest, 1, _LONGEST)}")
    characters = cells.view(np.uint32).reshape(len(cells), cells.itemsize // 4)
    for shape, rows in _shapes(characters):
        for spelling in _SPELLINGS:
            if match := re.fullmatch(spelling, shape, re.IGNORECASE):
                _fill(parts, rows, match, characters[rows])
                break
    return parts


def _shapes(characters: Characters) -> Iterator[tuple[str, Rows]]:
    """Each shape, and the rows that have it."""
    if not len(characters):
        return
    text_type = f"U{characters.shape[1]}"
    lowest = _with_zeros(characters.min(axis=0))
    highest = _with_zeros(characters.max(axis=0))
    if (lowest == highest).all():  # one shape, as in any file from a service
        yield str(lowest.view(text_type)[0]), slice(None)
        return
    shapes = _with_zeros(characters).view(text_type).ravel()
    for shape, rows in pd.Series(shapes).groupby(shapes, sort=False).indices.items():
        yield str(shape), np.asarray(rows)


def _with_zeros(characters: Characters) -> Characters:
    is_digit = (characters >= ord("0")) & (characters <= ord("9"))
    return np.where(is_digit, np.uint32(ord("0")), characters)


def _fill(parts: TimeParts, rows: Rows, match: re.Match[str], characters: Characters) -> None:
    """Set the parts of the rows that have the matched shape, from their characters."""
    found = {name: text.lower() for name, text in match.groupdict().items() if text}

    def digits(name: str) -> Numbers:
        value = np.zeros(len(characters), dtype=np.int32)
        if name in found:
            for position in range(*match.span(name)):
                value = value * 10 + (characters[:, position].astype(np.int32) - ord("0"))
        return value

    year = digits("year")
    if "bc" in found:
        year = 1 - year
    elif "minus" in found:
        year = -year
    hour = digits("hour")
    if meridiem := found.get("meridiem") or found.get("meridiem_first"):
        afternoon_hours = 12 if meridiem[0] in "p下" else 0
        hour = np.where(hour > 12, hour, hour % 12 + afternoon_hours)
    zone_minutes = digits("zone_hour") * 60 + digits("zone_minute")
    if found.get("sign") == "-":
        zone_minutes = -zone_minutes

    parts.year[rows] = year
    parts.month[rows] = _MONTHS.index(found["name"]) + 1 if "name" in found else digits("month")
    parts.day[rows] = digits("day")
    parts.hour[rows] = hour
    parts.minute[rows] = digits("minute")
    parts.second[rows] = digits("second")
    parts.microsecond[rows] = digits("fraction") * 10 ** (6 - len(found.get("fraction", "")))
    parts.zone_minutes[rows] = _BEIJING_MINUTES if "beijing" in found else zone_minutes
    parts.readable[rows] = True
    parts.unordered[rows] = "unordered" in found
    parts.has_hour[rows] = "hour" in found
    parts.has_minute[rows] = "minute" in found
    parts.has_second[rows] = "second" in found or "fraction" in found
    parts.zoned[rows] = bool(found.keys() & {"beijing", "utc", "sign"})
