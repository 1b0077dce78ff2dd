"""Replays the past: makes the hindcasts, and says when they are no longer those of the present model."""

import json
import logging
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from ...catalog import bundled
from ...domain.dekads import DAY, midnight, to_day
from ...domain.errors import QuakecastError
from ...domain.forecast import ReplayDue
from ...domain.limits import check_replay
from ...domain.record import Record
from ...methods import Forecaster
from ...scoring.alarms import Trial
from ...store import compaction, events, hindcasts, ledger, scores
from ...store.connection import Store
from ..context import Context, Errors, isolated
from .forecast_run import MAPS_ERROR, ForecastRun
from .setup import Setup, program

log = logging.getLogger(__name__)

_SHARED_SETTINGS = ("magnitudes", "schedule", "study_area", "zones")  # those that every method may read
_RATE_SETTINGS = {  # those that the combined forecast reads from other blocks
    "updates": ("learn_ms", "generic", "prior_spread"),
    "aftershocks": (
        "radius_ruptures",
        "radius_km",
        "count_ms",
        "max_days",
        "listing_hours",
        "slow_listing_ms",
        "slow_listing_hours",
    ),
}


def replay(store: Store, context: Context, first: datetime, last: datetime, starts_record: bool = False) -> Errors:
    """Hindcasts everything from `first` to `last`, which the catalogue must cover.

    With `starts_record`, live forecasts are due from `last` on.
    """
    check_replay(context.settings, first, last)
    log.info("Replaying %s to %s", first.date(), last.date())
    run = ForecastRun(store, context, last)
    if MAPS_ERROR in run.errors:
        raise QuakecastError(f"{run.errors[MAPS_ERROR]} Nothing was replayed.")
    earliest = hindcasts.first_start(store)
    with store.limited_memory(), store.transaction():
        hindcasts.remove(store, first, last)
        issued_at = context.clock()
        made = 0
        for forecaster in run.forecasters:
            for entries in run.batches(forecaster, forecaster.starts(first, last)):
                hindcasts.add(store, entries, issued_at)
                made += len(entries.rows)
        hindcasts.remove_unused_parts(store)
        if made and (earliest is None or first <= earliest):
            scores.rewrite(store, "training_fits", list(_training_fits(run, first, context)))
        if starts_record:
            ledger.set_marks(store, {forecaster.name: last for forecaster in run.forecasters})
        run.keep_year_cache()
        hindcasts.set_replays_due(store, replays_due(store, run))
    if earliest is not None:
        compaction.compact(store)
    return run.errors


def start_record(store: Store, context: Context, covered_to: datetime) -> Errors:
    """Hindcasts the past in a folder's first cycle that has coverage. Every forecast after that is live."""
    first = midnight(context.settings.replay.start)
    live_from = min(covered_to, context.clock() - DAY)
    if events.bundled_source(store):
        live_from = min(live_from, bundled.COVERED_TO)
    last = max(live_from, first - timedelta.resolution)
    return replay(store, context, first, last, starts_record=True)


def _training_fits(run: ForecastRun, until: datetime, context: Context) -> Iterator[dict[str, Any]]:
    """For each method that is fitted, its scores on the years that it was fitted on at `until`."""
    for forecaster in run.forecasters:
        context.progress.beat()
        with isolated(f"method {forecaster.name}", run.errors):
            fitted = forecaster.in_training(until)
            if any(each.verdict != "undecided" for each in fitted):
                yield {
                    "method": forecaster.method,
                    "region": forecaster.region,
                    "trained_from": fitted[0].window_start,
                    "trained_to": min(fitted[-1].window_end, until),
                    **Trial(Record.of(fitted), forecaster.targets, to_day(until)).counts(),
                }


def check_hindcasts(store: Store, context: Context, run: ForecastRun) -> Errors:
    """Sees to it that the record shown is that of the model that runs, or that everyone is told that it is not.

    An upgrade that changes a method or a default is followed by a replay at once, since the operator chose nothing
    and may not be watching. After a change of settings the replay is left to the operator, who may be trying them.
    """
    if MAPS_ERROR in run.errors:
        return {}
    due = replays_due(store, run)
    with store.transaction():
        hindcasts.set_replays_due(store, due)
    errors: Errors = {}
    if hindcasts.last_program(store) != program():
        if due:
            log.info("quakecast was upgraded, and the hindcasts are of the earlier model")
            errors = replay(store, context, due[0].first, due[0].last)
            _hindcast_new_methods(store, context, run, [each for each in due if each.reason == "missing"])
        with store.transaction():
            hindcasts.set_last_program(store, program())
    if due := hindcasts.replays_due(store):
        names = ", ".join(f"{each.method}:{each.region}" for each in due)
        log.warning(
            "A replay is due: the hindcasts of %s are not of the present model. Run `%s`.", names, due[0].command
        )
    return errors


def _hindcast_new_methods(store: Store, context: Context, run: ForecastRun, new: list[ReplayDue]) -> None:
    """Continues the hindcasts of methods that an upgrade brought, up to their first live forecast.

    A yearly method would otherwise have nothing to show until the next 1 January.
    """
    first_live = ledger.first_times(store)
    with store.limited_memory(), store.transaction():
        for due in new:
            place = due.method, due.region
            forecaster = next(each for each in run.forecasters if (each.method, each.region) == place)
            starts = forecaster.starts(due.last + timedelta.resolution, run.until)
            before_live = [start for start in starts if start < first_live.get(place, datetime.max)]
            for entries in run.batches(forecaster, before_live):
                hindcasts.add(store, entries, context.clock())


def replays_due(store: Store, run: ForecastRun) -> list[ReplayDue]:
    """The forecasters of the run whose stored hindcasts are not the ones that it would make. All share one span."""
    batches = hindcasts.batches(store)
    if not batches:
        return []
    first = min(batch.first for batch in batches)
    last = max(batch.last for batch in batches)
    other_ids = {batch.setup_id for batch in batches} - {run.provenance.setup_id}
    stored = ledger.setups(store) if other_ids else {}
    other_setups = {setup_id: Setup.loads(*stored[setup_id]) for setup_id in other_ids}

    due = []
    for forecaster in run.forecasters:
        if forecaster.provisional:
            continue
        own = [batch for batch in batches if (batch.method, batch.region) == (forecaster.method, forecaster.region)]
        used_setups = [other_setups[batch.setup_id] for batch in own if batch.setup_id in other_setups]
        if not own and forecaster.starts(first, last):
            reason = "missing"
        elif any(batch.version != forecaster.full_version for batch in own):
            reason = "version"
        elif any(_inputs(forecaster, setup) != _inputs(forecaster, run.setup) for setup in used_setups):
            reason = "settings"
        else:
            continue
        due.append(ReplayDue(forecaster.method, forecaster.region, reason, first, last))
    return due


def _inputs(forecaster: Forecaster, setup: Setup) -> Any:
    """The part of a setup that a forecaster's results depend on, without the labels."""
    settings = _without_labels(json.loads(setup.model_settings.stored_json()))
    shared = [settings[block] for block in _SHARED_SETTINGS]
    methods = {each.method: settings["methods"][each.method] for each in _with_all_it_uses(forecaster)}
    if not forecaster.uses:
        return shared, methods
    enabled = [name for name, block in settings["methods"].items() if block["enabled"]]
    rate = [settings[block][key] for block, keys in _RATE_SETTINGS.items() for key in keys]
    return shared, methods, enabled, setup.maps, rate


def _with_all_it_uses(forecaster: Forecaster) -> Iterator[Forecaster]:
    yield forecaster
    for used in forecaster.uses:
        yield from _with_all_it_uses(used)


def _without_labels(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_labels(part) for key, part in value.items() if key != "label"}
    if isinstance(value, list):
        return [_without_labels(part) for part in value]
    return value
