"""The layers that maps are made of. A map is a Projection, and a list of these in a Picture."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ...domain.events import Floats, Ints
from . import colours
from .map_names import Name
from .picture import Cells, Layer, Lines, Point, Screen, Symbol, Symbols, Text, Texts
from .plot import round_values
from .projection import Projection

Ticks = list[tuple[float, str]]  # the pixel and the text of each

_NAME_WEIGHTS = {"capital": 500, "mark": 700}
_LEAST_BAR_PIXELS = 60
_BAR_KM = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)


def cells(
    projection: Projection,
    longitude: Floats,
    latitude: Floats,
    degrees: float,
    classes: Ints,
    palette: Sequence[str],
    title_of: Callable[[int], str] | None = None,
) -> list[Cells]:
    """One layer of the square cells with these centres that reach into the frame, or no layer if none does.

    Each array has the shape (cells,). `classes` are indices into `palette`, and `title_of` is given a cell's index.
    """
    width, height = degrees * projection.pixels_east, degrees * projection.pixels_north
    lefts, tops = projection.x(longitude) - width / 2, projection.y(latitude) - height / 2
    is_across = (lefts > projection.left - width) & (lefts < projection.right)
    visible = np.flatnonzero(is_across & (tops > projection.top - height) & (tops < projection.bottom))
    if not len(visible):
        return []
    left, top = float(lefts[visible].min()), float(tops[visible].min())
    layer = Cells(
        corner=(round(left, 1), round(top, 1)),
        size=(round(width, 4), round(height, 4)),
        rows=np.round((tops[visible] - top) / height).astype(int),
        columns=np.round((lefts[visible] - left) / width).astype(int),
        classes=classes[visible],
        palette=palette,
        titles=[title_of(cell) for cell in visible.tolist()] if title_of else (),
    )
    return [layer]


def epicentres(circles: Iterable[Symbol]) -> Symbols:
    """Earthquakes, the largest lowest so that it hides no other."""
    largest_first = sorted(circles, key=lambda circle: -circle.radius)
    return Symbols(largest_first, fill=colours.WHITE, outline=colours.INK, width=0.8, fill_opacity=0.85)


def names(placed: Sequence[Name], screen: Screen = "any") -> list[Layer]:
    """Names that a NamePlacer has placed, with a dot for each town."""
    dots, texts = [], []
    for name in placed:
        if name.dot:
            radius = name.size * (0.26 if name.kind == "capital" else 0.2)
            dots.append(Symbol(*name.dot, radius=round(radius, 1), shape="square"))
        colour = colours.FAULT if name.kind == "fault" else colours.INK
        weight = _NAME_WEIGHTS.get(name.kind, 400)
        anchor, x = name.anchor
        texts.append(Text(name.text, x, name.y, name.size, colour, anchor, name.degrees, weight))
    return [Symbols(dots, colours.INK, colours.WHITE, width=0.8, screen=screen), Texts(texts, screen=screen)]


def ticks(projection: Projection, margins: tuple[float, float, float, float]) -> tuple[Ticks, Ticks]:
    """The meridians and parallels at round degrees, but for those within the left, top, right and bottom margins."""
    west, north = projection.position(projection.left + margins[0], projection.top + margins[1])
    east, south = projection.position(projection.right - margins[2], projection.bottom - margins[3])
    meridians = [(projection.point(each, 0)[0], _degrees(each, "EW")) for each in round_values(west, east, most=8)]
    parallels = [(projection.point(0, each)[1], _degrees(each, "NS")) for each in round_values(south, north)]
    return meridians, parallels


def graticule(projection: Projection, meridians: Ticks, parallels: Ticks, *, inside: bool) -> list[Layer]:
    """The frame, with ticks on its lower and left edges. Their words stand `inside` it, or in the margin."""
    left, top, right, bottom = projection.left, projection.top, projection.right, round(projection.bottom, 1)
    inward, size, anchor = (1, 12, "start") if inside else (-1, 11, "end")
    marks: list[list[Point]] = []
    texts = []
    for x, text in meridians:
        marks.append([(x, bottom), (x, bottom - 4 * inward)])
        texts.append(Text(text, x, bottom - 12 * inward, size, colours.MUTED, role="scale-text"))
    for y, text in parallels:
        marks.append([(left, y), (left + 4 * inward, y)])
        texts.append(Text(text, left + 5 * inward, y, size, colours.MUTED, anchor, role="scale-text"))
    frame = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
    return [Lines([frame], colours.FAINT), Lines(marks, colours.MUTED), Texts(texts, halo=inside)]


def scale_length(projection: Projection) -> tuple[int, float]:
    """The length of the scale bar in km, and in pixels."""
    km = next((km for km in _BAR_KM if km * projection.pixels_per_km > _LEAST_BAR_PIXELS), _BAR_KM[-1])
    return km, round(km * projection.pixels_per_km, 1)


def scale_bar(projection: Projection) -> list[Layer]:
    """A bar of a round length, in the top right corner."""
    km, pixels = scale_length(projection)
    right, y = projection.right - 14, projection.top + 26
    label = Text(f"{km} km", right, y - 10, size=12, anchor="end", role="scale-text")
    return [Lines([[(right - pixels, y), (right, y)]], colours.INK, width=2), Texts([label])]


def _degrees(value: float, sides: str) -> str:
    """A longitude or latitude as text. `sides` are the letters for a positive value and a negative one."""
    if abs(value) > 180:
        value = (value + 180) % 360 - 180
    return f"{abs(value):g}°{sides[1] if value < 0 else sides[0]}"
