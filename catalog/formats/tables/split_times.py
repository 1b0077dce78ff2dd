"""Origin times that a table spreads over several columns, or gives more than once."""

import math
import re
from collections.abc import Callable, Iterator

import numpy as np

from ....domain.errors import QuakecastError
from ..raw_rows import RawRows, Texts, each_distinct
from ..values.date_spelling import split_times
from ..values.numerals import number, plain

Cells = dict[str, Texts]  # by field

_TIME_PARTS = ("time", "date", "year", "month", "day", "hour", "minute", "second")
_CLOCK = re.compile(r"(?:[上下]午 ?)?\d\d?[:时点h].*|\d{6}(?:\.\d+)?|\d\d? \d\d? [\d.]+|")
_PACKED_CLOCK = re.compile(r"(?P<digits>\d{1,6})(?P<fraction>\.\d+)?")
_MIDNIGHT = re.compile(r"[ T]0?0:00(?::00(?:\.0+)?)?$")
_ROWS_TRIED = 200


def join_times(raw: RawRows) -> None:
    """Put each row's origin time into `time`, from those of its columns that tell it best."""
    cells = {name: raw.cells[name] for name in _TIME_PARTS if name in raw.cells}
    if cells.keys() == {"time"}:
        return
    first_rows = {name: column[:_ROWS_TRIED] for name, column in cells.items()}
    usual, *others = _ways_to_join(cells)
    best, best_count = usual, _timed_count(usual(first_rows))
    for way in others:
        # A way that gives only dates never wins, so a damaged column of clock times is not hidden.
        if (count := _timed_count(way(first_rows))) > best_count:
            best, best_count = way, count
    raw.cells["time"] = best(cells)


def _ways_to_join(cells: Cells) -> Iterator[Callable[[Cells], Texts]]:
    """Each way to make times from these fields, the usual one first."""
    dates = [read for name, read in [("date", _date_column), ("year", _date_parts)] if name in cells]
    clocks = [read for name, read in [("time", _time_column), ("hour", _clock_parts)] if name in cells]
    if not dates:
        yield _time_column
    if "time" in cells and "hour" in cells:
        dates.append(_time_column)
    for date in dates:
        for clock in clocks:
            yield lambda cells, date=date, clock=clock: _joined(date(cells), clock(cells))
    if not clocks:
        yield from dates
    elif "date" in cells:
        yield lambda cells: _without_midnight(_date_column(cells))


def _timed_count(times: Texts) -> int:
    """The number of cells that read as a date with a time of day."""
    parts = split_times(times)
    return int(np.count_nonzero(parts.has_hour & (parts.hour <= 24) & (parts.minute < 60)))


def _joined(dates: Texts, clocks: Texts) -> Texts:
    """Each date with its clock time. A cell of `clocks` that holds a date too stands alone."""
    dates = _without_midnight(dates)
    is_clock_only = each_distinct(clocks, lambda clock: bool(_CLOCK.fullmatch(clock)), bool)
    joined = np.where(clocks == "", dates, _concatenated(dates, " ", clocks))
    return np.where(is_clock_only, joined, clocks)


def _concatenated(first: Texts, separator: str, second: Texts) -> Texts:
    """Each pair of cells as one. Equal results are one object, or a million rows would make as many for each part."""
    distinct: dict[str, str] = {}
    joined = (f"{left}{separator}{right}" for left, right in zip(first, second, strict=True))
    return np.fromiter((distinct.setdefault(cell, cell) for cell in joined), dtype=object, count=len(first))


def _without_midnight(dates: Texts) -> Texts:
    """A workbook's date cell carries a midnight of its own."""
    return each_distinct(dates, lambda date: _MIDNIGHT.sub("", date))


def _date_column(cells: Cells) -> Texts:
    return each_distinct(cells["date"], plain)


def _time_column(cells: Cells) -> Texts:
    """Where clock times are packed, as 142804, a spreadsheet has dropped the zeros that led some."""
    times = each_distinct(cells["time"], plain)
    packed = (_PACKED_CLOCK.fullmatch(time) for time in times[:_ROWS_TRIED])
    if any(match and len(match["digits"]) == 6 for match in packed):
        return each_distinct(times, _with_leading_zeros)
    return times


def _with_leading_zeros(clock: str) -> str:
    match = _PACKED_CLOCK.fullmatch(clock)
    return match["digits"].zfill(6) + (match["fraction"] or "") if match else clock


def _date_parts(cells: Cells) -> Texts:
    months, days = _part(cells, "month"), _part(cells, "day")
    return _concatenated(_concatenated(_years(cells, months), "-", _or_zero(months)), "-", _or_zero(days))


def _clock_parts(cells: Cells) -> Texts:
    """Each row's time of day, as far as its cells go, so that its precision is kept."""
    hours, minutes, seconds = (_part(cells, name) for name in ("hour", "minute", "second"))
    to_the_minute = _concatenated(_or_zero(hours), ":", _or_zero(minutes))
    to_the_second = _concatenated(to_the_minute, ":", seconds)
    to_the_hour = each_distinct(hours, lambda hour: hour + "h")
    finest_first = [seconds != "", minutes != "", hours != ""]
    return np.select(finest_first, [to_the_second, to_the_minute, to_the_hour], default="")


def _years(cells: Cells, months: Texts) -> Texts:
    """Years as four digits. A decimal year, as ZMAP writes it, gives its whole part."""
    years = each_distinct(cells["year"], _tidy_number)
    is_decimal = each_distinct(years, lambda year: bool(re.fullmatch(r"\d+\.\d+", year)), bool)
    if 2 * np.count_nonzero(is_decimal) >= len(years):
        # Late in December a decimal year may have been rounded up to the next.
        is_rounded_up = ~is_decimal & (months == "12") & each_distinct(years, str.isdecimal, bool)
        years[is_rounded_up] = [str(int(year) - 1) for year in years[is_rounded_up]]
    years[is_decimal] = [year.partition(".")[0] for year in years[is_decimal]]
    if len(years) and max(map(len, years)) in (1, 2):
        raise QuakecastError("its years have two digits, and so no century. Write them in full.")
    return each_distinct(years, lambda year: year.zfill(4) if year.isdecimal() else year)


def _part(cells: Cells, name: str) -> Texts:
    """A part of a date or time, blank where it is unknown."""
    if name not in cells:
        return np.full(len(next(iter(cells.values()))), "", dtype=object)
    return each_distinct(cells[name], _tidy_number)


def _or_zero(parts: Texts) -> Texts:
    return each_distinct(parts, lambda part: part.zfill(2))


def _tidy_number(cell: str) -> str:
    """`5` for 05, 5.0 and 5.0e+00; `0.9` for .9 and ,9. What is no number stays, for a message to show."""
    text = plain(cell).replace(" ", "").rstrip("年月日时点分秒")
    if math.isnan(number(text, "magnitude")):
        return ""
    try:
        return f"{float(text.replace(',', '.')):.10f}".rstrip("0").rstrip(".")
    except ValueError:
        return text
