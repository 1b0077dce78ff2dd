"""Tells readers what has happened since the bulletin: the top of latest.html, USGS's JSON, and the mails."""

import hashlib
import json
import logging
from dataclasses import asdict
from datetime import datetime, timedelta

from ...bulletin.figures import local_map
from ...bulletin.mail.smtp import mailbox
from ...bulletin.news import lead, newsworthy
from ...bulletin.news.newsworthy import Told
from ...domain.news import News, NewsMail
from ...domain.settings import Settings
from ...domain.situation import Situation, Update
from ...domain.usgs_layout import usgs_json
from ...store import events, outbox, revisions
from ...store import news as stored_news
from ...store.connection import Store
from ...store.folder import write_file
from ...store.news import StandingNews
from ..context import Context, Errors
from ..mail.mailing_list import distinct, may_have_arrived, stable_message_id
from .archive import write_latest
from .basemap import basemap
from .live_forecasts import present

log = logging.getLogger(__name__)

_CORRECTED_FOR = timedelta(days=120)  # after a mail; longer than any sequence is forecast by default


def queue_news(store: Store, context: Context) -> Errors:
    """Only queues the mails that are due, so that they need not wait for the page."""
    if context.settings.email.enabled:
        situation = present(store, context.settings, events.latest_time(store, context.clock()))
        _queue_mails(store, context, newsworthy.news_of(situation), situation.update)
    return {}


def write_news(store: Store, context: Context) -> Errors:
    """Brings latest.html, latest.json and the aftershock files up to date, and queues the mails that are due."""
    settings = context.settings
    situation = present(store, settings, events.latest_time(store, context.clock()))
    news = newsworthy.news_of(situation)
    # The mails come first, so that a page that cannot be written does not hold them back.
    if settings.email.enabled:
        _queue_mails(store, context, news, situation.update)
    _write_usgs_files(situation, context)
    standing = None
    if newsworthy.leads_the_page(news):
        standing = StandingNews(
            lead=lead.lead(news, situation.update, basemap(settings), settings),
            data=json.dumps(asdict(news), default=datetime.isoformat, ensure_ascii=False, allow_nan=False),
            valid_until=newsworthy.valid_until(news),
        )
    if standing != stored_news.standing(store):
        with store.transaction():
            stored_news.set_standing(store, standing)
    write_latest(store, context)
    return {}


def next_news_due(store: Store) -> datetime | None:
    """When `write_news` must run even if nothing happens, because something on the page will have ended."""
    standing = stored_news.standing(store)
    return standing.valid_until if standing else None


def _write_usgs_files(situation: Situation, context: Context) -> None:
    """One file for each active sequence. It stays when the sequence dies away, but not if it is cut short."""
    folder = context.folder.bulletins
    for ended in situation.ended:
        (folder / lead.usgs_file(ended.main_shock)).unlink(missing_ok=True)
    for sequence in situation.sequences:
        file = folder / lead.usgs_file(sequence.main_shock)
        file.parent.mkdir(parents=True, exist_ok=True)
        write_file(file, json.dumps(usgs_json(sequence), indent=1).encode())


def _queue_mails(store: Store, context: Context, news: News, update: Update | None) -> None:
    settings = context.settings
    told = Told.by(stored_news.mails_since(store, news.moment - _CORRECTED_FOR))
    versions = revisions.latest_versions(store, told.earthquakes)
    listed = {event_id: version.earthquake for event_id, version in versions.items() if not version.deleted}
    for mail in newsworthy.due_mails(news, told, listed, settings.news):
        map_png = _map_png(mail, update, settings)
        message_id = _message_id(store, mail, settings)
        readers = _readers(store, mail, settings)
        with store.transaction():
            stored_news.add_mail(store, mail, map_png, message_id, context.clock())
            outbox.queue(store, readers, context.clock(), kind="news", message_id=message_id)
        log.info("News of the Ms %.1f earthquake %s: %s", mail.subject.ms, mail.subject.event_id, mail.reason)


def _readers(store: Store, mail: NewsMail, settings: Settings) -> list[str]:
    """Everyone, except that a withdrawal goes only to those who may have got an earlier mail."""
    readers = distinct(settings.email.recipients)
    if mail.news.sequences:
        return readers
    informed = {
        mailbox(each["recipient"]) for each in outbox.of_sequence(store, mail.sequence_id) if may_have_arrived(each)
    }
    return [reader for reader in readers if mailbox(reader) in informed]


def _map_png(mail: NewsMail, update: Update | None, settings: Settings) -> bytes | None:
    if not mail.news.sequences:
        return None
    from ...bulletin.figures.png import draw_png  # most runs send no mail, and need not load Pillow

    return draw_png(local_map.of_sequence(mail.news.sequences[0], update, basemap(settings)).for_mail())


def _message_id(store: Store, mail: NewsMail, settings: Settings) -> str:
    """It names the mail's place in order and its subject, so that a repeat after a restore has the same one."""
    subject = hashlib.sha256(f"{mail.reason} {mail.subject.event_id} {mail.subject.ms}".encode()).hexdigest()[:8]
    return stable_message_id(store, f"news{stored_news.next_mail_number(store)}.{subject}", settings.email)
