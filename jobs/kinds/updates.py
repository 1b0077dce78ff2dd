"""The updates of the combined forecast between two dekads."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from functools import partial
from typing import cast

from ...domain.dekads import Schedule
from ...domain.details.update import UpdateDetail
from ...domain.forecast import Forecast
from ...domain.geometry import Area
from ...domain.grid import Grid
from ...methods.update import forecaster as update
from ...methods.update.changes import leading_change
from ...methods.update.stretches import IssuedUpdate, Stretch, live_stretches
from ...methods.update.trials import score_stretches
from ...store import ledger, updates
from ...store.entries import Entries, Entry, NewEntry, Provenance
from ...store.records import RecordKey
from ...store.scores import Part, Rows
from ...store.updates import BASE_MAP, UPDATE
from ..context import Context
from ..ingest.coverage import Coverage
from .kind import ForecastKind, Issue, Scoring

_SCORES = Part("updates", ("update_gains", "update_targets"), keyed_by="mode")


class Updates(ForecastKind):
    """An update's window opens when it is issued. So a catch-up issues one for the present, and none for the past."""

    names = (UPDATE,)
    error_name = "method update"
    follows_polls = True
    parts = (_SCORES,)

    def issue(self, context: Context, now: datetime) -> Issue:
        """An update, if an earthquake that matters is new, much revised or gone since the standing one."""
        models, store, settings = self.models, self.store, context.settings
        is_enabled = settings.updates.enabled and settings.methods.gain.enabled
        if not is_enabled or models.is_silent(Coverage(store, settings).heard_until, now):
            return Issue()
        base = updates.latest_map(store, settings.study_area.name, now)
        if base is None or base["window_end"] <= now:
            return Issue()
        standing = updates.latest_update(store, now)
        detail = UpdateDetail.model_validate_json(standing["detail"]) if standing else None
        used = detail.triggers if detail and detail.dekad_forecast_id == base["forecast_id"] else []
        triggers = models.triggers(base, now)
        change = leading_change(
            used=used,
            present=triggers.listed(),
            listed_ids=models.catalog.event_id,
            dekad_start=base["window_start"],
            now=now,
            settings=settings.updates,
        )
        if change is None:
            return Issue()
        if base["mode"] == "hindcast":
            base = self._copy_into_ledger(base, now)
        dekad_map = models.dekad_map(base)
        forecast = models.updater(dekad_map.dekad.grid).forecast(dekad_map, triggers, now, change.reason)
        entries = Entries(models.provenance)
        entries.add(models.unscheduled_slot(UPDATE, update.VERSION, now, change.event_id, change.due_at), forecast)
        return Issue(entries)

    def version(self, entry: Entry) -> str:
        """That of the updates' model."""
        return str(update.VERSION)

    def recompute(self, entry: Entry) -> Forecast:
        """Of the entry's detail it takes only the dekad's id and the reason."""
        models, detail = self.models, UpdateDetail.model_validate_json(entry["detail"])
        base = updates.live_entry(self.store, detail.dekad_forecast_id)
        dekad_map = models.dekad_map(base)
        triggers = models.triggers(base, entry["as_of"])
        return models.updater(dekad_map.dekad.grid).forecast(dekad_map, triggers, entry["as_of"], detail.reason)

    def scorings(self, context: Context, covered_to: datetime) -> Iterator[Scoring]:
        """The live updates up to the last ended dekad, and the updates of every dekad that has a combined hindcast."""
        if first := updates.first_issued_at(self.store, UPDATE):
            ended = [entry for entry in updates.live_maps(self.store) if first < entry["window_end"] <= covered_to]
            yield Scoring(
                name="update scores",
                part=_SCORES,
                key=RecordKey(UPDATE, "", "live"),
                inputs=lambda until: (self.models.local_inputs(until), len(ended)),
                work=partial(self._score_live, context, first, ended),
            )
        if span := updates.hindcast_span(self.store):
            end = min(Schedule.of(context.settings.schedule).next(span[1]), covered_to)
            yield Scoring(
                name="update hindcasts",
                part=_SCORES,
                key=RecordKey(UPDATE, "", "hindcast"),
                inputs=lambda until: (self.models.local_inputs(until), span),
                work=partial(self._hindcast, context, end),
            )

    def _score_live(self, context: Context, first: datetime, ended: list[Entry]) -> tuple[Mapping[str, Rows], datetime]:
        by_dekad = defaultdict(list)
        for entry in ledger.unscheduled(self.store, UPDATE):
            detail = UpdateDetail.model_validate_json(entry["detail"])
            by_dekad[detail.dekad_forecast_id].append(IssuedUpdate(entry["mode"], entry["issued_at"], detail))
        stretches: list[Stretch] = []
        for entry in ended:
            # After a change of schedule two dekads may overlap. No time counts twice.
            unscored_from = stretches[-1].end if stretches else first
            stretches += live_stretches(self.models.dekad(entry), by_dekad[entry["forecast_id"]], unscored_from)
        return self._scores(context, stretches, [None]), ended[-1]["window_end"] if ended else first

    def _hindcast(self, context: Context, until: datetime) -> tuple[Mapping[str, Rows], datetime]:
        settings, stretches = context.settings, []
        if settings.updates.enabled and settings.methods.gain.enabled:
            grid = Grid.over(Area.of("study_area", settings), settings.methods.gain.cell_degrees)
            updater = self.models.updater(grid)
            for entry in context.progress.track(updates.hindcast_maps(self.store, grid.grid_id, until), "updates"):
                dekad = self.models.dekad(entry).in_brief()
                kernel, triggers = updater.kernel(dekad.start.year), updater.triggers(dekad.start, dekad.end)
                stretches.append(Stretch(dekad, "hindcast", dekad.start, dekad.end, kernel, triggers))
        return self._scores(context, stretches, settings.updates.latencies_hours), until

    def _scores(
        self, context: Context, stretches: list[Stretch], latencies_hours: Sequence[float | None]
    ) -> Mapping[str, Rows]:
        stored_rates = partial(updates.rates_in_cells, self.store)
        return score_stretches(self.models.catalog, context.settings, stretches, latencies_hours, stored_rates)

    def _copy_into_ledger(self, hindcast: Entry, now: datetime) -> Entry:
        """The dekad in which the daemon first ran has only a hindcast, which a replay may replace."""
        entries = Entries(Provenance(hindcast["setup_id"], hindcast["program"], hindcast["catalog_state"]))
        columns = {name: value for name, value in hindcast.items() if name in NewEntry.__annotations__}
        entries.rows.append(cast(NewEntry, columns | {"kind": BASE_MAP}))
        with self.store.transaction():
            (forecast_id,) = ledger.append(self.store, entries, now)
        return updates.live_entry(self.store, forecast_id)
