"""Issued bulletins. The store holds each page and its JSON, so that a backup does too."""

import json
import zlib
from typing import cast

from ..domain.history_rows import Edition, EditionSummary, ListedEdition
from .connection import Store

_NEWEST_FIRST = "SELECT * EXCLUDE (page, data) FROM internal.bulletins ORDER BY dekad DESC, edition DESC"


def listed(store: Store) -> list[ListedEdition]:
    """Every edition, newest first."""
    return [cast(ListedEdition, row | {"summary": json.loads(row["summary"])}) for row in store.rows(_NEWEST_FIRST)]


def newest(store: Store) -> Edition | None:
    """The standing edition, which latest.html shows."""
    rows = store.rows(f"{_NEWEST_FIRST} LIMIT 1")
    return cast(Edition, rows[0]) if rows else None


def add(store: Store, edition: Edition, summary: EditionSummary, page: bytes, data: bytes) -> None:
    """Stores an edition with its page and its JSON."""
    contents = {"summary": json.dumps(summary), "page": zlib.compress(page), "data": zlib.compress(data)}
    store.insert("bulletins", [{**edition, **contents}])


def content(store: Store, bulletin_id: str) -> tuple[bytes, bytes]:
    """An edition's page and its JSON."""
    (row,) = store.rows("SELECT page, data FROM internal.bulletins WHERE bulletin_id = ?", bulletin_id)
    return zlib.decompress(row["page"]), zlib.decompress(row["data"])


def mark_checked(store: Store, bulletin_id: str, catalog_state: int) -> None:
    """Records that no revision up to this batch of the catalogue calls for a correction of the edition."""
    store.db.execute(
        "UPDATE internal.bulletins SET checked_through_state = ? WHERE bulletin_id = ?", [catalog_state, bulletin_id]
    )


def position_in_ledger(store: Store, ledger_hash: str | None) -> int:
    """The number of the ledger's entry with this hash, or 0."""
    return store.value("SELECT coalesce(max(sequence), 0) FROM internal.ledger WHERE hash = ?", ledger_hash)
