"""The maps of the study area: the rate grid, and the areas that a method marks."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

import numpy as np

from ...domain.events import Ints
from ...domain.grid import multiples_of_mean
from ..data.map_json import MapData, MapLines, MapName
from ..wording import Wording, fine_percent
from . import colours, map_layers
from .map_names import Name, NamePlacer
from .picture import Cells, Layer, Lines, Picture, Point, Symbol, Text, Texts
from .projection import Projection

Numeral = tuple[str, float, float]  # its text, longitude and latitude

_TOWN_SPACING = 4.5  # a lesser town is named only this many font sizes away from any other
_PHONE_FONT_SIZE = 18


class AreaMap:
    """Makes pictures from `map` in the bulletin's JSON. Those `for_mail` have no titles."""

    width = 720

    def __init__(self, data: MapData, words: Wording, for_mail: bool = False) -> None:
        self.data, self._words, self._for_mail = data, words, for_mail
        self.projection = Projection.of_bounds(data["bounds"], left=50, top=4, right=self.width - 4)
        self.height = round(self.projection.bottom + 38)
        self.meridians, self.parallels = map_layers.ticks(self.projection, margins=(0, 6, 20, 0))

    def rates(self, clusters: bool = False) -> Picture:
        """The rate grid, coloured by multiples of the long-term mean. Pointing at a cell shows its probability."""
        data, lines = self.data, self.projection.lines

        @cache
        def title(probability: float) -> str:
            return self._words.say("map.cell", probability=fine_percent(probability))

        return self._framed(
            *self.rate_cells(None if self._for_mail else lambda cell: title(data["probability"][cell])),
            Lines(lines(data["coast"]), colours.COAST, 0.7),
            Lines(lines(self.zone_outlines), colours.MUTED, 0.6),
            Lines(lines(data["faults"]), colours.FAULT, 0.55),
            Lines(lines(data["schematic_faults"]), colours.FAULT, 0.9, dashes=(4, 2)),
            Lines(lines(data["clusters"] if clusters else []), colours.PURPLE, 1.1, dashes=(3, 2)),
            Lines(lines(data["alarm"]), colours.ORANGE, 1.2),
            map_layers.epicentres(self.epicentre(*event) for event in data["events"]),
            *map_layers.names(self.names(11 if self._words.language == "zh" else 10.5), "desktop"),
            *map_layers.names(self.names(_PHONE_FONT_SIZE, complete=False), "phone"),
        )

    def areas(self, outlines: Iterable[MapLines], numerals: Sequence[Numeral], colour: str) -> Picture:
        """Marked areas, which are given by their outlines, on the plain ground of the study area."""
        return self._framed(
            *self.ground(),
            Lines(self.projection.lines(self.data["coast"]), colours.COAST, 0.7),
            *(Lines(self.projection.rings(outline), colour, 1.2, fill_opacity=0.22) for outline in outlines),
            *map_layers.names(self.names(13.5, numerals, complete=False), "desktop"),
            *map_layers.names(self.names(_PHONE_FONT_SIZE, numerals, complete=False), "phone"),
        )

    @property
    def zone_outlines(self) -> MapLines:
        """The outlines of all the zones."""
        return [line for zone in self.data["zones"] for line in zone["outline"]]

    def rate_cells(self, title_of: Callable[[int], str] | None) -> list[Cells]:
        """The layer of the rate grid."""
        data = self.data
        multiples = multiples_of_mean(np.array(data["rate"]), np.array(data["latitude"]), data["long_term_expected"])
        return self._cells(np.searchsorted(colours.SCALE_EDGES, multiples, side="right"), colours.SCALE, title_of)

    def ground(self) -> list[Cells]:
        """The layer of all the cells in one pale colour."""
        return self._cells(np.zeros(len(self.data["rate"]), int), [colours.GROUND])

    def epicentre(self, longitude: float, latitude: float, ms: float) -> Symbol:
        """An earthquake's circle."""
        radius = round(2.3 * 1.55 ** (ms - 4.5), 1)
        return Symbol(*self.projection.point(longitude, latitude), radius, title=f"Ms {ms:.1f}")

    def names(self, size: float, numerals: Sequence[Numeral] | None = None, *, complete: bool = True) -> list[Name]:
        """The names that fit, in a font of `size` pixels. By default the `numerals` are those of the zones.

        A `complete` map names every capital, even where names touch, and the main faults.
        """
        if numerals is None:
            numerals = [(zone["numeral"], zone["centre"][0], zone["centre"][1]) for zone in self.data["zones"]]
        frame, spelling = self.projection, "english" if self._for_mail and self._words.language == "en" else "label"
        placer = NamePlacer(frame=(frame.left, frame.top, frame.right, frame.bottom))
        # From the west, so that on a crowded map the capitals near the most earthquakes keep their names.
        places = sorted(self.data["places"], key=lambda place: place["longitude"])
        capitals = [place for place in places if place["capital"]]
        if complete:
            named_points = [(place[spelling], self._position(place)) for place in capitals]
            placer.add_capitals(named_points, size, avoid=[self._position(each) for each in self.data["fault_names"]])
        for text, longitude, latitude in numerals:
            placer.add_mark(text, frame.point(longitude, latitude), size * 1.15)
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
        return self.projection.point(name["longitude"], name["latitude"])

    def _cells(
        self, classes: Ints, palette: Sequence[str], title_of: Callable[[int], str] | None = None
    ) -> list[Cells]:
        longitude, latitude = np.array(self.data["longitude"]), np.array(self.data["latitude"])
        degrees = self.data["cell_degrees"]
        return map_layers.cells(self.projection, longitude, latitude, degrees, classes, palette, title_of)

    def _framed(self, *layers: Layer) -> Picture:
        middle_x, middle_y = self.projection.middle
        labels = [
            Text(self._words.say("axes.longitude"), middle_x, self.height - 10, 11, colours.MUTED, role="axis"),
            Text(self._words.say("axes.latitude"), 7, middle_y, 11, colours.MUTED, degrees=-90, role="axis"),
        ]
        graticule = map_layers.graticule(self.projection, self.meridians, self.parallels, inside=False)
        return Picture(self.width, self.height, [*layers, *graticule, Texts(labels, halo=False)])
