"""Derived data that a replay makes: the hindcasts, and the cache of the combined forecast's yearly statistics."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime

from ..domain.forecast import ReplayDue
from .connection import Store
from .entries import FIRST_VERSION, Entries, forecast_id_of


@dataclass(frozen=True)
class HindcastRun:
    """The hindcasts of one method and region that one version made with one setup, from `first` to `last`."""

    method: str
    region: str
    version: str
    setup_id: str
    first: datetime
    last: datetime


def first_start(store: Store) -> datetime | None:
    """The time of the earliest hindcast."""
    return store.value("SELECT min(as_of) FROM internal.hindcasts")


def batches(store: Store) -> list[HindcastRun]:
    """What made the stored hindcasts. Outlooks are left out."""
    rows = store.rows(
        """SELECT method, region, coalesce(method_version, ?) AS version, setup_id,
                  min(as_of) AS first, max(as_of) AS last
           FROM internal.hindcasts WHERE NOT provisional GROUP BY ALL ORDER BY ALL""",
        FIRST_VERSION,
    )
    return [HindcastRun(**row) for row in rows]


def remove(store: Store, first: datetime, last: datetime) -> None:
    """Removes the hindcasts from `first` to `last`.

    The outcomes of all hindcasts go too, so that what a replay changes is not reported as a revised outcome.
    """
    store.db.execute("DELETE FROM internal.outcomes WHERE mode = 'hindcast'")
    store.db.execute("DELETE FROM internal.score_inputs WHERE mode = 'hindcast'")
    store.db.execute("DELETE FROM internal.hindcasts WHERE as_of BETWEEN ? AND ?", [first, last])


def add(store: Store, entries: Entries, issued_at: datetime) -> None:
    """Stores forecasts as hindcasts."""
    rows = [
        {**row, "forecast_id": forecast_id_of(row, "hindcast"), "mode": "hindcast", "issued_at": issued_at}
        for row in entries.rows
    ]
    entries.store_parts(store)
    store.insert("hindcasts", rows)


def remove_unused_parts(store: Store) -> None:
    """Removes the rates and layer gains that neither a hindcast nor an entry of the ledger refers to."""
    parts = "(SELECT rates_id, layers FROM internal.hindcasts UNION ALL SELECT rates_id, layers FROM internal.ledger)"
    unused = f"SELECT rates_id FROM internal.rate_totals EXCEPT SELECT rates_id FROM {parts}"
    if store.value(f"SELECT count(*) FROM ({unused})"):
        store.db.execute(f"DELETE FROM internal.rates WHERE rates_id IN ({unused})")
        store.db.execute(f"DELETE FROM internal.rate_totals WHERE rates_id IN ({unused})")
    store.db.execute(f"DELETE FROM internal.maps WHERE map_id NOT IN (SELECT unnest(layers ->> '$.*') FROM {parts})")


def replays_due(store: Store) -> list[ReplayDue]:
    """The methods and regions whose hindcasts are not those of the present model, as the last cycle found them."""
    rows = store.db.execute("FROM internal.replays_due ORDER BY method, region").fetchall()
    return [ReplayDue(*row) for row in rows]


def set_replays_due(store: Store, due: Sequence[ReplayDue]) -> None:
    """Replaces the list that `replays_due` gives."""
    if set(due) != set(replays_due(store)):
        store.db.execute("DELETE FROM internal.replays_due")
        store.insert("replays_due", [asdict(each) for each in due])


def last_program(store: Store) -> str | None:
    """The program that last checked whether a replay is due. The first release never did."""
    return store.value("SELECT program FROM internal.last_program")


def set_last_program(store: Store, program: str) -> None:
    """Notes that this program has checked whether a replay is due."""
    store.db.execute("DELETE FROM internal.last_program")
    store.db.execute("INSERT INTO internal.last_program VALUES (?)", [program])


def year_cache(store: Store, program: str) -> dict[int, tuple[str, str]]:
    """For each year that this program has worked out: a digest of the inputs, and the statistics as JSON."""
    rows = store.db.execute("SELECT year, fingerprint, lesson FROM internal.lessons WHERE program = ?", [program])
    return {year: (fingerprint, statistics) for year, fingerprint, statistics in rows.fetchall()}


def keep_year_cache(store: Store, program: str, cache: dict[int, tuple[str, str]]) -> None:
    """Stores the cache, unless it is the one that is stored."""
    if cache == year_cache(store, program):
        return
    rows = [
        {"year": year, "program": program, "fingerprint": fingerprint, "lesson": statistics}
        for year, (fingerprint, statistics) in cache.items()
    ]
    store.db.execute("DELETE FROM internal.lessons")
    store.insert("lessons", rows)
