"""Fills the outbox with the newest bulletin and the operators' notices, and sends what waits in it."""

import json
import logging
from collections.abc import Iterator
from datetime import datetime
from email.message import EmailMessage
from typing import Any

from ..bulletin import mail, smtp
from ..domain.errors import QuakecastError
from ..domain.health import retry_pause
from ..domain.settings import Settings
from ..domain.settings.models import mail_address
from ..store import bulletins, journal, outbox
from ..store.connection import Store
from .context import Context, Faults

log = logging.getLogger(__name__)

Row = dict[str, Any]


def note_faults(store: Store, context: Context, faults: Faults) -> None:
    """Operators hear once of each fault, and once of its end."""
    email, now, standing = context.settings.email, context.clock(), journal.open_faults(store)
    opened = {fault: message for fault, message in faults.items() if fault not in standing}
    cleared = {fault: message for fault, message in standing.items() if fault not in faults}
    with store.transaction():
        for fault, message in opened.items():
            journal.open_fault(store, fault, message, now)
        for fault in cleared:
            journal.clear_fault(store, fault, now)
        if email.enabled and (opened or cleared):
            notice = json.dumps(mail.notice_data(opened, cleared, context.settings, now))
            outbox.queue(
                store,
                _distinct(email.operators),
                now,
                kind="notice",
                notice=notice,
                message_id=mail.new_message_id(email),
            )


def queue_bulletin(store: Store, context: Context) -> None:
    """Each recipient gets a dekad's bulletin once. An older one that is still waiting gives way to it."""
    email, newest = context.settings.email, bulletins.newest(store)
    if not (email.enabled and newest):
        return
    queued = outbox.of_dekad(store, newest["dekad"])
    served = {smtp.mailbox(row["recipient"]) for row in queued if row["status"] != "cancelled"}
    # Someone who joins later gets the edition that the others got, under the same Message-ID.
    same = queued[0] if queued else newest | {"message_id": mail.new_message_id(email)}
    with store.transaction():
        for row in outbox.unsent(store):
            listed = email.recipients if row["kind"] == "bulletin" else email.operators
            if smtp.mailbox(row["recipient"]) not in map(smtp.mailbox, listed):
                outbox.set_status(store, row["delivery_id"], "cancelled", row["error"])
            elif row["dekad"] and row["dekad"] < newest["dekad"]:
                outbox.set_status(store, row["delivery_id"], "superseded", row["error"])
        recipients = [to for to in _distinct(email.recipients) if smtp.mailbox(to) not in served]
        which = {name: same[name] for name in ("dekad", "bulletin_id", "message_id")}
        outbox.queue(store, recipients, context.clock(), kind="bulletin", **which)


def next_attempt(row: Row, settings: Settings) -> datetime:
    return row["attempted_at"] + retry_pause(row["attempts"], settings) if row["attempts"] else row["queued_at"]


def send_waiting(store: Store, context: Context, at_once: bool) -> Faults:
    """Without `at_once`, a failed delivery waits out its pause."""
    settings, now, faults = context.settings, context.clock(), {}
    if not settings.email.enabled:
        return faults
    messages: dict[str, EmailMessage] = {}
    with smtp.Postman(settings.email) as postman:
        for row in outbox.unsent(store):
            clock_stepped_back = now < (row["attempted_at"] or row["queued_at"])
            if not (at_once or clock_stepped_back or next_attempt(row, settings) <= now):
                continue
            context.progress.beat()
            # Recorded first: if we die in mid-send, the mail is in doubt and goes again under its Message-ID.
            outbox.begin_attempt(store, row["delivery_id"], now)
            try:
                if row["message_id"] not in messages:
                    messages[row["message_id"]] = _compose(store, row, settings)
                postman.send(messages[row["message_id"]], row["recipient"])
            except QuakecastError as error:
                outbox.set_status(store, row["delivery_id"], "failed", str(error))
                faults[f"mail to {row['recipient']}"] = str(error)
            else:
                outbox.set_status(store, row["delivery_id"], "sent")
                log.info("Sent the %s to %s", row["kind"], row["recipient"])
    return faults


def _compose(store: Store, row: Row, settings: Settings) -> EmailMessage:
    if row["kind"] == "notice":
        return mail.notice(json.loads(row["notice"]), settings, row["message_id"], row["queued_at"])
    data = json.loads(bulletins.content(store, row["bulletin_id"])[1])
    return mail.bulletin(data, settings, row["message_id"], row["queued_at"])


def alert_without_store(context: Context, message: str) -> bool:
    """Tells the operators that the store, and with it the outbox, cannot be used. True if one of them has it."""
    settings, now, told = context.settings, context.clock(), False
    with smtp.Postman(settings.email) as postman:
        for operator in _distinct(settings.email.operators) if settings.email.enabled else ():
            try:
                data = mail.notice_data({"store": message}, {}, settings, now)
                postman.send(mail.notice(data, settings, mail.new_message_id(settings.email), now), operator)
                told = True
            except QuakecastError as error:
                log.error("Could not tell %s: %s", operator, error)
    return told


def send_test(settings: Settings, addresses: list[str], now: datetime) -> Iterator[str]:
    """Gives each address once the server has taken its mail. It works while mail is still switched off."""
    email = settings.email
    addresses = addresses or email.operators or email.recipients
    if not (email.sender and addresses):
        raise QuakecastError("Set email.sender, and give an address or set email.operators.")
    with smtp.Postman(email) as postman:
        for address in addresses:
            try:
                postman.send(mail.test(settings, now), mail_address(address))
            except ValueError as error:
                raise QuakecastError(str(error)) from None
            yield address


def _distinct(addresses: list[str]) -> list[str]:
    return list({smtp.mailbox(address): address for address in addresses}.values())
