"""A rate grid and its targets in the formats of pyCSEP, and the scores that it should find for them."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ..domain.events import Catalog, Floats, times_of
from ..domain.grid import Grid
from ..domain.settings import Settings
from .information import information_gain, n_test

_LARGEST_MS = 10  # the upper edge of the last magnitude bin


def uniform_rates(grid: Grid, rates: Floats) -> Floats:
    """The same total, spread evenly over the area."""
    return rates.sum() * grid.area_share


def scores(grid: Grid, rates: Floats, targets: Catalog) -> dict[str, Any]:
    """The N-test, and the information gain over the uniform rates if there is a target."""
    cells = grid.cells_of(targets)
    gain = information_gain(rates[cells], uniform_rates(grid, rates)[cells]) if len(targets) else None
    return {"number_test": n_test(float(rates.sum()), len(targets)), "information_gain": gain and asdict(gain)}


def grid_file(grid: Grid, rates: Floats, large_share: float, settings: Settings) -> bytes:
    """A rate grid in CSEP's text format: a line for each cell and each of two magnitude bins."""
    gain = settings.methods.gain
    depths = f"0 {settings.magnitudes.crustal_depth_km:g}"
    shares = {
        f"{gain.target_ms:g} {gain.large_ms:g}": 1 - large_share,
        f"{gain.large_ms:g} {_LARGEST_MS:g}": large_share,
    }
    half = grid.degrees / 2
    lines = []
    for longitude, latitude, rate in zip(grid.longitude, grid.latitude, rates, strict=True):
        edges = f"{longitude - half:g} {longitude + half:g} {latitude - half:g} {latitude + half:g}"
        for magnitudes, share in shares.items():
            lines.append(f"{edges} {depths} {magnitudes} {rate * share:.9e} 1\n")
    return "".join(lines).encode()


def catalog_file(targets: Catalog, grid: Grid, event_ids: Iterable[str]) -> bytes:
    """The targets in pyCSEP's CSV format."""
    table = {
        "lon": grid.unwrapped(targets.longitude),
        "lat": targets.latitude,
        "mag": targets.ms,
        "time_string": np.datetime_as_string(times_of(targets.day)),
        "depth": np.nan_to_num(targets.depth_km),
        "catalog_id": 0,
        "event_id": list(event_ids),
    }
    return pd.DataFrame(table).to_csv(index=False).encode()
