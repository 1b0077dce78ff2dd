"""Batches, the reports that they bring, the events that those add up to, and coverage."""

import json
import uuid
from collections.abc import Collection, Iterator
from datetime import datetime
from typing import Any, TypedDict, cast

import numpy as np
import pandas as pd

from ..domain.events import Catalog, days_of
from .connection import ANY_OF, Store, listed

IS_LATEST_EVENT = "batch_id = max(batch_id) OVER (PARTITION BY event_id)"
_IS_LATEST_REPORT = "batch_id = max(batch_id) OVER (PARTITION BY source, report_id)"
_ON_ANY_DAY = "floor(epoch(time) / 86400) IN (SELECT unnest(?::JSON::DOUBLE[]))"  # of days since 1970
_CATALOG_COLUMNS = "event_id, time, latitude, longitude, coalesce(depth_km, 'NaN') AS depth_km, magnitude, ms"


class Batch(TypedDict):
    """One change to the catalogue: a row of internal.batches."""

    batch_id: int
    kind: str
    source: str | None
    label: str
    digest: str | None
    known_at: datetime
    withdrawn_at: datetime | None


def state(store: Store) -> int:
    """The last batch. It names the catalogue as it stands, for ever."""
    return store.next_id("batches", "batch_id") - 1


def batches(store: Store) -> list[Batch]:
    """Every batch, oldest first."""
    return cast(list[Batch], store.rows("FROM internal.batches ORDER BY batch_id"))


def last_batch(store: Store, kind: str) -> Batch | None:
    """The latest batch of a kind."""
    rows = store.rows("FROM internal.batches WHERE kind = ? ORDER BY batch_id DESC LIMIT 1", kind)
    return cast(Batch, rows[0]) if rows else None


def bundled_source(store: Store) -> str | None:
    """The source under which the bundled ComCat extract is stored, if it is."""
    return store.value("SELECT arg_min(source, batch_id) FROM internal.batches WHERE kind = 'bundled'")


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
    """Starts a new batch, and returns its id."""
    batch_id = state(store) + 1
    values = [batch_id, kind, source, label, digest, latest_time(store, now)]
    store.db.execute("INSERT INTO internal.batches VALUES (?, ?, ?, ?, ?, ?, NULL)", values)
    return batch_id


def withdraw(store: Store, batch_id: int, now: datetime) -> None:
    """Marks a batch as withdrawn. Its reports, pins and coverage then no longer count."""
    store.db.execute("UPDATE internal.batches SET withdrawn_at = ? WHERE batch_id = ?", [now, batch_id])


def rename_source(store: Store, old: str, new: str) -> None:
    """Moves a source's reports to a new name. The versions of events keep the name that they had."""
    for table in ("batches", "report_versions", "aliases", "coverage", "pins", "listings", "holds"):
        store.db.execute(f"UPDATE internal.{table} SET source = ? WHERE source = ?", [new, old])


def reports(store: Store) -> pd.DataFrame:
    """The present version of every report, deleted ones too."""
    return store.table("FROM internal.reports")


def live_reports(store: Store) -> pd.DataFrame:
    """The present version of every report that is not deleted, without the columns that only merging needs."""
    return store.table("SELECT * EXCLUDE (batch_kind, updated) FROM internal.reports WHERE NOT deleted")


def report_count(store: Store) -> int:
    """The number of versions of reports, which is at least that of the reports."""
    return store.value("SELECT count(*) FROM internal.report_versions")


def event_id_parts(store: Store, part_count: int) -> Iterator[list[str]]:
    """The id of every event that there has been a report or a version of, in that many parts."""
    for part in range(part_count):
        yield store.column(
            """SELECT DISTINCT event_id
               FROM (SELECT event_id FROM internal.report_versions UNION ALL SELECT event_id FROM internal.pins
                     UNION ALL SELECT event_id FROM internal.event_versions)
               WHERE hash(event_id) % ? = ?""",
            part_count,
            part,
        )


def reports_of_source(store: Store, source: str, since: datetime | None = None) -> pd.DataFrame:
    """The present version of one source's reports, deleted ones too. With `since`, of those from that time on."""
    return store.table(
        f"""FROM internal.standing_versions
            WHERE source = $1 AND report_id IN (SELECT report_id FROM internal.report_versions WHERE time >= $2)
            QUALIFY {_IS_LATEST_REPORT} AND time >= $2""",
        source,
        since or "-infinity",
    )


def ids_changed_between(store: Store, source: str, after: datetime, until: datetime) -> set[str]:
    """The first and present ids of the reports that a source's feed has added or changed in that time."""
    ids = store.column(
        """SELECT unnest([report_id, source_id]) FROM internal.report_versions WHERE batch_id IN (
               SELECT batch_id FROM internal.batches
               WHERE kind = 'feed' AND source = ? AND known_at > ? AND known_at <= ?)""",
        source,
        after,
        until,
    )
    return set(ids)


def reports_of_events(store: Store, event_ids: Collection[str]) -> pd.DataFrame:
    """The present version of every report of these events, deleted ones too."""
    return store.table(
        f"""WITH wanted AS MATERIALIZED (SELECT * FROM {ANY_OF} ids(event_id))
            FROM internal.standing_versions
            WHERE report_id IN (SELECT report_id FROM internal.report_versions WHERE event_id IN (FROM wanted)
                                UNION ALL SELECT report_id FROM internal.pins)
            QUALIFY {_IS_LATEST_REPORT} AND event_id IN (FROM wanted)""",
        listed(event_ids),
    )


def events_near(store: Store, days: Collection[int], ids: Collection[str]) -> list[str]:
    """The events that go by one of the ids, or have had a report on one of the days or under one of the ids.

    Days count from 1970. Pinned events are few, and are all included.
    """
    return store.column(
        f"""WITH wanted AS MATERIALIZED (SELECT * FROM {ANY_OF} ids(id))
            SELECT event_id FROM internal.report_versions WHERE {_ON_ANY_DAY}
            UNION SELECT event_id FROM internal.report_versions WHERE report_id IN (FROM wanted)
            UNION SELECT event_id FROM internal.report_versions WHERE event_id IN (FROM wanted)
            UNION SELECT event_id FROM internal.pins""",
        listed(ids),
        json.dumps(list(days)),
    )


def events_of_batch(store: Store, batch_id: int) -> list[str]:
    """The events that a batch brought a report of."""
    return store.column("SELECT DISTINCT event_id FROM internal.report_versions WHERE batch_id = ?", batch_id)


def report_history(store: Store, report_ids: Collection[str]) -> pd.DataFrame:
    """Every version of these reports that is neither withdrawn nor a deletion, oldest first."""
    return store.table(
        f"FROM internal.standing_versions WHERE report_id IN {ANY_OF} AND NOT deleted ORDER BY batch_id",
        listed(report_ids),
    )


def aliases(store: Store, source: str) -> pd.DataFrame:
    """Every id ever seen for a report, but for the one under which it was first stored: alias and report_id."""
    return store.table(
        """SELECT alias, arg_max(report_id, batch_id) AS report_id
           FROM internal.aliases a JOIN internal.batches USING (batch_id)
           WHERE a.source = ? AND withdrawn_at IS NULL GROUP BY alias""",
        source,
    )


def known_ids(store: Store, source: str, ids: Collection[str]) -> set[str]:
    """Those of the ids that one of this source's reports has, or once had."""
    found = store.column(
        f"""SELECT id FROM (SELECT report_id AS id, source, batch_id FROM internal.report_versions
                            UNION ALL SELECT alias, source, batch_id FROM internal.aliases) known
            JOIN internal.batches USING (batch_id)
            WHERE known.source = ? AND withdrawn_at IS NULL AND id IN {ANY_OF}""",
        source,
        listed(ids),
    )
    return set(found)


def add_reports(store: Store, batch_id: int, source: str, versions: pd.DataFrame, new_aliases: pd.DataFrame) -> None:
    """Appends versions of one source's reports, and their new aliases."""
    store.insert("report_versions", versions.assign(batch_id=batch_id, source=source))
    store.insert("aliases", new_aliases.assign(batch_id=batch_id, source=source))


def drop_versions(store: Store, batch_id: int, report_ids: Collection[str]) -> None:
    """Takes back versions that an unfinished batch has stored, since it may hold only one of each report."""
    store.db.execute(
        f"DELETE FROM internal.report_versions WHERE batch_id = ? AND report_id IN {ANY_OF}",
        [batch_id, listed(report_ids)],
    )


def catalog(store: Store, at_state: int | None = None, keep: bool = True) -> Catalog:
    """The earthquakes as they stand, or as they stood after the batch `at_state`. Callers share the arrays."""
    batch_id = state(store) if at_state is None else at_state
    sql = f"""SELECT {_CATALOG_COLUMNS} FROM internal.event_versions WHERE batch_id <= ?
              QUALIFY {IS_LATEST_EVENT} AND NOT deleted ORDER BY time, event_id"""
    if not keep:  # one catalogue is kept, and a passing look at an earlier one should not displace it
        return _catalog(store, sql, batch_id)
    return store.kept("event_versions", batch_id, lambda: _catalog(store, sql, batch_id))


def catalog_on_days(store: Store, days: Collection[int]) -> Catalog:
    """The earthquakes that struck on these days, which count from 1970."""
    days_as_json = json.dumps(list(days))
    return _catalog(
        store,
        f"""SELECT {_CATALOG_COLUMNS} FROM internal.event_versions
            WHERE event_id IN (SELECT event_id FROM internal.event_versions WHERE {_ON_ANY_DAY})
            QUALIFY {IS_LATEST_EVENT} AND NOT deleted AND {_ON_ANY_DAY} ORDER BY time, event_id""",
        days_as_json,
        days_as_json,
    )


def _catalog(store: Store, sql: str, *parameters: Any) -> Catalog:
    table = store.db.execute(sql, parameters).fetchnumpy()
    numbers = {
        name: np.asarray(table[name], float) for name in ("latitude", "longitude", "depth_km", "magnitude", "ms")
    }
    return Catalog(event_id=np.asarray(table["event_id"], object), day=days_of(table["time"]), **numbers)


def latest_versions(store: Store, event_ids: Collection[str] | None = None) -> pd.DataFrame:
    """The latest version of these events, or of all; deleted ones too."""
    if event_ids is None:
        return store.table(f"FROM internal.event_versions QUALIFY {IS_LATEST_EVENT}")
    return store.table(
        f"FROM internal.event_versions WHERE event_id IN {ANY_OF} QUALIFY {IS_LATEST_EVENT}", listed(event_ids)
    )


def add_event_versions(store: Store, batch_id: int, versions: pd.DataFrame) -> None:
    """Appends versions of events."""
    store.insert("event_versions", versions.assign(batch_id=batch_id))


def set_flags(store: Store, flags: pd.DataFrame) -> None:
    """Stores the flags of these events. Only the rows that differ are written, so that the file does not grow."""
    has_flags = store.column("SELECT event_id FROM internal.event_flags LIMIT 1")
    if flags.empty or not has_flags:
        store.insert("event_flags", flags)
        return
    store.db.register("flags", flags)
    store.db.execute("""
        DELETE FROM internal.event_flags old USING flags new
        WHERE old.event_id = new.event_id
          AND (old.zone IS DISTINCT FROM new.zone::VARCHAR
               OR old.in_study_area != new.in_study_area OR old.first_shock != new.first_shock);
        INSERT INTO internal.event_flags BY NAME FROM flags ANTI JOIN internal.event_flags USING (event_id)""")
    store.db.unregister("flags")


def bind_events_as_of(store: Store) -> None:
    """Makes the macro events_as_of refuse to answer from another file than this one.

    DuckDB looks for a macro's tables in the database that is in use, not in the macro's own. With two histories
    attached, `a.events_as_of(...)` would then return the other's rows.
    """
    stamp = uuid.uuid4().hex
    refusal = "events_as_of belongs to another history than the one in use. Run USE on its own history first."
    store.db.execute(f"""
        DELETE FROM internal.file_stamp;
        INSERT INTO internal.file_stamp VALUES ('{stamp}');
        CREATE OR REPLACE MACRO events_as_of(moment) AS TABLE
        FROM internal.events_known_at(
            CASE WHEN (SELECT max(stamp) FROM internal.file_stamp) = '{stamp}' THEN CAST(moment AS TIMESTAMP)
                 ELSE error('{refusal}') END);
        COMMENT ON MACRO TABLE events_as_of IS '`events` as this store knew them at the given time (UTC).'""")


def coverage(store: Store) -> list[dict[str, Any]]:
    """The rows of the view `coverage`."""
    return store.rows("FROM main.coverage ORDER BY source, selection")


def extend_coverage(
    store: Store,
    source: str,
    covered_to: datetime,
    now: datetime,
    selection: str | None = None,
    batch_id: int | None = None,
) -> None:
    """Records that a source is complete up to a time. With a `batch_id`, the record falls with that import."""
    store.db.execute(
        "INSERT INTO internal.coverage VALUES (?, ?, ?, ?, ?)", [source, selection, covered_to, now, batch_id]
    )
