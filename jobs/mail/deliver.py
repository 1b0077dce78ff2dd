"""Sends what waits in the outbox, and tells the operators when an error begins or ends."""

import json
import logging
from collections.abc import Iterator
from datetime import datetime, timedelta
from email.message import EmailMessage

from ...bulletin.mail import compose
from ...bulletin.mail.smtp import MailConnection, Pace, mailbox
from ...bulletin.mail.smtp_errors import PermanentRefusalError
from ...domain.errors import QuakecastError
from ...domain.health import retry_pause
from ...domain.settings import Settings
from ...domain.settings.addresses import mail_address
from ...store import bulletins, journal, news, outbox
from ...store.connection import Store
from ...store.outbox import Delivery
from ..context import Context, Errors
from .mailing_list import distinct, queue_bulletin, route

__all__ = ["DELIVERY", "alert_without_store", "deliver", "next_attempt", "queue_bulletin", "refusals", "send_test"]

log = logging.getLogger(__name__)

DELIVERY = "delivery"  # the name of the error when a mail for readers waits after a failed attempt
_REFUSED = "recipient "  # with an address, the name of the error when the server refused it for good


def deliver(store: Store, context: Context, errors: Errors, pace: Pace, at_once: bool) -> list[str]:
    """Sends what waits, tells the operators how `errors` differ from the standing ones, and gives the failed mails.

    With `at_once`, a mail that failed before is tried again without its pause. What does not fit the `pace` stays in
    the outbox, so that nobody waits for the next minute while holding the store.
    """
    settings = context.settings
    news.expire_mails(store, queued_before=context.clock() - timedelta(hours=settings.news.max_age_hours))
    sender = _Sender(store, context, pace)
    sender.send([delivery for delivery in _waiting(store, settings) if at_once or _has_waited(delivery, context)])
    other_errors = {name: text for name, text in errors.items() if name != DELIVERY and not name.startswith(_REFUSED)}
    _note_errors(store, context, other_errors | _delivery_error(store, settings) | refusals(store, settings))
    sender.send([delivery for delivery in _waiting(store, settings) if not delivery["attempts"]])
    return sender.failures


def refusals(store: Store, settings: Settings) -> Errors:
    """An error for each listed address whose last mail the server refused for good."""
    email = settings.email
    listed = {mailbox(address) for address in (*email.recipients, *email.operators)} if email.enabled else set()
    return {
        _REFUSED + mailbox(delivery["recipient"]): f"{delivery['error']}. That mail is not tried again."
        for delivery in outbox.standing_refusals(store)
        if mailbox(delivery["recipient"]) in listed
    }


def next_attempt(delivery: Delivery, settings: Settings) -> datetime:
    """When `serve` tries a waiting delivery next."""
    if delivery["attempted_at"] is None:
        return delivery["queued_at"]
    return delivery["attempted_at"] + retry_pause(delivery["attempts"], settings)


def alert_without_store(context: Context, message: str) -> bool:
    """Tells the operators that the store, and with it the outbox, cannot be used. True if one of them was reached."""
    settings, now = context.settings, context.clock()
    operators = distinct(settings.email.operators) if settings.email.enabled else []
    notice = compose.notice_data(opened={"store": message}, cleared={}, settings=settings, now=now)
    was_told = False
    with MailConnection(settings.email) as connection:
        for operator in operators:
            try:
                connection.send(compose.notice(notice, settings, compose.new_message_id(settings.email), now), operator)
                was_told = True
            except QuakecastError as error:
                log.error("Could not tell %s: %s", operator, error)
    return was_told


def send_test(settings: Settings, addresses: list[str], now: datetime) -> Iterator[str]:
    """Sends a test mail, and gives each address once the server has taken it. It works while mail is switched off."""
    email = settings.email
    addresses = addresses or email.operators or email.recipients
    if not (email.sender and addresses):
        raise QuakecastError("Set email.sender, and give an address or set email.operators.")
    pace = Pace(email.max_per_minute)
    with MailConnection(email) as connection:
        for address in addresses:
            while not pace.take_turn():
                pace.wait()
            try:
                connection.send(compose.test(settings, now), mail_address(address))
            except ValueError as error:
                raise QuakecastError(str(error)) from None
            yield address


class _Sender:
    """Hands deliveries to the server at the set pace, and records what became of each."""

    def __init__(self, store: Store, context: Context, pace: Pace) -> None:
        self._store, self._context, self._pace = store, context, pace
        self._composed: dict[tuple[str, str], EmailMessage] = {}
        self.failures: list[str] = []

    def send(self, deliveries: list[Delivery]) -> None:
        with MailConnection(self._context.settings.email) as connection:
            for delivery in deliveries:
                self._context.progress.beat()
                if not (connection.is_down or self._pace.take_turn()):
                    return
                self._attempt(delivery, connection)

    def _attempt(self, delivery: Delivery, connection: MailConnection) -> None:
        store, context = self._store, self._context
        delivery_id, recipient = delivery["delivery_id"], delivery["recipient"]
        # Recorded first: if the process dies while sending, the mail goes again under its Message-ID.
        outbox.begin_attempt(store, delivery_id, route(context.settings.email), context.clock())
        try:
            key = delivery["kind"], delivery["message_id"]
            if key not in self._composed:
                self._composed[key] = _compose(store, delivery, context)
            connection.send(self._composed[key], recipient)
        except QuakecastError as error:
            status = "refused" if isinstance(error, PermanentRefusalError) else "failed"
            outbox.set_status(store, delivery_id, status, str(error))
            self.failures.append(f"mail to {recipient}: {error}")
            log.error("%s", self.failures[-1])
        else:
            outbox.set_status(store, delivery_id, "sent")
            log.info("Sent the %s to %s", delivery["kind"], recipient)


def _compose(store: Store, delivery: Delivery, context: Context) -> EmailMessage:
    settings, message_id, date = context.settings, delivery["message_id"], delivery["queued_at"]
    if delivery["notice"]:
        return compose.notice(json.loads(delivery["notice"]), settings, message_id, date)
    if delivery["bulletin_id"] is None:
        news_mail, map_png = news.mail_content(store, message_id)
        return compose.news(news_mail, map_png, settings, message_id, date)
    _, json_text = bulletins.content(store, delivery["bulletin_id"])
    data = json.loads(json_text)
    ended = datetime.fromisoformat(data["end"]) <= context.clock()
    return compose.bulletin(
        data, settings, message_id, date, ended=ended, is_correction=delivery["kind"] == "correction"
    )


def _waiting(store: Store, settings: Settings) -> list[Delivery]:
    return outbox.unsent(store) if settings.email.enabled else []


def _has_waited(delivery: Delivery, context: Context) -> bool:
    """Whether its pause is over, or the clock has stepped back to before the pause began."""
    pause_began = delivery["attempted_at"] or delivery["queued_at"]
    return not pause_began <= context.clock() < next_attempt(delivery, context.settings)


def _delivery_error(store: Store, settings: Settings) -> Errors:
    for delivery in _waiting(store, settings):
        if delivery["kind"] != "notice" and delivery["error"]:
            return {DELIVERY: f"{delivery['recipient']}: {delivery['error']}"}
    return {}


def _note_errors(store: Store, context: Context, errors: Errors) -> None:
    """Records which errors began or ended. The operators hear once of each beginning and once of each end."""
    email, now = context.settings.email, context.clock()
    standing = journal.open_errors(store)
    opened = {name: message for name, message in errors.items() if name not in standing}
    cleared = {name: message for name, message in standing.items() if name not in errors}
    if not (opened or cleared):
        return
    with store.transaction():
        for name, message in opened.items():
            journal.open_error(store, name, message, now)
        for name in cleared:
            journal.clear_error(store, name, now)
        if email.enabled:
            notice = json.dumps(compose.notice_data(opened, cleared, context.settings, now))
            message_id = compose.new_message_id(email)
            outbox.queue(store, distinct(email.operators), now, kind="notice", notice=notice, message_id=message_id)
