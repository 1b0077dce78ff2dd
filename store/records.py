"""Reads the scheduled forecasts for scoring."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..domain.events import days_of
from ..domain.record import Record
from .connection import ANY_OF, Store, listed
from .entries import load_grid


class RecordKey(NamedTuple):
    """What a row of the scorecard is about."""

    method: str
    region: str
    mode: str


@dataclass(frozen=True)
class SetupGroup:
    """The forecasts of one method, region and mode that were made with one setup."""

    setup_id: str
    forecasts: int
    last_as_of: datetime
    last_window_end: datetime


def groups(store: Store) -> dict[RecordKey, list[SetupGroup]]:
    """Every stored forecast that can be scored, in groups. Outlooks are left out."""
    rows = store.db.execute(
        """SELECT method, region, mode, setup_id, count(*), max(as_of), max(window_end)
           FROM internal.issued WHERE NOT provisional GROUP BY ALL ORDER BY ALL"""
    ).fetchall()
    found: dict[RecordKey, list[SetupGroup]] = defaultdict(list)
    for method, region, mode, *group in rows:
        found[RecordKey(method, region, mode)].append(SetupGroup(*group))
    return dict(found)


def load(store: Store, key: RecordKey, setup_ids: Sequence[str], first: datetime, last: datetime) -> Record | None:
    """The forecasts from `first` to `last` that were made with these setups, or None if there are none."""
    rows = store.table(
        f"""SELECT forecast_id, window_start, window_end, verdict, probability, value, detail, grid_id, alarm_cells,
                   expected, if(mode = 'prospective', greatest(issued_at, window_start), window_start) AS credit_from,
                   if(contains(detail, '"horizon_days"'), (detail ->> 'horizon_days')::DOUBLE, NULL) AS horizon_days
            FROM internal.issued LEFT JOIN internal.rate_totals USING (rates_id)
            WHERE method = ? AND region = ? AND mode = ? AND NOT provisional
              AND setup_id IN {ANY_OF} AND as_of BETWEEN ? AND ?""",
        *(key.method, key.region, key.mode, listed(setup_ids), first, last),
    )
    # DuckDB would need a second copy of every detail to sort them.
    return _record(store, rows.sort_values("window_start", kind="stable")) if len(rows) else None


def _record(store: Store, rows: pd.DataFrame) -> Record:
    has_grid = rows["grid_id"].notna().to_numpy()
    grid_ids = rows["grid_id"][has_grid].unique()
    if len(grid_ids) > 1:
        raise ValueError("its forecasts under one target rule have different grids; see `_target_settings`")
    grid = load_grid(store, grid_ids[0]) if len(grid_ids) else None
    alarm_cells = np.zeros((len(rows), len(grid) if grid else 0), bool)
    if grid:
        bits = np.frombuffer(b"".join(rows["alarm_cells"][has_grid]), np.uint8).reshape(has_grid.sum(), -1)
        alarm_cells[has_grid] = np.unpackbits(bits, axis=1, count=len(grid))
    start = days_of(rows["window_start"])
    end = days_of(rows["window_end"])
    declared_horizon = rows["horizon_days"].to_numpy(float)
    return Record(
        forecast_id=rows["forecast_id"].tolist(),
        start=start,
        credit_from=days_of(rows["credit_from"]),
        end=end,
        verdict=rows["verdict"].to_numpy(str),
        probability=rows["probability"].to_numpy(float),
        horizon_days=np.where(np.isnan(declared_horizon), end - start, declared_horizon),
        value=rows["value"].to_numpy(float),
        expected=rows["expected"].to_numpy(float),
        detail_json=rows["detail"].tolist(),
        grid=grid,
        alarm_cells=alarm_cells,
    )
