"""The outbox: one row for each mail and recipient."""

from collections.abc import Iterable
from datetime import datetime
from typing import Literal, cast

from typing_extensions import TypedDict

from .connection import Store

Kind = Literal["bulletin", "correction", "news", "notice"]
Status = Literal["pending", "sending", "failed", "sent", "refused", "superseded", "cancelled"]

UNSENT: tuple[Status, ...] = ("pending", "sending", "failed")


class Delivery(TypedDict):
    """One mail to one recipient. views/7_bulletins.yaml explains the columns."""

    delivery_id: int
    kind: Kind
    dekad: datetime | None
    bulletin_id: str | None
    notice: str | None  # JSON
    message_id: str
    recipient: str
    status: Status
    attempts: int
    queued_at: datetime
    attempted_at: datetime | None
    sent_at: datetime | None
    error: str | None
    route: str | None
    unrefused_attempts: int  # the server took the mail, or gave no answer


def queue(
    store: Store,
    recipients: Iterable[str],
    now: datetime,
    *,
    kind: Kind,
    message_id: str,
    dekad: datetime | None = None,
    bulletin_id: str | None = None,
    notice: str | None = None,
) -> None:
    """Adds a pending delivery of one mail for each recipient."""
    mail = {"kind": kind, "message_id": message_id, "dekad": dekad, "bulletin_id": bulletin_id, "notice": notice}
    pending = mail | {"status": "pending", "attempts": 0, "unrefused_attempts": 0, "queued_at": now}
    numbered = enumerate(recipients, start=store.next_id("deliveries", "delivery_id"))
    store.insert("deliveries", [pending | {"delivery_id": number, "recipient": to} for number, to in numbered])


def of_dekad(store: Store, dekad: datetime) -> list[Delivery]:
    """The deliveries of a dekad's bulletin and of its corrections, oldest first."""
    return _select(store, "WHERE dekad = ?", dekad)


def of_kind(store: Store, kind: Kind) -> list[Delivery]:
    """The deliveries of one kind, oldest first."""
    return _select(store, "WHERE kind = ?", kind)


def unsent(store: Store) -> list[Delivery]:
    """The deliveries that still wait, oldest first."""
    return _select(store, f"WHERE status IN {UNSENT}")


def standing_refusals(store: Store) -> list[Delivery]:
    """The permanent refusals after which no mail has reached the same address."""
    return _select(
        store,
        """WHERE status IN ('refused', 'sent')
           QUALIFY status = 'refused' AND delivery_id = max(delivery_id) OVER (PARTITION BY lower(recipient))""",
    )


def set_status(store: Store, delivery_id: int, status: Status, error: str | None = None) -> None:
    """Records how a delivery stands, and why its last attempt failed."""
    store.db.execute(
        """UPDATE internal.deliveries SET status = $1, error = $2, sent_at = if($1 = 'sent', attempted_at, NULL)
           WHERE delivery_id = $3""",
        [status, error, delivery_id],
    )


def fail_attempt(store: Store, delivery_id: int, status: Status, error: str, may_have_arrived: bool) -> None:
    """Records a failed attempt. A delivery that has given way to another meanwhile stays so."""
    store.db.execute(
        """UPDATE internal.deliveries
           SET status = if(status = 'sending', ?, status), error = ?, unrefused_attempts = unrefused_attempts - ?
           WHERE delivery_id = ?""",
        [status, error, int(not may_have_arrived), delivery_id],
    )


def begin_attempt(store: Store, delivery_id: int, route: str, now: datetime) -> None:
    """Records that a delivery is being handed to the server that `route` names."""
    store.db.execute(
        """UPDATE internal.deliveries SET status = 'sending', attempts = attempts + 1, attempted_at = ?, route = ?,
                  unrefused_attempts = unrefused_attempts + 1
           WHERE delivery_id = ?""",
        [now, route, delivery_id],
    )


def _select(store: Store, condition: str, *parameters: object) -> list[Delivery]:
    return cast(list[Delivery], store.rows(f"FROM internal.deliveries {condition} ORDER BY delivery_id", *parameters))
