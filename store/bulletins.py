"""Issued bulletins. The store holds each whole, so that a backup does too."""

import json
import zlib
from typing import Any

from .connection import Store

_LISTED = "SELECT * EXCLUDE (page, data) FROM internal.bulletins ORDER BY dekad DESC, edition DESC"


def listed(store: Store) -> list[dict[str, Any]]:
    """Newest first."""
    return [row | {"summary": json.loads(row["summary"])} for row in store.rows(_LISTED)]


def newest(store: Store) -> dict[str, Any] | None:
    return next(iter(store.rows(f"{_LISTED} LIMIT 1")), None)


def add(store: Store, row: dict[str, Any], summary: dict[str, Any], page: bytes, data: bytes) -> None:
    store.insert(
        "bulletins", [row | {"summary": json.dumps(summary), "page": zlib.compress(page), "data": zlib.compress(data)}]
    )


def content(store: Store, bulletin_id: str) -> tuple[bytes, bytes]:
    """The page and its JSON twin."""
    (row,) = store.rows("SELECT page, data FROM internal.bulletins WHERE bulletin_id = ?", bulletin_id)
    return zlib.decompress(row["page"]), zlib.decompress(row["data"])
