"""The tables of scores, and the rows that list a trial's outcomes. store/sql/views says what each column means."""

from collections.abc import Mapping
from typing import Any

from ..domain.dekads import from_day
from ..domain.score_rows import MolchanPoint
from . import chance
from .alarms import Trial
from .molchan import ALARM_FRACTIONS, Ranks
from .probabilities import ProbabilitySample
from .samples import Series

Row = dict[str, Any]  # by the name of its column
Tables = dict[str, list[Row]]  # by the name of the table


def outcome_tables(trial: Trial) -> Tables:
    """The outcome of each forecast, each target and each episode of alarm."""
    forecasts = zip(trial.record.forecast_id, trial.outcomes.tolist(), strict=True)
    targets = zip(trial.targets.event_id, trial.hit, strict=True)
    spans = trial.episodes
    episodes = zip(spans.start, spans.end, trial.episode_hits.tolist(), trial.episode_outcomes.tolist(), strict=True)
    return {
        "outcomes": [{"forecast_id": forecast_id, "outcome": outcome} for forecast_id, outcome in forecasts],
        "target_outcomes": [{"event_id": event_id, "outcome": "hit" if hit else "miss"} for event_id, hit in targets],
        "episodes": [
            {"episode_start": from_day(start), "episode_end": from_day(end), "hits": hits, "outcome": outcome}
            for start, end, hits, outcome in episodes
        ],
    }


def molchan_rows(ranks: Ranks) -> list[Row]:
    """The points of a Molchan curve."""
    points = zip(ALARM_FRACTIONS.tolist(), ranks.miss_rates(ALARM_FRACTIONS).tolist(), strict=True)
    return [dict(MolchanPoint(alarm_fraction=fraction, miss_rate=miss_rate)) for fraction, miss_rate in points]


def probability_tables(samples: Mapping[Series, ProbabilitySample], region: str) -> Tables:
    """The Brier scores and reliability of the whole region and of its zones pooled, and each zone's calibration."""
    by_scope: dict[tuple[str, float | None, str], list[ProbabilitySample]] = {}
    for series, sample in samples.items():
        scope = "whole" if series.zone is None else "zones"
        by_scope.setdefault((scope, series.min_ms, series.horizon), []).append(sample)

    tables: Tables = {"brier_scores": [], "reliability": []}
    tables["zone_calibration"] = [
        {"zone": series.zone or region, "min_ms": series.min_ms, "horizon": series.horizon, **sample.brier()}
        for series, sample in samples.items()
        if series.min_ms is not None
    ]
    for (scope, min_ms, horizon), parts in by_scope.items():
        kind = {"scope": scope, "min_ms": min_ms, "horizon": horizon}
        pooled = ProbabilitySample.pooled(parts)
        tables["brier_scores"].append({**kind, **pooled.brier()})
        tables["reliability"] += [{**kind, **each} for each in pooled.reliability()]
    return tables


def add_verdicts(tables: Mapping[str, list[Row]], level: float) -> None:
    """Sets `p_adjusted` and `skill` on every row that has a verdict. The tests of one table and mode share `level`."""
    for table in ("scorecard", "size_scores"):
        all_rows = tables.get(table, [])
        for mode in {row["mode"] for row in all_rows}:
            rows = [row for row in all_rows if row["mode"] == mode]
            results = chance.verdicts([row.get("p_value") for row in rows], level)
            for row, (p_adjusted, verdict) in zip(rows, results, strict=True):
                row.update(p_adjusted=p_adjusted, skill=verdict)
