"""Sets an aftershock forecast beside what struck."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from ...domain.dekads import DAY, to_day
from ...domain.details.aftershock import AftershockDetail
from ...domain.events import MAGNITUDE_TOLERANCE, Catalog
from ...domain.forecast import Mode
from ..rate.counts import CountDistribution
from .sequences import within_radius


@dataclass(frozen=True)
class IssuedForecast:
    """An aftershock forecast, live or hindcast."""

    forecast_id: str
    mode: Mode
    as_of: datetime
    credit_from: datetime  # its real time of issue, if it is live
    detail: AftershockDetail


def forecast_rows(issued: IssuedForecast, events: Catalog, covered_to: datetime) -> Iterator[dict[str, Any]]:
    """A forecast's rows of the view `aftershock_forecasts`."""
    detail, main = issued.detail, issued.detail.main_shock
    start_day, end_day = to_day(issued.credit_from), to_day(detail.windows[-1].window_end)
    struck = within_radius(events, main, detail.radius_km, start_day, end_day)
    common = {
        "forecast_id": issued.forecast_id,
        "event_id": main.event_id,
        "mode": issued.mode,
        "as_of": issued.as_of,
        "window_start": issued.as_of,
        "latitude": main.latitude,
        "longitude": main.longitude,
        "radius_km": detail.radius_km,
        "age_hours": (issued.as_of - main.time) / (DAY / 24),
        "main_shock_ms": main.ms,
    }
    for row, window in enumerate(detail.windows):
        sizes = struck.ms[: struck.count_before(window.window_end)].tolist()
        of_window = {"days": window.days, "window_end": window.window_end}
        for column, each in enumerate(window.bins):
            least_ms = each.min_ms + (MAGNITUDE_TOLERANCE if each.larger else -MAGNITUDE_TOLERANCE)
            observed = sum(ms >= least_ms for ms in sizes) if window.window_end <= covered_to else None
            rivals = {
                "generic_probability": detail.generic_probabilities[row][column],
                "usgs_probability": detail.usgs_probabilities[row][column] if detail.usgs_probabilities else None,
            }
            yield common | of_window | vars(each) | rivals | {"observed": observed}


def with_count_probabilities(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """The rows with the probabilities of more than one, and of more than the range. Version 1 gave neither."""
    table = pd.DataFrame(rows)
    if table.empty:
        return table
    counts = CountDistribution(table["expected"].to_numpy(), table["probability"].to_numpy())
    is_given = table["usgs_probability"].notna()
    return table.assign(
        several_probability=np.where(is_given, counts.above(np.ones(len(table), int)), np.nan),
        above_range_probability=np.where(is_given, counts.above(table["count_high"].to_numpy()), np.nan),
    )
