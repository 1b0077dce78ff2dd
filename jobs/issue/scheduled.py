"""Issues the scheduled forecasts that are due."""

import logging
from datetime import datetime, timedelta

from ...catalog import bundled
from ...domain.dekads import DAY, midnight
from ...store import events, ledger
from ...store.connection import Store
from ...store.entries import Entries
from ...store.events import bundled_source
from ..context import Context, Errors
from ..ingest.coverage import Coverage
from .forecast_run import ForecastRun
from .replay import check_hindcasts, replay

log = logging.getLogger(__name__)


def issue_due(store: Store, context: Context) -> Errors:
    """Enters each forecast that is due and covered in the ledger once, however often this runs or is cut short."""
    now = context.clock()
    covered_to = Coverage(store, context.settings).by(now)
    if covered_to is None:
        return {}
    errors: Errors = {}
    if not ledger.marks(store):
        errors |= _start_record(store, context, covered_to, now)
    run = ForecastRun(store, context, covered_to)
    _issue(store, context, run, covered_to)
    errors |= check_hindcasts(store, context, run)
    return errors | run.errors


def _issue(store: Store, context: Context, run: ForecastRun, until: datetime) -> None:
    """Appends each forecaster's forecasts after its mark, and moves the mark past those that were made."""
    marks = ledger.marks(store)
    newest_mark = max(marks.values(), default=until)  # where a method that is new begins
    entries = Entries(run.provenance)
    for forecaster in run.forecasters:
        mark = marks.get(forecaster.name, newest_mark)
        last_added = run.add_forecasts(entries, forecaster, forecaster.starts(mark + timedelta.resolution, until))
        if run.has_failed(forecaster):
            marks[forecaster.name] = last_added or mark
        else:
            marks[forecaster.name] = max(mark, until)
    with store.transaction():
        issued = ledger.append(store, entries, events.latest_time(store, context.clock()))
        ledger.set_marks(store, marks)
        run.keep_year_cache()
    if issued:
        latest = max(row["as_of"] for row in entries.rows)
        log.info("Issued %d forecasts and outlooks, up to %s", len(issued), latest.date())


def _start_record(store: Store, context: Context, covered_to: datetime, now: datetime) -> Errors:
    """Hindcasts the past in a folder's first cycle. Every forecast after that is live."""
    first = midnight(context.settings.replay.start)
    live_from = min(covered_to, now - DAY)
    if bundled_source(store):
        live_from = min(live_from, bundled.COVERED_TO)
    last = max(live_from, first - timedelta.resolution)
    return replay(store, context, first, last, starts_record=True)
