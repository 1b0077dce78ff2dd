"""Small worlds for tests of the combined forecast."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from quakecast.domain.geometry import Area
from quakecast.domain.grid import Grid
from quakecast.domain.issued import ForecastCells, ForecastInForce
from quakecast.methods.gain import Gain

from .worlds import SMALL, Quake, catalog_of, only, poisson_quakes, settings_with

START = datetime(2020, 1, 1)
GRID = Grid.over(Area.of_boxes([(30, 36, 100, 108)]), 0.5)

# Nothing is learned, and no kernel reaches out of its zone, so that every figure can be worked out by hand.
BY_HAND = {"learn_from_year": 2020, "smoothed": {"widths_km": [5], "adaptive_km": [5, 5]}}


def combined(quakes, maps=(), year_cache=None, **block):
    settings = settings_with(SMALL, only("gain", **{"learn_from_year": 2005} | block))
    return Gain(catalog_of(quakes), settings, [], maps, {} if year_cache is None else year_cache)


def cell(latitude, longitude):
    return int(GRID.locate(np.array([latitude]), np.array([longitude]))[0])


def steady_quakes():
    """Each year, all in the west: four of Ms 5, and one of Ms 6 that is an Ms 7 in every fifth year."""
    quakes = []
    for year in range(1980, 2020):
        quakes.append(Quake(f"t{year}", datetime(year, 6, 5), 31.25, 102.25, 6.0 if year % 5 else 7.0))
        for month, latitude in ((1, 33.25), (4, 34.75), (7, 33.25), (10, 34.75)):
            quakes.append(Quake(f"s{year}-{month}", datetime(year, month, 15), latitude, 101.25, 5.0))
    return quakes


def echoing_quakes():
    """Random earthquakes. Each Ms>=6 has a twin at once, and three more follow at its place within a year."""
    random = np.random.default_rng(7)
    quakes = poisson_quakes(random, "q", [30, 36, 100, 108], 15, 5.0, (1985, 2020))
    for quake in [each for each in quakes if each.magnitude >= 6]:
        for number, days in enumerate([0.01, *np.exp(random.uniform(2, 5.9, 3))]):
            quakes.append(replace(quake, id=f"{quake.id}e{number}", time=quake.time + timedelta(days), magnitude=6.0))
    return quakes


def in_force(forecast):
    """A combined forecast, as a bulletin finds it in the ledger."""
    start, names = forecast.window_start, ("window_start", "window_end", "verdict", "probability", "value", "detail")
    return ForecastInForce(
        **{name: getattr(forecast, name) for name in names},
        **{"forecast_id": "", "method": "gain", "region": "home", "provisional": False, "mode": "prospective"},
        **{"issued_at": start, "as_of": start, "setup_id": "", "program": "", "catalog_state": 0, "alarm_until": None},
        cells=ForecastCells(forecast.grid, forecast.alarm_cells, forecast.rates, forecast.layers),
    )
