"""Tells readers what has happened since the bulletin: the top of latest.html, USGS's JSON, and the mails."""

import json
from dataclasses import asdict
from datetime import datetime

from ...bulletin.news import lead, newsworthy
from ...domain.geometry import Area
from ...domain.news import News
from ...domain.settings import Settings
from ...domain.situation import Situation
from ...domain.usgs_layout import usgs_json
from ...store import events, updates
from ...store import news as stored_news
from ...store.connection import Store
from ...store.folder import write_file
from ...store.news import StandingNews
from ..context import Context, Errors
from .archive import write_latest
from .basemap import basemap
from .live_forecasts import present
from .news_mails import queue_mails


def gather_news(store: Store, settings: Settings, situation: Situation) -> News:
    """The news of a situation, with the last days' great earthquakes in and near the study area."""
    moment = situation.moment
    great = events.catalog(store).between(moment - newsworthy.FRESH, moment).at_least(settings.news.felt_ms)
    found = updates.earthquakes(store, great.event_id.tolist()).values() if len(great) else ()
    felt = [each for each in found if Area.of("study_area", settings).km_to(each) <= settings.news.felt_km]
    return newsworthy.news_of(situation, sorted(felt, key=lambda each: each.time, reverse=True))


def queue_news(store: Store, context: Context) -> Errors:
    """Only queues the mails that are due, so that they need not wait for the page."""
    if context.settings.email.enabled:
        situation = present(store, context.settings, events.latest_time(store, context.clock()))
        queue_mails(store, context, gather_news(store, context.settings, situation), situation.update)
    return {}


def write_news(store: Store, context: Context) -> Errors:
    """Brings latest.html, latest.json and the aftershock files up to date, and queues the mails that are due."""
    settings = context.settings
    situation = present(store, settings, events.latest_time(store, context.clock()))
    news = gather_news(store, settings, situation)
    # The mails come first, so that a page that cannot be written does not hold them back.
    if settings.email.enabled:
        queue_mails(store, context, news, situation.update)
    _write_usgs_files(situation, context)
    standing = None
    if newsworthy.leads_the_page(news):
        news = newsworthy.with_places(news, situation.update, settings.bulletin.place_radius_km)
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
