"""Brings each reader's waiting mails about earthquakes into line with what that reader is owed."""

import hashlib
import logging
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache, partial

from ...bulletin.figures import local_map
from ...bulletin.mail.smtp import mailbox
from ...bulletin.news.owed import Told, due_mails, says_the_same
from ...catalog.magnitudes import ms_if_inside
from ...domain.health import Health
from ...domain.news import News, NewsMail, Retraction
from ...domain.settings import Settings
from ...domain.situation import Update
from ...store import health_file, outbox, revisions
from ...store import news as stored_news
from ...store.connection import Store
from ...store.outbox import Delivery
from ..context import Context
from ..mail.mailing_list import distinct, may_have_arrived, stable_message_id
from .basemap import basemap

log = logging.getLogger(__name__)

_CORRECTED_FOR = timedelta(days=120)  # after a mail; longer than any sequence is forecast by default
_CATCHING_UP = timedelta(minutes=30)  # after a restore, a feed has several polls in which to bring what was lost
_LOST_FOR = timedelta(hours=3)  # and only so much later does an earthquake that it has not brought count as withdrawn


def queue_mails(store: Store, context: Context, news: News, update: Update | None) -> None:
    """Queues what each reader is owed. A mail that has not reached them, and is no longer true, gives way."""
    settings, health = context.settings, health_file.read(context.folder)
    earlier = stored_news.mails_since(store, news.moment - _CORRECTED_FOR)
    mailed = [earthquake for mail, _ in earlier for earthquake in mail.told]
    versions = revisions.latest_versions(store, {earthquake.event_id for earthquake in mailed})
    listed = {event_id: version.earthquake for event_id, version in versions.items() if not version.deleted}
    is_doubtful = partial(_awaits_feed, health=health, stored_ids=versions.keys())
    # Just outside the study area a magnitude is not converted, but it shakes the same readers.
    size_of = cache(lambda shock: max(shock.ms, ms_if_inside(shock, settings)))
    by_reader: dict[str, list[tuple[NewsMail, Delivery]]] = defaultdict(list)
    for mail, deliveries in earlier:
        for delivery in deliveries:
            by_reader[mailbox(delivery["recipient"])].append((mail, delivery))

    owed: list[tuple[NewsMail, list[str]]] = []  # each mail with its readers
    outdated: list[Delivery] = []
    for reader in distinct(settings.email.recipients):
        own = by_reader[mailbox(reader)]
        told = Told.by([mail for mail, delivery in own if may_have_arrived(delivery)])
        due = due_mails(news, told, listed, settings.news, is_doubtful, size_of)
        for mail, delivery in own:
            is_waiting = delivery["status"] in outbox.UNSENT and not may_have_arrived(delivery)
            if is_waiting or delivery["status"] == "refused":
                others = [each for each in due if not says_the_same(each, mail)]
                if is_waiting and len(others) == len(due):
                    outdated.append(delivery)
                due = others
        for mail in due:
            readers = next((readers for other, readers in owed if other == mail), None)
            if readers is None:
                owed.append((mail, readers := []))
            readers.append(reader)

    for delivery in outdated:
        outbox.set_status(store, delivery["delivery_id"], "superseded", delivery["error"])
    for mail, readers in owed:
        may_repeat = health.lost_mail_at is not None and mail.subject.time < health.lost_mail_at
        _queue(store, context, replace(mail, may_repeat=may_repeat and mail.reason != "correction"), readers, update)


def next_check(health: Health, settings: Settings, now: datetime) -> datetime | None:
    """When corrections that wait after a restore may be due, even if no feed has news."""
    if health.restored_at is None:
        return None
    polled_after = health.restored_at + timedelta(minutes=settings.watch.every_minutes)
    return next((polled_after + wait for wait in (_CATCHING_UP, _LOST_FOR) if polled_after + wait > now), None)


def _awaits_feed(retraction: Retraction, health: Health, stored_ids: Collection[str]) -> bool:
    """Whether a restore may have lost this earthquake or its revisions, and its feed has yet to bring them again."""
    was = retraction.was
    poll = health.polls.get(was.source)
    if health.restored_at is None or was.time > health.restored_at or poll is None:
        return False
    is_lost = retraction.now is None and was.event_id not in stored_ids
    caught_up_at = health.restored_at + (_LOST_FOR if is_lost else _CATCHING_UP)
    return poll.last_good_at is None or poll.last_good_at < caught_up_at


def _queue(store: Store, context: Context, mail: NewsMail, readers: list[str], update: Update | None) -> None:
    map_png = _map_png(mail, update, context.settings)
    message_id = _message_id(store, mail, context.settings)
    with store.transaction():
        stored_news.add_mail(store, mail, map_png, message_id, context.clock())
        outbox.queue(store, readers, context.clock(), kind="news", message_id=message_id)
    log.info("News of the Ms %.1f earthquake %s: %s", mail.subject.ms, mail.subject.event_id, mail.reason)


def _map_png(mail: NewsMail, update: Update | None, settings: Settings) -> bytes | None:
    if mail.news.sequences:
        drawn = local_map.of_sequence(mail.news.sequences[0], update, basemap(settings))
    elif mail.news.felt:
        drawn = local_map.of_felt(mail.subject, basemap(settings))
    else:
        return None
    from ...bulletin.figures.png import draw_png  # most runs send no mail, and need not load Pillow

    return draw_png(drawn.for_mail(settings.language))


def _message_id(store: Store, mail: NewsMail, settings: Settings) -> str:
    """It names the mail's place in order and its subject, so that a repeat after a restore has the same one."""
    subject = hashlib.sha256(f"{mail.reason} {mail.subject.event_id} {mail.subject.ms}".encode()).hexdigest()[:8]
    return stable_message_id(store, f"news{stored_news.next_mail_number(store)}.{subject}", settings.email)
