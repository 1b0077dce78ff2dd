"""Gathers from the store what a bulletin and the archive's front page show. It only reads."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from ...bulletin.data.facts import (
    Facts,
    History,
    PlaceProbabilities,
    Row,
    Scores,
    key_of,
    with_probabilities,
    with_rates,
)
from ...catalog import bundled
from ...domain.configuration.load import stored_model_settings
from ...domain.dekads import DAY, Schedule
from ...domain.events import Floats
from ...domain.forecast import MethodRegion, forecaster_name
from ...domain.places import circle_shares, places_inside
from ...domain.settings import ModelSettings, Settings
from ...methods import method_regions
from ...methods.gain.probability import at_least_one, probability_of, usual_daily_rates
from ...store import facts, hindcasts, ledger
from ...store.connection import Store
from ..context import Context
from ..ingest.coverage import Coverage
from .basemap import basemap

_INDEX_SPAN = 4 * 365 * DAY  # of the chart of an index
_MAP_SPAN = 90 * DAY  # of the earthquakes on the map
_HISTORY_SPAN = 10 * 365 * DAY  # of the archive's chart of the probability

_parsed_settings = lru_cache(maxsize=16)(stored_model_settings)


@dataclass(frozen=True)
class _Standing:
    """The forecasts of one dekad in the bulletin's order, with the settings and labels that they were issued with."""

    forecasts: list[Row]
    issued_under: ModelSettings
    regions: list[MethodRegion]


def gather_facts(
    store: Store,
    context: Context,
    row: Row,
    earlier: Row | None,
    coverage: Coverage,
    recomputed: Sequence[Row] = (),
) -> Facts:
    """What the edition `row` shows. `earlier` is the last edition of an earlier dekad.

    It holds no earthquake from the dekad's start on. A corrected edition shows `recomputed` forecasts in place of
    the issued ones.
    """
    settings, start, moment = context.settings, row["dekad"], row["rendered_at"]
    scores = _scores(store)
    standing = _standing(store, settings, start, scores)
    recomputed_by_id = {each["forecast_id"]: each for each in recomputed}
    forecasts = [
        recomputed_by_id.get(each["forecast_id"]) or each | facts.place_of(store, each) for each in standing.forecasts
    ]
    schedule = Schedule.of(standing.issued_under.schedule)
    since = earlier["dekad"] if earlier else schedule.previous(start)
    earlier_forecasts = [each | facts.place_of(store, each) for each in facts.in_force(store, since)]

    index_start = start - _INDEX_SPAN
    index = next((each for each in (*forecasts, *earlier_forecasts) if "alarm_threshold" in each["detail"]), None)
    all_targets = facts.targets_between(store, min(since, index_start), start)
    index_targets = [each for each in all_targets if index and key_of(each) == key_of(index)]
    targets = [each for each in all_targets if each["time"] >= since]
    switches = [switch for each in forecasts for switch in each["detail"].get("switched_by", ())]
    named = [*index_targets, *targets, *(event for switch in switches for event in switch["events"])]

    return Facts(
        bulletin=row,
        issued_under=standing.issued_under,
        end=schedule.next(start),
        since=since,
        offline=context.offline,
        covered_to=_not_after(coverage.by(moment), moment),
        sources={source.name: _not_after(coverage.of_source(source), moment) for source in settings.sources},
        ledger_entries=ledger.head(store)[0] if row["ledger_hash"] else 0,
        expected_regions=method_regions(settings),
        regions=standing.regions,
        forecasts=forecasts,
        earlier_forecasts=earlier_forecasts,
        near_places=_near_places(store, with_probabilities(forecasts), settings, standing.issued_under),
        cell_probabilities=_cell_probabilities(with_rates(forecasts)),
        index_series=facts.index_series(store, index, index_start, start) if index else [],
        index_targets=[each for each in index_targets if each["time"] >= index_start],
        events=facts.events_between(store, min(since, start - _MAP_SPAN), start),
        map_since=start - _MAP_SPAN,
        event_places=facts.places(store, [event["event_id"] for event in named]),
        targets=targets,
        false_alarms=facts.false_alarms_ended(store, since, start),
        outcome_changes=facts.outcome_changes(store, earlier["last_change_id"] if earlier else 0),
        scores=scores,
        evidence=facts.evidence(store),
        basemap=basemap(settings),
        fault_names=bundled.fault_names(),
    )


def gather_history(store: Store, settings: Settings, start: datetime) -> History:
    """What the archive's front page shows, when the newest bulletin is of the dekad that begins at `start`."""
    scores = _scores(store)
    standing = _standing(store, settings, start, scores)
    headline = with_probabilities(standing.forecasts)
    target_ms, probabilities, earthquakes = None, [], []
    if headline:
        target_ms = headline["detail"]["chances"][0]["ms"]
        series = facts.probability_series(store, headline, start - _HISTORY_SPAN)
        probabilities = [each for each in series if each["ms"] == target_ms]
        targets = facts.targets_between(store, probabilities[0]["window_start"], headline["window_end"])
        earthquakes = [each for each in targets if key_of(each) == key_of(headline)]
    return History(
        issued_under=standing.issued_under,
        regions=standing.regions,
        target_ms=target_ms,
        probabilities=probabilities,
        earthquakes=earthquakes,
        scores=scores,
        outcomes=facts.scorecard_outcomes(store),
    )


def _not_after(covered_to: datetime | None, moment: datetime) -> datetime | None:
    """The page of a past moment does not claim the coverage that came later."""
    return covered_to and min(covered_to, moment)


def _scores(store: Store) -> Scores:
    replays_due = {(due.method, due.region) for due in hindcasts.replays_due(store) if due.reason != "missing"}
    return Scores(scorecard=facts.scorecard(store), by_rule=facts.scorecard_by_rule(store), replays_due=replays_due)


def _standing(store: Store, settings: Settings, start: datetime, scores: Scores) -> _Standing:
    """A forecast is described by its own stored settings, since the present ones may name another area."""
    forecasts = _shown_forecasts(store, settings, start)
    stored_setups = ledger.setups(store)

    def settings_of(row: Row) -> ModelSettings:
        stored_json, _ = stored_setups[row["setup_id"]]
        return _parsed_settings(stored_json)

    newest_first = sorted(forecasts, key=lambda row: (row["as_of"], row["issued_at"]), reverse=True)
    leading = with_probabilities(newest_first) or next(iter(newest_first), None)
    issued_under = settings_of(leading) if leading else settings

    # The first settings that have a method and region give its label and its place in the order.
    by_key: dict[tuple[str, str], MethodRegion] = {}
    for model_settings in (issued_under, settings, *map(settings_of, (*forecasts, *scores.by_rule))):
        for each in method_regions(model_settings):
            by_key.setdefault((each.method, each.region.name), each)
    position = {key: number for number, key in enumerate(by_key)}
    forecasts.sort(key=lambda row: position.get(key_of(row), len(position)))
    return _Standing(forecasts=forecasts, issued_under=issued_under, regions=list(by_key.values()))


def _shown_forecasts(store: Store, settings: Settings, start: datetime) -> list[Row]:
    # A method that failed may have an earlier window still open. That is not this dekad's forecast.
    behind = {name for name, issued_through in ledger.marks(store).items() if issued_through < start}
    current = [
        row
        for row in facts.in_force(store, start)
        if row["as_of"] == start or forecaster_name(row["method"], row["region"], row["provisional"]) not in behind
    ]
    enabled = {(each.method, each.region.name) for each in method_regions(settings)}
    # A method whose regions were all renamed keeps its issued forecasts until it has new ones.
    without_own = {method for method, _ in enabled} - {row["method"] for row in current if key_of(row) in enabled}
    wanted = [row for row in current if key_of(row) in enabled or row["method"] in without_own]
    # If every method that issued for this dekad is switched off, the dekad is shown as it was issued.
    return wanted if any(row["as_of"] == start for row in wanted) else current


def _near_places(
    store: Store, forecast: Row | None, settings: Settings, issued_under: ModelSettings
) -> list[PlaceProbabilities]:
    """The probabilities round each place, by the rule that gave those of the zones."""
    if forecast is None or forecast.get("rates") is None or "long_term_expected" not in forecast["detail"]:
        return []
    detail, grid, days = forecast["detail"], forecast["grid"], _window_days(forecast)
    usual_rates = usual_daily_rates(detail, facts.layers_of(store, forecast), grid, days) * days
    sizes = list(dict.fromkeys(each["ms"] for each in detail["chances"]))

    def by_size(expected_targets: Floats) -> list[float]:
        return [float(probability_of(detail, expected_targets, ms=ms, days=days)) for ms in sizes]

    found = []
    for place in places_inside(settings.model_copy(update={"study_area": issued_under.study_area})):
        shares = circle_shares(grid, place.latitude, place.longitude, settings.bulletin.place_radius_km)
        if shares.any():
            probability, usual = by_size(forecast["rates"] @ shares), by_size(usual_rates @ shares)
            found.append(PlaceProbabilities(place=place, ms=sizes, probability=probability, usual=usual))
    return found


def _cell_probabilities(forecast: Row | None) -> Floats | None:
    """The probability of a target in each cell; shape (cells,). It is Poisson unless the forecast has its own rule."""
    if forecast is None:
        return None
    detail = forecast["detail"]
    if "probability_rule" not in detail:
        return at_least_one(forecast["rates"], 1)
    return probability_of(detail, forecast["rates"], ms=detail["chances"][0]["ms"], days=_window_days(forecast))


def _window_days(forecast: Row) -> float:
    return (forecast["window_end"] - forecast["window_start"]) / DAY
