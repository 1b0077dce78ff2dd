"""Finds out whether a revision of the catalogue calls for a corrected edition of the standing bulletin."""

import json
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

from ...bulletin.data.bulletin_json import BulletinJson
from ...domain.corrections import Correction, RevisedEarthquake, is_much_revised
from ...domain.events import MAGNITUDE_TOLERANCE
from ...domain.forecast import Forecast
from ...domain.geometry import km_between
from ...domain.history_rows import Edition
from ...domain.issued import ForecastCells, ForecastInForce
from ...domain.settings import Settings
from ...methods import Forecaster, forecasters
from ...scoring.differences import differs_materially
from ...store import bulletins, events, facts, hindcasts, ledger, revisions
from ...store.connection import Store
from ...store.revisions import EventVersion
from ..issue.setup import Setup, program

_MOST_NAMED = 5


def due_correction(
    store: Store, settings: Settings, standing: Edition
) -> tuple[Correction, list[ForecastInForce]] | None:
    """The correction that `standing` needs, with its recomputed forecasts, or None.

    An earthquake shaped a bulletin if the bulletin named it as a target, or if its revision changes a verdict,
    a probability or the map. Each batch of the catalogue is searched once.
    """
    state, start = events.state(store), standing["dekad"]
    if standing["checked_through_state"] == state:
        return None
    bulletin_json: BulletinJson = json.loads(bulletins.content(store, standing["bulletin_id"])[1])
    basis_state = standing["recomputed_at_state"] or bulletin_json["provenance"]["catalog_state"]
    searched_state = standing["checked_through_state"] or basis_state
    if _much_revised(store, settings, standing, basis_state, touched_after_state=searched_state):
        revised = _much_revised(store, settings, standing, basis_state, touched_after_state=basis_state)
        issued = facts.in_force(store, start)
        shown = recompute(store, issued, start, basis_state) if standing["recomputed_at_state"] else issued
        corrected = recompute(store, issued, start, state)
        named = {target["event_id"] for target in bulletin_json["closed"]["targets"]}
        if any(each["event_id"] in named for each in revised) or any(map(differs_materially, shown, corrected)):
            return _correction(standing, bulletin_json, revised, state), corrected
    bulletins.mark_checked(store, standing["bulletin_id"], state)
    return None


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
    distance_km = km_between(known, now.earthquake)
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


def _correction(
    standing: Edition, bulletin_json: BulletinJson, revised: list[RevisedEarthquake], state: int
) -> Correction:
    if earlier := bulletin_json.get("correction"):
        issued_probability = earlier["issued_probability"]
    else:
        chances = bulletin_json["chances"]
        issued_probability = chances[0]["periods"][0]["probability"] if chances else None
    return Correction(
        corrects=standing["bulletin_id"],
        earthquakes=revised[:_MOST_NAMED],
        earthquake_count=len(revised),
        issued_probability=issued_probability,
        catalog_state=state,
    )


def recompute(
    store: Store, issued: list[ForecastInForce], start: datetime, catalog_state: int
) -> list[ForecastInForce]:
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

    recomputed = []
    for each in issued:
        world_covered_to = revisions.world_coverage_behind(store, each.forecast_id) or datetime.max
        forecaster = forecasters_for(each.setup_id, world_covered_to)[each.forecaster]
        forecast = forecaster.forecast(each.as_of)
        with_figures = _with_figures(each, forecast, _alarm_until(store, each, forecast, start))
        recomputed.append(replace(with_figures, catalog_state=catalog_state))
    return recomputed


def _with_figures(issued: ForecastInForce, forecast: Forecast, alarm_until: datetime | None) -> ForecastInForce:
    cells = None
    if forecast.grid is not None and forecast.cells_under_alarm is not None:
        cells = ForecastCells(forecast.grid, forecast.cells_under_alarm, forecast.rates, forecast.layers)
    return replace(
        issued,
        window_start=forecast.window_start,
        window_end=forecast.window_end,
        verdict=forecast.verdict,
        probability=None if forecast.probability is None else float(forecast.probability),
        value=None if forecast.value is None else float(forecast.value),
        detail=json.loads(json.dumps(forecast.detail)),
        alarm_until=alarm_until,
        cells=cells,
    )


def _alarm_until(store: Store, issued: ForecastInForce, forecast: Forecast, start: datetime) -> datetime | None:
    """The end of the alarm that stands at `start`: this forecast's own, or that of an earlier one still open."""
    if forecast.verdict == issued.verdict and forecast.window_end == issued.window_end:
        return issued.alarm_until
    ends = [forecast.window_end] if forecast.verdict == "alarm" else []
    for earlier in facts.in_force(store, issued.as_of - timedelta.resolution):
        if earlier.forecaster == issued.forecaster and earlier.alarm_until and earlier.alarm_until > start:
            ends.append(earlier.alarm_until)
    return max(ends, default=None)
