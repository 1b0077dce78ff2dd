"""The queries behind a bulletin and the archive's front page. None of them writes."""

import json
from collections.abc import Mapping
from dataclasses import fields
from datetime import datetime
from typing import Any, TypeVar, cast

import numpy as np

from ..domain.events import Floats
from ..domain.history_rows import EventRow, FalseAlarmsRow, HeadlineRow, IndexRow, OutcomeChangeRow, TargetRow
from ..domain.issued import ForecastCells, ForecastInForce
from ..domain.score_rows import RuleScoreRow, ScorecardRow, SizeScoreRow, SkillViews
from .connection import ANY_OF, Store, listed
from .entries import load_grid, load_layer_gains, load_rates
from .events import IS_LATEST_EVENT

Columns = TypeVar("Columns")

# Where a dekad has both, the live forecast is the one that counts.
_LIVE_FIRST = "(mode = 'hindcast')"


def latest_start(store: Store, until: datetime) -> datetime | None:
    """The start of the last dekad, up to `until`, that has a forecast."""
    return store.value("SELECT max(as_of) FROM internal.issued WHERE as_of <= ?", until)


def in_force(store: Store, moment: datetime) -> list[ForecastInForce]:
    """Each forecaster's last forecast by `moment`, if its window is still open, with the end of any standing alarm."""
    rows = store.rows(
        f"""SELECT forecast_id, method, region, provisional, mode, issued_at, as_of, window_start, window_end, verdict,
                   probability, value, detail, grid_id, alarm_cells, rates_id, layers, setup_id, program, catalog_state,
                   max(window_end) FILTER (verdict = 'alarm') OVER forecaster AS alarm_until
            FROM internal.issued WHERE as_of <= $1 AND window_end > $1
            WINDOW forecaster AS (PARTITION BY method, region, provisional)
            QUALIFY row_number() OVER (forecaster ORDER BY as_of DESC, {_LIVE_FIRST}) = 1""",
        moment,
    )
    forecasts = []
    for row in rows:
        row |= {"detail": json.loads(row["detail"]), "cells": _cells_of(store, row)}
        forecasts.append(ForecastInForce(**{field.name: row[field.name] for field in fields(ForecastInForce)}))
    return forecasts


def _cells_of(store: Store, forecast: Mapping[str, Any]) -> ForecastCells | None:
    if not forecast["grid_id"]:
        return None
    grid = load_grid(store, forecast["grid_id"])
    alarm_bits = np.frombuffer(forecast["alarm_cells"], np.uint8)
    rates_id = forecast["rates_id"]
    return ForecastCells(
        grid=grid,
        alarm=np.unpackbits(alarm_bits, count=len(grid)).astype(bool),
        rates=load_rates(store, [rates_id])[rates_id] if rates_id else None,
        layers=layers_of(store, forecast) if forecast["layers"] else {},
    )


def layers_of(store: Store, forecast: Mapping[str, Any]) -> dict[str, Floats]:
    """The gains of a forecast's layers, by name; each has the shape (cells,)."""
    gain_ids = json.loads(forecast["layers"] or "{}")
    gains = load_layer_gains(store, gain_ids.values())
    return {name: np.frombuffer(gains[gain_id], "<f4") for name, gain_id in gain_ids.items()}


def index_series(store: Store, forecast: ForecastInForce, first: datetime, last: datetime) -> list[IndexRow]:
    """The index and thresholds of the forecaster that made `forecast`, for each dekad from `first` to `last`."""
    return _rows(
        IndexRow,
        store,
        f"""SELECT window_start, window_end, verdict, value, (detail ->> 'alarm_threshold')::DOUBLE AS alarm_threshold,
                   (detail ->> 'quiet_threshold')::DOUBLE AS quiet_threshold
            FROM forecasts WHERE method = ? AND region = ? AND window_start BETWEEN ? AND ?
            QUALIFY row_number() OVER (PARTITION BY window_start ORDER BY {_LIVE_FIRST}) = 1 ORDER BY window_start""",
        forecast.method,
        forecast.region,
        first,
        last,
    )


def probability_series(store: Store, forecast: ForecastInForce, first: datetime) -> list[HeadlineRow]:
    """Each dekad's headline probability from `first` up to `forecast`, with its size and the usual one."""
    return _rows(
        HeadlineRow,
        store,
        f"""SELECT window_start, window_end, mode, probability, (detail ->> '$.chances[0].ms')::DOUBLE AS ms,
                   (detail ->> '$.chances[0].usual[0]')::DOUBLE AS usual
            FROM forecasts
            WHERE method = ? AND region = ? AND window_start BETWEEN ? AND ? AND probability IS NOT NULL
            QUALIFY row_number() OVER (PARTITION BY window_start ORDER BY {_LIVE_FIRST}) = 1 ORDER BY window_start""",
        forecast.method,
        forecast.region,
        first,
        forecast.window_start,
    )


def events_between(store: Store, first: datetime, last: datetime) -> list[EventRow]:
    """The earthquakes from `first` up to `last`, in time order."""
    return _rows(
        EventRow,
        store,
        f"""FROM ({_events_among("(SELECT event_id FROM internal.event_versions WHERE time >= $1 AND time < $2)")})
            WHERE time >= $1 AND time < $2 ORDER BY time, event_id""",
        first,
        last,
    )


def places(store: Store, event_ids: list[str]) -> dict[str, str | None]:
    """The source's words for the place of each of these earthquakes."""
    wanted = f"SELECT event_id, place FROM ({_events_among(ANY_OF)})"
    return dict(store.db.execute(wanted, [listed(event_ids)]).fetchall())


def targets_between(store: Store, first: datetime, last: datetime) -> list[TargetRow]:
    """Each method's targets from `first` up to `last`, each with one outcome."""
    return _rows(
        TargetRow,
        store,
        f"""FROM target_outcomes WHERE time >= ? AND time < ?
            QUALIFY row_number() OVER (PARTITION BY method, region, event_id ORDER BY {_LIVE_FIRST}, outcome) = 1
            ORDER BY time, method, region""",
        first,
        last,
    )


def scorecard_outcomes(store: Store) -> list[TargetRow]:
    """The outcome of every target that the scorecard counts, in time order."""
    return _rows(
        TargetRow,
        store,
        """SELECT target_outcomes.*
           FROM target_outcomes JOIN scorecard_by_rule USING (method, region, mode, target_rule)
           WHERE in_scorecard ORDER BY time, event_id""",
    )


def false_alarms_ended(store: Store, after: datetime, last: datetime) -> list[FalseAlarmsRow]:
    """For each method and region, the alarms that ended in this time with no target."""
    return _rows(
        FalseAlarmsRow,
        store,
        f"""SELECT method, region, count(*) AS episodes, min(episode_start) AS since, max(episode_end) AS until
            FROM (FROM episodes WHERE outcome = 'false_alarm' AND episode_end > ? AND episode_end <= ?
                  QUALIFY row_number() OVER (PARTITION BY method, region, episode_end ORDER BY {_LIVE_FIRST}) = 1)
            GROUP BY ALL ORDER BY ALL""",
        after,
        last,
    )


def outcome_changes(store: Store, after_change_id: int) -> list[OutcomeChangeRow]:
    """The outcomes that differ from what they were at that change, the latest window first."""
    return _rows(
        OutcomeChangeRow,
        store,
        """SELECT forecast_id, method, region, mode, window_start, arg_min(was, change_id) AS was,
                  arg_max(outcome, change_id) AS outcome
           FROM internal.outcome_changes JOIN forecasts USING (forecast_id) WHERE change_id > ?
           GROUP BY ALL HAVING arg_min(was, change_id) != arg_max(outcome, change_id)
           ORDER BY window_start DESC, forecast_id""",
        after_change_id,
    )


def scorecard(store: Store) -> list[ScorecardRow]:
    """The rows of the view `scorecard`."""
    return _rows(ScorecardRow, store, "FROM main.scorecard ORDER BY ALL")


def scorecard_by_rule(store: Store) -> list[RuleScoreRow]:
    """The rows of the view `scorecard_by_rule`, the earliest first."""
    return _rows(RuleScoreRow, store, "FROM main.scorecard_by_rule ORDER BY scored_from, method, region, mode")


def size_scores(store: Store) -> list[SizeScoreRow]:
    """The rows of the view `size_scores`."""
    return _rows(SizeScoreRow, store, "FROM main.size_scores ORDER BY ALL")


def skill_views(store: Store) -> SkillViews:
    """The rows of the other views of skill."""
    return cast(SkillViews, {view: store.rows(f"FROM main.{view} ORDER BY ALL") for view in SkillViews.__annotations__})


def _rows(row_type: type[Columns], store: Store, sql: str, *parameters: object) -> list[Columns]:
    """A query's rows, with the columns that their type names. A column that the query lacks is an error."""
    columns = row_type.__annotations__
    return [cast(Columns, {column: row[column] for column in columns}) for row in store.rows(sql, *parameters)]


def _events_among(event_ids: str) -> str:
    """The query for some rows of the view `events`. It is much faster, since it ranks only their versions."""
    return f"""FROM internal.known_versions WHERE event_id IN {event_ids}
               QUALIFY {IS_LATEST_EVENT} AND NOT deleted"""
