"""Turns what the store knows into the JSON twin, which the page and the mail show."""

import json
from datetime import datetime
from typing import Any

from ...domain.dekads import DAY
from ...domain.settings import ModelSettings, Settings
from . import earthquakes, probabilities, records
from .bulletin_json import (
    AlarmChange,
    Closed,
    Freshness,
    Headline,
    Names,
    PlaceChances,
    Provenance,
    ShownForecast,
    Summary,
    Twin,
)
from .facts import Facts, Row, key_of
from .geography import map_data
from .labels import Labels
from .naming import area_names
from .record_json import Card, Labelled


def build(facts: Facts, settings: Settings) -> Twin:
    """The twin of one edition, in plain JSON values. Its area, zones and window are those of its forecasts."""
    edition = facts.bulletin
    labels = Labels(facts.issued_under, facts.regions, settings.language)
    evidence = records.evidence(facts, labels)
    scored = [row for row in facts.forecasts if not row["provisional"]]
    forecasts = [_shown(row, records.record_of(row, evidence["scorecard"]), facts, labels, settings) for row in scored]
    outlooks = [_shown(row, None, facts, labels, settings) for row in facts.forecasts if row["provisional"]]
    nearby = earthquakes.in_and_near(facts.events, facts.issued_under)
    factors = facts.issued_under.methods.logical.factors
    return Twin(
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
        changes=_changes(scored, facts.earlier_forecasts, labels),
        index_series=_plain(facts.index_series),
        index_targets=_plain(_described(facts.index_targets, facts, labels)),
        closed=_closed(facts, nearby, labels, settings),
        evidence=_plain(evidence),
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


def summary(twin: Twin) -> Summary:
    """An edition's line in the archive."""
    headline = None
    if twin["chances"]:
        whole_area = twin["chances"][0]
        headline = Headline(ms=whole_area["ms"], **whole_area["periods"][0])
    return Summary(start=twin["start"], end=twin["end"], area=twin["area"], chance=headline)


def _plain(rows: object) -> Any:
    """Rows of the store as JSON values, with their times as text."""
    return json.loads(json.dumps(rows, default=datetime.isoformat, allow_nan=False))


def _freshness(facts: Facts) -> Freshness:
    covered_to = facts.covered_to
    return Freshness(
        stale=facts.bulletin["stale_in"] is not None,
        offline=facts.offline,
        covered_to=_plain(covered_to),
        age_days=(facts.bulletin["rendered_at"] - covered_to) / DAY if covered_to else None,
        sources=_plain(facts.sources),
    )


def _shown(row: Row, record: Card | None, facts: Facts, labels: Labels, settings: Settings) -> ShownForecast:
    return ShownForecast(
        forecast_id=row["forecast_id"],
        **labels.of(*key_of(row)),
        mode=row["mode"],
        issued_at=row["issued_at"].isoformat(),
        window_start=row["window_start"].isoformat(),
        window_end=row["window_end"].isoformat(),
        verdict=row["verdict"],
        probability=row["probability"],
        value=row["value"],
        detail=row["detail"],
        settings=_numbers_of(row["method"], facts.issued_under),
        alarm_until=_plain(row["alarm_until"]),
        alarm_share=float(row["alarm"] @ row["grid"].area_share) if "grid" in row else None,
        area_names=area_names(row, settings),
        record=_plain(record),
    )


def _numbers_of(method: str, issued_under: ModelSettings) -> dict[str, float]:
    """A method's settings that are single numbers, for its template to quote."""
    block = getattr(issued_under.methods, method, ())
    return {name: value for name, value in block if type(value) in (int, float)}


def _failed(facts: Facts, labels: Labels) -> list[Labelled]:
    """The methods and regions that the settings ask for, but that have no forecast."""
    issued = {key_of(row) for row in facts.forecasts if not row["provisional"]}
    expected = [(each.method, each.region.name) for each in facts.expected_regions]
    return [labels.of(*key) for key in expected if key not in issued]


def _changes(forecasts: list[Row], earlier: list[Row], labels: Labels) -> list[AlarmChange]:
    """The alarms that began or ended. A method that had no forecast before has no change."""
    stood = {key_of(row): bool(row["alarm_until"]) for row in earlier if not row["provisional"]}
    changes = []
    for row in forecasts:
        stands = bool(row["alarm_until"])
        if stood.get(key_of(row), stands) != stands:
            changes.append(AlarmChange(**labels.of(*key_of(row)), change="began" if stands else "ended"))
    return changes


def _closed(facts: Facts, nearby: list[Row], labels: Labels, settings: Settings) -> Closed:
    # The targets of the year's areas are moderate earthquakes. The list of earthquakes says where those fell.
    with_named_areas = {key_of(row) for row in (*facts.forecasts, *facts.earlier_forecasts) if "areas" in row["detail"]}
    targets = _described([row for row in facts.targets if key_of(row) not in with_named_areas], facts, labels)
    false_alarms = [row | {"has_area": key_of(row) in facts.with_area} for row in facts.false_alarms]
    return Closed(
        targets=_plain(targets),
        earthquakes=earthquakes.of_targets(targets, nearby, facts, labels, settings),
        false_alarms=_plain(labels.ordered(false_alarms)),
        revised=_plain(labels.ordered(facts.outcome_changes[: earthquakes.MOST_LISTED])),
        revised_count=len(facts.outcome_changes),
    )


def _described(targets: list[Row], facts: Facts, labels: Labels) -> list[Row]:
    return labels.ordered([target | {"place": facts.event_places.get(target["event_id"])} for target in targets])


def _provenance(facts: Facts) -> Provenance:
    latest = max(facts.forecasts, key=lambda row: row["issued_at"])
    return Provenance(
        ledger_hash=facts.bulletin["ledger_hash"],
        ledger_entries=facts.ledger_entries,
        program=latest["program"],
        setup_id=latest["setup_id"],
        catalog_state=latest["catalog_state"],
    )
