"""Places names on a map so that they do not cover one another. All sizes are in pixels, and y runs down."""

import math
import unicodedata
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...domain.events import Floats
from .picture import Point

Kind = Literal["capital", "town", "fault", "mark"]

_DOT_RADIUS = 3
_LATIN_WIDTH = 0.55  # of a letter, as a share of the font's size; the reader's font is unknown
_NEGLIGIBLE_AREA = 3
_ROUNDS = 3  # of choosing the capitals' sides
# Where a town's name may stand, best first: steps to the right and downward.
_SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)])
# Where a fault's name may stand, best first: along the fault in lengths of the name, and on which side.
_FAULT_POSITIONS = np.array([(slide, side) for slide in (0, -0.25, 0.25, -0.5, 0.5) for side in (1, -1)])


@dataclass(frozen=True)
class Name:
    """A name, centred on x and y and turned clockwise by `degrees`."""

    text: str
    kind: Kind
    x: float
    y: float
    size: float
    degrees: float = 0
    dot: Point | None = None  # where the town itself is

    @property
    def anchor(self) -> tuple[Literal["start", "middle", "end"], float]:
        """The end that faces its dot, and the x of that. In a wider font the name then grows away from the dot."""
        half_width = _width(self.text, self.size) / 2
        if self.dot is None or abs(self.x - self.dot[0]) < half_width:
            return "middle", self.x
        return ("start", self.x - half_width) if self.x > self.dot[0] else ("end", self.x + half_width)


class NamePlacer:
    """Collects the names of one map. A name that is added earlier has the better place.

    A box is an array of its left, top, right and bottom.
    """

    def __init__(self, frame: tuple[float, float, float, float]) -> None:
        self.names: list[Name] = []
        self._frame = np.array([frame])
        self._taken = np.empty((0, 4))

    def add_capitals(self, capitals: list[tuple[str, Point]], size: float, avoid: list[Point]) -> None:
        """Adds every one of these towns. Each in turn takes its freest side, given the sides of the others.

        Where it can, a name keeps off the points in `avoid`, which are still to be named.
        """
        if not capitals:
            return
        # A name keeps well away from another town's dot, or a reader would take it for that town's.
        dots = _boxes(np.array([point for _, point in capitals]), 2 * _DOT_RADIUS, 1.5 * _DOT_RADIUS)
        reserved = _boxes(np.array(avoid).reshape(-1, 2), size / 2, size / 4)
        choices = np.array([_sides(text, point, size) for text, point in capitals])
        chosen = np.zeros((len(capitals), 4))
        for number in list(range(len(capitals))) * _ROUNDS:
            others = np.arange(len(capitals)) != number
            overlaps = self._overlaps(choices[number], np.concatenate([dots[others], chosen[others], reserved]))
            chosen[number] = choices[number, overlaps.argmin()]
        for (text, point), box in zip(capitals, chosen, strict=True):
            self._add_town(text, "capital", point, size, box)

    def add_town(self, text: str, point: Point, size: float, kind: Kind) -> None:
        """Adds a town's name on its best free side, or leaves the town out if there is none."""
        choices = _sides(text, point, size)
        dot = _boxes(np.array([point]), _DOT_RADIUS, _DOT_RADIUS)
        overlaps = self._overlaps(choices, self._taken) + self._overlaps(dot, self._taken)
        if overlaps.min() < _NEGLIGIBLE_AREA:
            self._add_town(text, kind, point, size, choices[overlaps.argmin()])

    def add_mark(self, text: str, point: Point, size: float) -> None:
        """Adds a numeral on its point, or beside it if that is taken."""
        centres = np.array(point) + np.concatenate([[(0, 0)], _SIDES, 2 * _SIDES]) * size
        choices = _boxes(centres, _width(text, size) / 2 + 2, size / 2)
        best = self._overlaps(choices, self._taken).argmin()
        x, y = centres[best].tolist()
        self._add(Name(text, "mark", x, y, size), choices[[best]])

    def add_fault(self, text: str, point: Point, strike: float, size: float) -> None:
        """Adds a fault's name along its strike, on whichever side is free, or leaves it out."""
        degrees = strike % 180 - 90
        along = np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees))])
        above = np.array([along[1], -along[0]])
        width = _width(text, size)
        # A slanted name is covered by a row of small boxes.
        offsets = np.linspace(-(width - size) / 2, (width - size) / 2, math.ceil(width / size) + 1)
        for slide, side in _FAULT_POSITIONS:
            centre = np.array(point) + above * side * size * 0.7 + along * slide * width
            boxes = _boxes(centre + np.outer(offsets, along), size * 0.45, size * 0.45)
            if self._overlaps(boxes, self._taken).sum() < _NEGLIGIBLE_AREA:
                x, y = centre.tolist()
                self._add(Name(text, "fault", x, y, size, degrees), boxes)
                return

    def distance_to_town(self, point: Point) -> float:
        """The distance from a point to the nearest town that has been named."""
        return min((math.dist(point, name.dot) for name in self.names if name.dot), default=math.inf)

    def _add_town(self, text: str, kind: Kind, point: Point, size: float, box: Floats) -> None:
        x, y = ((box[:2] + box[2:]) / 2).tolist()
        dot = _boxes(np.array([point]), _DOT_RADIUS, _DOT_RADIUS)
        self._add(Name(text, kind, x, y, size, dot=point), np.concatenate([[box], dot]))

    def _add(self, name: Name, boxes: Floats) -> None:
        self.names.append(name)
        self._taken = np.concatenate([self._taken, boxes])

    def _overlaps(self, boxes: Floats, taken: Floats) -> Floats:
        """Each box's area, in whole pixels, that is taken or lies outside the frame; shape (boxes,)."""
        areas = (boxes[:, 2:] - boxes[:, :2]).prod(axis=1)
        outside = areas - _shared_areas(boxes, self._frame)
        return np.round(outside + _shared_areas(boxes, taken))


def _sides(text: str, point: Point, size: float) -> Floats:
    """The box of a town's name on each side of its dot; shape (sides, 4)."""
    half_width, half_height = _width(text, size) / 2, size * 0.52
    is_diagonal = _SIDES.all(axis=1, keepdims=True)
    gaps = np.where(is_diagonal, _DOT_RADIUS / 2, _DOT_RADIUS + 1)
    centres = np.array(point) + _SIDES * (np.array([half_width, half_height]) + gaps)
    return _boxes(centres, half_width, half_height)


def _shared_areas(boxes: Floats, others: Floats) -> Floats:
    """The area that each box shares with the others, summed; shape (boxes,)."""
    starts = np.maximum(boxes[:, None, :2], others[None, :, :2])
    ends = np.minimum(boxes[:, None, 2:], others[None, :, 2:])
    return np.maximum(ends - starts, 0).prod(axis=2).sum(axis=1)


def _boxes(centres: Floats, half_width: float, half_height: float) -> Floats:
    """Boxes round centres of shape (boxes, 2); shape (boxes, 4)."""
    half_size = np.array([half_width, half_height])
    return np.concatenate([centres - half_size, centres + half_size], axis=1)


def _width(text: str, size: float) -> float:
    return size * sum(1 if unicodedata.east_asian_width(letter) in "WFA" else _LATIN_WIDTH for letter in text)
