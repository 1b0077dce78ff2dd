"""Scores the updates: the live ones a dekad at a time, and the hindcasts all together."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import groupby

from ...domain.dekads import DAY, Schedule
from ...domain.details.update import UpdateDetail
from ...domain.places import places_inside
from ...domain.settings import Settings
from ...methods.rate.rate import Rate
from ...methods.update.circles import CircleHindcasts
from ...methods.update.dekad import StoredDekad
from ...methods.update.hindcasts import RAPID_LATENCY_HOURS, add_hindcasts, runs_of_one_fit
from ...methods.update.stretches import IssuedUpdate, add_live_dekad
from ...methods.update.trials import Trials
from ...scoring.updates import update_gains
from ...store import ledger, scores, updates
from ...store.connection import Store
from ...store.entries import Entry
from ...store.records import RecordKey
from ...store.scores import Part, Rows, Scored
from ...store.updates import UPDATE
from ..context import Context
from ..issue.models import Models
from ..kinds.kind import Scoring

_GAINS = Part("updates", ("update_targets", "update_totals"), keyed_by="dekad")
_CIRCLES = Part("circles", ("circle_scores",), keyed_by="mode")
PARTS = (_GAINS, _CIRCLES)

_Work = tuple[Mapping[str, Rows], datetime]


@dataclass(frozen=True)
class _LiveMap:
    """A live combined forecast, and the time in which it and its updates count. No time counts twice."""

    entry: Entry
    first: datetime
    last: datetime


@dataclass(frozen=True)
class _Run:
    """Consecutive combined hindcasts that share one fit."""

    maps: list[Entry]
    dekads: list[StoredDekad]


def scorings(models: Models, context: Context, covered_to: datetime) -> Iterator[Scoring]:
    """One for each ended live dekad since the first update, and two for the hindcasts."""
    settings, store = context.settings, models.store
    for start, group in groupby(_ended_live_maps(store, covered_to), lambda each: each.entry["window_start"]):
        maps, since = list(group), start - settings.scoring.first_shock_days * DAY
        times = [(each.first, each.last) for each in maps]
        yield Scoring(
            name="update scores",
            part=_GAINS,
            key=RecordKey(UPDATE, f"{start:%Y-%m-%d}", "live"),
            inputs=lambda until, since=since, times=times: (models.local_inputs(until, since), times),
            work=partial(_score_live, models, context, maps),
        )
    span = updates.hindcast_span(store)
    if span and settings.updates.enabled and settings.methods.gain.enabled:
        for part, work, places in ((_GAINS, _hindcast_gains, []), (_CIRCLES, _hindcast_circles, settings.places)):
            yield Scoring(
                name="update hindcasts",
                part=part,
                key=RecordKey(UPDATE, "", "hindcast"),
                inputs=lambda until, places=places: (
                    models.local_inputs(until),
                    Schedule.of(settings.schedule).current(until),
                    span,
                    places,
                ),
                work=partial(work, models, context, covered_to),
            )


def sum_up(store: Store, settings: Settings, scored: Sequence[Scored]) -> None:
    """Brings `update_gains` and `fine_gains` up to date, unless every score was kept."""
    if all(each.unchanged and not each.inputs for each in scored if each.part is _GAINS):
        return
    targets, totals = scores.read_table(store, "update_targets"), scores.read_table(store, "update_totals")
    is_asked_for = totals["latency_hours"].isna() | totals["latency_hours"].isin(settings.updates.latencies_hours)
    scores.rewrite(store, "update_gains", update_gains(targets, totals.loc[is_asked_for]))
    scores.rewrite(store, "fine_gains", update_gains(targets, totals, fine=True))


def _ended_live_maps(store: Store, covered_to: datetime) -> Iterator[_LiveMap]:
    """A map gives way to the next one when that is issued, as after a change of schedule or of model."""
    first = updates.first_issued_at(store, UPDATE)
    maps = updates.live_maps(store) if first else []
    for entry, following in zip(maps, [*maps[1:], None], strict=False):
        last = entry["window_end"]
        if following:
            last = min(last, max(following["window_start"], following["issued_at"]))
        if first and first < last and entry["window_end"] <= covered_to:
            yield _LiveMap(entry, first, last)


def _score_live(models: Models, context: Context, maps: list[_LiveMap]) -> _Work:
    start, end = maps[0].entry["window_start"], max(each.entry["window_end"] for each in maps)
    by_map = defaultdict(list)
    for entry in ledger.unscheduled(models.store, UPDATE, start, end):
        detail = UpdateDetail.model_validate_json(entry["detail"])
        rate = partial(_rate_behind, models, context, entry, detail)
        by_map[detail.dekad_forecast_id].append(IssuedUpdate(entry["mode"], entry["issued_at"], detail, rate))
    trials = _trials(models, context)
    for each in maps:
        add_live_dekad(trials, models.dekad(each.entry), by_map[each.entry["forecast_id"]], each.first, each.last)
    return trials.tables(), end


def _rate_behind(models: Models, context: Context, entry: Entry, detail: UpdateDetail) -> Rate:
    assert detail.listing is not None  # it is not of version 1
    context.progress.beat()
    (background,) = models.backgrounds([updates.live_entry(models.store, detail.dekad_forecast_id)])
    return models.behind(entry).rate(background, entry["as_of"], detail.listing)


def _hindcast_gains(models: Models, context: Context, covered_to: datetime) -> _Work:
    latencies_hours = sorted({RAPID_LATENCY_HOURS, *context.settings.updates.latencies_hours})
    trials, (runs, end) = _trials(models, context), _hindcast_runs(models, covered_to)
    if dekads := [dekad for run in runs for dekad in run.dekads if dekad.grid is runs[0].dekads[0].grid]:
        trials.rates_where_struck(dekads, dekads[0].start, dekads[-1].end)
    for run in context.progress.track(runs, "updates"):
        add_hindcasts(trials, run.dekads, models.backgrounds(run.maps), models.all_triggers, latencies_hours)
    return trials.tables(), end


def _hindcast_circles(models: Models, context: Context, covered_to: datetime) -> _Work:
    settings, sequences = context.settings, models.sequences
    circles = CircleHindcasts(
        crustal=models.catalog.crustal(settings.magnitudes.crustal_depth_km),
        triggers=models.all_triggers,
        places=places_inside(settings),
        main_shocks=[each.main_shock for each in sequences.all],
        listing_at=sequences.hindcast_listing,
    )
    runs, end = _hindcast_runs(models, covered_to)
    for run in context.progress.track(runs, "circles"):
        circles.add(models.backgrounds(run.maps), covered_to=runs[-1].dekads[-1].end)
    return {"circle_scores": circles.scores()}, end


def _hindcast_runs(models: Models, covered_to: datetime) -> tuple[list[_Run], datetime]:
    """The ended combined hindcasts in runs of one fit, and the end of the last hindcast, ended or not."""
    maps = updates.hindcast_maps(models.store, models.settings.study_area.name)
    ended = {entry["forecast_id"]: entry for entry in maps if entry["window_end"] <= covered_to}
    runs = runs_of_one_fit(models.dekad(entry) for entry in ended.values())
    end = maps[-1]["window_end"] if maps else datetime(1970, 1, 1)
    return [_Run([ended[dekad.forecast_id] for dekad in run], run) for run in runs], end


def _trials(models: Models, context: Context) -> Trials:
    return Trials(models.catalog, context.settings, partial(updates.rates_in_cells, models.store))
