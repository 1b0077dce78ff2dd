"""Turns what the store knows into the bulletin's JSON, which the page and the mail show."""

from ...domain.dekads import DAY
from ...domain.history_rows import EditionSummary, Headline, TargetRow
from ...domain.issued import DekadForecasts, ForecastInForce
from ...domain.score_rows import key_of
from ...domain.settings import ModelSettings, Settings
from . import earthquakes, probabilities, records
from .bulletin_json import (
    AlarmChange,
    AreaName,
    BulletinJson,
    BulletinProvenance,
    Closed,
    FalseAlarms,
    Freshness,
    Names,
    PlaceChances,
    ShownForecast,
    ShownTarget,
)
from .facts import Facts
from .geography import map_data
from .labels import Labels, plain
from .naming import area_names
from .record_json import Card, Labelled


def build(facts: Facts, settings: Settings) -> BulletinJson:
    """The JSON of one edition, in plain values. Its area, zones and window are those of its forecasts."""
    edition = facts.edition
    labels = Labels(facts.issued_under, facts.regions, settings.language)
    evidence = records.evidence(facts, labels)
    names = area_names(facts.dekad, settings)
    forecasts = [
        _shown(each, records.record_of(each, evidence["scorecard"]), names, facts, labels)
        for each in facts.dekad.scored
    ]
    outlooks = [_shown(each, None, names, facts, labels) for each in facts.dekad if each.provisional]
    nearby = earthquakes.in_and_near(facts.events, facts.issued_under)
    factors = facts.issued_under.methods.logical.factors
    return BulletinJson(
        id=edition["bulletin_id"],
        edition=edition["edition"],
        language=settings.language,
        rendered_at=edition["rendered_at"].isoformat(),
        start=edition["dekad"].isoformat(),
        end=facts.end.isoformat(),
        since=facts.since.isoformat(),
        area=labels.area,
        freshness=_freshness(facts),
        chances=probabilities.by_zone(facts, labels),
        places=PlaceChances(
            radius_km=settings.bulletin.place_radius_km, listed=probabilities.by_place(facts, settings.language)
        ),
        forecasts=forecasts,
        failed=_failed(facts, labels),
        outlook=next(iter(outlooks), None),
        changes=_changes(facts.dekad, facts.earlier, labels),
        index_series=plain(facts.index_series),
        index_targets=_described(facts.index_targets, facts, labels),
        closed=_closed(facts, nearby, labels, settings),
        evidence=evidence,
        events=earthquakes.listed(nearby, facts, labels, settings),
        map=map_data(facts, [event for event in nearby if event["time"] >= facts.map_since], settings.language),
        names=Names(
            zones=labels.zones,
            factors={factor.name: factor.title(settings.language) for factor in factors},
            places=facts.event_places,
        ),
        provenance=_provenance(facts),
        level=settings.scoring.level,
        correction=None,
    )


def summary(bulletin_json: BulletinJson) -> EditionSummary:
    """An edition's line in the archive."""
    headline = None
    if bulletin_json["chances"]:
        whole_area = bulletin_json["chances"][0]
        headline = Headline(ms=whole_area["ms"], **whole_area["periods"][0])
    return EditionSummary(
        start=bulletin_json["start"], end=bulletin_json["end"], area=bulletin_json["area"], chance=headline
    )


def _freshness(facts: Facts) -> Freshness:
    covered_to = facts.covered_to
    return Freshness(
        stale=facts.edition["stale_in"] is not None,
        offline=facts.offline,
        covered_to=plain(covered_to),
        age_days=(facts.edition["rendered_at"] - covered_to) / DAY if covered_to else None,
        sources=plain(facts.sources),
    )


def _shown(
    forecast: ForecastInForce, record: Card | None, names: dict[str, list[AreaName]], facts: Facts, labels: Labels
) -> ShownForecast:
    return ShownForecast(
        forecast_id=forecast.forecast_id,
        **labels.of(*forecast.key),
        mode=forecast.mode,
        issued_at=forecast.issued_at.isoformat(),
        window_start=forecast.window_start.isoformat(),
        window_end=forecast.window_end.isoformat(),
        verdict=forecast.verdict,
        probability=forecast.probability,
        value=forecast.value,
        detail=dict(forecast.detail),
        settings=_numbers_of(forecast.method, facts.issued_under),
        alarm_until=plain(forecast.alarm_until),
        alarm_share=forecast.cells.alarm_share if forecast.cells else None,
        area_names=names.get(forecast.forecast_id, []),
        record=record,
    )


def _numbers_of(method: str, issued_under: ModelSettings) -> dict[str, float]:
    """A method's settings that are single numbers, for its template to quote."""
    block = getattr(issued_under.methods, method, ())
    return {name: value for name, value in block if type(value) in (int, float)}


def _failed(facts: Facts, labels: Labels) -> list[Labelled]:
    """The methods and regions that the settings ask for, but that have no forecast."""
    issued = {forecast.key for forecast in facts.dekad.scored}
    expected = [(each.method, each.region.name) for each in facts.expected_regions]
    return [labels.of(*key) for key in expected if key not in issued]


def _changes(dekad: DekadForecasts, earlier: DekadForecasts, labels: Labels) -> list[AlarmChange]:
    """The alarms that began or ended. A method that had no forecast before has no change."""
    stood = {forecast.key: bool(forecast.alarm_until) for forecast in earlier.scored}
    changes = []
    for forecast in dekad.scored:
        stands = bool(forecast.alarm_until)
        if stood.get(forecast.key, stands) != stands:
            changes.append(AlarmChange(**labels.of(*forecast.key), change="began" if stands else "ended"))
    return changes


def _closed(facts: Facts, nearby: list[earthquakes.NearbyEvent], labels: Labels, settings: Settings) -> Closed:
    # The targets of the year's areas are moderate earthquakes. The list of earthquakes says where those fell.
    of_risk_areas = {forecast.key for forecast in (*facts.dekad.risk_areas, *facts.earlier.risk_areas)}
    targets = [row for row in facts.targets if key_of(row) not in of_risk_areas]
    return Closed(
        targets=_described(targets, facts, labels),
        earthquakes=earthquakes.of_targets(targets, nearby, facts, labels, settings),
        false_alarms=[
            FalseAlarms(**labels.labelled(row), has_area=key_of(row) in facts.with_area)
            for row in labels.ordered(facts.false_alarms)
        ],
        revised=labels.shown(facts.outcome_changes[: earthquakes.MOST_LISTED]),
        revised_count=len(facts.outcome_changes),
    )


def _described(targets: list[TargetRow], facts: Facts, labels: Labels) -> list[ShownTarget]:
    return [
        ShownTarget(**labels.labelled(target), place=facts.event_places.get(target["event_id"]))
        for target in labels.ordered(targets)
    ]


def _provenance(facts: Facts) -> BulletinProvenance:
    latest = max(facts.dekad, key=lambda forecast: forecast.issued_at)
    return BulletinProvenance(
        ledger_hash=facts.edition["ledger_hash"],
        ledger_entries=facts.ledger_entries,
        program=latest.program,
        setup_id=latest.setup_id,
        catalog_state=latest.catalog_state,
    )
