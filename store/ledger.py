"""The ledger of live forecasts: append-only, each entry hashed with the one before."""

import hashlib
import json
import zlib
from collections.abc import Iterator
from datetime import datetime

from ..domain.dekads import DAY
from .connection import Store
from .entries import Entries, Entry, digest, load_grid, load_maps, load_rates, rates_digest, stamp

# What a hash covers, in order. Stored hashes depend on this list: it must never change.
_HASHED = (
    *("previous_hash", "sequence", "forecast_id", "method", "region", "provisional", "mode", "as_of"),
    *("issued_at", "window_start", "window_end", "verdict", "probability", "value", "detail", "target_rule"),
    *("grid_id", "alarm_cells", "rates_id", "layers", "setup_id", "program", "catalog_state", "catalog_digest"),
)


def entry_hash(entry: Entry) -> str:
    def plain(value: datetime | bytes) -> str:
        return value.hex() if isinstance(value, bytes) else value.isoformat()

    return hashlib.sha256(json.dumps([entry[name] for name in _HASHED], default=plain).encode()).hexdigest()


def head(store: Store) -> tuple[int, str | None]:
    """How many entries there are, and the last one's hash."""
    last = store.db.execute("SELECT sequence, hash FROM internal.ledger ORDER BY sequence DESC LIMIT 1").fetchone()
    return last or (0, None)


def append(store: Store, entries: Entries, issued_at: datetime) -> None:
    """A forecast that is there already is not issued again."""
    (sequence, previous_hash), rows = head(store), []
    issued = {row["forecast_id"] for row in store.rows("SELECT forecast_id FROM internal.ledger")}
    for row in sorted(entries.rows, key=lambda row: row["as_of"]):
        entry = stamp(row, "prospective" if issued_at - row["as_of"] <= DAY else "late", issued_at)
        if entry["forecast_id"] not in issued:
            sequence += 1
            entry |= {"sequence": sequence, "previous_hash": previous_hash}
            previous_hash = entry["hash"] = entry_hash(entry)
            rows.append(entry)
    entries.store_parts(store)
    store.insert("ledger", rows)


def read(store: Store) -> list[Entry]:
    return store.rows("FROM internal.ledger ORDER BY sequence")


def marks(store: Store) -> dict[str, datetime]:
    """For each forecaster, the time up to which nothing is due."""
    return dict(store.db.execute("FROM internal.marks").fetchall())


def set_marks(store: Store, new_marks: dict[str, datetime]) -> None:
    rows = [{"forecaster": name, "issued_through": time} for name, time in (marks(store) | new_marks).items()]
    store.db.execute("DELETE FROM internal.marks")
    store.insert("marks", rows)


def add_setup(store: Store, settings: str, maps: str) -> str:
    setup_id = digest((settings + maps).encode())
    if not store.value("SELECT count(*) FROM internal.setups WHERE setup_id = ?", setup_id):
        store.db.execute("INSERT INTO internal.setups VALUES (?, ?, ?)", [setup_id, settings, maps])
    return setup_id


def setups(store: Store) -> dict[str, tuple[str, str]]:
    return {
        setup_id: (settings, maps) for setup_id, settings, maps in store.db.execute("FROM internal.setups").fetchall()
    }


def name_of(entry: Entry) -> str:
    return f"entry {entry['sequence']} ({entry['forecast_id']})"


def breaks(store: Store) -> Iterator[str]:
    """Every sign that the ledger, or anything that it vouches for, was changed."""
    entries = read(store)
    sequence, previous_hash = 0, None
    for entry in entries:
        if entry_hash(entry) != entry["hash"]:
            yield f"{name_of(entry)} was changed: it does not match its hash"
        elif (entry["sequence"], entry["previous_hash"]) != (sequence + 1, previous_hash):
            yield f"{name_of(entry)} does not follow entry {sequence}: one was removed, added or rewritten"
        sequence, previous_hash = entry["sequence"] or sequence + 1, entry["hash"]
    yield from _changed_parts(store, [entry for entry in entries if entry_hash(entry) == entry["hash"]])
    printed = "SELECT bulletin_id, ledger_hash FROM internal.bulletins WHERE ledger_hash IS NOT NULL"
    for row in store.rows(f"{printed} AND ledger_hash NOT IN (SELECT coalesce(hash, '') FROM internal.ledger)"):
        yield f"bulletin {row['bulletin_id']} printed the hash {row['ledger_hash']}, which is no longer in the ledger"


def _changed_parts(store: Store, entries: list[Entry]) -> Iterator[str]:
    sound = {key for key, (settings, maps) in setups(store).items() if digest((settings + maps).encode()) == key}
    stored_grids = [row["grid_id"] for row in store.rows("SELECT DISTINCT grid_id FROM internal.cells")]
    sound |= {grid_id for grid_id in stored_grids if load_grid(store, grid_id).grid_id == grid_id}
    rates = load_rates(store, (entry["rates_id"] for entry in entries if entry["rates_id"]))
    sound |= {key for key, values in rates.items() if rates_digest(values) == key}
    for entry in entries:
        parts = {"settings": entry["setup_id"], "grid": entry["grid_id"], "rates": entry["rates_id"]}
        changed = [name for name, key in parts.items() if key and key not in sound]
        if entry["layers"] and not _layers_are_sound(store, list(json.loads(entry["layers"]).values())):
            changed.append("layers")
        if changed:
            yield f"{name_of(entry)} was changed: its {' and '.join(changed)} do not match their digest"


def _layers_are_sound(store: Store, map_ids: list[str]) -> bool:
    try:
        maps = load_maps(store, map_ids)
    except zlib.error:
        return False
    return all(digest(maps.get(map_id, b"")) == map_id for map_id in map_ids)
