"""Finds out whether a revision of the catalogue calls for a corrected edition of the standing bulletin."""

import json
from datetime import datetime, timedelta
from functools import cache
from typing import Any

import numpy as np

from ...domain.corrections import Correction, RevisedEarthquake, is_much_revised, moved_km
from ...domain.events import MAGNITUDE_TOLERANCE
from ...domain.forecast import Forecast, forecaster_name
from ...domain.settings import Settings
from ...methods import Forecaster, forecasters
from ...store import bulletins, events, facts, hindcasts, ledger, revisions
from ...store.bulletins import Edition
from ...store.connection import Store
from ...store.revisions import EventVersion
from ..issue.setup import Setup, program

# A row of `facts.in_force`, with its grid, alarm cells and rates.
ForecastRow = dict[str, Any]

_MOST_NAMED = 5
_MATERIAL_RATIO = 1.25  # of two probabilities; the bulletin calls a smaller difference "about the same"
_MATERIAL_RATE_SHARE = 0.05  # of a map's expected earthquakes that appear, vanish or move


def due_correction(store: Store, settings: Settings, standing: Edition) -> tuple[Correction, list[ForecastRow]] | None:
    """The correction that `standing` needs, with its recomputed forecasts, or None.

    An earthquake shaped a bulletin if the bulletin named it as a target, or if its revision changes a verdict,
    a probability or the map. Each batch of the catalogue is searched once.
    """
    state, start = events.state(store), standing["dekad"]
    if standing["checked_through_state"] == state:
        return None
    twin = json.loads(bulletins.content(store, standing["bulletin_id"])[1])
    basis_state = standing["recomputed_at_state"] or twin["provenance"]["catalog_state"]
    searched_state = standing["checked_through_state"] or basis_state
    if _much_revised(store, settings, standing, basis_state, touched_after_state=searched_state):
        revised = _much_revised(store, settings, standing, basis_state, touched_after_state=basis_state)
        issued = issued_forecasts(store, standing)
        shown = recompute(store, issued, start, basis_state) if standing["recomputed_at_state"] else issued
        corrected = recompute(store, issued, start, state)
        named = {target["event_id"] for target in twin["closed"]["targets"]}
        if any(each["event_id"] in named for each in revised) or any(map(_differs_materially, shown, corrected)):
            return _correction(standing, twin, revised, state), corrected
    bulletins.mark_checked(store, standing["bulletin_id"], state)
    return None


def issued_forecasts(store: Store, edition: Edition) -> list[ForecastRow]:
    """The forecasts in force at the start of an edition's dekad, as they were issued."""
    return [row | facts.place_of(store, row) for row in facts.in_force(store, edition["dekad"])]


def _much_revised(
    store: Store, settings: Settings, standing: Edition, basis_state: int, touched_after_state: int
) -> list[RevisedEarthquake]:
    """The earthquakes of a listed size that were withdrawn, restored or much revised, largest first."""
    pairs = revisions.revised_since(
        store, basis_state=basis_state, touched_after_state=touched_after_state, before=standing["dekad"]
    )
    pairs.sort(key=lambda pair: -_largest_ms(pair))
    return [
        _describe(was, now, settings)
        for was, now in pairs
        if _largest_ms((was, now)) >= settings.bulletin.listed_ms - MAGNITUDE_TOLERANCE
        and _is_worth_telling(was, now, settings)
    ]


def _largest_ms(versions: tuple[EventVersion, EventVersion]) -> float:
    return max(version.earthquake.ms for version in versions)


def _is_worth_telling(was: EventVersion, now: EventVersion, settings: Settings) -> bool:
    if was.deleted or now.deleted:
        return was.deleted != now.deleted
    return is_much_revised(was.earthquake, now.earthquake, settings.news)


def _describe(was: EventVersion, now: EventVersion, settings: Settings) -> RevisedEarthquake:
    known = was.earthquake
    distance_km = moved_km(known, now.earthquake)
    return RevisedEarthquake(
        event_id=known.event_id,
        time=known.time.isoformat(),
        latitude=known.latitude,
        longitude=known.longitude,
        place=known.place or None,
        was_ms=None if was.deleted else known.ms,
        ms=None if now.deleted else now.earthquake.ms,
        moved_km=round(distance_km) if distance_km >= settings.news.revision_km else 0,
    )


def _differs_materially(shown: ForecastRow, corrected: ForecastRow) -> bool:
    if shown["verdict"] != corrected["verdict"]:
        return True
    if shown.get("rates") is not None and corrected.get("rates") is not None:
        changed_rate = np.abs(corrected["rates"] - shown["rates"]).sum()
        return changed_rate > _MATERIAL_RATE_SHARE * shown["rates"].sum()
    lower, higher = sorted((shown["probability"] or 0, corrected["probability"] or 0))
    return higher > lower * _MATERIAL_RATIO


def _correction(standing: Edition, twin: dict[str, Any], revised: list[RevisedEarthquake], state: int) -> Correction:
    if earlier := twin.get("correction"):
        issued_probability = earlier["issued_probability"]
    else:
        issued_probability = twin["chances"][0]["periods"][0]["probability"] if twin["chances"] else None
    return Correction(
        corrects=standing["bulletin_id"],
        earthquakes=revised[:_MOST_NAMED],
        earthquake_count=len(revised),
        issued_probability=issued_probability,
        catalog_state=state,
    )


def recompute(store: Store, issued: list[ForecastRow], start: datetime, catalog_state: int) -> list[ForecastRow]:
    """The forecasts in force at `start`, each under its own stored settings, from the catalogue at that state."""
    catalog = events.catalog(store, catalog_state).before(start)
    stored_setups = ledger.setups(store)

    @cache
    def forecasters_for(setup_id: str, world_covered_to: datetime) -> dict[str, Forecaster]:
        setup = Setup.loads(*stored_setups[setup_id])
        # The stored yearly statistics assume that the world's catalogue was complete.
        year_cache = hindcasts.year_cache(store, program()) if world_covered_to == datetime.max else {}
        enabled = forecasters(catalog, setup.model_settings, setup.maps, year_cache, world_covered_to)
        return {forecaster.name: forecaster for forecaster in enabled}

    rows = []
    for row in issued:
        world_covered_to = revisions.world_coverage_behind(store, row["forecast_id"]) or datetime.max
        name = forecaster_name(row["method"], row["region"], row["provisional"])
        forecaster = forecasters_for(row["setup_id"], world_covered_to)[name]
        forecast = forecaster.forecast(row["as_of"])
        alarm_until = _alarm_until(store, row, forecast, start)
        rows.append(_with_forecast(row, forecast) | {"alarm_until": alarm_until})
    return rows


def _with_forecast(row: ForecastRow, forecast: Forecast) -> ForecastRow:
    identity = {key: value for key, value in row.items() if key not in ("grid", "alarm", "rates")}
    figures = {
        "window_start": forecast.window_start,
        "window_end": forecast.window_end,
        "verdict": forecast.verdict,
        "probability": None if forecast.probability is None else float(forecast.probability),
        "value": None if forecast.value is None else float(forecast.value),
        "detail": json.loads(json.dumps(forecast.detail)),
    }
    if forecast.grid is not None and forecast.alarm_cells is not None:
        figures |= {"grid": forecast.grid, "alarm": forecast.alarm_cells, "rates": forecast.rates}
    return identity | figures


def _alarm_until(store: Store, row: ForecastRow, forecast: Forecast, start: datetime) -> datetime | None:
    """The end of the alarm that stands at `start`: this forecast's own, or that of an earlier one still open."""
    if forecast.verdict == row["verdict"] and forecast.window_end == row["window_end"]:
        return row["alarm_until"]
    ends = [forecast.window_end] if forecast.verdict == "alarm" else []
    for earlier in facts.in_force(store, row["as_of"] - timedelta.resolution):
        is_same_forecaster = all(earlier[key] == row[key] for key in ("method", "region", "provisional"))
        if is_same_forecaster and earlier["alarm_until"] and earlier["alarm_until"] > start:
            ends.append(earlier["alarm_until"])
    return max(ends, default=None)
