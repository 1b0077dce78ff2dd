"""What a bulletin is made from."""

import json
from datetime import datetime
from typing import Any

import numpy as np

from .connection import ANY_OF, Store, listed
from .entries import load_grid, load_rates

Row = dict[str, Any]

# Where a dekad has both, the live forecast is the one that counts.
_LIVE_FIRST = "(mode = 'hindcast')"
_EVIDENCE = (
    *("scorecard", "training_fits", "picks", "molchan", "brier_scores", "reliability"),
    *("information_gain", "layer_gains", "number_tests"),
)


def latest_start(store: Store, until: datetime) -> datetime | None:
    return store.value("SELECT max(as_of) FROM internal.issued WHERE as_of <= ?", until)


def in_force(store: Store, moment: datetime) -> list[Row]:
    """Each forecaster's last word by `moment`, if its window is still open, and the end of any alarm that stands."""
    rows = store.rows(
        f"""SELECT forecast_id, method, region, provisional, mode, issued_at, as_of, window_start, window_end, verdict,
                   probability, value, detail, grid_id, alarm_cells, rates_id, setup_id, program, catalog_state,
                   max(window_end) FILTER (verdict = 'alarm') OVER forecaster AS alarm_until
            FROM internal.issued WHERE as_of <= $1 AND window_end > $1
            WINDOW forecaster AS (PARTITION BY method, region, provisional)
            QUALIFY row_number() OVER (forecaster ORDER BY as_of DESC, {_LIVE_FIRST}) = 1""",
        moment,
    )
    return [row | {"detail": json.loads(row["detail"])} for row in rows]


def place_of(store: Store, forecast: Row) -> Row:
    """A forecast's grid, alarm cells and rates, as far as it has them."""
    if not forecast["grid_id"]:
        return {}
    grid = load_grid(store, forecast["grid_id"])
    alarm = np.unpackbits(np.frombuffer(forecast["alarm_cells"], np.uint8), count=len(grid)).astype(bool)
    rates_id = forecast["rates_id"]
    return {"grid": grid, "alarm": alarm, "rates": rates_id and load_rates(store, [rates_id])[rates_id]}


def index_series(store: Store, first: datetime, last: datetime) -> list[Row]:
    return store.rows(
        f"""SELECT window_start, window_end, verdict, value, (detail ->> 'alarm_threshold')::DOUBLE AS alarm_threshold,
                   (detail ->> 'quiet_threshold')::DOUBLE AS quiet_threshold
            FROM forecasts WHERE method = 'continuous' AND window_start BETWEEN ? AND ?
            QUALIFY row_number() OVER (PARTITION BY window_start ORDER BY {_LIVE_FIRST}) = 1 ORDER BY window_start""",
        first,
        last,
    )


def events_between(store: Store, first: datetime, last: datetime) -> list[Row]:
    return store.rows("FROM events WHERE time >= ? AND time < ? ORDER BY time", first, last)


def places(store: Store, event_ids: list[str]) -> dict[str, str | None]:
    wanted = f"SELECT event_id, place FROM events WHERE event_id IN {ANY_OF}"
    return dict(store.db.execute(wanted, [listed(event_ids)]).fetchall())


def targets_between(store: Store, first: datetime, last: datetime) -> list[Row]:
    return store.rows(
        f"""FROM target_outcomes WHERE time >= ? AND time < ?
            QUALIFY row_number() OVER (PARTITION BY method, region, event_id ORDER BY {_LIVE_FIRST}, outcome) = 1
            ORDER BY time, method, region""",
        first,
        last,
    )


def false_alarms_ended(store: Store, after: datetime, last: datetime) -> list[Row]:
    return store.rows(
        f"""SELECT method, region, count(*) AS episodes, min(episode_start) AS since, max(episode_end) AS until
            FROM (FROM episodes WHERE outcome = 'false_alarm' AND episode_end > ? AND episode_end <= ?
                  QUALIFY row_number() OVER (PARTITION BY method, region, episode_end ORDER BY {_LIVE_FIRST}) = 1)
            GROUP BY ALL ORDER BY ALL""",
        after,
        last,
    )


def outcome_changes(store: Store, after_change_id: int) -> list[Row]:
    return store.rows(
        """SELECT forecast_id, method, region, mode, window_start, arg_min(was, change_id) AS was,
                  arg_max(outcome, change_id) AS outcome
           FROM internal.outcome_changes JOIN forecasts USING (forecast_id) WHERE change_id > ?
           GROUP BY ALL HAVING arg_min(was, change_id) != arg_max(outcome, change_id)
           ORDER BY window_start DESC, forecast_id""",
        after_change_id,
    )


def evidence(store: Store) -> dict[str, list[Row]]:
    return {view: store.rows(f"FROM main.{view} ORDER BY ALL") for view in _EVIDENCE}
