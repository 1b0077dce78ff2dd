"""The aftershock forecasts of each strong earthquake."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from functools import partial

from ...domain.dekads import DAY, Schedule, new_year
from ...domain.details.aftershock import AftershockDetail
from ...domain.errors import QuakecastError
from ...domain.forecast import Forecast
from ...methods.aftershock import forecaster as aftershock
from ...methods.aftershock.outcomes import IssuedForecast, forecast_rows
from ...methods.aftershock.timetable import Standing, due_since
from ...scoring.aftershocks import aftershock_scores
from ...store import ledger, scores, updates
from ...store.entries import Entries, Entry
from ...store.records import RecordKey
from ...store.scores import Part, Rows, Scored
from ...store.updates import AFTERSHOCK
from ..context import Context
from ..ingest.coverage import Coverage
from ..issue.models import SILENCE
from .kind import ForecastKind, Issue, Scoring

_LIVE = Part("live aftershocks", ("aftershock_live",), keyed_by="year")
_HINDCASTS = Part("aftershock hindcasts", ("aftershock_hindcasts",), keyed_by="mode")


class Aftershocks(ForecastKind):
    """A forecast is issued for a new main shock, a new strong shock, and at widening intervals after them."""

    names = (AFTERSHOCK,)
    error_name = "method aftershock"
    follows_polls = True
    parts = (_LIVE, _HINDCASTS)

    def issue(self, context: Context, now: datetime) -> Issue:
        """A forecast for each open sequence that is due one."""
        models, settings, forecaster = self.models, context.settings, self.models.aftershocks
        sequences = forecaster.open_sequences(now) if settings.aftershocks.enabled else []
        if not sequences:
            return Issue()
        heard = Coverage(self.store, settings).heard_until
        if models.is_silent(heard, now):
            return Issue(next_due=now + SILENCE / 4)
        latest = updates.latest_aftershock_forecasts(self.store, sequences[0].main_shock.time - DAY, now)
        entries, next_times = None, []
        for sequence in sequences:
            event_id = sequence.main_shock.event_id
            standing = None
            if entry := latest.get(event_id):
                standing = Standing(entry["as_of"], AftershockDetail.model_validate_json(entry["detail"]))
            if due_at := due_since(sequence, standing, now, settings):
                standing = Standing(now, forecaster.forecast(sequence, now, forecaster.listed_to(now, heard)))
                slot = models.unscheduled_slot(AFTERSHOCK, aftershock.VERSION, now, event_id, due_at)
                entries = entries or Entries(models.provenance)
                entries.add(slot, aftershock.ledger_forecast(standing.detail, now))
            if standing:
                next_times.append(standing.next_due(settings.aftershocks))
        return Issue(entries, next_due=min(filter(None, next_times), default=None))

    def version(self, entry: Entry) -> str:
        """That of the aftershock model."""
        return str(aftershock.VERSION)

    def recompute(self, entry: Entry) -> Forecast:
        """Of the entry's detail it takes only the time up to which the feeds had been heard."""
        as_of, forecaster = entry["as_of"], self.models.aftershocks
        listed_to = min(AftershockDetail.model_validate_json(entry["detail"]).listed_to, as_of)
        for sequence in forecaster.open_sequences(as_of):
            if sequence.main_shock.event_id == entry["subject"]:
                return aftershock.ledger_forecast(forecaster.forecast(sequence, as_of, listed_to), as_of)
        raise QuakecastError(f"{entry['subject']} was no main shock at that time")

    def scorings(self, context: Context, covered_to: datetime) -> Iterator[Scoring]:
        """The live forecasts a year at a time, and every sequence in the time that the scheduled hindcasts span."""
        for year, count in updates.counts_by_year(self.store, AFTERSHOCK).items():
            yield Scoring(
                name="aftershock scores",
                part=_LIVE,
                key=RecordKey(AFTERSHOCK, str(year), "live"),
                inputs=lambda until, count=count: (self.models.local_inputs(until), until, count),
                work=partial(self._list_live, year, covered_to),
            )
        if span := updates.hindcast_span(self.store):
            first, last = span[0], Schedule.of(context.settings.schedule).next(span[1])
            yield Scoring(
                name="aftershock hindcasts",
                part=_HINDCASTS,
                key=RecordKey(AFTERSHOCK, "", "hindcast"),
                inputs=lambda until: (self.models.local_inputs(until), first, last),
                work=partial(self._hindcast, context, first, last, covered_to),
            )

    def store_scores(self, context: Context, scored: Sequence[Scored]) -> None:
        """The view `aftershock_scores` sums up the listed forecasts."""
        super().store_scores(context, scored)
        for each in scored:
            if each.inputs:
                (table,) = each.part.tables
                rows = scores.read_table(self.store, table)
                summary = aftershock_scores(rows, context.settings.aftershocks.hindcast_hours) if len(rows) else rows
                updates.replace_scores(self.store, "aftershock_scores", summary, hindcast=each.part is _HINDCASTS)

    def _list_live(self, year: int, covered_to: datetime) -> tuple[Mapping[str, Rows], datetime]:
        """Each forecast counts by its own circle, sizes and windows, even if its main shock is gone."""
        crustal = self.models.catalog.crustal(self.models.settings.magnitudes.crustal_depth_km)
        rows = []
        for entry in ledger.unscheduled(self.store, AFTERSHOCK, new_year(year), new_year(year + 1)):
            detail = AftershockDetail.model_validate_json(entry["detail"])
            issued = IssuedForecast(entry["forecast_id"], entry["mode"], entry["as_of"], entry["issued_at"], detail)
            rows += forecast_rows(issued, crustal, covered_to)
        return {"aftershock_live": rows}, max(row["window_end"] for row in rows)

    def _hindcast(
        self, context: Context, first: datetime, last: datetime, covered_to: datetime
    ) -> tuple[Mapping[str, Rows], datetime]:
        """Windows that are still open are left out."""
        settings, forecaster = context.settings, self.models.aftershocks
        until = min(last + settings.aftershocks.windows_days[-1] * DAY, covered_to)
        rows = []
        for as_of, detail in forecaster.hindcasts(first, min(last, until)) if settings.aftershocks.enabled else ():
            context.progress.beat()
            forecast_id = updates.hindcast_id(AFTERSHOCK, settings.study_area.name, as_of, detail.main_shock.event_id)
            issued = IssuedForecast(forecast_id, "hindcast", as_of, credit_from=as_of, detail=detail)
            rows += [row for row in forecast_rows(issued, forecaster.events, until) if row["observed"] is not None]
        return {"aftershock_hindcasts": rows}, until
