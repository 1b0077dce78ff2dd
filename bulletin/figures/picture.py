"""A picture as layers of plain shapes. figures/picture.svg.j2 paints it for a page, and png.py for a mail.

All sizes are in pixels. x runs right and y runs down, from the top left corner. map_layers.py makes a map's layers.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from ...domain.events import Ints
from . import colours

Point = tuple[float, float]
Shape = Literal["circle", "square", "triangle", "star"]
# A page has both sets of a map's names, and its styles show one. A PNG has those for a desktop.
Screen = Literal["any", "desktop", "phone"]

_STAR_WAIST = 0.42  # the radius of a star's inner corners, as a share of the outer


class CellRun(NamedTuple):
    """Cells side by side in one row that have the same colour and title."""

    row: int
    column: int
    length: int
    colour: str
    title: str


@dataclass(frozen=True, eq=False)
class Cells:
    """Coloured cells of a grid. Each array has the shape (cells,), and rows count from the top."""

    kind: ClassVar[str] = "cells"
    corner: Point  # the top left of row 0 and column 0
    size: Point  # a cell's width and height
    rows: Ints
    columns: Ints
    classes: Ints  # indices into `palette`
    palette: Sequence[str]
    titles: Sequence[str] = ()  # for each cell, what a reader sees on pointing at it

    def runs(self) -> list[CellRun]:
        """The cells joined along their rows, so that a fine grid stays cheap to paint."""
        titles = np.array(self.titles or [""] * len(self.rows))
        follows_on = (np.diff(self.rows) == 0) & (np.diff(self.columns) == 1)
        looks_the_same = (np.diff(self.classes) == 0) & (titles[1:] == titles[:-1])
        starts = np.flatnonzero(np.concatenate([[True], ~(follows_on & looks_the_same)]))
        lengths = np.diff(starts, append=len(self.rows))
        rows, columns, classes = (each[starts].tolist() for each in (self.rows, self.columns, self.classes))
        run_colours = [self.palette[int(number)] for number in classes]
        return list(map(CellRun, rows, columns, lengths.tolist(), run_colours, titles[starts].tolist()))

    def paths(self) -> dict[tuple[str, str], str]:
        """For each colour and title, its cells as an SVG path of unit strokes in rows and columns."""
        paths: dict[tuple[str, str], str] = defaultdict(str)
        for run in self.runs():
            paths[run.colour, run.title] += f"M{run.column} {run.row}h{run.length}"
        return paths


@dataclass(frozen=True)
class Lines:
    """Lines in one style. With a `fill_opacity` they are rings round an area, and a ring within a ring is a hole."""

    kind: ClassVar[str] = "lines"
    lines: Sequence[Sequence[Point]]
    colour: str
    width: float = 1
    dashes: tuple[float, float] | None = None  # the lengths of a dash and of a gap
    fill_opacity: float = 0

    @property
    def path(self) -> str:
        """The lines as the data of an SVG path."""
        return svg_path(self.lines)


@dataclass(frozen=True)
class Symbol:
    """A shape centred on x and y. Its `title` shows when a reader points at it."""

    x: float
    y: float
    radius: float
    shape: Shape = "circle"
    title: str = ""

    @property
    def corners(self) -> list[Point]:
        """The corners of any shape but a circle."""
        if self.shape == "star":
            spokes = [(math.radians(36 * number), _STAR_WAIST if number % 2 else 1) for number in range(10)]
            steps = [(length * math.sin(angle), -length * math.cos(angle)) for angle, length in spokes]
        elif self.shape == "triangle":
            steps = [(-1, -1), (1, -1), (0, 1)]
        else:
            steps = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
        return [(round(self.x + self.radius * x, 1), round(self.y + self.radius * y, 1)) for x, y in steps]

    @property
    def path(self) -> str:
        """The corners as the data of an SVG path."""
        return svg_path([self.corners]) + "z"


@dataclass(frozen=True)
class Symbols:
    """Circles and marks in one style. A later one covers an earlier one."""

    kind: ClassVar[str] = "symbols"
    symbols: Sequence[Symbol]
    fill: str | None
    outline: str
    width: float = 1
    fill_opacity: float = 1
    screen: Screen = "any"


@dataclass(frozen=True)
class Text:
    """Words whose middle, start or end is at x and y, turned clockwise by `degrees`."""

    text: str
    x: float
    y: float
    size: float
    colour: str = colours.INK
    anchor: Literal["start", "middle", "end"] = "middle"
    degrees: float = 0
    weight: int = 400  # as in CSS
    role: Literal["axis", "scale-text"] | None = None  # its class on the page, which makes it larger on a phone


@dataclass(frozen=True)
class Texts:
    """Words. A white `halo` keeps them readable over other layers."""

    kind: ClassVar[str] = "texts"
    texts: Sequence[Text]
    halo: bool = True
    screen: Screen = "any"


Layer = Cells | Lines | Symbols | Texts


@dataclass(frozen=True)
class Picture:
    """Layers, the lowest first."""

    width: int
    height: int
    layers: Sequence[Layer]


def svg_path(lines: Sequence[Sequence[Point]]) -> str:
    """Lines as the data of an SVG path."""
    return "".join("M" + " ".join(f"{x:g} {y:g}" for x, y in line) for line in lines)
