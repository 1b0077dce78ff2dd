"""Reads what the updates and aftershock forecasts build on, and stores what is derived from them."""

import json
from collections.abc import Collection, Sequence
from dataclasses import fields
from datetime import datetime
from typing import cast

import numpy as np
import pandas as pd

from ..domain.events import Floats, Ints
from ..domain.situation import AftershockScore, Earthquake, UpdateGain
from .connection import ANY_OF, Store, listed
from .entries import Entry, load_layer_gains
from .events import IS_LATEST_EVENT

# The kinds of ledger entry. A base map is a hindcast that live updates build on, copied so that it cannot change.
UPDATE = "update"
AFTERSHOCK = "aftershock"
BASE_MAP = "base_map"

_NEXT_DUE = "next forecast"
_IS_MAP = "method = 'gain' AND rates_id IS NOT NULL"
_RATE_KEY = '"rate":'
_HAS_RATE = f"contains(detail, '{_RATE_KEY}')"


def hindcast_id(kind: str, region: str, as_of: datetime, event_id: str) -> str:
    """The id of a hindcast update or aftershock forecast, in the form of a live one's."""
    return f"{kind}:{region}:{as_of.isoformat('T', 'seconds')}:{event_id}:hindcast"


def live_maps(store: Store) -> list[Entry]:
    """The combined forecasts in the ledger, in order of time."""
    return cast(list[Entry], store.rows(f"FROM internal.ledger WHERE {_IS_MAP} ORDER BY window_start, sequence"))


def hindcast_maps(store: Store, region: str) -> list[Entry]:
    """The combined hindcasts that hold a rate's fitted values, in order of time."""
    sql = f"FROM internal.hindcasts WHERE {_IS_MAP} AND {_HAS_RATE} AND region = ? ORDER BY window_start"
    return cast(list[Entry], store.rows(sql, region))


def latest_map(store: Store, region: str, moment: datetime) -> Entry | None:
    """The last combined forecast that begins no later than `moment`.

    One that holds a rate's fitted values goes before one of an earlier model, and then a live one before a hindcast.
    """
    found = []
    for table, order in (("ledger", "sequence"), ("hindcasts", "issued_at")):
        found += store.rows(
            f"""FROM internal.{table} WHERE {_IS_MAP} AND region = $1 AND window_start = (
                    SELECT max(window_start) FROM internal.{table}
                    WHERE {_IS_MAP} AND region = $1 AND window_start <= $2)
                ORDER BY {order}""",
            region,
            moment,
        )
    return max(cast(list[Entry], found), key=lambda row: (row["window_start"], has_rate(row)), default=None)


def has_rate(entry: Entry) -> bool:
    """Whether a combined forecast holds a rate's fitted values, as each does from version 3 on."""
    return _RATE_KEY in entry["detail"]


def live_entry(store: Store, forecast_id: str) -> Entry:
    """The ledger's entry with this id."""
    (row,) = store.rows("FROM internal.ledger WHERE forecast_id = ?", forecast_id)
    return cast(Entry, row)


def layers_of_many(store: Store, entries: Sequence[Entry], without: str) -> list[dict[str, Floats]]:
    """The gains of each forecast's layers by name, but for one layer."""
    wanted = [
        {name: each for name, each in json.loads(entry["layers"] or "{}").items() if name != without}
        for entry in entries
    ]
    found = load_layer_gains(store, (each for gain_ids in wanted for each in gain_ids.values()))
    return [{name: np.frombuffer(found[each], "<f4") for name, each in gain_ids.items()} for gain_ids in wanted]


def rates_in_cells(store: Store, rates_ids: Sequence[int | None], cells: Ints) -> Floats:
    """The stored rate for each pair of a rate grid and a cell. It spares loading the whole grids."""
    wanted = pd.DataFrame({"place": np.arange(len(cells)), "rates_id": np.array(rates_ids, np.int64), "cell": cells})
    store.db.register("wanted", wanted)
    try:
        found = store.column("SELECT rate FROM internal.rates JOIN wanted USING (rates_id, cell) ORDER BY place")
    finally:
        store.db.unregister("wanted")
    return np.array(found, float)


def latest_update(store: Store, moment: datetime) -> Entry | None:
    """The live update that stood at `moment`, if any."""
    rows = store.rows(
        """FROM internal.unscheduled WHERE kind = ? AND as_of <= ? AND ? < window_end
           ORDER BY sequence DESC LIMIT 1""",
        UPDATE,
        moment,
        moment,
    )
    return cast(Entry, rows[0]) if rows else None


def latest_aftershock_forecasts(store: Store, first: datetime, last: datetime) -> dict[str, Entry]:
    """By main shock, its last live forecast from `first` to `last`."""
    rows = store.rows(
        """FROM internal.unscheduled WHERE kind = ? AND as_of BETWEEN ? AND ?
           QUALIFY sequence = max(sequence) OVER (PARTITION BY subject) ORDER BY sequence""",
        AFTERSHOCK,
        first,
        last,
    )
    return {row["subject"]: cast(Entry, row) for row in rows}


def first_issued_at(store: Store, kind: str) -> datetime | None:
    """When the first live entry of a kind was issued."""
    return store.value("SELECT min(issued_at) FROM internal.unscheduled WHERE kind = ?", kind)


def counts_by_year(store: Store, kind: str) -> dict[int, int]:
    """How many live entries of a kind each year has."""
    sql = "SELECT year(as_of), count(*) FROM internal.unscheduled WHERE kind = ? GROUP BY ALL ORDER BY ALL"
    return dict(store.db.execute(sql, [kind]).fetchall())


def hindcast_span(store: Store) -> tuple[datetime, datetime, str] | None:
    """The first and the last time of the scheduled hindcasts, and a digest of their rate grids."""
    first, last, digest = store.db.execute(
        f"""SELECT min(as_of), max(as_of), md5(string_agg(rates_id, ' ' ORDER BY as_of) FILTER ({_IS_MAP}))
            FROM internal.hindcasts"""
    ).fetchall()[0]
    return (first, last, str(digest)) if first else None


def earthquakes(store: Store, event_ids: Collection[str]) -> dict[str, Earthquake]:
    """These earthquakes by id, each in its latest version, even if that is a deletion."""
    columns = ", ".join(field.name for field in fields(Earthquake))
    rows = store.rows(
        f"""SELECT {columns} FROM internal.event_versions WHERE event_id IN {ANY_OF}
            QUALIFY {IS_LATEST_EVENT}""",
        listed(event_ids),
    )
    return {row["event_id"]: Earthquake(**row) for row in rows}


def crustal_ms_at_state(
    store: Store, state: int, start: datetime, end: datetime, max_depth_km: float
) -> dict[str, float]:
    """By id, the Ms of each crustal earthquake from start to end, as the catalogue stood after batch `state`."""
    rows = store.db.execute(
        f"""SELECT event_id, ms FROM internal.event_versions
           WHERE batch_id <= $state AND event_id IN (
               SELECT event_id FROM internal.event_versions WHERE time >= $start AND time < $end)
           QUALIFY {IS_LATEST_EVENT}
               AND NOT deleted AND time < $end AND coalesce(depth_km, 0) <= $depth""",
        {"state": state, "start": start, "end": end, "depth": max_depth_km},
    )
    return dict(rows.fetchall())


def next_due(store: Store) -> datetime | None:
    """When a forecast between the dekads is next due, even if no earthquake is reported."""
    return store.value("SELECT moment FROM internal.update_marks WHERE name = ?", _NEXT_DUE)


def set_next_due(store: Store, moment: datetime | None) -> None:
    """Replaces that time, if it has changed. Call it inside a transaction."""
    if moment != next_due(store):
        store.db.execute("DELETE FROM internal.update_marks")
        store.db.execute("INSERT INTO internal.update_marks VALUES (?, '', ?)", [_NEXT_DUE, moment])


def replace_scores(store: Store, table: str, rows: pd.DataFrame, hindcast: bool) -> None:
    """Replaces the hindcast rows of a derived table, or its live ones."""
    store.db.execute(f"DELETE FROM internal.{table} WHERE (mode = 'hindcast') = ?", [hindcast])
    store.insert(table, rows)


def update_gains(store: Store) -> list[UpdateGain]:
    """The rows of the view `update_gains`."""
    columns = ", ".join(field.name for field in fields(UpdateGain))
    rows = store.rows(f"SELECT {columns} FROM internal.update_gains ORDER BY mode, latency_hours, min_ms, shocks")
    return [UpdateGain(**row) for row in rows]


def aftershock_scores(store: Store) -> list[AftershockScore]:
    """The rows of the view `aftershock_scores`."""
    columns = ", ".join(field.name for field in fields(AftershockScore))
    rows = store.rows(f"SELECT {columns} FROM internal.aftershock_scores ORDER BY mode, age_hours, days, min_ms")
    return [AftershockScore(**row) for row in rows]
