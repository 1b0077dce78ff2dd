"""Brings one feed up to the present, and extends its coverage. It uses only queries that are cheap for the service."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from ...catalog import bundled
from ...catalog.feeds import checks
from ...catalog.feeds.feed import Listing, Query, join_reports
from ...catalog.feeds.http import FeedError, Retry
from ...catalog.feeds.selections import with_margin, world_selections
from ...catalog.feeds.windows import WindowWalk
from ...domain.dekads import DAY, midnight
from ...domain.settings.sources import Selection
from ...store import events, feeds
from ...store.feeds import ResumePoint
from . import sweeps
from .coverage import Coverage
from .intake import Intake

_BACKFILL = "backfill"
_NARROWEST = 30 * DAY  # a service that cannot answer for this much time is down
_RATE_SPAN = 365 * DAY  # of the reports from which the feed's usual gaps are judged


@dataclass(frozen=True)
class _Fetched:
    """All that a feed listed for one selection in this cycle."""

    selection: Selection
    covered_to: datetime | None  # before this cycle
    asked_from: datetime
    stored: list[Listing]  # the old pieces, which are in the store already
    recent: list[Listing]

    @property
    def listings(self) -> list[Listing]:
        """Every piece, oldest first."""
        return self.stored + self.recent

    @property
    def start(self) -> datetime:
        """From when the pieces leave nothing out."""
        return self.listings[0].start


def catch_up(intake: Intake) -> None:
    """Asks for everything since each selection's coverage, and again for the days before that.

    Old pieces are kept as they come, so that a long backfill advances over several cycles. The recent days are stored
    together or not at all, and only then is coverage extended. Raises FeedError if it could not reach the present.
    """
    store, settings, now = intake.store, intake.settings, intake.now
    resume_times = {selection: _resume_time(intake, selection) for selection in intake.feed.selections}
    fetched = [_fetch(intake, selection, covered_to) for selection, covered_to in resume_times.items()]

    earlier = intake.stored_reports(since=min(each.start for each in fetched) - _RATE_SPAN)
    vanished = _confirmed(intake, _vanished(intake, fetched, earlier), fetched[0].listings[-1])
    covered_to, error = _reach(intake, fetched, earlier)
    with store.transaction():
        intake.add([listing for each in fetched for listing in each.recent], vanished)
        for each in fetched:
            sweeps.begin_at(intake, each.selection, each.covered_to or now)
            feeds.save_resume_point(store, ResumePoint(intake.name, each.selection.key, _BACKFILL))
            if covered_to and (error is None or covered_to > (each.covered_to or datetime.min)):
                events.extend_coverage(store, intake.name, covered_to, now, each.selection.key)
        Coverage(store, settings).keep(now)
        if error is None:
            feeds.note_poll(store, intake.name, now)
    if error:
        raise FeedError(error)


def _resume_time(intake: Intake, selection: Selection) -> datetime | None:
    """ComCat is the record of the past too, and fills in a new selection. Another feed joins where we are."""
    coverage = Coverage(intake.store, intake.settings)
    own = coverage.of_selection(intake.name, selection.key)
    if not intake.feed.holds_history:
        is_worldwide = selection in world_selections(intake.feed.source, intake.settings)
        return own or (coverage.world_complete_to if is_worldwide else coverage.complete_to)
    in_bundle = selection in bundled.SELECTIONS and events.bundled_source(intake.store) == intake.name
    return own or (bundled.COVERED_TO if in_bundle else None)


def _fetch(intake: Intake, selection: Selection, covered_to: datetime | None) -> _Fetched:
    store, settings = intake.store, intake.settings
    end = intake.now.replace(microsecond=0)
    recheck = settings.feeds.recheck_days * DAY
    recent_start = end - recheck
    if covered_to:
        query = Query(with_margin(selection, settings), min(covered_to, end) - recheck, end)
    else:
        query = Query(selection, min(midnight(settings.feeds.history_start), recent_start), end)
    point = feeds.resume_point(store, intake.name, selection.key, _BACKFILL)
    if point.reached:
        query = replace(query, start=max(query.start, min(point.reached, recent_start)))

    fetched = _Fetched(selection, covered_to, asked_from=query.start, stored=[], recent=[])
    walk = WindowWalk(intake.fetch, point.width, _NARROWEST, Retry.ALWAYS)
    for listing in walk.listings(query):
        checks.check_clock(listing, end)
        if listing.end > recent_start:
            fetched.recent.append(listing)
            continue
        fetched.stored.append(listing)
        if listing.rows:  # a failing service may answer every query with an empty list
            with store.transaction():
                intake.add([listing])
                sweeps.begin_at(intake, selection, covered_to or intake.now)
                feeds.save_resume_point(store, replace(point, reached=listing.end, width=walk.width))
    return fetched


def _vanished(intake: Intake, fetched: list[_Fetched], earlier: pd.DataFrame) -> pd.DataFrame:
    """The reports that the feed gave before and no longer lists. Raises FeedError if that cannot be believed."""
    feed_settings = intake.settings.feeds
    expected = np.zeros(len(earlier), bool)
    for each in fetched:
        should_list = checks.expected_reports(earlier, each.selection, each.start, each.listings[-1].end)
        is_all_history = intake.feed.holds_history and each.start <= midnight(feed_settings.history_start)
        is_empty = not any(listing.rows or listing.has_restarted for listing in each.listings)
        if is_empty and (should_list.any() or is_all_history) and feed_settings.max_vanished_share < 1:
            raise FeedError(f"it lists no earthquake at all for {each.selection.key}, where there must be some")
        expected |= should_list

    given = earlier[expected & (earlier["batch_kind"] == "feed")]  # only what the feed itself gave can vanish from it
    listed_ids = {each_id for each in fetched for listing in each.listings for each_id in listing.ids}
    vanished = checks.older_than(checks.unlisted(given, listed_ids), fetched[0].listings[-1])
    if not checks.is_believable_loss(len(vanished), len(given), feed_settings):
        raise FeedError(
            f"it no longer lists {len(vanished)} of the {len(given)} recent events that it gave before. "
            "If they are truly gone, raise feeds.max_vanished_share for one run"
        )
    return vanished


def _confirmed(intake: Intake, missing: pd.DataFrame, listing: Listing) -> pd.DataFrame:
    """A service is asked again only about the last days, of which readers may have had news."""
    if listing.copied_at is not None:
        return intake.confirm_vanished(missing, listing, asker="cycle")[0]
    is_recent = missing["time"] >= intake.now - intake.settings.watch.days * DAY
    return pd.concat([missing[~is_recent], intake.confirm_vanished(missing[is_recent], listing, asker="cycle")[0]])


def _reach(intake: Intake, fetched: list[_Fetched], earlier: pd.DataFrame) -> tuple[datetime | None, str | None]:
    """The time up to which the listings are complete, and the reason if that is short of the present."""
    source, end = intake.feed.source, intake.now.replace(microsecond=0)
    listings = [listing for each in fetched for listing in each.listings]
    listed = join_reports([listing.reports for listing in listings])
    restarts = pd.Series([each.start for each in listings if each.has_restarted], dtype="datetime64[us]")
    times = pd.concat([earlier["time"], listed["time"], restarts]).dropna()
    if times.empty:
        raise FeedError("it lists no earthquake at all where there must be some")

    complete_to = Coverage(intake.store, intake.settings).complete_to
    for each in fetched:
        # The last hours of the old year were seen by the watch, though not by a cycle.
        joins_at = each.start - DAY if each.listings[0].has_restarted else each.start
        if complete_to and joins_at > max(complete_to, each.asked_from) and not source.optional:
            return None, (
                f"its list begins on {each.start:%Y-%m-%d}, after the end of coverage on {complete_to:%Y-%m-%d}. "
                "Import the time between with --complete"
            )

    newest = times.max().to_pydatetime()
    allowed = source.max_silence_days * DAY if source.max_silence_days else checks.allowed_silence(times)
    if end - newest > allowed:
        return newest, (
            f"it has listed no new earthquake since {newest:%Y-%m-%d %H:%M} UTC, so its coverage is not extended. "
            f"A gap of more than {allowed / DAY:.0f} days is taken as a failure; if it was truly quiet, raise the "
            "source's max_silence_days"
        )
    server_times = [listing.server_time for listing in listings if listing.server_time]
    return min([end, *server_times]) - timedelta(minutes=intake.settings.feeds.settle_minutes), None
