"""Gathers from the store what a bulletin and the archive's front page show. It only reads."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from ...bulletin.data.facts import Facts, History, Judged, RunningR, Scorecards, Tested
from ...catalog import bundled
from ...domain.configuration.load import stored_model_settings
from ...domain.dekads import DAY, Schedule
from ...domain.forecast import MethodRegion, Mode
from ...domain.history_rows import Edition
from ...domain.issued import DekadForecasts, ForecastInForce
from ...domain.places import PlaceProbabilities, places_inside
from ...domain.score_rows import key_of, record_key_of
from ...domain.settings import ModelSettings, Settings
from ...methods import method_regions
from ...methods.gain.stored import rate_map, round_places
from ...scoring.chance import standing
from ...scoring.r_score import running_r
from ...store import events, facts, hindcasts, ledger
from ...store.connection import Store
from ..context import Context
from ..ingest.coverage import Coverage
from .basemap import basemap

_INDEX_SPAN = 4 * 365 * DAY  # of the chart of an index
_MAP_SPAN = 90 * DAY  # of the earthquakes on the map
_HISTORY_SPAN = 10 * 365 * DAY  # of the archive's chart of the probability

_parsed_settings = lru_cache(maxsize=16)(stored_model_settings)


@dataclass(frozen=True)
class _ShownDekad:
    """The forecasts of one dekad in the bulletin's order, with the settings and labels that they were issued with."""

    forecasts: DekadForecasts
    issued_under: ModelSettings
    regions: list[MethodRegion]


def gather_facts(
    store: Store,
    context: Context,
    edition: Edition,
    earlier_edition: Edition | None,
    coverage: Coverage,
    recomputed: Sequence[ForecastInForce] = (),
) -> Facts:
    """What an edition shows. `earlier_edition` is the last of an earlier dekad.

    It holds no earthquake from the dekad's start on. A corrected edition shows `recomputed` forecasts in place of
    the issued ones.
    """
    settings, start, moment = context.settings, edition["dekad"], edition["rendered_at"]
    scorecards = _scorecards(store)
    shown = _shown_dekad(store, settings, start, scorecards)
    recomputed_by_id = {each.forecast_id: each for each in recomputed}
    dekad = DekadForecasts([recomputed_by_id.get(each.forecast_id, each) for each in shown.forecasts])
    schedule = Schedule.of(shown.issued_under.schedule)
    since = earlier_edition["dekad"] if earlier_edition else schedule.previous(start)
    earlier = DekadForecasts(facts.in_force(store, since))

    index, index_start = dekad.index or earlier.index, start - _INDEX_SPAN
    all_targets = facts.targets_between(store, min(since, index_start), start)
    index_targets = [each for each in all_targets if index and key_of(each) == index.key]
    targets = [each for each in all_targets if each["time"] >= since]
    switches = [switch for each in dekad.logical for switch in each.detail["switched_by"]]
    named = [*index_targets, *targets, *(event for switch in switches for event in switch["events"])]

    return Facts(
        edition=edition,
        issued_under=shown.issued_under,
        end=schedule.next(start),
        since=since,
        offline=context.offline,
        covered_to=_not_after(coverage.by(moment), moment),
        sources={source.name: _not_after(coverage.of_source(source), moment) for source in settings.sources},
        ledger_entries=ledger.head(store)[0] if edition["ledger_hash"] else 0,
        expected_regions=method_regions(settings),
        regions=shown.regions,
        dekad=dekad,
        earlier=earlier,
        near_places=_near_places(store, dekad, settings, shown.issued_under),
        rate_map=rate_map(dekad),
        index_series=facts.index_series(store, index, index_start, start) if index else [],
        index_targets=[each for each in index_targets if each["time"] >= index_start],
        events=facts.events_between(store, min(since, start - _MAP_SPAN), start),
        map_since=start - _MAP_SPAN,
        event_places=facts.places(store, [event["event_id"] for event in named]),
        targets=targets,
        false_alarms=facts.false_alarms_ended(store, since, start),
        outcome_changes=facts.outcome_changes(store, earlier_edition["last_change_id"] if earlier_edition else 0),
        scorecards=scorecards,
        size_scores=_judged(facts.size_scores(store), _replays_due(store)),
        skill_views=facts.skill_views(store),
        basemap=basemap(settings),
        fault_names=bundled.fault_names(),
    )


def gather_history(store: Store, settings: Settings, start: datetime) -> History:
    """What the archive's front page shows, when the newest bulletin is of the dekad that begins at `start`."""
    scorecards = _scorecards(store)
    shown = _shown_dekad(store, settings, start, scorecards)
    target_ms, probabilities, earthquakes = None, [], []
    if combined := shown.forecasts.combined:
        target_ms = combined.detail["chances"][0]["ms"]
        series = facts.probability_series(store, combined, start - _HISTORY_SPAN)
        probabilities = [each for each in series if each["ms"] == target_ms]
        targets = facts.targets_between(store, probabilities[0]["window_start"], combined.window_end)
        earthquakes = [each for each in targets if key_of(each) == combined.key]
    return History(
        issued_under=shown.issued_under,
        regions=shown.regions,
        target_ms=target_ms,
        probabilities=probabilities,
        earthquakes=earthquakes,
        scorecards=scorecards,
        running_r=_running_r(store, scorecards),
    )


def _not_after(covered_to: datetime | None, moment: datetime) -> datetime | None:
    """The page of a past moment does not claim the coverage that came later."""
    return covered_to and min(covered_to, moment)


def _replays_due(store: Store) -> set[tuple[str, str]]:
    """The methods and regions whose hindcasts are those of an earlier model."""
    return {(due.method, due.region) for due in hindcasts.replays_due(store) if due.reason != "missing"}


def _judged(rows: list[Tested], replays_due: set[tuple[str, str]]) -> list[Judged[Tested]]:
    return [Judged(row, standing(row, is_replay_due=key_of(row) in replays_due)) for row in rows]


def _scorecards(store: Store) -> Scorecards:
    replays_due = _replays_due(store)
    return Scorecards(
        present=_judged(facts.scorecard(store), replays_due),
        by_rule=_judged(facts.scorecard_by_rule(store), replays_due),
    )


def _running_r(store: Store, scorecards: Scorecards) -> dict[tuple[str, str, Mode], RunningR]:
    all_targets = facts.scorecard_outcomes(store)
    found = {}
    for card in scorecards.present:
        key, alarm_fraction = record_key_of(card.row), card.row["alarm_fraction"]
        targets = [target for target in all_targets if record_key_of(target) == key]
        if targets and alarm_fraction is not None:
            r_scores = running_r([target["outcome"] == "hit" for target in targets], alarm_fraction)
            found[key] = RunningR(times=[target["time"] for target in targets], r_scores=r_scores)
    return found


def _shown_dekad(store: Store, settings: Settings, start: datetime, scorecards: Scorecards) -> _ShownDekad:
    """A forecast is described by its own stored settings, since the present ones may name another area."""
    forecasts = _shown_forecasts(store, settings, start)
    stored_setups = ledger.setups(store)

    def settings_of(setup_id: str) -> ModelSettings:
        stored_json, _ = stored_setups[setup_id]
        return _parsed_settings(stored_json)

    newest_first = sorted(forecasts, key=lambda each: (each.as_of, each.issued_at), reverse=True)
    leading = DekadForecasts(newest_first).combined or next(iter(newest_first), None)
    issued_under = settings_of(leading.setup_id) if leading else settings

    # The first settings that have a method and region give its label and its place in the order.
    setup_ids = [each.setup_id for each in forecasts] + [each.row["setup_id"] for each in scorecards.by_rule]
    by_key: dict[tuple[str, str], MethodRegion] = {}
    for model_settings in (issued_under, settings, *map(settings_of, setup_ids)):
        for each in method_regions(model_settings):
            by_key.setdefault((each.method, each.region.name), each)
    position = {key: number for number, key in enumerate(by_key)}
    forecasts.sort(key=lambda each: position.get(each.key, len(position)))
    return _ShownDekad(forecasts=DekadForecasts(forecasts), issued_under=issued_under, regions=list(by_key.values()))


def _shown_forecasts(store: Store, settings: Settings, start: datetime) -> list[ForecastInForce]:
    # A method that failed may have an earlier window still open. That is not this dekad's forecast.
    behind = {name for name, issued_through in ledger.marks(store).items() if issued_through < start}
    current = [each for each in facts.in_force(store, start) if each.as_of == start or each.forecaster not in behind]
    enabled = {(each.method, each.region.name) for each in method_regions(settings)}
    # A method whose regions were all renamed keeps its issued forecasts until it has new ones.
    without_own = {method for method, _ in enabled} - {each.method for each in current if each.key in enabled}
    wanted = [each for each in current if each.key in enabled or each.method in without_own]
    # If every method that issued for this dekad is switched off, the dekad is shown as it was issued.
    return wanted if any(each.as_of == start for each in wanted) else current


def _near_places(
    store: Store, dekad: DekadForecasts, settings: Settings, issued_under: ModelSettings
) -> list[PlaceProbabilities]:
    if dekad.combined is None:
        return []
    places = places_inside(settings.model_copy(update={"study_area": issued_under.study_area}))
    catalog = events.catalog(store, dekad.combined.catalog_state)
    return round_places(dekad.combined, catalog, issued_under, places, settings.bulletin.place_radius_km)
