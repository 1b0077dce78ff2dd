"""A poll of the watch: one small request to a feed for the last days, and the storing of its reply.

A reply is compared with the one before it, so a quiet poll does not even open the store.
"""

import logging
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import pandas as pd

from ...catalog.feeds import checks
from ...catalog.feeds.feed import Feed, Listing, Query
from ...catalog.feeds.http import FeedError, Retry
from ...catalog.feeds.kinds import open_feed
from ...catalog.feeds.selections import selected, with_margin
from ...domain.dekads import DAY
from ...domain.progress import Progress
from ...domain.settings.sources import Selection, Source
from ...store import feeds, seen_rows
from ...store.opening import WorkingStore
from ...store.seen_rows import SeenRows
from ..context import Context, Errors, isolated
from . import held_reports
from .intake import Intake
from .sources import source_error_name

log = logging.getLogger(__name__)

_CONVERSION_MARGIN = 0.5  # an Ms may be this much above the magnitude that is reported
_CACHED_AFTER = timedelta(minutes=10)  # a static file with a date so old may come from a cache, and tells no time
_UNCOMPARED_COLUMNS = ["updated", "line"]  # ComCat moves `updated` whenever any product is attached


@dataclass(frozen=True)
class Question:
    """What a poll asks one feed for."""

    source: Source
    selection: Selection
    key: str  # the selection's, or feeds.WATCHED_BOX

    @property
    def name(self) -> str:
        """The name under which its last reply is kept."""
        return self.source.name if self.key == feeds.WATCHED_BOX else f"{self.source.name} {self.key}"


@dataclass
class ChangedReply:
    """A feed's reply that differs from its last one."""

    question: Question
    listing: Listing
    asked_at: datetime
    rows: SeenRows
    has_large_earthquake: bool  # among the new rows: one that is recent enough, and may be large enough, for a mail
    has_unconfirmed_deletions: bool = False  # set when it was stored without waiting for their confirmation
    lacks_reports: bool = False  # set when it lacks reports that only later replies can show to be withdrawn


def ask(
    context: Context,
    question: Question,
    last_good_at: datetime | None,
    now: datetime,
    note_time: Callable[[datetime | None], None],
) -> ChangedReply | None:
    """The feed's reply, or None when it holds nothing new. It only tells `note_time` the feed's time."""
    settings = context.settings
    feed = open_feed(question.source, settings, context.progress)
    end = now.replace(microsecond=0)
    earliest = end - settings.feeds.recheck_days * DAY
    start = end - settings.watch.days * DAY
    if last_good_at:  # an outage may have been longer than the window
        start = min(start, max(last_good_at.replace(microsecond=0) - DAY, earliest))
    listing = feed.fetch(Query(with_margin(question.selection, settings), start, end), Retry.NEVER)
    may_be_cached = listing.copied_at and listing.server_time and listing.server_time < now - _CACHED_AFTER
    note_time(None if may_be_cached else listing.server_time)
    checks.check_clock(listing, end)
    reports = listing.reports[selected(listing.reports, feed.selections)]
    fingerprints = _fingerprints(reports)
    rows = dict(zip(fingerprints, reports["time"].dt.to_pydatetime(), strict=True))
    rows |= {f"{row.source_id} {row.magnitude} {row.reason}": row.time or listing.end for row in listing.skipped}
    seen = seen_rows.read(context.folder, question.name)
    if seen is not None and not _differs(rows, seen, listing.start):
        return None
    if not (listing.rows or listing.has_restarted):
        _refuse_empty_feed(feed, Query(with_margin(feed.selections[0], settings), earliest, end))
    least_magnitude = min(settings.feeds.large_magnitude, settings.aftershocks.main_shock_ms - _CONVERSION_MARGIN)
    is_recent = reports["time"] >= now - timedelta(hours=settings.news.max_age_hours)
    is_large = is_recent & (reports["magnitude"] >= least_magnitude)
    has_large = any(large and row not in (seen or ()) for row, large in zip(fingerprints, is_large, strict=True))
    return ChangedReply(question, listing, now, rows, has_large_earthquake=has_large)


def store_replies(
    store: WorkingStore, context: Context, replies: Sequence[ChangedReply], heard: Mapping[tuple[str, str], datetime]
) -> Errors:
    """Merges the replies into the catalogue. Coverage is left to the cycle, which asks for more.

    `heard` says, by source and key, when each question was last answered. That is noted first, so that a great
    earthquake which ComCat has just been asked about, and lacks, never enters `events`.
    """
    with store.transaction():
        for (source, key), asked_at in heard.items():
            feeds.note_watched(store, source, key, asked_at)
    errors: Errors = {}
    for reply in replies:
        source = reply.question.source.name
        with isolated(source_error_name(source), errors):
            _store_reply(store, context, reply)
    with store.transaction():
        held_reports.review(store, context.settings, context.clock())
    return errors


def remember(context: Context, reply: ChangedReply) -> None:
    """Notes a reply that is in the store, so that the same again will be a quiet poll."""
    seen_rows.write(context.folder, reply.question.name, reply.rows)


class _TooSlowError(FeedError):
    """A feed has not answered within watch.patience_seconds."""


class _Impatient(Progress):
    """Ends a request that takes longer than some seconds."""

    def __init__(self, progress: Progress, seconds: float) -> None:
        self._progress, self._deadline = progress, time.monotonic() + seconds

    def beat(self) -> None:
        self._progress.beat()
        if time.monotonic() > self._deadline:
            raise _TooSlowError


def _store_reply(store: WorkingStore, context: Context, reply: ChangedReply) -> None:
    """New earthquakes do not wait for a deletion to be confirmed. Storing the reply a second time does."""
    settings, question, listing = context.settings, reply.question, reply.listing
    progress = context.progress
    if not reply.has_unconfirmed_deletions:
        progress = _Impatient(progress, settings.watch.patience_seconds)
    intake = Intake(store, context, open_feed(question.source, settings, progress), reply.asked_at)
    missing = _vanished(intake, question.selection, listing)
    vanished, second_looks, failure = missing.iloc[:0], [], None
    try:
        vanished, second_looks = intake.confirm_vanished(missing, listing, asker="watch")
    except FeedError as error:
        failure = error
    reply.lacks_reports = listing.copied_at is not None and len(vanished) < len(missing)
    with store.transaction():
        feeds.note_watched(store, intake.name, question.key, reply.asked_at)
        intake.add([listing, *second_looks], vanished)
    log.info("%s: %s", intake.name, intake.summary())
    reply.has_unconfirmed_deletions = isinstance(failure, _TooSlowError)
    if failure and not reply.has_unconfirmed_deletions:
        raise failure


def _vanished(intake: Intake, selection: Selection, listing: Listing) -> pd.DataFrame:
    """The reports that the feed gave before and no longer lists, unless they are too many to believe."""
    stored = intake.stored_reports(since=listing.start)
    expected = checks.expected_reports(stored, selection, listing.start, listing.end)
    given = stored[expected & (stored["batch_kind"] == "feed")]
    vanished = checks.unlisted(given, listing.ids)
    if checks.is_believable_loss(len(checks.older_than(vanished, listing)), len(given), intake.settings.feeds):
        return vanished
    log.warning("%s: %d of %d reports have vanished; the next cycle decides", intake.name, len(vanished), len(given))
    return vanished.iloc[:0]


def _refuse_empty_feed(feed: Feed, wider: Query) -> None:
    """A failing service may answer with an empty list, which must not delete earthquakes."""
    if not feed.fetch(wider, Retry.NEVER).rows:
        raise FeedError("it lists no earthquake at all where there must be some")


def _fingerprints(reports: pd.DataFrame) -> list[str]:
    digests = pd.util.hash_pandas_object(reports.drop(columns=_UNCOMPARED_COLUMNS), index=False)
    return [f"{digest:x}" for digest in digests]


def _differs(rows: SeenRows, seen: SeenRows, start: datetime) -> bool:
    """Whether a row is new, changed or gone. One that has only aged out of the window does not count."""
    has_new = any(row not in seen for row in rows)
    has_lost = any(row not in rows and moment >= start for row, moment in seen.items())
    return has_new or has_lost
