"""Holds the aftershock forecasts against what struck: the live ones, and hindcasts at fixed ages."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import pandas as pd

from ...domain.dekads import DAY, Schedule, to_day
from ...domain.details.aftershock import AftershockDetail
from ...domain.events import MAGNITUDE_TOLERANCE, Catalog
from ...domain.forecast import Mode
from ...domain.settings import Settings
from ...methods.aftershock.forecaster import HOUR
from ...methods.aftershock.sequences import within_radius
from ...scoring.aftershocks import aftershock_scores
from ...store import ledger, updates
from ...store.updates import AFTERSHOCK, Mark
from ..context import Context
from ..issue.update_models import UpdateModels

_LIVE = "live aftershock forecasts"
_HINDCASTS = "aftershock hindcasts"


@dataclass(frozen=True)
class IssuedForecast:
    """An aftershock forecast, live or hindcast."""

    forecast_id: str
    mode: Mode
    as_of: datetime
    credit_from: datetime  # its real time of issue, if it is live
    detail: AftershockDetail


def score_live_aftershocks(models: UpdateModels, context: Context, covered_to: datetime) -> None:
    """Lists and scores every live forecast by its own circle, sizes and windows, even if its main shock is gone."""
    store, settings = models.store, context.settings
    if updates.first_issued_at(store, AFTERSHOCK) is None:
        return
    last_closed = updates.last_closed_window(store, covered_to)
    mark = Mark(models.fingerprint(settings, last_closed or datetime.min, last_closed))
    is_scored = mark == updates.mark(store, _LIVE)
    entries = updates.unlisted_aftershock_forecasts(store) if is_scored else ledger.unscheduled(store, AFTERSHOCK)
    if not entries:
        return
    crustal = models.catalog.crustal(settings.magnitudes.crustal_depth_km)
    rows = []
    for entry in entries:
        detail = AftershockDetail.model_validate_json(entry["detail"])
        issued = IssuedForecast(entry["forecast_id"], entry["mode"], entry["as_of"], entry["issued_at"], detail)
        rows += forecast_rows(issued, crustal, covered_to)
    if is_scored:
        store.insert("aftershock_live", pd.DataFrame(rows))  # new forecasts change no score until a window closes
    else:
        _replace(models, settings, rows, mark, is_hindcast=False)


def score_aftershock_hindcasts(models: UpdateModels, context: Context, covered_to: datetime) -> None:
    """Hindcasts every sequence in the time that the scheduled hindcasts span. Windows still open are left out."""
    store, settings = models.store, context.settings
    span = updates.hindcast_span(store)
    if span is None:
        return
    first, last = span[0], Schedule.of(settings.schedule).next(span[1])
    stored = updates.mark(store, _HINDCASTS)
    if stored.moment and stored.fingerprint == models.fingerprint(settings, stored.moment, (first, last)):
        return
    until = min(last + settings.aftershocks.windows_days[-1] * DAY, covered_to)
    rows = []
    if settings.aftershocks.enabled:
        for as_of, detail in models.aftershocks.hindcasts(first, min(last, until)):
            context.progress.beat()
            forecast_id = updates.hindcast_id(AFTERSHOCK, settings.study_area.name, as_of, detail.main_shock.event_id)
            issued = IssuedForecast(forecast_id, "hindcast", as_of, credit_from=as_of, detail=detail)
            all_rows = forecast_rows(issued, models.aftershocks.events, until)
            rows += [row for row in all_rows if row["observed"] is not None]
    _replace(models, settings, rows, Mark(models.fingerprint(settings, until, (first, last)), until), is_hindcast=True)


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


def _replace(
    models: UpdateModels, settings: Settings, rows: list[dict[str, Any]], mark: Mark, is_hindcast: bool
) -> None:
    store, table = models.store, pd.DataFrame(rows)
    scores = aftershock_scores(table, settings.aftershocks.hindcast_hours) if rows else table
    with store.transaction():
        updates.replace_scores(store, "aftershock_hindcasts" if is_hindcast else "aftershock_live", table, is_hindcast)
        updates.replace_scores(store, "aftershock_scores", scores, is_hindcast)
        updates.set_mark(store, _HINDCASTS if is_hindcast else _LIVE, mark)
