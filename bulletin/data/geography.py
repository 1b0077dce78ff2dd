"""What the bulletin's map shows, as plain lists of longitude and latitude."""

from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...domain.events import Floats, Mask
from ...domain.geometry import Area
from ...domain.grid import Grid
from ...domain.history_rows import EventRow
from ...domain.settings import ModelSettings
from .facts import Facts
from .labels import numeral
from .map_json import MapData, MapFault, MapLines, MapPlace, MapZone, MarkedArea

_MARGIN_DEGREES = 1.0  # round the study area
_LEAST_ASPECT = 1.2  # a narrow study area gets a wider frame, so that its map still fits the first screen
_SMALLEST_DRAWN_MS = 4.5
_SHORTEST_FAULT = 1 / 90  # as a share of the frame's width; shorter traces would only be specks
_LINE_TOLERANCE = 1 / 1500  # of the frame's width, or half a pixel


def map_data(facts: Facts, events: list[EventRow], language: str) -> MapData | None:
    """The map of the first forecast with a rate grid, or None if there is none. `events` are drawn on it."""
    rate_map = facts.rate_map
    if rate_map is None:
        return None
    grid = rate_map.cells.grid
    study_area = Area.of("study_area", facts.issued_under)
    frame = _frame(study_area)
    marked_shapes = {
        forecast: _cells(forecast.cells.grid, forecast.cells.alarm)
        for forecast in facts.dekad
        if forecast.cells and forecast is not rate_map.forecast
    }
    cluster_shapes = [shape for forecast, shape in marked_shapes.items() if forecast in facts.dekad.clusters]
    fault_names = facts.fault_names if facts.basemap.faults else []
    return MapData(
        bounds=[round(edge, 2) for edge in frame.bounds],
        cell_degrees=grid.degrees,
        longitude=grid.longitude.round(4).tolist(),
        latitude=grid.latitude.round(4).tolist(),
        rate=[float(f"{rate:.3g}") for rate in rate_map.rates.tolist()],
        probability=[float(f"{probability:.2g}") for probability in rate_map.probabilities.tolist()],
        long_term_expected=rate_map.long_term_expected,
        alarm=_outline(_cells(grid, rate_map.cells.alarm)),
        clusters=_outline(shapely.union_all(cluster_shapes)),
        areas=[
            MarkedArea(method=forecast.method, region=forecast.region, outline=_outline(shape))
            for forecast, shape in marked_shapes.items()
        ],
        zones=_zones(study_area, facts.issued_under),
        coast=_in_frame(facts.basemap.coast, frame),
        faults=_in_frame(facts.basemap.faults, frame, touching=study_area, shortest_share=_SHORTEST_FAULT),
        schematic_faults=_in_frame([np.array(fault.course) for fault in fault_names if fault.course], frame),
        fault_names=[
            MapFault(
                label=getattr(fault.label, language),
                english=fault.label.en,
                latitude=fault.latitude,
                longitude=_unwrapped(fault.longitude, grid),
                strike=fault.strike,
            )
            for fault in fault_names
            if _holds(study_area, fault.latitude, fault.longitude)
        ],
        places=[
            MapPlace(
                label=place.title(language),
                english=place.title("en"),
                latitude=place.latitude,
                longitude=_unwrapped(place.longitude, grid),
                capital=place.capital,
            )
            for place in facts.basemap.places
            if _holds(frame, place.latitude, place.longitude)
        ],
        min_ms=_SMALLEST_DRAWN_MS,
        events=[
            [_unwrapped(event["longitude"], grid), event["latitude"], event["ms"]]
            for event in events
            if event["ms"] >= _SMALLEST_DRAWN_MS and _holds(frame, event["latitude"], event["longitude"])
        ],
    )


def _frame(study_area: Area) -> Area:
    west, south, east, north = study_area.widened(_MARGIN_DEGREES).bounds
    least_width = _LEAST_ASPECT * (north - south) / np.cos(np.radians((north + south) / 2))
    widening = float(max(least_width - (east - west), 0)) / 2
    return Area(shapely.box(west - widening, south, east + widening, north))


def _holds(area: Area, latitude: float, longitude: float) -> bool:
    return bool(area.holds(np.array([latitude]), np.array([longitude]))[0])


def _unwrapped(longitude: float, grid: Grid) -> float:
    return round(float(grid.unwrapped(np.array(longitude))), 2)


def _zones(study_area: Area, issued_under: ModelSettings) -> list[MapZone]:
    """Each zone's part of the study area. Where zones overlap, the first holds the ground."""
    zones, taken = [], shapely.Polygon()
    for position, zone in enumerate(issued_under.zones):
        shape = study_area.overlap(Area.of(zone.area, issued_under)).difference(taken)
        taken = taken.union(shape)
        if shape.area:
            centre = shapely.get_coordinates(shapely.maximum_inscribed_circle([shape]))[0]
            zones.append(MapZone(numeral=numeral(position), centre=centre.round(2).tolist(), outline=_outline(shape)))
    return zones


def _in_frame(lines: list[Floats], frame: Area, touching: Area | None = None, shortest_share: float = 0) -> MapLines:
    """The parts of some lines that lie in the frame, simplified. Each line has the shape (points, 2).

    A part is left out if it is not `touching` that area, or is shorter than this share of the frame's width.
    """
    if not lines:
        return []
    west, south, east, north = frame.bounds
    points = np.concatenate(lines)
    line_numbers = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    crosses_date_line = east > 180
    longitude_shifts = (0, 360) if crosses_date_line else (0,)
    shifted = [shapely.linestrings(points + np.array([shift, 0]), indices=line_numbers) for shift in longitude_shifts]
    visible = shapely.get_parts(shapely.clip_by_rect(np.array(shifted).ravel(), west, south, east, north))
    long_enough = visible[shapely.length(visible) > shortest_share * (east - west)]
    if touching:
        long_enough = long_enough[shapely.intersects(touching.shape, long_enough)]
    return _lines(shapely.simplify(long_enough, _LINE_TOLERANCE * (east - west)))


def _cells(grid: Grid, chosen: Mask) -> BaseGeometry:
    """The chosen cells as one shape. They are joined in units of a cell, where their edges match exactly."""
    row, column = grid.row[chosen], grid.column[chosen]
    joined = shapely.union_all(shapely.box(column, row, column + 1, row + 1))
    return shapely.transform(joined, lambda corners: corners * grid.degrees)


def _outline(shape: BaseGeometry) -> MapLines:
    polygons = [part for part in shapely.get_parts(shape) if part.area]
    return _lines(shapely.simplify(shapely.boundary(polygons), 1e-6))


def _lines(shapes: Any) -> MapLines:
    return [shapely.get_coordinates(line).round(2).tolist() for line in shapely.get_parts(shapes)]
