"""The watch: between cycles, one small request to each feed for the last days in and near the study area.

A reply is compared with the one before it, so a quiet poll does not even open the store.
"""

import logging
from dataclasses import dataclass, field, replace
from datetime import datetime

import pandas as pd

from ...catalog.feeds import checks
from ...catalog.feeds.feed import Feed, Listing, Query
from ...catalog.feeds.http import FeedError, Retry
from ...catalog.feeds.kinds import open_feed
from ...catalog.feeds.selections import selected, watch_selection, with_margin
from ...domain.dekads import DAY
from ...domain.errors import describe
from ...domain.health import Health, PollHealth
from ...domain.settings.sources import Selection
from ...store import feeds, seen_rows
from ...store.connection import Store
from ...store.seen_rows import SeenRows
from ..context import Context, Errors
from . import held_reports
from .intake import Intake
from .sources import isolated_source
from .sweeps import listing_around

log = logging.getLogger(__name__)

_UNCOMPARED_COLUMNS = ["updated", "line"]  # ComCat moves `updated` whenever any product is attached


@dataclass(frozen=True)
class Answer:
    """A feed's reply to the watch that differs from its last one."""

    feed: Feed
    selection: Selection
    listing: Listing
    asked_at: datetime
    rows: SeenRows


@dataclass
class Polls:
    """The result of asking all the feeds once."""

    states: dict[str, PollHealth]  # by source
    answers: list[Answer] = field(default_factory=list)


def poll_feeds(context: Context, health: Health) -> Polls:
    """Asks each feed that is not pausing after a failure. It changes nothing."""
    settings = context.settings
    polls = Polls(dict(health.polls))
    for source in settings.sources:
        selection = watch_selection(source, settings) if source.is_feed and not context.offline else None
        state, now = polls.states.get(source.name, PollHealth()), context.clock()
        if selection is None or state.is_pausing(settings, now):
            continue
        feed = open_feed(source, settings, context.progress)
        try:
            answer = _ask(context, feed, selection, state.last_good_at, now)
        except Exception as error:  # even a reply that finds a defect in a reader must stop no other feed
            log.warning("%s: %s", source.name, describe(error))
            polls.states[source.name] = state.after_failure(describe(error), now)
            continue
        polls.states[source.name] = PollHealth.good(now)
        if answer:
            polls.answers.append(answer)
    return polls


def store_polls(store: Store, context: Context, polls: Polls) -> Errors:
    """Stores the replies in order of rank, so that a great earthquake which ComCat lacks never enters `events`."""
    answers = {answer.feed.source.name: answer for answer in polls.answers}
    errors: Errors = {}
    for source in context.settings.sources:
        with isolated_source(source, errors):
            if source.name in answers:
                _store_answer(store, context, answers[source.name])
            if polled_at := polls.states.get(source.name, PollHealth()).last_good_at:
                with store.transaction():
                    feeds.note_watched(store, source.name, polled_at)
    with store.transaction():
        held_reports.review(store, context.settings, context.clock())
    return errors


def _store_answer(store: Store, context: Context, answer: Answer) -> None:
    """Merges a reply into the catalogue. Coverage is left to the cycle, which asks for more."""
    intake = Intake(store, context.settings, answer.feed, answer.asked_at)
    listing = answer.listing
    if answer.asked_at < feeds.last_polls(store).get(intake.name, datetime.min) <= context.clock():
        return  # another process has run a cycle while this one waited for the store
    stored = intake.stored_reports(since=listing.start)
    expected = checks.expected_reports(stored, answer.selection, listing.start, listing.end)
    given = stored[expected & (stored["batch_kind"] == "feed")]
    vanished = checks.unlisted(given, listing.ids)
    if not checks.is_believable_loss(len(vanished), len(given), context.settings.feeds):
        log.warning(
            "%s: %d of %d reports have vanished; the next cycle decides", intake.name, len(vanished), len(given)
        )
        vanished = vanished.iloc[:0]
    # A report may only have moved out of the box, or be missing from one bad reply. Readers would be told it is gone.
    try:
        second_looks = [listing_around(answer.feed, moment) for moment in vanished["time"]]
    except FeedError:
        with store.transaction():
            intake.add([listing])  # its new earthquakes must not wait for a deletion
        raise
    vanished = checks.unlisted(vanished, {each_id for each in second_looks for each_id in each.ids})
    with store.transaction():
        intake.add([listing, *(replace(each, skipped=[]) for each in second_looks)], vanished)
    log.info("%s: %s", intake.name, intake.summary())


def remember(context: Context, answers: list[Answer]) -> None:
    """Notes the replies that are in the store, so that the same again will be a quiet poll."""
    for answer in answers:
        seen_rows.write(context.folder, answer.feed.source.name, answer.rows)


def _ask(
    context: Context, feed: Feed, selection: Selection, last_good_at: datetime | None, now: datetime
) -> Answer | None:
    """None when the reply holds nothing new."""
    settings = context.settings
    end = now.replace(microsecond=0)
    earliest = end - settings.feeds.recheck_days * DAY
    start = end - settings.watch.days * DAY
    if last_good_at:  # an outage may have been longer than the window
        start = min(start, max(last_good_at.replace(microsecond=0) - DAY, earliest))
    asked = with_margin(selection, settings)
    listing = feed.fetch(Query(asked, start, end), Retry.NEVER)
    checks.check_clock(listing, end)

    rows = _fingerprints(listing, feed.selections)
    seen = seen_rows.read(context.folder, feed.source.name)
    if seen is not None and not _differs(rows, seen, listing.start):
        return None
    if not listing.rows:
        # A failing service may answer with an empty list, which must not delete earthquakes.
        wider = feed.fetch(Query(with_margin(feed.selections[0], settings), earliest, end), Retry.NEVER)
        if not wider.rows:
            raise FeedError("it lists no earthquake at all where there must be some")
    return Answer(feed, selection, listing, now, rows)


def _fingerprints(listing: Listing, selections: list[Selection]) -> SeenRows:
    """Of the rows worth storing. A report that is revised out of the selections shows as lost."""
    reports = listing.reports[selected(listing.reports, selections)]
    digests = pd.util.hash_pandas_object(reports.drop(columns=_UNCOMPARED_COLUMNS), index=False)
    times = reports["time"].dt.to_pydatetime()
    rows = {f"{digest:x}": moment for digest, moment in zip(digests, times, strict=True)}
    for row in listing.skipped:
        rows[f"{row.source_id} {row.magnitude} {row.reason}"] = row.time or listing.end
    return rows


def _differs(rows: SeenRows, seen: SeenRows, start: datetime) -> bool:
    """Whether a row is new, changed or gone. One that has only aged out of the window does not count."""
    has_new = any(row not in seen for row in rows)
    has_lost = any(row not in rows and moment >= start for row, moment in seen.items())
    return has_new or has_lost
