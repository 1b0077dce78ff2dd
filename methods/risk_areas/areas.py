"""Draws connected areas round the highest rates of a grid."""

from bisect import bisect_right

import numpy as np
import scipy

from ...domain.details.risk_areas import RiskArea
from ...domain.events import Floats, Ints
from ...domain.geometry import distance_km, eastward
from ...domain.grid import Grid

_EDGES_AND_CORNERS = np.ones((3, 3))  # cells that touch in either way are connected


def draw_areas(grid: Grid, rates: Floats, area_share: float, min_area_km2: float) -> list[Ints]:
    """The cells of each area, the one with the highest sum of `rates` (cells,) first.

    The areas are the connected patches above a threshold of the rate per area, without those smaller than
    `min_area_km2`. The threshold is the lowest at which they cover at most `area_share` of the grid.
    """
    by_falling_rate = np.argsort(-rates / grid.cell_km2, kind="stable")

    def areas_among(top_cells: int) -> list[Ints]:
        patches = _connected_patches(grid, by_falling_rate[:top_cells])
        return [cells for cells in patches if grid.cell_km2[cells].sum() >= min_area_km2]

    def share_covered(top_cells: int) -> float:
        return sum(float(grid.area_share[cells].sum()) for cells in areas_among(top_cells))

    # Patches only grow as more cells are taken in, so the share that they cover never falls.
    top_cells = bisect_right(range(len(grid) + 1), area_share + 1e-9, key=share_covered) - 1
    return sorted(areas_among(top_cells), key=lambda cells: -rates[cells].sum())


def describe_area(number: int, grid: Grid, rates: Floats, cells: Ints) -> RiskArea:
    """An area as the forecast's detail gives it. `rates` are those of the whole grid."""
    latitude, longitude, half_cell = grid.latitude[cells], grid.longitude[cells], grid.degrees / 2
    # The middle of a curved area may lie outside it, so its centre is the nearest of its own cells.
    middle = [float(np.average(axis, weights=rates[cells])) for axis in (latitude, longitude)]
    centre = distance_km(middle[0], middle[1], latitude, longitude).argmin()
    return RiskArea(
        number=number,
        latitude=round(float(latitude[centre]), 3),
        longitude=round(float(eastward(longitude, west=-180)[centre]), 3),
        area_km2=round(float(grid.cell_km2[cells].sum())),
        expected_share=round(float(rates[cells].sum() / rates.sum()), 4),
        south=round(float(latitude.min() - half_cell), 3),
        north=round(float(latitude.max() + half_cell), 3),
        west=round(float(longitude.min() - half_cell), 3),
        east=round(float(longitude.max() + half_cell), 3),
        cells=cells.tolist(),
    )


def _connected_patches(grid: Grid, chosen_cells: Ints) -> list[Ints]:
    """The chosen cells, in groups that touch."""

    labels, count = scipy.ndimage.label(np.isin(grid.raster, chosen_cells), _EDGES_AND_CORNERS)  # pyright: ignore[reportGeneralTypeIssues]
    label_of_cell = labels[grid.raster >= 0]
    return [np.flatnonzero(label_of_cell == label) for label in range(1, count + 1)]
