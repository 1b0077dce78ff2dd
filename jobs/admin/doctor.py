"""`doctor`: checks all that an installation depends on, and changes nothing."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

import duckdb
from requests.utils import get_environ_proxies, select_proxy

from ...bulletin.figures.fonts import chinese_font
from ...bulletin.mail.smtp import MailConnection
from ...catalog import bundled
from ...catalog.feeds.kinds import open_feed
from ...domain.errors import QuakecastError, describe
from ...domain.limits import check_grids
from ...domain.settings.sources import Source
from ...store import health_file, join_part, migrations
from ...store.connection import Store
from ...store.opening import open_history
from ..context import Context
from ..issue.setup import Setup
from ..settings_file import refuse_forgotten_file
from .warnings import disk_room

_CLOCK_TOLERANCE = timedelta(minutes=2)
_SET_THE_CLOCK = "Set this host's clock, for example with `timedatectl set-ntp true`."


@dataclass(frozen=True)
class Finding:
    """The result of one check. A warning does not stop forecasts or mail; a problem does."""

    level: Literal["ok", "skipped", "warning", "problem"]
    subject: str
    text: str
    cure: str = ""


def examine(context: Context) -> Iterator[Finding]:
    """Every finding, as soon as it is made."""
    yield from _check_settings(context)
    yield _check_data_folder(context)
    store_finding = _check_store(context)
    yield store_finding
    if store_finding.level == "ok":
        yield from _check_duplicates(context)
    yield _check_disk(context)
    clock_offsets: dict[str, timedelta] = {}
    for source in context.settings.sources:
        if source.is_feed:
            yield _check_feed(source, context, clock_offsets)
        elif source.path:
            yield _check_source_folder(source, source.path)
    yield _check_clock(context, clock_offsets)
    yield _check_mail(context)
    if context.settings.language == "zh":
        yield _check_font()


def _check_settings(context: Context) -> Iterator[Finding]:
    settings = context.settings
    try:
        if context.settings_file is None and context.folder.is_ours:
            refuse_forgotten_file(context.folder, settings)
        check_grids(settings)
        Setup.read(settings)
    except (QuakecastError, duckdb.Error) as error:
        yield Finding("problem", "settings", describe(error).removesuffix(" Nothing was changed."))
    else:
        yield Finding("ok", "settings", str(context.settings_file or "the defaults"))
    for note in settings.notes:
        yield Finding("warning", "settings", note)
    templates = settings.bulletin.templates
    if templates and not (os.access(templates, os.R_OK | os.X_OK) and templates.is_dir()):
        yield Finding("problem", "templates", f"{templates} is not a readable folder", "Correct bulletin.templates.")


def _check_data_folder(context: Context) -> Finding:
    folder = context.folder
    nearest = _nearest_existing(folder.root)
    create = f"As root: install -d -o quakecast -g quakecast -m 0750 {folder.root}"
    if not nearest.is_dir():
        return Finding("problem", "data folder", f"{nearest} is a file, not a folder", "Correct data_dir.")
    if nearest != folder.root.absolute():
        if _is_writable(nearest):
            return Finding("ok", "data folder", f"{folder.root} will be created by the first run")
        return Finding("problem", "data folder", f"{folder.root} is missing, and this user cannot create it", create)
    owner = folder.root.stat().st_uid
    locks = sorted(folder.private.glob("*.lock")) if os.access(folder.private, os.R_OK) else []
    for path in (folder.root, folder.private, folder.working, *locks, folder.bulletins):
        if os.access(path, os.F_OK) and not _is_writable(path):
            cure = f"Run quakecast as the folder's owner (sudo -u '#{owner}')"
            if os.geteuid() == owner:
                cure = f"As root: chown -R {owner} {folder.root}. Check the file's mode"
            text = f"this user cannot write {path}"
            return Finding("problem", "data folder", text, f"{cure}, and check that the disk is writable.")
    if os.geteuid() == 0 and owner != 0:
        cure = f"Root may do anything, so repeat this as the owner: sudo -u '#{owner}' quakecast ... doctor"
        return Finding("warning", "data folder", f"{folder.root} belongs to another user", cure)
    return Finding("ok", "data folder", f"{folder.root} is writable")


def _check_store(context: Context) -> Finding:
    """Opens the published history, since the daemon may hold the working file."""
    folder = context.folder
    if not os.access(_nearest_existing(folder.root), os.X_OK):
        return Finding("skipped", "store", "this user cannot look into the data folder")
    if not os.access(folder.history, os.F_OK):
        return Finding("skipped", "store", "there is no history yet")
    if os.access(folder.root, os.W_OK) and not os.access(folder.working, os.F_OK):
        cure = f"Run `quakecast restore {folder.history}`."
        return Finding("problem", "store", f"{folder.working} is missing", cure)
    try:
        with Store(folder.history, read_only=True) as store:
            migrations.pending(store)
    except QuakecastError as error:
        return Finding("problem", "store", str(error))
    except duckdb.Error as error:
        cure = "The next cycle writes it again. If that fails too, restore a backup."
        return Finding("problem", "store", f"{folder.history} cannot be opened: {describe(error)}", cure)
    return Finding("ok", "store", "the history opens")


def _check_duplicates(context: Context) -> Iterator[Finding]:
    """An upgrade does not match stored reports again, so the doubles that an earlier version let in stay."""
    with open_history(context.folder) as store:
        files = join_part.imported_duplicates(store)
    if files:
        counts = ", ".join(f"{count:,} from {name}" for name, count in files)
        cure = (
            'List them with: quakecast query "FROM possible_duplicates". Import the files again if an earlier '
            "version imported them, and settle the rest with `join` or `part`."
        )
        yield Finding("warning", "catalogue", f"earthquakes that may be counted twice: {counts}", cure)


def _check_disk(context: Context) -> Finding:
    has_room, text = disk_room(context.folder, _nearest_existing(context.folder.root))
    if not has_room:
        return Finding("problem", "disk", text, "Free some space, or move the data folder to a larger disk.")
    return Finding("ok", "disk", text)


def _check_feed(source: Source, context: Context, clock_offsets: dict[str, timedelta]) -> Finding:
    """Asks one small question, and notes in `clock_offsets` how far this host's clock is ahead of the feed's."""
    subject = f"source {source.name}"
    if context.offline:
        return Finding("skipped", subject, "not asked, because of --offline")
    proxy = _proxy_for(source.url or "")
    through = f" (through the proxy {proxy})" if proxy else ""
    try:
        probe = open_feed(source, context.settings, context.progress).probe(context.clock())
    except QuakecastError as error:
        level = "warning" if source.optional else "problem"
        return Finding(level, subject, f"{error}{through}", _feed_cure(str(error), proxy))
    if probe.server_time:
        clock_offsets[source.name] = context.clock() - probe.server_time
    if not (probe.events and probe.newest):
        cure = "That is normal only for a small area. Otherwise check the source's url, its selections and the clock."
        return Finding("warning", subject, f"it answers{through}, but lists no earthquake in the last week", cure)
    listed = f"earthquakes in the last week: {probe.events}, the latest at {probe.newest:%Y-%m-%d %H:%M} UTC"
    return Finding("ok", subject, f"it answers{through}; {listed}")


def _feed_cure(message: str, proxy: str | None) -> str:
    message = message.lower()
    if "certificate" in message:
        return "Check the clock. If a proxy inspects TLS, name its certificate in REQUESTS_CA_BUNDLE."
    if "http 407" in message or "proxy authentication" in message:
        return "The proxy needs a login: write it as http://USER:PASSWORD@HOST:PORT in the proxy's variable."
    if "cannot connect" in message or "no answer" in message:
        if proxy:
            return "Check that the proxy is running, or list this source's host in NO_PROXY."
        return "Check the source's url and the firewall. If this network needs a proxy, set HTTPS_PROXY."
    if "http 5" in message or "http 429" in message:
        return "The service is down or busy. Try again later; the daemon does so by itself."
    return "Check the source's url and kind. If they are right, the service or a proxy is giving something else."


def _proxy_for(url: str) -> str | None:
    """The host and port of the proxy that requests to `url` go through, without any login."""
    proxy = select_proxy(url, get_environ_proxies(url))
    if not proxy:
        return None
    address = proxy.rpartition("@")[2]
    return urlsplit(address).netloc if "://" in address else address.rstrip("/")


def _check_source_folder(source: Source, path: Path) -> Finding:
    subject = f"source {source.name}"
    if not (os.access(path, os.F_OK) and path.is_dir()):
        cure = f"As root: install -d -o quakecast -g quakecast -m 0770 {path}. Then restart the service."
        return Finding("problem", subject, f"the folder {path} is missing or out of this user's reach", cure)
    if not (_is_writable(path) and os.access(path, os.R_OK)):
        return Finding(
            "problem", subject, f"this user cannot read and write {path}", f"As root: chown quakecast {path}"
        )
    return Finding("ok", subject, f"{path} is writable")


def _check_clock(context: Context, clock_offsets: dict[str, timedelta]) -> Finding:
    """The clock is judged by the feed that agrees with it best, since a feed's own may be wrong."""
    now = context.clock()
    reading = f"{now:%Y-%m-%d %H:%M} UTC"
    if clock_offsets:
        name, offset = min(clock_offsets.items(), key=lambda named: abs(named[1]))
        if abs(offset) > _CLOCK_TOLERANCE:
            minutes = abs(offset) / timedelta(minutes=1)
            side = "ahead of" if offset > timedelta() else "behind"
            return Finding("problem", "clock", f"{reading} is {minutes:,.0f} minutes {side} {name}", _SET_THE_CLOCK)
        return Finding("ok", "clock", f"{reading} agrees with {name}")
    latest_known = _latest_known_time(context)
    if now < latest_known - _CLOCK_TOLERANCE:
        text = f"{reading} is before {latest_known:%Y-%m-%d %H:%M}, which has passed"
        return Finding("problem", "clock", text, _SET_THE_CLOCK)
    return Finding("skipped", "clock", f"it says {reading}; no feed gave its own time to compare")


def _latest_known_time(context: Context) -> datetime:
    """A time that has certainly passed: the end of the last cycle, or of the bundled catalogue."""
    bundle_end = bundled.COVERED_TO if context.settings.catalog.bundled else datetime(1970, 1, 1)
    try:
        last_cycle_at = health_file.read(context.folder).last_cycle_at
    except (QuakecastError, OSError):
        return bundle_end  # the check of the data folder says why it cannot be read
    return last_cycle_at or bundle_end


def _check_mail(context: Context) -> Finding:
    email = context.settings.email
    if not (email.enabled or email.sender):
        return Finding("skipped", "mail", "it is switched off")
    try:
        with MailConnection(email) as connection:
            connection.log_in()
    except QuakecastError as error:
        return Finding("problem" if email.enabled else "warning", "mail", str(error))
    took = f"the login of {email.username}" if email.username else "a connection"
    text = f"{email.host}:{email.port} accepted {took}; nothing was sent"
    if not email.enabled:
        return Finding("warning", "mail", text, "Mail is switched off: set email.enabled: true.")
    if not email.operators:
        return Finding("warning", "mail", text, "Nobody would hear of an error: set email.operators.")
    return Finding("ok", "mail", text)


def _check_font() -> Finding:
    if font := chinese_font():
        return Finding("ok", "font", f"the pictures in mails use {font}")
    cure = "Run `apt install fonts-wqy-microhei` or `dnf install wqy-microhei-fonts`, and restart the service."
    return Finding("warning", "font", "there is no Chinese font, so the pictures in mails are in English", cure)


def _nearest_existing(path: Path) -> Path:
    absolute = path.absolute()
    return next(each for each in (absolute, *absolute.parents) if os.access(each, os.F_OK))


def _is_writable(path: Path) -> bool:
    return os.access(path, (os.W_OK | os.X_OK) if path.is_dir() else os.W_OK)
