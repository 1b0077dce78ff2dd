"""The map round an earthquake, as shapes in pixels. The page draws them as SVG, and the mail as PNG."""

from dataclasses import dataclass

import numpy as np
import shapely

from ...domain.events import Floats
from ...domain.geometry import KM_PER_DEGREE, eastward
from ...domain.news import strong_shocks
from ...domain.settings.areas import Place
from ...domain.situation import ActiveSequence, Earthquake, Update
from ..news.newsworthy import most_changed_place
from . import colours
from .plot import Point

WIDTH, HEIGHT = 480, 400
# The limits between the classes of a cell's probability, and the colours of the classes.
PROBABILITY_EDGES = (0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1)
CLASS_COLOURS = colours.SCALE

_LEAST_HALF_HEIGHT_KM = 220
_CIRCLE_MARGIN = 1.2  # the map's half height, in radii of the forecast's circle
_LABEL_SIZE = (84, 18)  # the room that a town's name may need, in pixels
_EDGE_PIXELS = 24


@dataclass(frozen=True)
class Cell:
    """A cell of the update's grid, with its probability of a target and the colour for it."""

    left: float
    top: float
    right: float
    bottom: float
    probability: float
    colour: str


@dataclass(frozen=True)
class Epicentre:
    """An earthquake's circle."""

    x: float
    y: float
    radius: float
    earthquake: Earthquake


@dataclass(frozen=True)
class Town:
    """A named place. Its name stands to the right of it, or to the left near the right edge."""

    x: float
    y: float
    place: Place
    name_to_left: bool


@dataclass(frozen=True)
class LocalMap:
    """All that the map shows. x runs right and y runs down, from its top left corner."""

    cells: list[Cell]
    faults: list[list[Point]]
    coast: list[list[Point]]
    circle_radius: float | None  # of the forecast's circle, round the map's centre
    epicentres: list[Epicentre]
    star: list[Point]  # the corners of the main shock's mark
    towns: list[Town]
    meridians: list[tuple[float, str]]  # x and label
    parallels: list[tuple[float, str]]  # y and label
    scale_km: int
    scale_pixels: float


@dataclass(frozen=True)
class Basemap:
    """What a map shows beside the forecast. Each line has shape (points, 2): longitude and latitude."""

    faults: list[Floats]
    coast: list[Floats]
    places: list[Place]


@dataclass(frozen=True)
class _Frame:
    """An equirectangular projection that is true to scale at the map's centre."""

    latitude: float
    longitude: float
    pixels_per_km: float

    @property
    def pixels_per_degree(self) -> tuple[float, float]:
        north = self.pixels_per_km * KM_PER_DEGREE
        return north * float(np.cos(np.radians(self.latitude))), north

    def x(self, longitude: Floats | float) -> Floats:
        degrees_east = eastward(np.asarray(longitude), self.longitude - 180) - self.longitude
        return WIDTH / 2 + degrees_east * self.pixels_per_degree[0]

    def y(self, latitude: Floats | float) -> Floats:
        return HEIGHT / 2 - (np.asarray(latitude) - self.latitude) * self.pixels_per_degree[1]

    def point(self, located: Earthquake | Place) -> Point:
        return round(float(self.x(located.longitude)), 1), round(float(self.y(located.latitude)), 1)


def of_sequence(sequence: ActiveSequence, update: Update | None, basemap: Basemap) -> LocalMap:
    """The map round the circle in which a sequence's aftershocks are counted."""
    half_height_km = max(_CIRCLE_MARGIN * sequence.radius_km, _LEAST_HALF_HEIGHT_KM)
    centre = sequence.parameters
    frame = _Frame(centre.latitude, centre.longitude, HEIGHT / 2 / half_height_km)
    others = {shock.event_id: shock for shock in (*strong_shocks(sequence), *sequence.aftershocks)}
    del others[sequence.main_shock.event_id]
    circle_radius = sequence.radius_km * frame.pixels_per_km
    return _draw(frame, update, basemap, list(others.values()), _star(frame.point(sequence.main_shock)), circle_radius)


def of_update(update: Update, basemap: Basemap) -> LocalMap:
    """The map round the cell where an update differs most from the dekad's map."""
    latitude, longitude = most_changed_place(update)
    frame = _Frame(latitude, longitude, HEIGHT / 2 / _LEAST_HALF_HEIGHT_KM)
    return _draw(frame, update, basemap, [update.prompted_by], star=[], circle_radius=None)


def _draw(
    frame: _Frame,
    update: Update | None,
    basemap: Basemap,
    earthquakes: list[Earthquake],
    star: list[Point],
    circle_radius: float | None,
) -> LocalMap:
    scale_km = 100 if 100 * frame.pixels_per_km > 60 else 200
    epicentres = []
    for earthquake in sorted(earthquakes, key=lambda each: -each.ms):
        radius = 2.4 * 1.7 ** (earthquake.ms - 4.5)
        epicentres.append(Epicentre(*frame.point(earthquake), radius=round(radius, 1), earthquake=earthquake))
    meridians, parallels = _graticule(frame)
    return LocalMap(
        cells=_cells(frame, update) if update else [],
        faults=_visible_lines(frame, basemap.faults),
        coast=_visible_lines(frame, basemap.coast),
        circle_radius=circle_radius,
        epicentres=epicentres,
        star=star,
        towns=_towns(frame, basemap.places),
        meridians=meridians,
        parallels=parallels,
        scale_km=scale_km,
        scale_pixels=scale_km * frame.pixels_per_km,
    )


def _cells(frame: _Frame, update: Update) -> list[Cell]:
    grid = update.grid
    half_width, half_height = (pixels * grid.degrees / 2 for pixels in frame.pixels_per_degree)
    x, y = frame.x(grid.longitude), frame.y(grid.latitude)
    is_visible = (np.abs(x - WIDTH / 2) < WIDTH / 2 + half_width) & (np.abs(y - HEIGHT / 2) < HEIGHT / 2 + half_height)
    probabilities = -np.expm1(-update.rates)
    classes = np.searchsorted(PROBABILITY_EDGES, probabilities)
    return [
        Cell(
            left=round(float(x[cell] - half_width), 1),
            top=round(float(y[cell] - half_height), 1),
            right=round(float(x[cell] + half_width), 1),
            bottom=round(float(y[cell] + half_height), 1),
            probability=float(probabilities[cell]),
            colour=CLASS_COLOURS[classes[cell]],
        )
        for cell in np.flatnonzero(is_visible)
    ]


def _visible_lines(frame: _Frame, lines: list[Floats]) -> list[list[Point]]:
    if not lines:
        return []
    corners = np.concatenate(lines)
    line_numbers = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    x, y = frame.x(corners[:, 0]), frame.y(corners[:, 1])
    # A line is cut where it passes the far side of the globe, or it would be drawn across the map.
    wraps = np.abs(np.diff(x, prepend=x[0])) > 180 * frame.pixels_per_degree[0]
    piece_numbers = np.cumsum(wraps | (np.diff(line_numbers, prepend=0) > 0))
    is_drawable = np.bincount(piece_numbers)[piece_numbers] > 1
    _, indices = np.unique(piece_numbers[is_drawable], return_inverse=True)
    pieces = shapely.linestrings(x[is_drawable], y[is_drawable], indices=indices)
    visible = shapely.get_parts(shapely.clip_by_rect(pieces, 0, 0, WIDTH, HEIGHT))
    return [[(x, y) for x, y in shapely.get_coordinates(line).round(1).tolist()] for line in visible]


def _towns(frame: _Frame, places: list[Place]) -> list[Town]:
    """The places on the map, capitals first, without any whose name would cover another's."""
    towns: list[Town] = []
    label_width, label_height = _LABEL_SIZE
    for place in sorted(places, key=lambda each: not each.capital):
        x, y = frame.point(place)
        is_inside = _EDGE_PIXELS < x < WIDTH - _EDGE_PIXELS and _EDGE_PIXELS < y < HEIGHT - _EDGE_PIXELS
        is_crowded = any(abs(x - town.x) < label_width and abs(y - town.y) < label_height for town in towns)
        if is_inside and not is_crowded:
            towns.append(Town(x, y, place, name_to_left=x > WIDTH - label_width))
    return towns


def _graticule(frame: _Frame) -> tuple[list[tuple[float, str]], list[tuple[float, str]]]:
    step = 1 if frame.pixels_per_degree[0] > 70 else 2
    meridians, parallels = [], []
    for degrees in range(-180, 180, step):
        x, y = round(float(frame.x(degrees)), 1), round(float(frame.y(degrees)), 1)
        if 2 * _EDGE_PIXELS < x < WIDTH - _EDGE_PIXELS:
            meridians.append((x, f"{abs(degrees)}°{'W' if degrees < 0 else 'E'}"))
        if _EDGE_PIXELS < y < HEIGHT - _EDGE_PIXELS:
            parallels.append((y, f"{abs(degrees)}°{'S' if degrees < 0 else 'N'}"))
    return meridians, parallels


def _star(centre: Point) -> list[Point]:
    angles = np.radians(np.arange(10) * 36)
    radii = np.tile([13, 5.5], 5)
    x, y = centre[0] + radii * np.sin(angles), centre[1] - radii * np.cos(angles)
    return list(zip(x.round(1).tolist(), y.round(1).tolist(), strict=True))
