"""The outbox: one row for each mail and recipient."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from .connection import Store

_UNSENT = "status IN ('pending', 'sending', 'failed')"


def queue(store: Store, recipients: Iterable[str], now: datetime, **mail: Any) -> None:
    first = store.next_id("deliveries", "delivery_id")
    fresh = mail | {"status": "pending", "attempts": 0, "queued_at": now}
    store.insert("deliveries", [fresh | {"delivery_id": n, "recipient": to} for n, to in enumerate(recipients, first)])


def of_dekad(store: Store, dekad: datetime) -> list[dict[str, Any]]:
    return store.rows("FROM internal.deliveries WHERE dekad = ? ORDER BY delivery_id", dekad)


def unsent(store: Store) -> list[dict[str, Any]]:
    return store.rows(f"FROM internal.deliveries WHERE {_UNSENT} ORDER BY delivery_id")


def set_status(store: Store, delivery_id: int, status: str, error: str | None = None) -> None:
    store.db.execute(
        """UPDATE internal.deliveries SET status = $1, error = $2, sent_at = if($1 = 'sent', attempted_at, NULL)
           WHERE delivery_id = $3""",
        [status, error, delivery_id],
    )


def begin_attempt(store: Store, delivery_id: int, now: datetime) -> None:
    store.db.execute(
        """UPDATE internal.deliveries SET status = 'sending', attempts = attempts + 1, attempted_at = ?
           WHERE delivery_id = ?""",
        [now, delivery_id],
    )
