"""From all the reports of an earthquake, its one row in `events`, or the reason why it has none."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ..domain.events import MAGNITUDE_TOLERANCE, SATURATING_MB
from ..domain.geometry import Area
from ..domain.reports import EARTHQUAKE, is_disowned, is_other_than_earthquake
from ..domain.settings import Settings
from . import holding, magnitudes
from .holding import CompleteSpan, Reason
from .precision import HOUR_S, time_precision_s
from .revisions import has_same_values

_ORIGIN = ["time", "time_precision_s", "latitude", "longitude", "depth_km", "magnitude", "magnitude_type", "place"]
_BORDER_DEGREES = 0.5  # the outline is coarse, and a national list keeps its rank this far beyond it
_EVENT_VALUES = [
    *("time", "latitude", "longitude", "depth_km", "magnitude", "magnitude_type"),
    *("ms", "place", "source", "source_id"),
]


@dataclass(frozen=True)
class Choice:
    """What a set of reports adds up to."""

    earthquakes: pd.DataFrame  # the preferred report of each, with its `ms`
    holds: pd.DataFrame  # event_id, source, report_id, reason, needs_review and complete_source


def rule_digest(settings: Settings) -> str:
    """A digest of every setting that the view `events` depends on."""
    source_keys = {"name", "only_study_area", "only_revises", "complete_for"}
    catalog_keys = {"max_magnitude", "hold_additions", "accept", "reject"}
    scoring = settings.scoring
    rule = [
        [source.model_dump(include=source_keys) for source in settings.sources],
        settings.catalog.model_dump(include=catalog_keys),
        magnitudes.conversion_rule(settings),
        settings.study_area.outline,
        [(zone.name, zone.area) for zone in settings.zones],
        [scoring.first_shock_days, scoring.first_shock_km, settings.methods.gain.target_ms],
    ]
    return hashlib.sha256(json.dumps(rule, default=dict).encode()).hexdigest()[:16]


def choose(
    reports: pd.DataFrame, earlier_versions: pd.DataFrame, spans: Sequence[CompleteSpan], settings: Settings
) -> Choice:
    """The earthquakes that these live reports describe, and the reports that are held.

    `earlier_versions` has the versions, oldest first, of at least the reports whose magnitude is impossible.
    """
    is_rejected = holding.is_named(reports, settings.catalog.reject)
    witnesses = reports[~is_rejected & ~is_disowned(reports)]
    is_impossible = holding.is_impossible(witnesses, settings) & ~is_other_than_earthquake(witnesses).to_numpy()
    is_impossible &= ~holding.is_named(witnesses, settings.catalog.accept)
    impossible = witnesses[is_impossible]

    # Rejecting an impossible revision must not take the known earthquake with it.
    rejected = reports[is_rejected]
    set_aside = pd.concat([impossible, rejected[holding.is_impossible(rejected, settings)]])
    usable = witnesses[~is_impossible]
    if len(set_aside):
        fallbacks = _last_possible_versions(set_aside, earlier_versions, settings)
        usable = pd.concat([usable, fallbacks])
        witnesses = pd.concat([witnesses, fallbacks])

    earthquakes = _preferred(_ranked(usable, spans, settings))
    earthquakes = earthquakes.assign(ms=magnitudes.to_ms(earthquakes, settings))
    additions = holding.held_additions(earthquakes, witnesses, spans, settings)
    holds = [
        holding.holds_of(rejected, Reason.REJECTED, needs_review=False),
        holding.holds_of(impossible, Reason.IMPOSSIBLE, needs_review=True),
        additions,
    ]
    return Choice(
        earthquakes=earthquakes[~earthquakes["event_id"].isin(additions["event_id"])],
        holds=pd.concat(holds).drop_duplicates(["source", "report_id"]),
    )


def changed_events(earthquakes: pd.DataFrame, latest: pd.DataFrame) -> pd.DataFrame:
    """The event versions to add, so that the `latest` versions of these events become the chosen earthquakes."""
    now = earthquakes.set_index("event_id")[_EVENT_VALUES]
    before = latest[~latest["deleted"]].set_index("event_id")[_EVENT_VALUES]
    is_same = has_same_values(now, before.reindex(now.index), _EVENT_VALUES)
    gone = before[~before.index.isin(now.index)]
    return pd.concat([now[~is_same].assign(deleted=False), gone.assign(deleted=True)]).reset_index()


def _last_possible_versions(reports: pd.DataFrame, versions: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Those of the reports that once had a possible magnitude, with the last such values."""
    names = ["source", "report_id"]
    possible = versions[~holding.is_impossible(versions, settings)].drop_duplicates(names, keep="last")
    return reports.drop(columns=_ORIGIN).merge(possible[[*names, *_ORIGIN]], on=names)


def _ranked(reports: pd.DataFrame, spans: Sequence[CompleteSpan], settings: Settings) -> pd.DataFrame:
    """The reports with their `rank`, the most preferred first."""
    ranks = holding.source_ranks(settings)
    unlisted_rank = len(ranks)
    rank = reports["source"].map(ranks).astype(float).fillna(unlisted_rank)

    local_sources = [source.name for source in settings.sources if source.only_study_area]
    if local_sources:
        study_area = Area.of("study_area", settings)
        inside = study_area.holds(reports["latitude"].to_numpy(), reports["longitude"].to_numpy())
        inside |= holding.is_national(reports, settings, _BORDER_DEGREES)
        rank = rank.mask(reports["source"].isin(local_sources) & ~inside, unlisted_rank + 1)

    # Where a source is declared complete, another source's larger magnitude or nearer epicentre would add a target.
    for span in spans:
        if span.is_declared:
            in_span = reports["event_id"].isin(reports["event_id"][span.holds_origin(reports)])
            before_all_others = ranks[span.source] - unlisted_rank
            rank = rank.mask(in_span & (reports["source"] == span.source), before_all_others)

    # One source has two reports of an earthquake only after a `join`, which keeps the values of the first named.
    was_moved = reports["moved_from"].notna()
    yields = _is_saturated(reports) & (rank >= 0)
    ranked = reports.assign(yields=yields, rank=rank, was_moved=was_moved)
    return ranked.sort_values(["yields", "rank", "source", "was_moved"], kind="stable")


def _is_saturated(reports: pd.DataFrame) -> pd.Series:
    """Whether each report gives only mb for a large earthquake that another gives as Mw or Ms."""
    scales = magnitudes.scales_of(reports)
    is_large = reports["magnitude"] >= SATURATING_MB - MAGNITUDE_TOLERANCE
    is_better = (scales == "mw") | (scales == "ms")
    event_ids = reports["event_id"]
    return (scales == "mb") & event_ids.isin(event_ids[is_better]) & event_ids.isin(event_ids[is_large])


def _preferred(ranked: pd.DataFrame) -> pd.DataFrame:
    """The first report of each event that is an earthquake."""
    # Many formats cannot mark an explosion, so the type is that of the first source to state one.
    typed = ranked[ranked["event_type"] != ""].drop_duplicates("event_id")
    not_earthquakes = typed["event_id"][typed["event_type"] != EARTHQUAKE]
    ranked = ranked[~ranked["event_id"].isin(not_earthquakes)].reset_index(drop=True)
    is_first = ~ranked["event_id"].duplicated()
    preferred = ranked[is_first]

    # A bare date would put the earthquake hours before it struck, and so before a forecast that could not know of it.
    is_coarse = time_precision_s(ranked) >= HOUR_S
    exact_times = ranked[~is_first & ~is_coarse].drop_duplicates("event_id").set_index("event_id")["time"]
    coarse = preferred[is_coarse[is_first] & preferred["event_id"].isin(exact_times.index)]
    times = preferred["time"].copy()
    times[coarse.index] = exact_times[coarse["event_id"]].to_numpy()
    return preferred.assign(time=times)
