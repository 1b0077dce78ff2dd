"""The map of the study area, as shapes in pixels. figures/map.svg.j2 draws it for a page, and charts.py for a mail."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ...domain.events import Floats, Ints
from ...domain.geometry import eastward
from ..data.map_json import Lines, MapData, MapName
from . import colours
from .map_names import Name, NamePlacer
from .plot import Point, round_values

_TOWN_SPACING = 4.5  # a lesser town is named only this many font sizes away from any other


@dataclass(frozen=True)
class CellGroup:
    """The cells that have one colour and one probability, as an SVG path of unit strokes in rows and columns."""

    colour: str
    probability: float
    path: str


class AreaMap:
    """The twin's map in an equirectangular projection that is true to scale at its middle latitude.

    x runs right and y runs down, from the picture's top left corner.
    """

    width = 720
    left, top, right = 50, 4, 716

    def __init__(self, data: MapData) -> None:
        self.data = data
        self._west, self._south, self._east, self._north = data["bounds"]
        self._pixels_east = (self.right - self.left) / (self._east - self._west)  # for each degree
        self._pixels_north = self._pixels_east / math.cos(math.radians((self._north + self._south) / 2))
        self.bottom = round(self.top + (self._north - self._south) * self._pixels_north, 1)
        self.height = round(self.bottom + 38)

    def point(self, longitude: float, latitude: float) -> Point:
        """A position in pixels."""
        x = self.left + (longitude - self._west) * self._pixels_east
        y = self.top + (self._north - latitude) * self._pixels_north
        return round(x, 1), round(y, 1)

    def pixels(self, lines: Lines) -> list[list[Point]]:
        """Lines of longitude and latitude, in pixels."""
        return [[self.point(*corner) for corner in line] for line in lines]

    def path(self, lines: Lines) -> str:
        """Lines of longitude and latitude, as the data of an SVG path."""
        return "".join("M" + " ".join(f"{x:g} {y:g}" for x, y in line) for line in self.pixels(lines))

    @property
    def zone_outlines(self) -> Lines:
        """The outlines of all the zones."""
        return [line for zone in self.data["zones"] for line in zone["outline"]]

    @property
    def meridians(self) -> list[tuple[float, str]]:
        """The x and the text of each tick of longitude."""
        ticks = round_values(self._west, self._east - 20 / self._pixels_east, most=8)
        return [(self.point(longitude, 0)[0], _degrees(longitude, "EW")) for longitude in ticks]

    @property
    def parallels(self) -> list[tuple[float, str]]:
        """The y and the text of each tick of latitude."""
        ticks = round_values(self._south, self._north - 6 / self._pixels_north)
        return [(self.point(0, latitude)[1], _degrees(latitude, "NS")) for latitude in ticks]

    @property
    def epicentres(self) -> list[tuple[float, float, float, float]]:
        """The x, y, radius and Ms of each earthquake, the largest first so that it hides no other."""
        largest_first = sorted(self.data["events"], key=lambda event: -event[2])
        return [
            (*self.point(longitude, latitude), round(2.3 * 1.55 ** (ms - 4.5), 1), ms)
            for longitude, latitude, ms in largest_first
        ]

    @cached_property
    def rows_and_columns(self) -> tuple[Ints, Ints]:
        """Each cell's row from the north and its column from the west; both of shape (cells,)."""
        latitude, longitude = np.array(self.data["latitude"]), np.array(self.data["longitude"])
        rows = np.round((latitude.max() - latitude) / self.data["cell_degrees"]).astype(int)
        columns = np.round((longitude - longitude.min()) / self.data["cell_degrees"]).astype(int)
        return rows, columns

    @property
    def cell_size(self) -> Point:
        """A cell's width and height."""
        degrees = self.data["cell_degrees"]
        return round(degrees * self._pixels_east, 4), round(degrees * self._pixels_north, 4)

    @property
    def grid_corner(self) -> Point:
        """The top left corner of row 0 and column 0."""
        half = self.data["cell_degrees"] / 2
        return self.point(min(self.data["longitude"]) - half, max(self.data["latitude"]) + half)

    @cached_property
    def classes(self) -> Ints:
        """Each cell's class on the colour scale, by its rate over the area's long-term mean; shape (cells,)."""
        cell_areas: Floats = np.cos(np.radians(self.data["latitude"]))
        mean_rates = self.data["long_term_expected"] * cell_areas / cell_areas.sum()
        multiples = np.array(self.data["rate"]) / np.maximum(mean_rates, 1e-300)
        return np.searchsorted(colours.SCALE_EDGES, multiples, side="right")

    def cell_groups(self) -> list[CellGroup]:
        """The cells, grouped so that one title in the picture serves all that have the same figure."""
        rows, columns = self.rows_and_columns
        strokes: dict[tuple[int, float], list[str]] = defaultdict(list)
        cells = zip(self.classes.tolist(), self.data["probability"], rows.tolist(), columns.tolist(), strict=True)
        for scale_class, probability, row, column in cells:
            strokes[scale_class, probability].append(f"M{column} {row}h1")
        return [
            CellGroup(colour=colours.SCALE[scale_class], probability=probability, path="".join(paths))
            for (scale_class, probability), paths in strokes.items()
        ]

    def ground_path(self) -> str:
        """All the cells as one path of unit strokes, with each unbroken run of a row as one stroke."""
        rows, columns = self.rows_and_columns
        starts = np.flatnonzero((np.diff(rows, prepend=-1) != 0) | (np.diff(columns, prepend=-2) != 1))
        lengths = np.diff(starts, append=len(rows))
        return "".join(
            f"M{columns[start]} {rows[start]}h{length}" for start, length in zip(starts, lengths, strict=True)
        )

    def names(
        self,
        size: float,
        marks: Sequence[tuple[str, float, float]] | None = None,
        *,
        complete: bool = True,
        spelling: Literal["label", "english"] = "label",
    ) -> list[Name]:
        """The names that fit, in a font of `size` pixels.

        `marks` are the text, longitude and latitude of each numeral; by default they are those of the zones.
        A `complete` map names every capital, even where names touch, and the main faults.
        """
        if marks is None:
            marks = [(zone["numeral"], zone["centre"][0], zone["centre"][1]) for zone in self.data["zones"]]
        placer = NamePlacer(frame=(self.left, self.top, self.right, self.bottom))
        # From the west, so that on a crowded map the capitals near the most earthquakes keep their names.
        places = sorted(self.data["places"], key=lambda place: place["longitude"])
        capitals = [place for place in places if place["capital"]]
        if complete:
            named_points = [(place[spelling], self._position(place)) for place in capitals]
            placer.add_capitals(named_points, size, avoid=[self._position(each) for each in self.data["fault_names"]])
        for text, longitude, latitude in marks:
            unwrapped = float(eastward(np.array(longitude), self._west))
            placer.add_mark(text, self.point(unwrapped, latitude), size * 1.15)
        for place in () if complete else capitals:
            placer.add_town(place[spelling], self._position(place), size, kind="capital")
        for fault in self.data["fault_names"] if complete else ():
            placer.add_fault(fault[spelling], self._position(fault), fault["strike"], size * 0.88)
        for place in self.data["places"]:
            position = self._position(place)
            if not place["capital"] and placer.distance_to_town(position) > _TOWN_SPACING * size:
                placer.add_town(place[spelling], position, size * 0.92, kind="town")
        return placer.names

    def _position(self, name: MapName) -> Point:
        return self.point(name["longitude"], name["latitude"])


def _degrees(value: float, sides: str) -> str:
    """A longitude or latitude as text. `sides` are the letters for a positive value and a negative one."""
    value = value - 360 if value > 180 else value
    return f"{abs(value):g}°{sides[1] if value < 0 else sides[0]}"
