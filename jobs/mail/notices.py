"""Keeps the list of standing errors, and tells the operators once when each begins and once when it ends."""

import json
import logging

from ...bulletin.mail import compose
from ...bulletin.mail.smtp import MailConnection, mailbox
from ...domain.errors import QuakecastError
from ...domain.settings import Settings
from ...store import journal, outbox
from ...store.connection import Store
from ..context import Context, Errors
from .mailing_list import distinct, waiting

log = logging.getLogger(__name__)

_DELIVERY = "delivery"  # the name of the error when a mail for readers waits after a failed attempt
_REFUSED = "recipient "  # with an address, the name of the error when the server refused it for good


def standing_errors(store: Store) -> Errors:
    """The errors that the operators were told of, but for those of the mail itself."""
    return {name: text for name, text in journal.open_errors(store).items() if not _is_of_mail(name)}


def note_errors(store: Store, context: Context, errors: Errors) -> None:
    """Makes these the standing errors. Those of the mail itself stay as they are."""
    _note_changes(store, context, standing_errors(store), errors)


def note_mail_errors(store: Store, context: Context) -> None:
    """Brings the standing errors of the mail into line with the outbox."""
    errors = refusals(store, context.settings)
    for delivery in waiting(store, context.settings):
        if delivery["kind"] != "notice" and delivery["error"]:
            errors.setdefault(_DELIVERY, f"{delivery['recipient']}: {delivery['error']}")
    standing = {name: text for name, text in journal.open_errors(store).items() if _is_of_mail(name)}
    _note_changes(store, context, standing, errors)


def refusals(store: Store, settings: Settings) -> Errors:
    """An error for each listed address whose last mail the server refused for good."""
    email = settings.email
    listed = {mailbox(address) for address in (*email.recipients, *email.operators)} if email.enabled else set()
    return {
        _REFUSED + mailbox(delivery["recipient"]): f"{delivery['error']}. That mail is not tried again."
        for delivery in outbox.standing_refusals(store)
        if mailbox(delivery["recipient"]) in listed
    }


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


def _is_of_mail(name: str) -> bool:
    return name == _DELIVERY or name.startswith(_REFUSED)


def _note_changes(store: Store, context: Context, standing: Errors, errors: Errors) -> None:
    email, now = context.settings.email, context.clock()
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
