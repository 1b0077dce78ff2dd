"""The aftershock forecasts of each strong earthquake."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import lru_cache, partial

from ...domain.dekads import DAY, Schedule, new_year
from ...domain.details.aftershock import AftershockDetail
from ...domain.details.rate import Listing
from ...domain.errors import QuakecastError
from ...domain.forecast import Forecast
from ...methods.aftershock import forecaster as aftershock
from ...methods.aftershock.hindcasts import hindcasts
from ...methods.aftershock.outcomes import IssuedForecast, forecast_rows, with_count_probabilities
from ...methods.aftershock.sequences import Sequence as ShockSequence
from ...methods.aftershock.timetable import Standing
from ...methods.rate.rate import Background
from ...scoring.aftershocks import aftershock_scores
from ...store import ledger, scores, updates
from ...store.entries import Entries, Entry
from ...store.records import RecordKey
from ...store.scores import Part, Rows, Scored
from ...store.updates import AFTERSHOCK
from ..context import Context
from ..ingest.coverage import Coverage
from ..issue import base_maps
from ..issue.models import SILENCE
from ..issue.sequences import open_sequences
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
        """A forecast for each open sequence that is due one.

        The active sequences are all forecast whenever one is, or an update is issued, so that a page's figures agree.
        """
        models, settings, coverage = self.models, context.settings, Coverage(self.store, context.settings)
        sequences = open_sequences(models, now)
        if not sequences:
            return Issue()
        if models.is_silent(coverage.heard_until, now):
            return Issue(next_due=now + SILENCE / 4)
        update = updates.latest_update(self.store, now)
        is_any_due = any(each.due_at for each in sequences)
        entries, next_times, base, listing = None, [], None, coverage.listing(now)
        for each in sequences:
            standing, main = each.standing, each.sequence.main_shock
            is_behind = standing is not None and update is not None and standing.as_of < update["as_of"]
            if each.due_at or (each.is_active and (is_any_due or is_behind)):
                base = base or self._base(context, now)
                standing = Standing(now, self._forecast(each.sequence, now, listing, base))
                slot = models.unscheduled_slot(AFTERSHOCK, aftershock.VERSION, now, main.event_id, each.due_at)
                entries = entries or Entries(models.provenance)
                entries.add(slot, aftershock.ledger_forecast(standing.detail, now))
            if standing:
                next_times.append(standing.next_due(settings.aftershocks))
        return Issue(entries, next_due=min(filter(None, next_times), default=None))

    def version(self, entry: Entry) -> str:
        """That of the aftershock model."""
        return str(aftershock.VERSION)

    def recompute(self, entry: Entry) -> Forecast:
        """Of the entry's detail it takes only the dekad's id, and how far the feeds had listed."""
        as_of, detail = entry["as_of"], AftershockDetail.model_validate_json(entry["detail"])
        base = updates.live_entry(self.store, detail.dekad_forecast_id) if detail.dekad_forecast_id else None
        for sequence in self.models.sequences.open_at(as_of):
            if sequence.main_shock.event_id == entry["subject"] and detail.listing:
                return aftershock.ledger_forecast(self._forecast(sequence, as_of, detail.listing, base), as_of)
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
                inputs=lambda until: (self.models.local_inputs(until), span, last),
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

    def _base(self, context: Context, now: datetime) -> Entry | None:
        """The latest combined forecast, however old: its fitted values are better than the generic ones."""
        found = base_maps.latest(self.models, now) if context.settings.methods.gain.enabled else None
        return found and base_maps.in_ledger(self.models, context, found, now)

    def _forecast(
        self, sequence: ShockSequence, as_of: datetime, listing: Listing, base: Entry | None
    ) -> AftershockDetail:
        models = self.models
        background = models.backgrounds([base])[0] if base else models.generic_background(as_of)
        forecaster = aftershock.AftershockForecaster(sequence, models.sequences.events, models.settings)
        rate = models.rate(background, as_of, listing)
        return forecaster.forecast(sequence, as_of, rate, listing, base["forecast_id"] if base else None)

    def _list_live(self, year: int, covered_to: datetime) -> tuple[Mapping[str, Rows], datetime]:
        """Each forecast counts by its own circle, sizes and windows, even if its main shock is gone."""
        crustal = self.models.catalog.crustal(self.models.settings.magnitudes.crustal_depth_km)
        rows = []
        for entry in ledger.unscheduled(self.store, AFTERSHOCK, new_year(year), new_year(year + 1)):
            detail = AftershockDetail.model_validate_json(entry["detail"])
            issued = IssuedForecast(entry["forecast_id"], entry["mode"], entry["as_of"], entry["issued_at"], detail)
            rows += forecast_rows(issued, crustal, covered_to)
        return {"aftershock_live": with_count_probabilities(rows)}, max(row["window_end"] for row in rows)

    def _hindcast(
        self, context: Context, first: datetime, last: datetime, covered_to: datetime
    ) -> tuple[Mapping[str, Rows], datetime]:
        """Windows that are still open are left out."""
        settings, models, sequences = context.settings, self.models, self.models.sequences
        until = min(last + settings.aftershocks.windows_days[-1] * DAY, covered_to)
        background_at, rows = self._hindcast_backgrounds(), []
        for sequence in sequences.all if settings.aftershocks.enabled else ():
            context.progress.beat()
            main = sequence.main_shock
            if main.time < first:
                continue
            for each in hindcasts(sequence, sequences, models.all_triggers, background_at, settings, min(last, until)):
                forecast_id = updates.hindcast_id(AFTERSHOCK, settings.study_area.name, each.as_of, main.event_id)
                issued = IssuedForecast(forecast_id, "hindcast", each.as_of, credit_from=each.as_of, detail=each.detail)
                rows += [row for row in forecast_rows(issued, sequences.events, until) if row["observed"] is not None]
        return {"aftershock_hindcasts": with_count_probabilities(rows)}, until

    def _hindcast_backgrounds(self) -> Callable[[datetime], Background]:
        """The background of the latest combined hindcast at any time. They are loaded a year at a time."""
        models, settings = self.models, self.models.settings
        maps = updates.hindcast_maps(self.store, settings.study_area.name) if settings.methods.gain.enabled else []
        starts = [entry["window_start"] for entry in maps]

        @lru_cache(maxsize=2)
        def of_year(year: int) -> dict[datetime, Background]:
            own = [entry for entry in maps if entry["window_start"].year == year]
            return {background.start: background for background in models.backgrounds(own)}

        def background_at(moment: datetime) -> Background:
            begun = bisect_right(starts, moment)
            return of_year(starts[begun - 1].year)[starts[begun - 1]] if begun else models.generic_background(moment)

        return background_at
