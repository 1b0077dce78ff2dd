"""Finds the combined forecast that gives the rate its background and its fitted values, between two dekads.

A stored forecast of an earlier model holds neither. The present model's forecast of that dekad then takes its place.
"""

import json
from dataclasses import replace
from datetime import datetime, timedelta
from typing import cast

from ...domain.errors import QuakecastError
from ...domain.settings import Settings
from ...methods.gain import Gain
from ...methods.update.dekad import DekadMap
from ...store import ledger, updates
from ...store.entries import Entries, Entry, NewEntry, Provenance
from ...store.updates import BASE_MAP
from ..context import Context
from .forecast_run import ForecastRun
from .models import Models


def is_standing(entry: Entry, moment: datetime, settings: Settings) -> bool:
    """Whether a combined forecast is in use at a time. It stays so for a few hours while the next one is due."""
    return moment < entry["window_end"] + timedelta(hours=settings.service.grace_hours)


def latest(models: Models, moment: datetime) -> Entry | None:
    """The study area's last combined forecast that begins no later than `moment`."""
    return updates.latest_map(models.store, models.settings.study_area.name, moment)


def read(models: Models, context: Context, entry: Entry) -> DekadMap | None:
    """A stored forecast's map. It writes nothing. None if the present model has no forecast for that dekad."""
    if updates.has_rate(entry):
        return models.dekad_map(entry)
    _, gain = _present_model(models, context, entry)
    forecast = gain.forecast(entry["window_start"]) if gain else None
    if forecast is None or forecast.grid is None:
        return None
    detail = json.loads(json.dumps(forecast.detail))
    dekad = replace(models.dekad(entry), end=forecast.window_end, detail=detail, grid=forecast.grid)
    return DekadMap(dekad, dekad.background(forecast.layers))


def in_ledger(models: Models, context: Context, entry: Entry, now: datetime) -> Entry | None:
    """The ledger entry that live forecasts may build on. A hindcast is copied, since a replay may replace it."""
    if not updates.has_rate(entry):
        entries = _made_anew(models, context, entry)
    elif entry["mode"] == "hindcast":
        entries = Entries(Provenance(entry["setup_id"], entry["program"], entry["catalog_state"]))
        columns = {name: value for name, value in entry.items() if name in NewEntry.__annotations__}
        entries.rows.append(cast(NewEntry, columns))
    else:
        return entry
    if not entries.rows or entries.rows[0]["rates_id"] is None:
        return None
    entries.rows[0]["kind"] = BASE_MAP
    with models.store.transaction():
        (forecast_id,) = ledger.append(models.store, entries, now)
    return updates.live_entry(models.store, forecast_id)


def _made_anew(models: Models, context: Context, entry: Entry) -> Entries:
    run, gain = _present_model(models, context, entry)
    entries = Entries(run.provenance)
    if gain:
        run.add_forecasts(entries, gain, [entry["window_start"]])
    if run.errors:
        raise QuakecastError("; ".join(run.errors.values()))
    return entries


def _present_model(models: Models, context: Context, entry: Entry) -> tuple[ForecastRun, Gain | None]:
    run = ForecastRun(models.store, context, entry["window_start"])
    return run, next((each for each in run.forecasters if isinstance(each, Gain)), None)
