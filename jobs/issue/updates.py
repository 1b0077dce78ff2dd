"""Issues the updates and the aftershock forecasts that are due between two dekads."""

import logging
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import cast

from ...domain.dekads import DAY
from ...domain.details.aftershock import AftershockDetail
from ...domain.details.update import UpdateDetail
from ...domain.forecast import Forecast
from ...domain.settings import Settings
from ...methods.aftershock import forecaster as aftershock
from ...methods.aftershock.timetable import Standing, due_since
from ...methods.update import forecaster as update
from ...methods.update.changes import leading_change
from ...store import events, ledger, updates
from ...store.connection import Store
from ...store.entries import Entries, Entry, NewEntry, Provenance, Slot
from ...store.updates import AFTERSHOCK, BASE_MAP, UPDATE, Mark
from ..context import Context, Errors
from ..ingest.coverage import Coverage
from ..score.aftershocks import score_aftershock_hindcasts, score_live_aftershocks
from ..score.updates import score_live_updates, score_update_hindcasts
from .forecast_run import isolated, provenance_of
from .setup import Setup, program
from .update_models import UpdateModels

log = logging.getLogger(__name__)

_NEXT_DUE = "next forecast"
_SILENCE = DAY  # after so long without word from any source, nothing is issued


def issue_updates(store: Store, context: Context) -> Errors:
    """Issues what is due, and then brings the scores up to date. A repeat issues nothing more.

    A forecast's window opens when it is issued. So a catch-up issues one forecast for the present, and none for
    the times that it missed.
    """
    settings = context.settings
    models = UpdateModels.of_store(store, settings)
    now = events.latest_time(store, context.clock())
    heard = Coverage(store, settings).heard_until
    errors: Errors = {}
    next_due = None
    if _is_silent(models, heard, now):
        if settings.aftershocks.enabled and models.aftershocks.open_sequences(now):
            next_due = now + _SILENCE / 4
    else:
        issuer = _Issuer(context, models, now)
        if settings.updates.enabled and settings.methods.gain.enabled:
            with isolated(UPDATE, errors):
                issuer.issue_update()
        if settings.aftershocks.enabled:
            with isolated(AFTERSHOCK, errors):
                next_due = issuer.issue_aftershock_forecasts(heard)
    if errors:
        next_due = now + timedelta(minutes=settings.service.retry_minutes)
    with store.transaction():
        updates.set_mark(store, _NEXT_DUE, Mark("", next_due))
    return errors | _score(models, context)


def next_update_due(store: Store, settings: Settings) -> datetime | None:
    """When `issue_updates` will next have work if no earthquake is reported, as its last call found."""
    is_enabled = settings.updates.enabled or settings.aftershocks.enabled
    return updates.mark(store, _NEXT_DUE).moment if is_enabled else None


def score_updates(store: Store, context: Context) -> Errors:
    """Scores the live forecasts, and makes the hindcasts anew. Each part is skipped if its inputs are unchanged."""
    return _score(UpdateModels.of_store(store, context.settings), context)


def _is_silent(models: UpdateModels, heard: datetime | None, now: datetime) -> bool:
    """Whether no source has lately been heard from, nor has reported an earthquake in or near the study area."""
    since = now - _SILENCE
    return (heard is None or heard < since) and not len(models.aftershocks.events.between(since, now))


def _score(models: UpdateModels, context: Context) -> Errors:
    errors: Errors = {}
    covered_to = Coverage(models.store, context.settings).by(context.clock()) or datetime.min
    parts = {
        "update scores": score_live_updates,
        "aftershock scores": score_live_aftershocks,
        "update hindcasts": score_update_hindcasts,
        "aftershock hindcasts": score_aftershock_hindcasts,
    }
    for name, part in parts.items():
        context.progress.beat()
        with isolated(name, errors):
            part(models, context, covered_to)
    updates.keep_fits(models.store, program(), models.fits)
    return errors


@dataclass(frozen=True)
class _Issuer:
    """Issues live forecasts from what is known `now`."""

    context: Context
    models: UpdateModels
    now: datetime

    def issue_update(self) -> None:
        """Issues an update if an earthquake that matters is new, much revised or gone since the standing one."""
        models, store, settings = self.models, self.models.store, self.context.settings
        base = updates.latest_map(store, settings.study_area.name, self.now)
        if base is None or base["window_end"] <= self.now:
            return
        standing = updates.latest_update(store, self.now)
        detail = UpdateDetail.model_validate_json(standing["detail"]) if standing else None
        used = detail.triggers if detail and detail.dekad_forecast_id == base["forecast_id"] else []
        triggers = models.triggers(base, self.now)
        change = leading_change(
            used=used,
            present=triggers.listed(),
            listed_ids=models.catalog.event_id,
            dekad_start=base["window_start"],
            now=self.now,
            settings=settings.updates,
        )
        if change is None:
            return
        if base["mode"] == "hindcast":
            base = self._copy_into_ledger(base)
        dekad_map = models.dekad_map(base)
        forecast = models.updater(dekad_map.dekad.grid).forecast(dekad_map, triggers, self.now, change.reason)
        self._append(UPDATE, update.VERSION, forecast, subject=change.event_id, due_at=change.due_at)

    def issue_aftershock_forecasts(self, heard: datetime | None) -> datetime | None:
        """Issues a forecast for each open sequence that is due one. Gives the time of the next scheduled one."""
        store, settings, forecaster = self.models.store, self.context.settings, self.models.aftershocks
        sequences = forecaster.open_sequences(self.now)
        if not sequences:
            return None
        latest = updates.latest_aftershock_forecasts(store, sequences[0].main_shock.time - DAY, self.now)
        listed_to = forecaster.listed_to(self.now, heard)
        next_times = []
        for sequence in sequences:
            entry = latest.get(sequence.main_shock.event_id)
            standing = None
            if entry:
                standing = Standing(entry["as_of"], AftershockDetail.model_validate_json(entry["detail"]))
            due_at = due_since(sequence, standing, self.now, settings)
            if due_at:
                standing = Standing(self.now, forecaster.forecast(sequence, self.now, listed_to))
                forecast = aftershock.ledger_forecast(standing.detail, self.now)
                self._append(AFTERSHOCK, aftershock.VERSION, forecast, sequence.main_shock.event_id, due_at)
            if standing:
                next_times.append(standing.next_due(settings.aftershocks))
        return min(filter(None, next_times), default=None)

    def _append(self, kind: str, version: int, forecast: Forecast, subject: str, due_at: datetime | None) -> None:
        store, settings = self.models.store, self.context.settings
        slot = Slot(
            method=kind,
            region=settings.study_area.name,
            as_of=self.now,
            version=str(version),
            catalog_digest=self.models.catalog.digest_before(self.now),
            kind=kind,
            subject=subject,
            due_at=due_at,
        )
        with store.transaction():
            entries = Entries(provenance_of(store, Setup(settings, maps=[])))
            entries.add(slot, forecast)
            (forecast_id,) = ledger.append(store, entries, events.latest_time(store, self.context.clock()))
        log.info("Issued %s", forecast_id)

    def _copy_into_ledger(self, hindcast: Entry) -> Entry:
        """The dekad in which the daemon first ran has only a hindcast, which a replay may replace."""
        store = self.models.store
        entries = Entries(Provenance(hindcast["setup_id"], hindcast["program"], hindcast["catalog_state"]))
        draft = {name: value for name, value in hindcast.items() if name in NewEntry.__annotations__}
        entries.rows.append(cast(NewEntry, draft | {"kind": BASE_MAP}))
        with store.transaction():
            (forecast_id,) = ledger.append(store, entries, self.now)
        return updates.live_entry(store, forecast_id)
