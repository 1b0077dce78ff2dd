"""Fetches the revisions and deletions of old earthquakes, as far as the service allows.

These queries span all past years and may be too heavy for it. So nothing waits for them: each sweep has a resume
point of its own, and it is an error only when it has long been behind.
"""

import logging
import time
from dataclasses import replace
from datetime import datetime, timedelta

import pandas as pd

from ...catalog.feeds import checks
from ...catalog.feeds.feed import Listing, Query, Sweep
from ...catalog.feeds.http import FeedError, Retry
from ...catalog.feeds.selections import with_margin
from ...catalog.feeds.windows import WindowWalk
from ...domain.dekads import DAY, midnight
from ...domain.settings.sources import Selection
from ...store import feeds
from ..context import Errors
from .intake import Intake

log = logging.getLogger(__name__)

_NARROWEST = 365 * DAY  # a century in narrower windows would be too many requests
_SAME_TIME = timedelta(minutes=1)  # a deletion with no id may be of any report this close in time


def begin_at(intake: Intake, selection: Selection, moment: datetime) -> None:
    """Notes the time from which a new selection's changes must be fetched. Call it inside a transaction."""
    for kind in intake.feed.sweeps:
        point = feeds.resume_point(intake.store, intake.name, selection.key, kind.value)
        if point.changed_since is None:
            feeds.save_resume_point(intake.store, replace(point, changed_since=moment))


def sweep(intake: Intake) -> None:
    """Takes each sweep on, until it is done, fails, or has used feeds.deadline_seconds."""
    for kind in intake.feed.sweeps:
        deadline = time.monotonic() + intake.settings.feeds.deadline_seconds
        try:
            for selection in intake.feed.selections:
                _sweep_selection(intake, kind, selection, deadline)
        except FeedError as error:
            log.warning("%s: the %s of old earthquakes are left to a later cycle: %s", intake.name, kind.value, error)


def long_behind(intake: Intake) -> Errors:
    """An error for each sweep that has been unfinished for more than feeds.max_behind_days."""
    errors = {}
    for kind in intake.feed.sweeps:
        for selection in intake.feed.selections:
            point = feeds.resume_point(intake.store, intake.name, selection.key, kind.value)
            if point.began_at and intake.now - point.began_at > intake.settings.feeds.max_behind_days * DAY:
                errors[f"{kind.value} {intake.name}"] = (
                    f"the {kind.value} of old earthquakes have not been fetched since {point.changed_since:%Y-%m-%d}, "
                    "though every cycle tries; the log has the cause. New earthquakes are not affected. "
                    "To bear with it, raise feeds.max_behind_days"
                )
    return errors


def _sweep_selection(intake: Intake, kind: Sweep, selection: Selection, deadline: float) -> None:
    store, settings = intake.store, intake.settings.feeds
    now = intake.now.replace(microsecond=0)
    point = feeds.resume_point(store, intake.name, selection.key, kind.value)
    point = replace(point, began_at=min(point.began_at or now, now))
    query = Query(
        with_margin(selection, intake.settings),
        start=point.reached or midnight(settings.history_start),
        # Every cycle asks for the recent days in full, which shows their revisions.
        end=now - settings.recheck_days * DAY if kind is Sweep.REVISIONS else now,
        sweep=kind,
        changed_since=min(point.changed_since or now, now) - settings.update_overlap_days * DAY,
    )
    retry = Retry.ALWAYS if kind is Sweep.REVISIONS else Retry.NEVER  # a query for deletions may take a minute to fail
    walk = WindowWalk(intake.fetch, point.width, _NARROWEST, retry)
    try:
        for listing in walk.listings(query):
            _store_piece(intake, kind, listing)
            point = replace(point, reached=listing.end)
            if listing.end < query.end and time.monotonic() > deadline:
                raise FeedError(f"it had reached {listing.end:%Y} after {settings.deadline_seconds:g} s")
        point = replace(point, changed_since=point.began_at, began_at=None, reached=None)
    except FeedError:
        _save(intake, replace(point, width=walk.width))
        raise
    _save(intake, replace(point, width=walk.width))


def _save(intake: Intake, point: feeds.ResumePoint) -> None:
    with intake.store.transaction():
        feeds.save_resume_point(intake.store, point)


def _store_piece(intake: Intake, kind: Sweep, listing: Listing) -> None:
    if not listing.rows:
        return
    if kind is Sweep.REVISIONS:
        with intake.store.transaction():
            intake.add([listing])
        return
    suspects = _said_to_be_deleted(intake, listing)
    for position in range(len(suspects)):
        _confirm_deletion(intake, suspects.iloc[[position]])


def _said_to_be_deleted(intake: Intake, listing: Listing) -> pd.DataFrame:
    """The stored reports that the listing's deletions name, and those close in time to a deletion with no id."""
    deleted = listing.reports[listing.reports["deleted"]]
    nameless_times = [row.time for row in listing.skipped if row.deleted and row.time]
    if deleted.empty and not nameless_times:
        return deleted
    stored = intake.stored_reports(since=None)
    is_suspect = stored["source_id"].isin(replace(listing, reports=deleted, skipped=[]).ids)
    for moment in nameless_times:
        is_suspect |= stored["time"].between(moment - _SAME_TIME, moment + _SAME_TIME)
    return stored[is_suspect]


def _confirm_deletion(intake: Intake, report: pd.DataFrame) -> None:
    """Deletes this one report if an ordinary query lacks it too.

    ComCat has listed real earthquakes as deleted stubs, and a deletion with no id is often that of a duplicate.
    """
    listing = intake.listing_around(report["time"].iloc[0])
    with intake.store.transaction():
        intake.add([replace(listing, skipped=[])], vanished=checks.unlisted(report, listing.ids))
