"""The news that stands at the top of latest.html, and the mails that were sent about earthquakes."""

import zlib
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from itertools import count

from pydantic import TypeAdapter

from ..domain.news import News, NewsMail
from .connection import Store
from .outbox import UNSENT, Delivery


@dataclass(frozen=True)
class StandingNews:
    """The rendered news, and when it must be rendered again even if nothing happens."""

    lead: str  # HTML
    data: str  # JSON
    valid_until: datetime


def standing(store: Store) -> StandingNews | None:
    """The news as it was last rendered, or None if there is none."""
    for row in store.rows("FROM internal.standing_news"):
        lead, data = (zlib.decompress(row[column]).decode() for column in ("lead", "data"))
        return StandingNews(lead, data, row["valid_until"])
    return None


def set_standing(store: Store, news: StandingNews | None) -> None:
    """Replaces the standing news."""
    store.db.execute("DELETE FROM internal.standing_news")
    if news:
        lead, data = (zlib.compress(text.encode()) for text in (news.lead, news.data))
        store.db.execute("INSERT INTO internal.standing_news VALUES (?, ?, ?)", [lead, data, news.valid_until])


def standing_content(store: Store) -> News | None:
    """What the standing news tells, or None if there is none."""
    news = standing(store)
    return TypeAdapter(News).validate_json(news.data) if news else None


def mails_since(store: Store, moment: datetime) -> list[tuple[NewsMail, list[Delivery]]]:
    """The mails that were queued from that time on, oldest first, each with its deliveries."""
    rows = store.rows(
        """SELECT any_value(data) AS data, list(delivery) AS deliveries
           FROM internal.news_mails mail JOIN internal.deliveries delivery USING (message_id)
           WHERE mail.queued_at >= ? GROUP BY number ORDER BY number""",
        moment,
    )
    return [(_mail_json().validate_json(zlib.decompress(row["data"])), row["deliveries"]) for row in rows]


def mail_content(store: Store, message_id: str) -> tuple[NewsMail, bytes | None]:
    """A mail, and its map as PNG."""
    (row,) = store.rows("SELECT data, map FROM internal.news_mails WHERE message_id = ?", message_id)
    return _mail_json().validate_json(zlib.decompress(row["data"])), row["map"]


def next_mail_number(store: Store) -> int:
    """The number that the next mail will get."""
    return store.next_id("news_mails", "number")


def add_mail(store: Store, mail: NewsMail, map_png: bytes | None, message_id: str, now: datetime) -> None:
    """Stores a mail."""
    data = zlib.compress(_mail_json().dump_json(mail))
    store.db.execute(
        "INSERT INTO internal.news_mails VALUES (?, ?, ?, ?, ?, ?, ?)",
        [next_mail_number(store), message_id, mail.sequence_id, now, bool(mail.news.retractions), data, map_png],
    )


def expire_mails(store: Store, queued_before: datetime) -> None:
    """Drops waiting mail that has become old news. A correction is owed however late it is."""
    store.db.execute(
        f"""UPDATE internal.deliveries SET status = 'superseded' WHERE status IN {UNSENT} AND message_id IN (
                SELECT message_id FROM internal.news_mails WHERE NOT has_correction AND queued_at < ?)""",
        [queued_before],
    )


def adopt_mails(store: Store, other: Store) -> None:
    """Takes over another store's record of the news and the notices that were mailed, and of the errors they told."""
    known = set(store.column("SELECT message_id FROM internal.news_mails"))
    mails = [row for row in other.rows("FROM internal.news_mails ORDER BY number") if row["message_id"] not in known]
    store.insert("news_mails", [row | {"number": n} for n, row in enumerate(mails, next_mail_number(store))])

    of_mails = "FROM internal.deliveries WHERE kind IN ('news', 'notice') ORDER BY delivery_id"
    ours = {(row["message_id"], row["recipient"]): row for row in store.rows(of_mails)}
    new_ids = count(store.next_id("deliveries", "delivery_id"))
    adopted = []
    for row in other.rows(of_mails):
        own = ours.get((row["message_id"], row["recipient"]))
        if own is None:
            adopted.append(row | {"delivery_id": next(new_ids)})
        elif own["status"] in UNSENT:
            store.db.execute("DELETE FROM internal.deliveries WHERE delivery_id = ?", [own["delivery_id"]])
            adopted.append(row | {"delivery_id": own["delivery_id"]})
    store.insert("deliveries", adopted)

    store.db.execute("DELETE FROM internal.faults WHERE cleared_at IS NULL")
    store.insert("faults", other.rows("FROM internal.faults WHERE cleared_at IS NULL"))


@cache
def _mail_json() -> TypeAdapter[NewsMail]:
    return TypeAdapter(NewsMail)
