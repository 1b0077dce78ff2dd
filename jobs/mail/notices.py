"""Keeps the list of standing errors, and tells the operators once when each begins and once when it ends."""

import json
import logging

from ...bulletin.mail import compose
from ...bulletin.mail.compose import Notice
from ...bulletin.mail.smtp import MailConnection, mailbox
from ...domain.errors import QuakecastError
from ...domain.settings import Settings
from ...store import journal, outbox
from ...store.connection import Store
from ...store.outbox import Delivery
from ..context import Context, Errors
from .mailing_list import distinct, route, waiting

log = logging.getLogger(__name__)

_STORE = "store"  # the name of the error when the data folder cannot be used
_DELIVERY = "delivery"  # the name of the error when a mail for readers waits after a failed attempt
_REFUSED = "recipient "  # with an address, the name of the error when the server refused it for good


def standing_errors(store: Store) -> Errors:
    """The errors that the operators were told of, but for those of the mail itself."""
    return {name: text for name, text in journal.open_errors(store).items() if not _is_of_mail(name)}


def note_errors(store: Store, context: Context, errors: Errors) -> None:
    """Makes these the standing errors, beside those of the mail itself, and queues the notices."""
    _note_changes(store, context, standing_errors(store), errors)
    note_mail_errors(store, context)


def note_mail_errors(store: Store, context: Context) -> None:
    """Brings the standing errors of the mail into line with the outbox."""
    errors = refusals(store, context.settings)
    for delivery in waiting(store, context.settings):
        has_failed = delivery["error"] and delivery["route"] == route(context.settings.email)
        if delivery["kind"] != "notice" and has_failed:
            errors.setdefault(_DELIVERY, f"{delivery['recipient']}: {delivery['error']}")
    standing = {name: text for name, text in journal.open_errors(store).items() if _is_of_mail(name)}
    _note_changes(store, context, standing, errors)
    _queue_notices(store, context, told_directly={})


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
    notice = compose.notice_data(opened={_STORE: message}, cleared={}, settings=settings, now=now)
    was_told = False
    with MailConnection(settings.email) as connection:
        for operator in operators:
            try:
                connection.send(compose.notice(notice, settings, compose.new_message_id(settings.email), now), operator)
                was_told = True
            except QuakecastError as error:
                log.error("Could not tell %s: %s", operator, error)
    return was_told


def note_store_cured(store: Store, context: Context, message: str) -> None:
    """Ends the error of `alert_without_store`. Call it only when a whole cycle has been published."""
    with store.transaction():
        journal.open_error(store, _STORE, message, context.clock())
        journal.clear_error(store, _STORE, context.clock())
    _queue_notices(store, context, told_directly={_STORE: message})


def as_it_stands(notice: Notice, store_fault: str | None) -> Notice:
    """A waiting notice, with an error of the store that the operators have been told of directly meanwhile."""
    if store_fault:
        notice["cleared"].pop(_STORE, None)
        notice["standing"] = notice.get("standing", {}) | {_STORE: store_fault}
    return notice


def _is_of_mail(name: str) -> bool:
    return name == _DELIVERY or name.startswith(_REFUSED)


def _note_changes(store: Store, context: Context, standing: Errors, errors: Errors) -> None:
    opened, cleared = _without(errors, standing), _without(standing, errors)
    if opened or cleared:
        with store.transaction():
            for name, message in opened.items():
                journal.open_error(store, name, message, context.clock())
            for name in cleared:
                journal.clear_error(store, name, context.clock())


def _queue_notices(store: Store, context: Context, told_directly: Errors) -> None:
    """Gives each operator one notice from what they last heard to what stands. It replaces any that still waits."""
    email, now = context.settings.email, context.clock()
    if not (email.enabled and email.operators):
        return
    standing, deliveries = journal.open_errors(store), outbox.of_kind(store, "notice")
    for operator in distinct(email.operators):
        own = [each for each in deliveries if mailbox(each["recipient"]) == mailbox(operator)]
        unsent = [each for each in own if each["status"] in outbox.UNSENT]
        heard = _after({}, [each for each in own if each["status"] in ("sent", "refused")]) | told_directly
        if _after(heard, unsent).keys() == standing.keys():
            continue
        ended, unheard = dict(heard), {}
        for waiting_notice in map(_content, unsent):
            ended |= waiting_notice["cleared"]
            unheard |= waiting_notice["opened"] | waiting_notice.get("passed", {})
        notice = compose.notice_data(_without(standing, heard), _without(ended, standing), context.settings, now)
        notice["passed"] = _without(unheard, standing | ended)
        notice["standing"] = _without(standing, notice["opened"])
        with store.transaction():
            for delivery in unsent:
                outbox.set_status(store, delivery["delivery_id"], "superseded", delivery["error"])
            message_id = compose.new_message_id(email)
            outbox.queue(store, [operator], now, kind="notice", notice=json.dumps(notice), message_id=message_id)


def _after(errors: Errors, deliveries: list[Delivery]) -> Errors:
    """What someone who knew of `errors` takes to stand after these notices."""
    for notice in map(_content, deliveries):
        errors = _without(errors | notice["opened"], notice["cleared"] | notice.get("passed", {}))
    return errors


def _content(delivery: Delivery) -> Notice:
    return json.loads(delivery["notice"] or "")


def _without(errors: Errors, others: Errors) -> Errors:
    return {name: message for name, message in errors.items() if name not in others}
