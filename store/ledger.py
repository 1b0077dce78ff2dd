"""The ledger of live forecasts: append-only, each entry hashed with the one before."""

import hashlib
import json
import logging
from datetime import datetime
from itertools import count
from typing import cast

from ..domain.dekads import DAY
from .connection import Store
from .entries import SCHEDULED, Entries, Entry, digest, forecast_id_of

log = logging.getLogger(__name__)

# What a hash covers, in order. Stored hashes depend on these lists: they must never change.
_HASHED = (
    *("previous_hash", "sequence", "forecast_id", "method", "region", "provisional", "mode", "as_of"),
    *("issued_at", "window_start", "window_end", "verdict", "probability", "value", "detail", "target_rule"),
    *("grid_id", "alarm_cells", "rates_id", "layers", "setup_id", "program", "catalog_state", "catalog_digest"),
)
# An entry of the first release has none of these, and its hash leaves them out.
_HASHED_IF_PRESENT = ("kind", "subject", "method_version", "world_covered_to", "due_at")

_IS_SCHEDULED = f"coalesce(kind, '{SCHEDULED}') = '{SCHEDULED}'"


def entry_hash(entry: Entry) -> str:
    """The SHA-256 of an entry's fields as a JSON list. The first field is the hash of the entry before."""

    def as_text(value: datetime | bytes) -> str:
        return value.hex() if isinstance(value, bytes) else value.isoformat()

    fields = [entry[name] for name in _HASHED]
    later_fields = [entry.get(name) for name in _HASHED_IF_PRESENT]
    if any(value is not None for value in later_fields):
        fields += later_fields
    return hashlib.sha256(json.dumps(fields, default=as_text).encode()).hexdigest()


def head(store: Store) -> tuple[int, str | None]:
    """How many entries there are, and the last one's hash."""
    return _last_entry(store, "true")


def scheduled_head(store: Store) -> tuple[int, str | None]:
    """The place and hash of the last scheduled forecast. Updates between the dekads do not move it."""
    return _last_entry(store, _IS_SCHEDULED)


def _last_entry(store: Store, condition: str) -> tuple[int, str | None]:
    sql = f"SELECT sequence, hash FROM internal.ledger WHERE {condition} ORDER BY sequence DESC LIMIT 1"
    rows = store.db.execute(sql).fetchall()
    return rows[0] if rows else (0, None)


def append(store: Store, entries: Entries, issued_at: datetime) -> list[str]:
    """Appends forecasts to the chain in order of time, and gives the ids of the new entries.

    A scheduled forecast is issued only once. Any other is always appended, with a number after an id that is taken.
    """
    sequence, previous_hash = head(store)
    taken = set(store.column("SELECT forecast_id FROM internal.ledger"))
    appended: list[Entry] = []
    for row in sorted(entries.rows, key=lambda row: row["as_of"]):
        due_at = row["due_at"] or row["as_of"]
        mode = "prospective" if issued_at - due_at <= DAY else "late"
        forecast_id = forecast_id_of(row, mode)
        if forecast_id in taken and row["kind"] == SCHEDULED:
            log.warning("%s is in the ledger already, and is not issued again", forecast_id)
            continue
        sequence += 1
        entry = Entry(
            **row,
            forecast_id=_unused_id(forecast_id, taken),
            mode=mode,
            issued_at=issued_at,
            sequence=sequence,
            previous_hash=previous_hash,
            hash="",
        )
        previous_hash = entry["hash"] = entry_hash(entry)
        taken.add(entry["forecast_id"])
        appended.append(entry)
    entries.store_parts(store)
    store.insert("ledger", appended)
    return [entry["forecast_id"] for entry in appended]


def _unused_id(forecast_id: str, taken: set[str]) -> str:
    if forecast_id not in taken:
        return forecast_id
    numbered = (f"{forecast_id}-{number}" for number in count(2))
    return next(each for each in numbered if each not in taken)


def read(store: Store) -> list[Entry]:
    """Every entry, in the order of the chain."""
    return cast(list[Entry], store.rows("FROM internal.ledger ORDER BY sequence"))


def unscheduled(store: Store, kind: str, since: datetime = datetime.min, until: datetime = datetime.max) -> list[Entry]:
    """The entries of one kind whose `as_of` is from `since` up to `until`, in the order of the chain."""
    sql = "FROM internal.unscheduled WHERE kind = ? AND as_of >= ? AND as_of < ? ORDER BY sequence"
    return cast(list[Entry], store.rows(sql, kind, since, until))


def first_times(store: Store) -> dict[tuple[str, str], datetime]:
    """The time of the first scheduled forecast of each method and region."""
    sql = f"SELECT method, region, min(as_of) FROM internal.ledger WHERE {_IS_SCHEDULED} GROUP BY ALL"
    return {(method, region): first for method, region, first in store.db.execute(sql).fetchall()}


def name_of(entry: Entry) -> str:
    """An entry as messages name it."""
    return f"entry {entry['sequence']} ({entry['forecast_id']})"


def marks(store: Store) -> dict[str, datetime]:
    """For each forecaster's name, the time up to which nothing is due."""
    return dict(store.db.execute("FROM internal.marks").fetchall())


def set_marks(store: Store, new_marks: dict[str, datetime]) -> None:
    """Moves the marks of these forecasters. Those of the others stay."""
    rows = [{"forecaster": name, "issued_through": time} for name, time in (marks(store) | new_marks).items()]
    store.db.execute("DELETE FROM internal.marks")
    store.insert("marks", rows)


def setup_id_of(settings: str, maps: str) -> str:
    """The id under which settings and geological maps, both as JSON, are stored."""
    return digest((settings + maps).encode())


def add_setup(store: Store, settings: str, maps: str) -> str:
    """Stores settings and geological maps, both as JSON, unless they are there already. Gives their id."""
    setup_id = setup_id_of(settings, maps)
    if not store.value("SELECT count(*) FROM internal.setups WHERE setup_id = ?", setup_id):
        store.db.execute("INSERT INTO internal.setups VALUES (?, ?, ?)", [setup_id, settings, maps])
    return setup_id


def setups(store: Store) -> dict[str, tuple[str, str]]:
    """The stored settings and geological maps, both as JSON, by id."""
    rows = store.db.execute("SELECT setup_id, settings, maps FROM internal.setups").fetchall()
    return {setup_id: (settings, maps) for setup_id, settings, maps in rows}


def latest_outline(store: Store) -> str | None:
    """The outline that was stored with the latest forecast, as JSON."""
    return store.value(
        """SELECT settings::JSON -> '$.study_area.outline' FROM internal.issued JOIN internal.setups USING (setup_id)
           ORDER BY issued_at DESC LIMIT 1"""
    )
