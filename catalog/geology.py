"""Reduces a fault map or a deformation grid to one state for each cell of the study area."""

from pathlib import Path

import numpy as np
import pandas as pd
import scipy
import shapely
from numpy.typing import NDArray

from ..domain.errors import QuakecastError
from ..domain.events import Floats
from ..domain.forecast import GeologicalMap
from ..domain.geometry import EARTH_RADIUS_KM, KM_PER_DEGREE, unit_vectors
from ..domain.grid import Grid
from ..domain.settings.methods import DeformationSettings, FaultSettings
from .geology_files import read_faults, read_vertical_rates

# From the least to the most telling. Q is Quaternary, Q3 Late Pleistocene and Q4 Holocene.
FAULT_STATES = ["no fault", "undated", "Q", "Q3", "Q4"]

_POINT_SPACING_DEGREES = 0.02  # along a fault's trace
_UNSURVEYED = -1


def fault_lines(file: Path) -> list[Floats]:
    """The traces in a file of faults, each with shape (points, 2): longitude and latitude."""
    traces = shapely.get_parts([fault.trace for fault in read_faults(file)])
    return [shapely.get_coordinates(trace) for trace in traces]


def fault_map(file: Path, grid: Grid, settings: FaultSettings) -> GeologicalMap:
    """The age of each cell's youngest fault. A cell has a fault if the band round it reaches any of its subcells."""
    faults = read_faults(file)
    fault_states = np.array([FAULT_STATES.index(fault.age) for fault in faults])
    traces = shapely.segmentize([fault.trace for fault in faults], _POINT_SPACING_DEGREES)
    points, fault_of_point = shapely.get_coordinates(traces, return_index=True)
    if not (np.abs(points) <= (360, 90)).all():
        raise QuakecastError(f"{file}: its points must be longitude, then latitude, in degrees.")

    subcells_per_side = max(round(grid.degrees / settings.cell_degrees), 1)
    subcell_km = grid.degrees / subcells_per_side * KM_PER_DEGREE
    reach_km = (settings.band_km + subcell_km) / 2
    centres = _subcell_centres(grid, subcells_per_side)
    cell_states = np.zeros(len(grid), int)
    for state in np.unique(fault_states):  # the youngest goes last, and so stays
        longitude, latitude = points[fault_states[fault_of_point] == state].T
        chord, _ = _nearest(unit_vectors(latitude, longitude), centres, reach_km / EARTH_RADIUS_KM)
        is_reached = np.isfinite(chord).any(axis=0)
        cell_states[is_reached] = state
    return GeologicalMap("faults", FAULT_STATES, cell_states.tolist())


def deformation_map(file: Path, grid: Grid, settings: DeformationSettings) -> GeologicalMap:
    """Whether the vertical rate's gradient is anywhere in a cell steeper than the setting; -1 if it is unsurveyed."""
    rates = read_vertical_rates(file)
    latitude, longitude = np.meshgrid(rates.index, rates.columns, indexing="ij")
    gradient = _gradient_per_km(rates, latitude)
    is_surveyed = ~np.isnan(gradient)
    latitude, longitude = latitude[is_surveyed], longitude[is_surveyed]
    node_states = (gradient[is_surveyed] > settings.gradient).astype(int)

    # Where the survey is coarser than the grid, a cell takes the node next to it.
    diagonal_degrees = np.hypot(np.median(np.diff(rates.index)), np.median(np.diff(rates.columns)))
    centres = unit_vectors(grid.latitude, grid.longitude)
    chord, nearest = _nearest(unit_vectors(latitude, longitude), centres, np.radians(diagonal_degrees) / 2)
    has_node = np.isfinite(chord)
    cell_states = np.full(len(grid), _UNSURVEYED)
    cell_states[has_node] = node_states[nearest[has_node]]

    # Where it is finer, a cell takes the steepest node within it.
    cell_of_node = grid.locate(latitude, longitude)
    is_inside = cell_of_node >= 0
    np.maximum.at(cell_states, cell_of_node[is_inside], node_states[is_inside])
    if (cell_states == _UNSURVEYED).all():
        raise QuakecastError(f"{file}: it lies outside the study area. Its columns are longitude, latitude, rate.")
    return GeologicalMap("deformation", ["gentle", "steep"], cell_states.tolist())


def _nearest(points: Floats, centres: Floats, max_chord: float) -> tuple[Floats, NDArray[np.intp]]:
    """The chord from each centre to its nearest point, or infinity beyond `max_chord`, and that point's index."""

    chord, index = scipy.spatial.KDTree(points).query(centres, distance_upper_bound=max_chord)
    return np.asarray(chord), np.asarray(index)


def _subcell_centres(grid: Grid, per_side: int) -> Floats:
    """Unit vectors to the centres of every cell's subcells; shape (subcells, cells, 3)."""
    offsets_degrees = ((np.arange(per_side) + 0.5) / per_side - 0.5) * grid.degrees
    north, east = np.meshgrid(offsets_degrees, offsets_degrees, indexing="ij")
    return unit_vectors(grid.latitude + north.reshape(-1, 1), grid.longitude + east.reshape(-1, 1))


def _gradient_per_km(rates: pd.DataFrame, latitude: Floats) -> Floats:
    """The size of the rate's horizontal gradient at each node; shape (latitudes, longitudes)."""
    per_degree_north, per_degree_longitude = np.gradient(rates.to_numpy(), rates.index, rates.columns)
    per_degree_east = per_degree_longitude / np.cos(np.radians(latitude))
    return np.hypot(per_degree_north, per_degree_east) / KM_PER_DEGREE
