"""Sets an aftershock forecast beside what struck."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from ...domain.dekads import to_day
from ...domain.details.aftershock import AftershockDetail
from ...domain.events import MAGNITUDE_TOLERANCE, Catalog
from ...domain.forecast import Mode
from .forecaster import HOUR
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
        "age_hours": (issued.as_of - main.time) / HOUR,
        "main_shock_ms": main.ms,
    }
    for window, generic_probabilities in zip(detail.windows, detail.generic_probabilities, strict=True):
        sizes = struck.ms[: struck.count_before(window.window_end)].tolist()
        for each, generic_probability in zip(window.bins, generic_probabilities, strict=True):
            least_ms = each.min_ms + (MAGNITUDE_TOLERANCE if each.larger else -MAGNITUDE_TOLERANCE)
            observed = sum(ms >= least_ms for ms in sizes) if window.window_end <= covered_to else None
            of_window = {"days": window.days, "window_end": window.window_end}
            yield common | of_window | vars(each) | {"observed": observed, "generic_probability": generic_probability}
