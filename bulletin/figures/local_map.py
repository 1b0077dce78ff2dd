"""The map round an earthquake, for the news."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...domain.county_seats import seats_round
from ...domain.events import Floats
from ...domain.grid import Grid
from ...domain.news import strong_shocks
from ...domain.settings.areas import Place
from ...domain.situation import ActiveSequence, Earthquake, Update
from ..news.newsworthy import most_changed_place
from ..wording import Wording, percent
from . import colours, map_layers
from .fonts import drawn_language
from .map_layers import Ticks
from .map_names import Name, NamePlacer
from .picture import Cells, Layer, Lines, Picture, Point, Symbol, Symbols
from .projection import Projection

WIDTH, HEIGHT = 480, 400
# The limits between the classes of a cell's probability, and the colours of the classes.
PROBABILITY_EDGES = (0.00001, 0.00003, 0.0001, 0.0003, 0.001, 0.003, 0.01)
CLASS_COLOURS = colours.SCALE

_LEAST_HEIGHT_KM = 440
_FELT_HEIGHT_KM = 900
_CIRCLE_MARGIN = 1.2  # the map's height, in diameters of the forecast's circle
_EDGE_PIXELS = 24  # no town or tick stands closer to the edge
_NAMED_SEATS = 12  # the county seats nearest to the earthquake, as far as their names fit
_NAME_MARGIN = 10  # room for a font that is wider than expected


@dataclass(frozen=True)
class Basemap:
    """What a map shows beside the forecast. Each line has shape (points, 2): longitude and latitude."""

    faults: list[Floats]
    coast: list[Floats]
    places: list[Place]

    def round(self, earthquake: Earthquake) -> "Basemap":
        """The same with the nearest county seats, whose names have the first choice of room."""
        seats = seats_round(earthquake.latitude, earthquake.longitude, self.places, _NAMED_SEATS)
        return replace(self, places=[*seats, *self.places])


@dataclass(frozen=True)
class LocalMap:
    """All that the map shows."""

    projection: Projection
    basemap: Basemap
    cells: tuple[Grid, Floats] | None  # the fine cells, and each one's probability of a target
    earthquakes: list[Earthquake]  # all but the main shock
    main_shock: Earthquake | None = None
    radius_km: float | None = None  # of the forecast's circle, round the map's middle

    def for_page(self, words: Wording) -> Picture:
        """The map in the page's language. Pointing at a cell or an earthquake tells of it."""
        circles = [self.epicentre(each, f"Ms {each.ms:.1f} · {words.when(each.time)}") for each in self.earthquakes]
        names = [
            *map_layers.names(self.names(words.language, size=13), "desktop"),
            *map_layers.names(self.names(words.language, size=16), "phone"),
        ]
        return self._picture(circles, names)

    def for_mail(self, language: str) -> Picture:
        """The map in that language, if the server has a font for it."""
        circles = [self.epicentre(each) for each in self.earthquakes]
        return self._picture(circles, map_layers.names(self.names(drawn_language(language), size=15)))

    def probability_cells(self, title: Callable[[float], str] = percent) -> list[Cells]:
        """The layer of the update's own probability of a target in each cell."""
        if self.cells is None:
            return []
        grid, probabilities = self.cells
        return map_layers.cells(
            self.projection,
            grid.longitude,
            grid.latitude,
            grid.degrees,
            classes=np.searchsorted(PROBABILITY_EDGES, probabilities),
            palette=CLASS_COLOURS,
            title_of=lambda cell: title(float(probabilities[cell])),
        )

    def epicentre(self, earthquake: Earthquake, title: str = "") -> Symbol:
        """An earthquake's circle."""
        return Symbol(*self._point(earthquake), radius=round(2.4 * 1.7 ** (earthquake.ms - 4.5), 1), title=title)

    @property
    def stars(self) -> list[Symbol]:
        """The mark of the main shock, if there is one."""
        return [Symbol(*self._point(self.main_shock), radius=13, shape="star")] if self.main_shock else []

    @property
    def circle_radius(self) -> float | None:
        """The radius of the forecast's circle, in pixels."""
        return self.radius_km and round(self.radius_km * self.projection.pixels_per_km, 1)

    @property
    def ticks(self) -> tuple[Ticks, Ticks]:
        """The meridians and the parallels."""
        return map_layers.ticks(self.projection, margins=(2 * _EDGE_PIXELS, _EDGE_PIXELS, _EDGE_PIXELS, _EDGE_PIXELS))

    def names(self, language: str, size: float) -> list[Name]:
        """Every capital on the map, and the other towns whose names fit."""
        capitals, towns = [], []
        for place in self.basemap.places:
            x, y = self._point(place)
            if _EDGE_PIXELS < x < WIDTH - _EDGE_PIXELS and _EDGE_PIXELS < y < HEIGHT - _EDGE_PIXELS:
                (capitals if place.capital else towns).append((place.title(language), (x, y)))
        placer = NamePlacer(frame=(_NAME_MARGIN, 0, WIDTH - _NAME_MARGIN, HEIGHT))
        placer.add_capitals(capitals, size, avoid=[(star.x, star.y) for star in self.stars])
        for name, point in towns:
            placer.add_town(name, point, size, kind="town")
        return placer.names

    def _point(self, located: Earthquake | Place) -> Point:
        return self.projection.point(located.longitude, located.latitude)

    def _picture(self, circles: list[Symbol], names: list[Layer]) -> Picture:
        projection = self.projection
        forecast_circles = [Symbol(*projection.middle, self.circle_radius)] if self.circle_radius else []
        layers = [
            *self.probability_cells(),
            Lines(projection.lines(self.basemap.coast), colours.LOCAL_COAST),
            Lines(projection.lines(self.basemap.faults), colours.LOCAL_FAULT, 0.8),
            Symbols(forecast_circles, fill=None, outline=colours.ORANGE, width=1.6),
            map_layers.epicentres(circles),
            *names,
            Symbols(self.stars, fill=colours.ORANGE, outline=colours.WHITE, width=1.2),
            *map_layers.graticule(projection, *self.ticks, inside=True),
            *map_layers.scale_bar(projection),
        ]
        return Picture(WIDTH, HEIGHT, layers)


def of_sequence(sequence: ActiveSequence, update: Update | None, basemap: Basemap) -> LocalMap:
    """The map round the circle in which a sequence's aftershocks are counted."""
    height_km = max(_CIRCLE_MARGIN * 2 * sequence.radius_km, _LEAST_HEIGHT_KM)
    centre = sequence.parameters
    projection = Projection.centred_on(centre.latitude, centre.longitude, height_km, WIDTH, HEIGHT)
    cells = _fine_cells(update, centre.latitude, centre.longitude, height_km)
    others = {shock.event_id: shock for shock in (*strong_shocks(sequence), *sequence.aftershocks)}
    del others[sequence.main_shock.event_id]
    basemap = basemap.round(sequence.main_shock)
    return LocalMap(projection, basemap, cells, list(others.values()), sequence.main_shock, sequence.radius_km)


def of_felt(earthquake: Earthquake, basemap: Basemap) -> LocalMap:
    """The map round a great earthquake that has no forecast."""
    projection = Projection.centred_on(earthquake.latitude, earthquake.longitude, _FELT_HEIGHT_KM, WIDTH, HEIGHT)
    return LocalMap(projection, basemap.round(earthquake), None, [], earthquake)


def of_update(update: Update, basemap: Basemap) -> LocalMap:
    """The map round the cell where an update differs most from the dekad's map."""
    latitude, longitude = most_changed_place(update)
    projection = Projection.centred_on(latitude, longitude, _LEAST_HEIGHT_KM, WIDTH, HEIGHT)
    return LocalMap(
        projection, basemap, _fine_cells(update, latitude, longitude, _LEAST_HEIGHT_KM), [update.prompted_by]
    )


def _fine_cells(
    update: Update | None, latitude: float, longitude: float, height_km: float
) -> tuple[Grid, Floats] | None:
    return update.fine_cells(latitude, longitude, height_km / 2 * WIDTH / HEIGHT) if update else None
