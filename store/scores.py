"""Stores the scores. They are derived, and a record's scores are replaced whenever its inputs change."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any, Literal

import pandas as pd

from ..domain.events import Catalog, times_of
from .connection import Store, listed
from .records import RecordKey

Row = dict[str, Any]
Rows = list[Row] | pd.DataFrame

# For each way of keying a part: a row's key in SQL, and the same text for a RecordKey.
_ROW_KEYS: dict[str, tuple[str, Callable[[RecordKey], str]]] = {
    "record": ("concat_ws(' ', method, region, mode)", " ".join),
    "mode": ("if(mode = 'hindcast', mode, 'live')", lambda key: key.mode),
    "dekad": ("if(mode = 'hindcast', mode, strftime(dekad, '%Y-%m-%d'))", lambda key: key.region or key.mode),
    "year": ("year(as_of)::VARCHAR", lambda key: key.region),
}

_LIVE_TARGETS = """SELECT method, region, mode, event_id, min(time) AS time, min(outcome) AS outcome
                   FROM internal.target_outcomes WHERE mode != 'hindcast' GROUP BY ALL"""


@dataclass(frozen=True)
class Inputs:
    """What a record's scores were worked out from."""

    digest: str
    final_at: datetime  # no earthquake from this time on can change them


@dataclass(frozen=True)
class Part:
    """Score tables that are replaced together.

    `keyed_by` says which of their rows a key stands for: those of its method, region and mode; those of its mode,
    "live" or "hindcast"; the live ones of the dekad that is its region, or else the hindcasts; or the live ones of
    the year that is its region.
    """

    name: str
    tables: Sequence[str]
    keyed_by: Literal["record", "mode", "dekad", "year"] = "record"


@dataclass
class Scored:
    """What is to change in one part."""

    part: Part
    unchanged: list[RecordKey] = field(default_factory=list)
    rows: dict[str, list[Rows]] = field(default_factory=lambda: defaultdict(list))  # by table
    inputs: dict[RecordKey, Inputs] = field(default_factory=dict)  # of the keys in `rows`

    def add(self, key: RecordKey, inputs: Inputs, tables: Mapping[str, Rows]) -> None:
        """Adds a key's new scores."""
        self.inputs[key] = inputs
        for table, rows in tables.items():
            self.rows[table].append(rows)


def stored_inputs(store: Store) -> dict[tuple[str, RecordKey], Inputs]:
    """By part and record, the inputs from which the stored scores were worked out."""
    rows = store.db.execute("SELECT part, digest, final_at, method, region, mode FROM internal.score_inputs").fetchall()
    return {(part, RecordKey(*key)): Inputs(digest, final_at) for part, digest, final_at, *key in rows}


def replace(store: Store, scored: Scored) -> None:
    """Replaces the rows of the keys that were scored, and removes any hindcasts that are neither new nor unchanged.

    Nothing takes a live forecast out of the record, so its last scores stay even if it can no longer be scored.
    """
    part = scored.part
    known = {key: inputs for (name, key), inputs in stored_inputs(store).items() if name == part.name}
    kept = {key: inputs for key, inputs in known.items() if key in scored.unchanged or key.mode != "hindcast"}
    if not scored.inputs and kept == known:
        return
    row_key, key_of = _ROW_KEYS[part.keyed_by]
    for name, keys in (("renewed", scored.inputs), ("unchanged", scored.unchanged)):
        store.db.execute(f"SET VARIABLE {name} = ?::JSON::VARCHAR[]", [listed(map(key_of, keys))])
    # A row that has no key is from a release that scored all such rows together.
    is_replaced = f"""coalesce(list_contains(getvariable('renewed'), {row_key}), true)
                      OR (mode = 'hindcast' AND NOT list_contains(getvariable('unchanged'), {row_key}))"""
    store.db.execute(";".join(f"DELETE FROM internal.{table} WHERE {is_replaced}" for table in part.tables))
    for table in part.tables:
        store.insert(table, _joined(scored.rows[table]))
    store.db.execute("DELETE FROM internal.score_inputs WHERE part = ?", [part.name])
    rows = [key._asdict() | asdict(each) | {"part": part.name} for key, each in (kept | scored.inputs).items()]
    store.insert("score_inputs", rows)


def _joined(batches: Sequence[Rows]) -> pd.DataFrame:
    frames = [rows for rows in batches if isinstance(rows, pd.DataFrame)]
    return pd.concat(frames) if frames else pd.DataFrame([row for rows in batches for row in rows])


@contextmanager
def noting_changed_outcomes(store: Store, now: datetime) -> Iterator[None]:
    """A block after which every outcome that was settled before it, and is now another, is noted.

    A live record's score changes with its targets too, even if no forecast's own outcome does.
    """
    store.db.execute(
        """CREATE OR REPLACE TEMP TABLE earlier AS
           SELECT forecast_id, outcome FROM internal.outcomes WHERE outcome != 'open'"""
    )
    store.db.execute(
        f"""CREATE OR REPLACE TEMP TABLE earlier_targets AS {_LIVE_TARGETS};
            CREATE OR REPLACE TEMP TABLE earlier_spans AS
            SELECT method, region, mode, scored_to FROM internal.scorecard"""
    )
    yield
    store.db.execute(
        """INSERT INTO internal.outcome_changes
           SELECT ?, forecast_id, ?, earlier.outcome, later.outcome
           FROM earlier JOIN internal.outcomes later USING (forecast_id)
           WHERE later.outcome NOT IN (earlier.outcome, 'open')""",
        [store.next_id("outcome_changes", "change_id"), now],
    )
    store.db.execute(
        f"""INSERT INTO internal.target_changes
            WITH changed AS (
                SELECT method, region, mode, event_id, coalesce(earlier.time, later.time) AS time,
                       coalesce(earlier.outcome, 'no_target') AS was, coalesce(later.outcome, 'no_target') AS outcome
                FROM earlier_targets earlier FULL JOIN ({_LIVE_TARGETS}) later USING (method, region, mode, event_id))
            SELECT arg_max(forecast_id, window_start), event_id, ?, was, outcome
            FROM changed JOIN earlier_spans USING (method, region, mode) JOIN forecasts USING (method, region, mode)
            WHERE was != outcome AND time < scored_to AND window_start <= time
            GROUP BY method, region, mode, event_id, was, outcome""",
        [now],
    )


def read(store: Store, table: str) -> list[Row]:
    """Every row of a score table."""
    return store.rows(f"FROM internal.{table}")


def read_table(store: Store, table: str) -> pd.DataFrame:
    """Every row of a score table, as a data frame."""
    return store.table(f"FROM internal.{table}")


def rewrite(store: Store, table: str, rows: Sequence[Mapping[str, Any]]) -> None:
    """Replaces every row of a score table."""
    store.db.execute(f"DELETE FROM internal.{table}")
    store.insert(table, rows)


def replace_targets(store: Store, targets: Mapping[tuple[str, str], Catalog]) -> None:
    """Replaces the list of each method's and region's targets."""
    frames = []
    for (method, region), events in targets.items():
        columns = {name: getattr(events, name) for name in ("event_id", "latitude", "longitude", "ms")}
        frames.append(pd.DataFrame(columns | {"time": times_of(events.day), "method": method, "region": region}))
    store.db.execute("DELETE FROM internal.targets")
    if frames:
        store.insert("targets", pd.concat(frames))
