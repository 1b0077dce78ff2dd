"""Tries other settings of the combined forecast on two areas outside China, so that no choice sees the yardstick."""

import os
from datetime import datetime
from typing import Any

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from quakecast.domain.declustering import is_first_shock
from quakecast.methods import forecasters
from support.worlds import bundled_catalog, only, settings_with

AREAS = {
    "west and north": [
        *[[69, 16], [104, 16], [100.5, 20], [98, 21], [96.5, 24], [96.5, 27], [89, 26.5], [84.5, 27.5], [78, 30.5]],
        *[[77, 35], [74, 36.5], [72.5, 39.5], [74.5, 42], [79, 43.3], [79, 46], [87, 50.2], [92, 47.5], [97, 44]],
        *[[105, 43], [115, 47], [120, 54.3], [137, 54.3], [137, 56], [69, 56]],
    ],
    "east": [[119, 16], [137, 16], [137, 40], [130, 36], [124, 29], [119.8, 23.5]],
}
VARIATIONS = [
    {},
    {"learn_ms": 5.0},
    {"learn_ms": 6.0},
    {"prior_events": 60},
    {"smoothed": {"widths_km": [15, 35, 80, 180]}},
    {"smoothed": {"neighbours": 1}},
    {"smoothed": {"neighbours": 8}},
    {"smoothed": {"magnitude_exponent": 0.9}},
    {"recent": {"min_ms": 4.5}},
    {"recent": {"memory_years": 3}},
    {"recent": {"memory_years": 25}},
]


def first_shock_nats(outline: Any, variation: dict[str, Any]) -> list[float]:
    """The information gain over a uniform rate at each first shock of 1990-2025, with the totals made equal."""
    settings = settings_with({"study_area": {"outline": outline}}, only("gain", horizons_days=[], **variation))
    (method,) = forecasters(bundled_catalog(), settings)
    first_shocks = method.targets[is_first_shock(method.targets, days=90, km=150)]
    daily_densities, expected, all_days = [], 0.0, 0
    for start in method.starts(datetime(1990, 1, 1), datetime(2025, 10, 21)):
        forecast = method.forecast(start)
        days = (forecast.window_end - start).days
        cells = forecast.grid.cells_of(first_shocks.between(start, forecast.window_end))
        daily_densities += list(forecast.rates[cells] / forecast.grid.area_share[cells] / days)
        expected += forecast.value
        all_days += days
    uniform_density = expected / all_days
    return np.log(np.array(daily_densities) / uniform_density).tolist()


if __name__ == "__main__":
    for variation in VARIATIONS:
        nats = [first_shock_nats(outline, variation) for outline in AREAS.values()]
        gains = [f"{name} {np.exp(np.mean(each)):.2f} ({len(each)})" for name, each in zip(AREAS, nats, strict=True)]
        print(f"{np.exp(np.mean(np.concatenate(nats))):.3f} pooled;", *gains, variation or "the defaults", flush=True)
