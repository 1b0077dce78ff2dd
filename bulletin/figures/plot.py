"""A chart as plain values. figures/plot.svg.j2 draws it for a page, and mail_pictures.py lays it out for a mail."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from typing import Literal

from .picture import Point, svg_path

_MOST_TICKS = 7


@dataclass(frozen=True)
class Axis:
    """An axis with its label, its range, and the value and text of each tick."""

    label: str
    low: float
    high: float
    ticks: list[tuple[float, str]]

    def share(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 1."""
        return (value - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class Line:
    """A line through points. A y of NaN leaves a gap."""

    points: Sequence[Point]
    colour: str
    width: float = 1.5
    dashed: bool = False


@dataclass(frozen=True)
class PlotMark:
    """A symbol at one point. Its `title` shows when a reader points at it."""

    x: float
    y: float
    colour: str
    radius: float = 4  # in pixels
    filled: bool = True
    shape: Literal["circle", "triangle"] = "circle"
    opacity: float = 1
    title: str = ""


@dataclass(frozen=True)
class Plot:
    """Lines and marks on two axes. Its size is in pixels, and y runs down from its top left corner."""

    description: str
    x: Axis
    y: Axis
    lines: Sequence[Line] = ()
    marks: Sequence[PlotMark] = ()
    bands: Sequence[Point] = ()  # shaded ranges of x
    width: int = 500
    height: int = 260

    left = 62
    top = 12

    @property
    def right(self) -> int:
        """The right edge of the axes."""
        return self.width - 20

    @property
    def bottom(self) -> int:
        """The lower edge of the axes. An x axis with no label needs less room."""
        return self.height - (44 if self.x.label else 24)

    def across(self, x: float) -> float:
        """The pixel of a value on the x axis, or of the nearer end."""
        share = min(max(self.x.share(x), 0), 1)
        return round(self.left + share * (self.right - self.left), 1)

    def down(self, y: float) -> float:
        """The pixel of a value on the y axis."""
        return round(self.bottom - self.y.share(y) * (self.bottom - self.top), 1)

    def pieces(self, line: Line) -> list[list[Point]]:
        """The unbroken pieces of a line, in pixels."""
        runs = groupby(line.points, key=lambda point: math.isnan(point[1]))
        return [[(self.across(x), self.down(y)) for x, y in points] for is_gap, points in runs if not is_gap]

    def path(self, line: Line) -> str:
        """A line as the data of an SVG path."""
        return svg_path(self.pieces(line))


def round_values(low: float, high: float, most: int = _MOST_TICKS, least_step: float = 0) -> list[float]:
    """At most `most` evenly spaced values from `low` to `high`, with a step of 1, 2 or 5 times a power of ten."""
    rough_step = max((high - low) / (most - 1), least_step)
    power = 10 ** math.floor(math.log10(rough_step))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough_step * (1 - 1e-9))
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [round(number * step, 10) for number in range(first, last + 1)]


def number_axis(label: str, low: float, high: float, most_ticks: int = _MOST_TICKS, least_step: float = 0) -> Axis:
    """An axis of plain numbers."""
    return _axis(label, low, high, round_values(low, high, most_ticks, least_step), lambda value: f"{value:g}")


def percent_axis(label: str, high: float = 1) -> Axis:
    """An axis of shares from 0 to `high`, written as percentages."""
    return _axis(label, 0, high, round_values(0, high, most=6), lambda value: f"{value * 100:g}%")


def time_axis(label: str, low: float, high: float, most_ticks: int = _MOST_TICKS) -> Axis:
    """An axis in decimal years. A short one has months for its ticks."""
    if high - low > 2.5:
        return number_axis(label, low, high, most_ticks, least_step=1)
    step_months = next(step for step in (1, 2, 3, 6, 12) if (high - low) * 12 / step <= min(most_ticks, 5))
    months = [month for month in range(math.ceil(low * 12), math.floor(high * 12) + 1) if month % step_months == 0]
    return Axis(label, low, high, [(month / 12, f"{month // 12}-{month % 12 + 1:02}") for month in months])


def decimal_year(moment: str | datetime) -> float:
    """A time as a year with a fraction."""
    time = datetime.fromisoformat(moment) if isinstance(moment, str) else moment
    start, end = datetime(time.year, 1, 1), datetime(time.year + 1, 1, 1)
    return time.year + (time - start) / (end - start)


def steps(starts: Sequence[float], values: Sequence[float], end: float) -> list[Point]:
    """The corners of a line that holds each value from its start until the next, and the last until `end`."""
    corners: list[Point] = []
    for start, until, value in zip(starts, [*starts[1:], end], values, strict=True):
        if corners and corners[-1][1] == value:
            corners[-1] = (until, value)
        else:
            corners += [(start, value), (until, value)]
    return corners


def _axis(label: str, low: float, high: float, values: list[float], text_of: Callable[[float], str]) -> Axis:
    return Axis(label, low, high, [(value, text_of(value).replace("-", "−")) for value in values])
