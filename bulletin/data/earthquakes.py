"""The earthquakes since the bulletin before, and whether each fell inside what the methods had marked."""

import re

import numpy as np

from ...domain.county_seats import nearest_town
from ...domain.events import MAGNITUDE_TOLERANCE, SATURATING_MB
from ...domain.geometry import Area, first_holding
from ...domain.history_rows import EventRow, TargetRow
from ...domain.issued import DekadForecasts, ForecastInForce
from ...domain.score_rows import key_of
from ...domain.settings import ModelSettings, Settings
from .bulletin_json import InsideMarked, RecentEarthquakes, ShownEarthquake
from .facts import Facts
from .labels import Labels
from .naming import as_near

MOST_LISTED = 40
_NEAR_DEGREES = 2  # earthquakes this far outside the study area are listed too
_NAMING_KM = 350  # an earthquake farther than this from every place keeps its source's name


class NearbyEvent(EventRow):
    """An earthquake in or near the study area."""

    inside: bool


def in_and_near(events: list[EventRow], issued_under: ModelSettings) -> list[NearbyEvent]:
    """The earthquakes in and near the study area."""
    latitudes = np.array([event["latitude"] for event in events], float)
    longitudes = np.array([event["longitude"] for event in events], float)
    area = Area.of("study_area", issued_under)
    rings = first_holding([area, area.widened(_NEAR_DEGREES)], latitudes, longitudes)
    return [
        NearbyEvent(**event, inside=ring == 0) for event, ring in zip(events, rings.tolist(), strict=True) if ring >= 0
    ]


def listed(nearby: list[NearbyEvent], facts: Facts, labels: Labels, settings: Settings) -> RecentEarthquakes:
    """The list of earthquakes. Each stands beside the maps that gave a forecast for its size."""
    min_ms = settings.bulletin.listed_ms
    large_enough = [each for each in nearby if each["time"] >= facts.since and _reaches(each, min_ms)]
    largest = sorted(large_enough, key=lambda event: -event["ms"])[:MOST_LISTED]
    earthquakes = [
        _describe(event, _on_maps(event, facts, labels), settings)
        for event in sorted(largest, key=lambda event: event["time"])
    ]
    return RecentEarthquakes(min_ms=min_ms, count=len(large_enough), listed=earthquakes)


def of_targets(
    targets: list[TargetRow], nearby: list[NearbyEvent], facts: Facts, labels: Labels, settings: Settings
) -> list[ShownEarthquake]:
    """Each earthquake among the targets once, with its outcome for every method that it was a target of."""
    with_area = facts.with_area
    inside_ids = {event["event_id"] for event in nearby if event["inside"]}
    found = []
    for event in facts.events:
        outcomes = [
            InsideMarked(
                **labels.of(*key_of(target)), has_area=key_of(target) in with_area, inside=target["outcome"] == "hit"
            )
            for target in labels.ordered(targets)
            if target["event_id"] == event["event_id"]
        ]
        if outcomes:
            found.append(_describe(NearbyEvent(**event, inside=event["event_id"] in inside_ids), outcomes, settings))
    return found


def is_converted(magnitude: float, ms: float) -> bool:
    """Whether an earthquake's Ms differs from its reported magnitude."""
    return abs(ms - magnitude) > 0.001


def may_be_larger(magnitude_type: str | None, magnitude: float, ms: float) -> bool:
    """Whether an earthquake is large and has only the short-period mb. mB and mb_Lg are other scales."""
    is_mb = magnitude_type != "mB" and bool(re.match(r"mb(?!_?lg)", magnitude_type or "", re.IGNORECASE))
    return is_mb and max(magnitude, ms) >= SATURATING_MB - MAGNITUDE_TOLERANCE


def _on_maps(event: EventRow, facts: Facts, labels: Labels) -> list[InsideMarked]:
    is_deep = (event["depth_km"] or 0) > facts.issued_under.magnitudes.crustal_depth_km
    if is_deep:
        return []
    found = []
    for forecast, smallest_ms in _smallest_sizes(facts.earlier).items():
        is_in_window = forecast.window_start <= event["time"] < forecast.window_end
        if forecast.cells and is_in_window and _reaches(event, smallest_ms):
            (cell,) = forecast.cells.grid.locate(np.array([event["latitude"]]), np.array([event["longitude"]]))
            if cell >= 0:
                is_inside = bool(forecast.cells.alarm[cell])
                found.append(InsideMarked(**labels.of(*forecast.key), has_area=True, inside=is_inside))
    return labels.ordered(found)


def _smallest_sizes(dekad: DekadForecasts) -> dict[ForecastInForce, float]:
    """The forecasts that say which sizes they are for, each with its smallest."""
    sizes: dict[ForecastInForce, float] = {each: each.detail["target_ms"] for each in dekad.risk_areas}
    if combined := dekad.combined:
        sizes[combined] = min(row["ms"] for row in combined.detail["chances"])
    return sizes


def _reaches(event: EventRow, ms: float) -> bool:
    return event["ms"] >= ms - MAGNITUDE_TOLERANCE


def _describe(event: NearbyEvent, forecasts: list[InsideMarked], settings: Settings) -> ShownEarthquake:
    nearest = as_near(nearest_town(event["latitude"], event["longitude"], settings.places, _NAMING_KM), settings)
    return ShownEarthquake(
        event_id=event["event_id"],
        time=event["time"].isoformat(),
        latitude=event["latitude"],
        longitude=event["longitude"],
        depth_km=event["depth_km"],
        magnitude=event["magnitude"],
        magnitude_type=event["magnitude_type"],
        ms=event["ms"],
        converted=is_converted(event["magnitude"], event["ms"]),
        may_be_larger=may_be_larger(event["magnitude_type"], event["magnitude"], event["ms"]),
        place=event["place"],
        near=nearest if event["inside"] else None,
        source=event["source"],
        source_id=event["source_id"],
        inside=event["inside"],
        forecasts=forecasts,
    )
