"""Decides which edition of the bulletin each reader is owed, and keeps the outbox in step with the settings."""

from datetime import datetime

from ...bulletin.mail import compose
from ...bulletin.mail.smtp import mailbox
from ...domain.health import due_dekad
from ...domain.settings import Settings
from ...domain.settings.bulletin import EmailSettings
from ...store import bulletins, events, outbox
from ...store.bulletins import Edition
from ...store.connection import Store
from ...store.outbox import Delivery
from ..context import Context


def distinct(addresses: list[str]) -> list[str]:
    """The addresses with each mailbox once."""
    return list({mailbox(address): address for address in addresses}.values())


def waiting(store: Store, settings: Settings) -> list[Delivery]:
    """The deliveries that are still to be sent, oldest first. There are none while mail is off."""
    return outbox.unsent(store) if settings.email.enabled else []


def route(email: EmailSettings) -> str:
    """The settings that a server's refusal may depend on, as one line."""
    return f"{email.sender} as {email.username} through {email.host}:{email.port}"


def stable_message_id(store: Store, name: str, email: EmailSettings) -> str:
    """The Message-ID of this store's mail `name`, which a restore does not change."""
    founded = events.batches(store)[0]["known_at"]
    return compose.stable_message_id(name, founded, email)


def may_have_arrived(delivery: Delivery) -> bool:
    """Whether the reader has this mail, or may have it from an attempt that the server did not confirm."""
    return delivery["unrefused_attempts"] > 0


def queue_bulletin(store: Store, context: Context, by_cycle: bool) -> None:
    """Queues a dekad's bulletin once for each reader, and each correction for those who got what it corrects."""
    email, newest = context.settings.email, bulletins.newest(store)
    if not (email.enabled and newest):
        return
    editions = [edition for edition in bulletins.listed(store) if edition["dekad"] == newest["dekad"]]
    corrected = next((edition for edition in editions if edition["corrects"]), None)
    # The editions that are fit to send: none from before the latest correction.
    valid_ids = {each["bulletin_id"] for each in editions if not corrected or each["edition"] >= corrected["edition"]}
    # While a feed is down, or until the cycle has run, a past dekad's bulletin is no news: readers get the next one.
    awaits_cycle = not by_cycle and newest["dekad"] < due_dekad(context.settings, context.clock())
    is_old_news = awaits_cycle or (newest["stale_in"] is not None and not context.offline)
    with store.transaction():
        _reopen_refusals(store, email, valid_ids)
        _drop_unwanted(store, email, newest["dekad"], valid_ids)
        deliveries = [each for each in outbox.of_dekad(store, newest["dekad"]) if each["status"] != "cancelled"]
        valid = [each for each in deliveries if each["bulletin_id"] in valid_ids]
        served = {mailbox(each["recipient"]) for each in deliveries if each in valid or each["status"] == "refused"}
        informed = {mailbox(each["recipient"]) for each in deliveries if may_have_arrived(each)}
        owed = [reader for reader in distinct(email.recipients) if mailbox(reader) not in served]
        to_correct = [reader for reader in owed if mailbox(reader) in informed]
        to_inform = [reader for reader in owed if mailbox(reader) not in informed and not is_old_news]
        # Someone who joins later gets the edition that the others got, under the same Message-ID.
        bulletin_id = valid[0]["bulletin_id"] if valid else newest["bulletin_id"]
        message_id = valid[0]["message_id"] if valid else _message_id(store, newest["dekad"], corrected, email)
        which = {"dekad": newest["dekad"], "bulletin_id": bulletin_id, "message_id": message_id}
        outbox.queue(store, to_correct, context.clock(), kind="correction", **which)
        outbox.queue(store, to_inform, context.clock(), kind="bulletin", **which)


def _message_id(store: Store, dekad: datetime, corrected: Edition | None, email: EmailSettings) -> str:
    name = f"{dekad:%Y%m%d}"
    if corrected:
        name += f".c{corrected['recomputed_at_state']}"
    return stable_message_id(store, name, email)


def _reopen_refusals(store: Store, email: EmailSettings, valid_ids: set[str]) -> None:
    """A refused bulletin is tried again once the operator has changed the server, the login or the sender."""
    for delivery in outbox.standing_refusals(store):
        if delivery["bulletin_id"] in valid_ids and delivery["route"] != route(email):
            outbox.set_status(store, delivery["delivery_id"], "failed", delivery["error"])


def _drop_unwanted(store: Store, email: EmailSettings, dekad: datetime, valid_ids: set[str]) -> None:
    """Cancels waiting mail for addresses that were removed, and lets older bulletins give way."""
    for delivery in outbox.unsent(store):
        listed = email.operators if delivery["kind"] == "notice" else email.recipients
        is_listed = mailbox(delivery["recipient"]) in map(mailbox, listed)
        is_outdated = delivery["dekad"] and delivery["dekad"] <= dekad and delivery["bulletin_id"] not in valid_ids
        if not is_listed:
            outbox.set_status(store, delivery["delivery_id"], "cancelled", delivery["error"])
        elif is_outdated:
            outbox.set_status(store, delivery["delivery_id"], "superseded", delivery["error"])
