"""Sends what waits in the outbox."""

import json
import logging
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from email.message import EmailMessage
from functools import cache, partial

from ...bulletin.mail import compose
from ...bulletin.mail.smtp import MailConnection, Pace
from ...bulletin.mail.smtp_errors import MailError, PermanentRefusalError, UnconfirmedMailError, tells_of_limit
from ...domain.errors import QuakecastError
from ...domain.health import retry_pause
from ...domain.settings import Settings
from ...domain.settings.addresses import mail_address
from ...store import bulletins, health_file, news, outbox
from ...store.connection import Store
from ...store.opening import WorkingStore
from ...store.outbox import Delivery
from ..context import Context
from . import notices
from .mailing_list import route, waiting

log = logging.getLogger(__name__)


def send_waiting(store: WorkingStore, context: Context, pace: Pace, at_once: bool) -> list[str]:
    """Sends what waits, and gives a line for each mail that failed. Call it under the lock "mail".

    With `at_once`, a mail that failed before is tried again without its pause. An earthquake's mail always is,
    so that no other mail uses up a limit before it.
    """
    oldest = context.clock() - timedelta(hours=context.settings.news.max_age_hours)
    news.expire_mails(store, queued_before=oldest)
    sender = _Sender(store, context, pace)

    def is_due(delivery: Delivery) -> bool:
        return at_once or delivery["kind"] == "news" or _has_waited(delivery, context)

    # A notice that has waited goes last, since the other mail may end the error that it tells of.
    sender.send(lambda delivery: is_due(delivery) and not (delivery["kind"] == "notice" and delivery["attempts"]))
    notices.note_mail_errors(store, context)
    sender.send(is_due)
    return sender.failures


def has_mail_to_send(store: Store, context: Context, at_once: bool) -> bool:
    """Whether `send_waiting` would try any mail."""
    return any(at_once or _has_waited(delivery, context) for delivery in waiting(store, context.settings))


def next_attempt(delivery: Delivery, settings: Settings) -> datetime:
    """When a waiting delivery is tried next. The pause does not grow for news, nor under a limit."""
    if delivery["attempted_at"] is None:
        return delivery["queued_at"]
    failures = 1 if delivery["kind"] == "news" or tells_of_limit(delivery["error"]) else delivery["attempts"]
    return delivery["attempted_at"] + retry_pause(failures, settings)


def send_test(settings: Settings, addresses: list[str], now: datetime) -> Iterator[str]:
    """Sends a test mail, and gives each address once the server has taken it. It works while mail is switched off."""
    email = settings.email
    addresses = addresses or email.operators or email.recipients
    if not (email.sender and addresses):
        raise QuakecastError("Set email.sender, and give an address or set email.operators.")
    pace = Pace(email.max_per_minute)
    with MailConnection(email) as connection:
        for address in addresses:
            pace.take_turn()
            try:
                connection.send(compose.test(settings, now), mail_address(address))
            except ValueError as error:
                raise QuakecastError(str(error)) from None
            yield address


class _Sender:
    """Hands deliveries to the server at the set pace, and records what became of each.

    It holds the store only between two mails, so a server that hangs holds up nothing but mail.
    """

    def __init__(self, store: WorkingStore, context: Context, pace: Pace) -> None:
        self._store, self._context, self._pace = store, context, pace
        self._composers: dict[tuple[str, str], Callable[[], EmailMessage]] = {}
        self._tried: set[int] = set()
        self._connection = MailConnection(context.settings.email)
        self._failed_news: dict[str, str] = {}  # the error, by recipient
        self.failures: list[str] = []

    def send(self, is_due: Callable[[Delivery], bool]) -> None:
        """Tries each due delivery once. The outbox is read anew each time, since news may have come meanwhile."""
        connection = self._connection
        try:
            while delivery := self._next(is_due):
                self._context.progress.beat()
                if self._pace.seconds_to_wait and not connection.is_down:
                    with self._store.released():
                        self._pace.wait()
                else:
                    self._attempt(delivery, connection)
        finally:
            if connection.is_open:
                with self._store.released():
                    connection.close()

    def _next(self, is_due: Callable[[Delivery], bool]) -> Delivery | None:
        """The mail about an earthquake goes before any other."""
        untried = [
            each for each in waiting(self._store, self._context.settings) if each["delivery_id"] not in self._tried
        ]
        return min(filter(is_due, untried), key=lambda delivery: delivery["kind"] != "news", default=None)

    def _attempt(self, delivery: Delivery, connection: MailConnection) -> None:
        store, context = self._store, self._context
        delivery_id, recipient = delivery["delivery_id"], delivery["recipient"]
        self._tried.add(delivery_id)
        if not connection.is_down:
            self._pace.take_turn()
        # Recorded first: if the process dies while sending, the mail goes again under its Message-ID.
        outbox.begin_attempt(store, delivery_id, route(context.settings.email), context.clock())
        key = delivery["kind"], delivery["message_id"]
        if key not in self._composers:
            self._composers[key] = cache(_composer(store, delivery, context))
        is_news, failure = delivery["kind"] == "news", None
        with store.released():
            try:
                if is_news and recipient in self._failed_news:  # a correction must not overtake what it corrects
                    raise MailError(self._failed_news[recipient])
                connection.send(self._composers[key](), recipient)
            except QuakecastError as error:
                failure = error
        if failure is None:
            outbox.set_status(store, delivery_id, "sent")
            log.info("Sent the %s to %s", delivery["kind"], recipient)
        else:
            status = "refused" if isinstance(failure, PermanentRefusalError) else "failed"
            outbox.fail_attempt(store, delivery_id, status, str(failure), isinstance(failure, UnconfirmedMailError))
            if is_news and status == "failed":
                self._failed_news[recipient] = str(failure)
            self.failures.append(f"mail to {recipient}: {failure}")
            log.error("%s", self.failures[-1])


def _composer(store: Store, delivery: Delivery, context: Context) -> Callable[[], EmailMessage]:
    """Reads a mail's content, and gives the function that composes it, which needs no store."""
    settings, message_id, date = context.settings, delivery["message_id"], delivery["queued_at"]
    if delivery["notice"]:
        notice = notices.as_it_stands(json.loads(delivery["notice"]), health_file.read(context.folder).store_fault)
        return partial(compose.notice, notice, settings, message_id, date)
    if delivery["bulletin_id"] is None:
        news_mail, map_png = news.mail_content(store, message_id)
        return partial(compose.news, news_mail, map_png, settings, message_id, date)
    _, stored_json = bulletins.content(store, delivery["bulletin_id"])
    data = json.loads(stored_json)
    ended = datetime.fromisoformat(data["end"]) <= context.clock()
    is_correction = delivery["kind"] == "correction"
    marks = {"ended": ended, "is_correction": is_correction}
    return partial(compose.bulletin, data, settings, message_id, date, **marks, news=news.standing_content(store))


def _has_waited(delivery: Delivery, context: Context) -> bool:
    """Whether its pause is over, or the clock has stepped back to before the pause began."""
    pause_began = delivery["attempted_at"] or delivery["queued_at"]
    return not pause_began <= context.clock() < next_attempt(delivery, context.settings)
