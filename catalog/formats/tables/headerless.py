"""Tables with no header whose columns can be told all the same: hypoDD's output, and rows that open with the year."""

import math
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ....domain.errors import QuakecastError
from ....domain.events import Floats
from ..raw_rows import Layout
from ..reading import ReadOptions
from ..values.numerals import number, plain
from .headers import Header, Row, is_comment

Columns = dict[str, int]  # by field, counted from 0

_YEAR_FIRST = Layout("table with no header", "table")
_HYPODD = Layout("hypoDD", "hypodd")  # its times are in the zone of its input

_TIME_PARTS = ("year", "month", "day", "hour", "minute", "second")
_HYPODD_COLUMNS = {"latitude": 1, "longitude": 2, "depth_km": 3, "magnitude": 16}
_HYPODD_COLUMNS |= {name: 10 + position for position, name in enumerate(_TIME_PARTS)}

# Each pattern fits the start of a row whose cells are joined by bars.
_NUMBER = r"[-+]?\d+(?:[.,]\d*)?"
_SIX_PARTS = r"[12]\d{3}\|(?:0?\d|1[012])\|[0-3]?\d\|[012]?\d\|[0-6]?\d\|[0-6]?\d?(?:[.,]\d*)?"
_DATE = r"[12]\d{3}(?:[-/.]\d\d?[-/.]\d\d?|[01]\d[0-3]\d)"
_CLOCK = r"(?:\d\d?:[^|]+|\d{6}(?:\.\d*)?Z?)"
_HYPODD_ROW = re.compile(rf"\d+(?:\|{_NUMBER}){{3}}(?:\|[^|]+){{6}}\|{_SIX_PARTS}\|{_NUMBER}\|")
_YEAR_FIRST_ROWS = {
    _TIME_PARTS: re.compile(rf"{_SIX_PARTS}(?:\|{_NUMBER}){{2}}\|[^|]*\|"),
    ("date", "time"): re.compile(rf"{_DATE}\|{_CLOCK}(?:\|{_NUMBER}){{2}}\|"),
    ("time",): re.compile(rf"{_DATE}[T ]?{_CLOCK}(?:\|{_NUMBER}){{2}}\|"),
}
_EXPONENT = re.compile(r"[-+]?\d(?:\.\d*)?[eE][-+]?\d{1,2}")
_LARGEST_MAGNITUDE = 9.9
_ROWS_TO_JUDGE_SECONDS = 30


def infer_header(rows: Sequence[Row], options: ReadOptions) -> Header | None:
    """The columns of a table's first rows, or None if they are in no such layout. Asks where the order is unclear."""
    if not all(map(str.isdecimal, options.columns.values())):
        return None
    rows = [(line, cells) for line, cells in rows if "".join(cells).strip() and not is_comment(cells)]
    texts = ["|".join(map(_as_typed, cells)) for _, cells in rows]
    for time_fields, pattern in [(None, _HYPODD_ROW), *_YEAR_FIRST_ROWS.items()]:
        fitting = [position for position, text in enumerate(texts) if pattern.match(text)]
        if not fitting or 2 * len(fitting) <= len(rows) - fitting[0]:
            continue
        table = [rows[position][1] for position in fitting]
        ((width, _),) = Counter(map(len, table)).most_common(1)
        first = fitting[0]
        while first and texts[first - 1][:1].isdecimal() and len(rows[first - 1][1]) >= width - 1:
            first -= 1  # a damaged row must not pass for a title
        if first and _is_unknown_header(rows[first - 1][1], width):
            return None
        named = {name: int(column) - 1 for name, column in options.columns.items()}
        columns = _year_first_columns(table, width, time_fields, named) if time_fields else _HYPODD_COLUMNS | named
        if columns is None or not all(0 <= column < width for column in columns.values()):
            return None
        if len(set(columns.values())) < len(columns):
            raise QuakecastError("one column would hold two fields. Name both, with --column FIELD=NUMBER.")
        in_order = sorted(columns, key=columns.__getitem__)
        note = "it has no header, so its columns are read as " + ", ".join(f"{columns[n] + 1} {n}" for n in in_order)
        layout = _YEAR_FIRST if time_fields else _HYPODD
        return Header(rows[first][0], [""] * max(map(len, table)), columns, layout, note=note)
    return None


def _as_typed(cell: str) -> str:
    """A cell as a person would write it, where a program has saved a year as 2008.0 or 2.008e+03."""
    text = plain(cell)
    return f"{float(text):.15g}" if _EXPONENT.fullmatch(text) else re.sub(r"(?<=\d)\.0+$", "", text)


def _is_unknown_header(cells: Sequence[str], width: int) -> bool:
    """Such a line may say what the values cannot, such as a unit, so the user must name the columns."""
    return sum(1 for cell in cells if cell.strip()) == width


def _year_first_columns(
    table: list[Sequence[str]], width: int, time_fields: Sequence[str], named: Columns
) -> Columns | None:
    """After the time come the two coordinates, and then the depth and the magnitude, each pair in either order."""
    values = [_numbers(table, column) for column in range(width)]
    after_time = len(time_fields)
    if width < after_time + 3 or ("second" in time_fields and not _may_be_seconds(values[after_time - 1])):
        return None
    columns = {name: column for column, name in enumerate(time_fields)}
    epicentre = _epicentre_columns(values, after_time, named)
    if epicentre is None:
        return None
    return columns | epicentre | _size_columns(values, after_time + 2, named) | named


def _numbers(table: list[Sequence[str]], column: int) -> Floats:
    """The numbers in a column, without its blanks and words."""
    values = (number(cells[column], "magnitude") for cells in table if column < len(cells))
    return np.array([value for value in values if math.isfinite(value)])


def _may_be_seconds(values: Floats) -> bool:
    """In a table that stops at the minute, the sixth column is a latitude, which keeps to a narrow range."""
    return len(values) < _ROWS_TO_JUDGE_SECONDS or bool(values.min() < 15)


def _epicentre_columns(values: list[Floats], first: int, named: Columns) -> Columns | None:
    """Only a value beyond 90° tells the longitude. None if the two columns are no coordinates."""
    pair = (first, first + 1)
    for name, other in (("latitude", "longitude"), ("longitude", "latitude")):
        if name in named:
            return {name: named[name], other: pair[named[name] == first]}
    if any(len(values[column]) > 2 and (values[column] % 1 == 0).all() for column in pair):  # such as ids
        return None
    # One such value among many may be a mistake.
    longitudes = [column for column in pair if np.mean(np.abs(values[column]) > 90) > 0.1]
    if len(longitudes) == 2:
        return None
    if not longitudes:
        raise QuakecastError(
            f"it has no header, and either of columns {first + 1} and {first + 2} could be the latitude. "
            f"Give --column latitude={first + 1} or --column latitude={first + 2}."
        )
    return {"longitude": longitudes[0], "latitude": pair[longitudes[0] == first]}


def _size_columns(values: list[Floats], first: int, named: Columns) -> Columns:
    """Only values above any magnitude tell the depth."""
    pair = [column for column in (first, first + 1) if column < len(values) and len(values[column])]
    if "magnitude" in named:
        depths = [column for column in pair if column not in named.values()]
        return {"depth_km": depths[0]} if len(depths) == 1 else {}
    possible = [
        column
        for column in range(first, len(values))
        if len(values[column]) and np.mean(values[column] > _LARGEST_MAGNITUDE) <= 0.1 and column not in named.values()
    ]
    if possible and possible[0] in pair:
        chosen, *others = possible
        # Later columns with smaller values are errors or residuals, and those with whole values are counts.
        rivals = [
            column
            for column in others
            if column in pair or (values[column].max() > values[chosen].max() and (values[column] % 1).any())
        ]
        if not rivals:
            return _size_columns(values, first, named | {"magnitude": chosen}) | {"magnitude": chosen}
    raise QuakecastError(
        "it has no header, and its values do not show which column is the magnitude. Give --column magnitude=NUMBER."
    )
