"""Reports, the events that they add up to, and coverage."""

from collections.abc import Collection
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from ..domain.events import Catalog, days_of
from .connection import ANY_OF, Store, listed


def state(store: Store) -> int:
    """The last batch. It names the catalogue as it stands, for ever."""
    return store.next_id("batches", "batch_id") - 1


def catalog(store: Store, at_state: int | None = None) -> Catalog:
    table = store.db.execute(
        """SELECT event_id, time, latitude, longitude, coalesce(depth_km, 'NaN') AS depth_km, magnitude, ms
           FROM internal.event_versions WHERE batch_id <= ?
           QUALIFY batch_id = max(batch_id) OVER (PARTITION BY event_id) AND NOT deleted
           ORDER BY time, event_id""",
        [state(store) if at_state is None else at_state],
    ).fetchnumpy()
    numbers = [np.asarray(table[name], float) for name in ("latitude", "longitude", "depth_km", "magnitude", "ms")]
    return Catalog(np.asarray(table["event_id"], object), days_of(table["time"]), *numbers)


def reports(store: Store) -> pd.DataFrame:
    """The present version of every report, deleted ones too."""
    return store.table("FROM internal.reports")


def accounts(store: Store, event_ids: Collection[str] | None = None) -> pd.DataFrame:
    """What each source now says of these events, or of all."""
    columns = "* EXCLUDE (report_id, batch_id, batch_kind, updated, deleted)"
    return _of_events(store, f"SELECT {columns} FROM internal.reports WHERE NOT deleted", event_ids)


def latest_versions(store: Store, event_ids: Collection[str] | None = None) -> pd.DataFrame:
    latest = "FROM internal.event_versions QUALIFY batch_id = max(batch_id) OVER (PARTITION BY event_id)"
    return _of_events(store, latest, event_ids)


def _of_events(store: Store, sql: str, event_ids: Collection[str] | None) -> pd.DataFrame:
    if event_ids is None:
        return store.table(sql)
    return store.table(f"FROM ({sql}) WHERE event_id IN {ANY_OF}", listed(event_ids))


def aliases(store: Store, source: str) -> pd.DataFrame:
    """Every id ever seen for a report, but for the one under which it was first stored."""
    return store.table(
        """SELECT alias, arg_max(report_id, batch_id) AS report_id
           FROM internal.aliases a JOIN internal.batches USING (batch_id)
           WHERE a.source = ? AND withdrawn_at IS NULL GROUP BY alias""",
        source,
    )


def batches(store: Store) -> list[dict[str, Any]]:
    return store.rows("FROM internal.batches ORDER BY batch_id")


def latest_time(store: Store, now: datetime) -> datetime:
    """`now`, unless the clock has stepped back behind something already recorded."""
    return store.value(
        """SELECT greatest(?, (SELECT max(known_at) FROM internal.batches),
                              (SELECT max(recorded_at) FROM internal.coverage),
                              (SELECT max(issued_at) FROM internal.ledger))""",
        now,
    )


def add_batch(
    store: Store, kind: str, label: str, now: datetime, source: str | None = None, digest: str | None = None
) -> int:
    batch_id = state(store) + 1
    values = [batch_id, kind, source, label, digest, latest_time(store, now)]
    store.db.execute("INSERT INTO internal.batches VALUES (?, ?, ?, ?, ?, ?, NULL)", values)
    return batch_id


def add_reports(store: Store, batch_id: int, source: str, versions: pd.DataFrame, new_aliases: pd.DataFrame) -> None:
    store.insert("report_versions", versions.assign(batch_id=batch_id, source=source))
    store.insert("aliases", new_aliases.assign(batch_id=batch_id, source=source))


def add_event_versions(store: Store, batch_id: int, versions: pd.DataFrame) -> None:
    store.insert("event_versions", versions.assign(batch_id=batch_id))


def rename_source(store: Store, old: str, new: str) -> None:
    """The versions of events keep the name that they had."""
    for table in ("batches", "report_versions", "aliases", "coverage"):
        store.db.execute(f"UPDATE internal.{table} SET source = ? WHERE source = ?", [new, old])


def withdraw(store: Store, batch_id: int, now: datetime) -> None:
    store.db.execute("UPDATE internal.batches SET withdrawn_at = ? WHERE batch_id = ?", [now, batch_id])


def coverage(store: Store) -> list[dict[str, Any]]:
    return store.rows("FROM main.coverage ORDER BY source, selection")


def extend_coverage(
    store: Store,
    source: str,
    covered_to: datetime,
    now: datetime,
    selection: str | None = None,
    batch_id: int | None = None,
) -> None:
    store.db.execute(
        "INSERT INTO internal.coverage VALUES (?, ?, ?, ?, ?)", [source, selection, covered_to, now, batch_id]
    )
