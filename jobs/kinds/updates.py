"""The updates of the combined forecast between two dekads."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from ...domain.dekads import Schedule
from ...domain.details.rate import Listing
from ...domain.details.update import UpdateDetail
from ...domain.errors import QuakecastError
from ...domain.forecast import Forecast
from ...domain.situation import UpdateReason
from ...methods.update import forecaster as update
from ...methods.update.changes import Change, leading_change
from ...store import updates
from ...store.entries import Entries, Entry
from ...store.scores import Scored
from ...store.updates import UPDATE
from ..context import Context
from ..ingest.coverage import Coverage
from ..issue import base_maps
from ..issue.sequences import open_sequences
from ..score import update_scores
from .kind import ForecastKind, Issue, Scoring


class Updates(ForecastKind):
    """An update's window opens when it is issued. So a catch-up issues one for the present, and none for the past."""

    names = (UPDATE,)
    error_name = "method update"
    follows_polls = True
    parts = update_scores.PARTS

    def issue(self, context: Context, now: datetime) -> Issue:
        """An update, if an earthquake that matters has changed, or a sequence is due a forecast."""
        models, settings, coverage = self.models, context.settings, Coverage(self.store, context.settings)
        is_enabled = settings.updates.enabled and settings.methods.gain.enabled
        if not is_enabled or models.is_silent(coverage.heard_until, now):
            return Issue()
        found = base_maps.latest(models, now)
        if found is None or not base_maps.is_standing(found, now, settings):
            return Issue()
        change = self._change(found, now)
        base = base_maps.in_ledger(models, context, found, now) if change else None
        if change is None or base is None:
            return Issue()
        entries = Entries(models.provenance)
        slot = models.unscheduled_slot(UPDATE, update.VERSION, now, change.event_id, change.due_at)
        entries.add(slot, self._forecast(base, now, coverage.listing(now), change.reason))
        return Issue(entries)

    def version(self, entry: Entry) -> str:
        """That of the updates' model."""
        return str(update.VERSION)

    def recompute(self, entry: Entry) -> Forecast:
        """Of the entry's detail it takes only the dekad's id, the reason, and how far the feeds had listed."""
        detail = UpdateDetail.model_validate_json(entry["detail"])
        if detail.listing is None:
            raise QuakecastError("it does not say how far the feeds had listed")
        base = updates.live_entry(self.store, detail.dekad_forecast_id)
        return self._forecast(base, entry["as_of"], detail.listing, detail.reason)

    def scorings(self, context: Context, covered_to: datetime) -> Iterator[Scoring]:
        """The live updates of each ended dekad, and the updates of every dekad that has a combined hindcast."""
        return update_scores.scorings(self.models, context, covered_to)

    def store_scores(self, context: Context, scored: Sequence[Scored]) -> None:
        """The gains sum up all the dekads."""
        super().store_scores(context, scored)
        update_scores.sum_up(self.store, context.settings, scored)

    def _forecast(self, base: Entry, as_of: datetime, listing: Listing, reason: UpdateReason) -> Forecast:
        """While the next dekad's forecast is due, an update reaches to the end of that dekad."""
        models = self.models
        end = base["window_end"] if as_of < base["window_end"] else Schedule.of(models.settings.schedule).next(as_of)
        present = models.present(models.dekad_map(base), as_of, listing)
        return update.forecast(present, listing, end, models.watched(base, as_of), reason)

    def _change(self, base: Entry, now: datetime) -> Change | None:
        """Why an update is due, if one is."""
        models, start = self.models, base["window_start"]
        standing, used, is_current = updates.latest_update(self.store, now), [], False
        if standing:
            detail = UpdateDetail.model_validate_json(standing["detail"])
            is_current = detail.dekad_forecast_id == base["forecast_id"] and detail.listing is not None
            used = detail.triggers
        watched = models.watched(base, now)
        if not is_current:
            watched_ids = {each.event_id for each in watched}
            used = [each for each in used if each.time >= start or each.event_id in watched_ids]
        if change := leading_change(used, watched, models.catalog.event_id, now, models.settings.updates):
            return change
        sequences = sorted(open_sequences(models, now), key=lambda each: -each.sequence.main_shock.ms)
        for each in sequences:
            main = each.sequence.main_shock
            if not is_current and main.time < start and (each.is_active or each.due_at):
                return Change(main.event_id, "carried", main.ms, due_at=max(start, base["issued_at"]))
            if each.due_at:
                return Change(main.event_id, "scheduled", main.ms, each.due_at)
        if standing and not is_current:
            return Change(standing["subject"] or "", "carried", 0, due_at=None)
        return None
