"""What a user's copy of an earlier release's figures/map.svg.j2 or news/figures.html.j2 reads from a map.

Those templates paint a map part by part. The built-in ones use only what AreaMap and LocalMap have themselves.
"""

from types import SimpleNamespace

from ..data.map_json import MapData, MapLines
from ..wording import Wording
from . import map_layers
from .area_map import AreaMap
from .local_map import LocalMap
from .picture import Point, svg_path


class AreaMapInParts(AreaMap):
    """The variable `area_map`."""

    def __init__(self, data: MapData, words: Wording) -> None:
        super().__init__(data, words)
        frame = self.projection
        self.left, self.top, self.right, self.bottom = frame.left, frame.top, frame.right, round(frame.bottom, 1)
        self.point = frame.point
        (self._ground,) = self.ground()
        self.grid_corner, self.cell_size = self._ground.corner, self._ground.size

    def path(self, lines: MapLines) -> str:
        """Lines of longitude and latitude, as the data of an SVG path."""
        return svg_path(self.projection.rings(lines))

    def ground_path(self) -> str:
        """All the cells as one path."""
        return "".join(self._ground.paths().values())

    def cell_groups(self) -> list[SimpleNamespace]:
        """The cells of each colour and probability."""
        (cells,) = self.rate_cells(lambda cell: str(self.data["probability"][cell]))
        return [
            SimpleNamespace(colour=colour, probability=float(title), path=path)
            for (colour, title), path in cells.paths().items()
        ]

    @property
    def epicentres(self) -> list[tuple[float, float, float, float]]:
        """The x, y, radius and Ms of each earthquake."""
        largest_first = sorted(self.data["events"], key=lambda event: -event[2])
        circles = [(self.epicentre(*event), event[2]) for event in largest_first]
        return [(circle.x, circle.y, circle.radius, ms) for circle, ms in circles]


class LocalMapInParts:
    """The variable `update_map`, and each of `maps`."""

    def __init__(self, local_map: LocalMap, language: str) -> None:
        self._map, self._language = local_map, language
        self.for_page, self.probability_cells = local_map.for_page, local_map.probability_cells
        self.circle_radius = local_map.circle_radius
        self.star = [corner for star in local_map.stars for corner in star.corners]
        self.meridians, self.parallels = local_map.ticks
        self.scale_km, self.scale_pixels = map_layers.scale_length(local_map.projection)

    @property
    def coast(self) -> list[list[Point]]:
        """The coast, in pixels."""
        return self._map.projection.lines(self._map.basemap.coast)

    @property
    def faults(self) -> list[list[Point]]:
        """The faults, in pixels."""
        return self._map.projection.lines(self._map.basemap.faults)

    @property
    def cells(self) -> list[SimpleNamespace]:
        """A box for each run of cells with one probability."""
        boxes = []
        for layer in self._map.probability_cells(title=str):
            (x, y), (width, height) = layer.corner, layer.size
            for run in layer.runs():
                left, right = (round(x + column * width, 1) for column in (run.column, run.column + run.length))
                top, bottom = (round(y + row * height, 1) for row in (run.row, run.row + 1))
                edges = {"left": left, "top": top, "right": right, "bottom": bottom}
                boxes.append(SimpleNamespace(**edges, colour=run.colour, probability=float(run.title)))
        return boxes

    @property
    def epicentres(self) -> list[SimpleNamespace]:
        """Each earthquake with its circle."""
        largest_first = sorted(self._map.earthquakes, key=lambda each: -each.ms)
        return [SimpleNamespace(**vars(self._map.epicentre(each)), earthquake=each) for each in largest_first]

    @property
    def towns(self) -> list[SimpleNamespace]:
        """Each named town, with the side of its name."""
        places = {place.title(self._language): place for place in self._map.basemap.places}
        return [
            SimpleNamespace(x=name.dot[0], y=name.dot[1], place=places[name.text], name_to_left=name.x < name.dot[0])
            for name in self._map.names(self._language, size=13)
            if name.dot
        ]
