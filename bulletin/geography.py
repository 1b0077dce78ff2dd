"""What the map shows, as plain lists of longitude and latitude."""

from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..domain.events import Floats, Mask
from ..domain.geometry import Area
from ..domain.grid import Grid
from ..domain.settings import Settings

Row = dict[str, Any]
Lines = list[list[list[float]]]

_FRAME_DEGREES = 1.5
_SMALLEST_DRAWN_MS = 4.5
_ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]


def numeral(place: int) -> str:
    """A zone's mark on the map. Its name may be in a script that the server has no font for."""
    return _ROMAN[place] if place < len(_ROMAN) else str(place + 1)


def map_data(forecasts: list[Row], events: list[Row], coast: list[Floats], settings: Settings) -> Row | None:
    combined = next((row for row in forecasts if row.get("rates") is not None), None)
    if combined is None:
        return None
    grid: Grid = combined["grid"]
    area = Area.of("study_area", settings).shape
    frame = shapely.box(*area.buffer(_FRAME_DEGREES).bounds)
    shores = [
        shapely.LineString(line + np.array([turn, 0]))
        for line in coast
        for turn in (0, 360)[: 1 + (frame.bounds[2] > 180)]
    ]
    clusters = [_cells(row["grid"], row["alarm"]) for row in forecasts if row["method"] == "cluster" and "grid" in row]
    zones, taken = [], shapely.Polygon()
    for place, zone in enumerate(settings.zones):
        shape = Area.of(zone.area, settings).shape.difference(taken).intersection(area)
        taken = taken.union(shape)
        if shape.area:
            centre = shapely.get_coordinates(shapely.maximum_inscribed_circle([shape]))[0].round(2).tolist()
            zones.append({"numeral": numeral(place), "centre": centre, "outline": _outline(shape)})
    return {
        "bounds": [round(edge, 2) for edge in frame.bounds],
        "cell_degrees": grid.degrees,
        "longitude": grid.longitude.round(4).tolist(),
        "latitude": grid.latitude.round(4).tolist(),
        "rate": [float(f"{rate:.3g}") for rate in combined["rates"]],
        "long_term_expected": combined["detail"]["long_term_expected"],
        "alarm": _outline(_cells(grid, combined["alarm"])),
        "clusters": _outline(shapely.union_all(clusters)),
        "zones": zones,
        "coast": _lines(shapely.clip_by_rect(shapely.MultiLineString(shores), *frame.bounds)),
        "min_ms": _SMALLEST_DRAWN_MS,
        "events": [
            [round(float(grid.unwrapped(event["longitude"])), 2), event["latitude"], event["ms"]]
            for event in events
            if event["ms"] >= _SMALLEST_DRAWN_MS
        ],
    }


def _cells(grid: Grid, chosen: Mask) -> BaseGeometry:
    row, column, size = grid.row[chosen], grid.column[chosen], grid.degrees
    return shapely.union_all(shapely.box(column * size, row * size, (column + 1) * size, (row + 1) * size))


def _outline(shape: BaseGeometry) -> Lines:
    polygons = [part for part in shapely.get_parts(shape) if part.area]
    return _lines(shapely.simplify(shapely.boundary(polygons), 1e-6))


def _lines(shapes: Any) -> Lines:
    return [shapely.get_coordinates(line).round(2).tolist() for line in shapely.get_parts(shapes)]
