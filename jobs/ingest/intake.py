"""Stores what one feed has listed. The cycle, the sweeps and the watch all go through here."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import pandas as pd

from ...catalog.feeds.checks import as_deletions, older_than, unlisted
from ...catalog.feeds.feed import Feed, Listing, Query, join_reports
from ...catalog.feeds.http import Retry
from ...catalog.feeds.selections import EVERYTHING, selected
from ...catalog.formats import Skipped
from ...catalog.identity import all_ids
from ...catalog.incoming import IncomingReports
from ...domain.reports import EARTHQUAKE
from ...store import events, feeds, seen_rows
from ...store.feeds import SkippedRow
from ...store.opening import WorkingStore
from ..context import Context
from . import merging

log = logging.getLogger(__name__)

_CONFIRMING_SPAN = timedelta(minutes=10)  # on each side of a report that is said to be deleted
_MISSING_FOR = timedelta(minutes=15)  # from a static list, before a report counts as withdrawn
_LOGGED_SKIPS = 20  # the rest are only counted in the log; the view `skipped_rows` has them all


class Intake:
    """One feed's way into the store, for the questions that are put to it at `now`. It counts what it has stored."""

    def __init__(self, store: WorkingStore, context: Context, feed: Feed, now: datetime) -> None:
        self.store = store
        self.settings = context.settings
        self.feed = feed
        self.name = feed.source.name
        self.now = now
        self._clock, self._folder = context.clock, context.folder
        self._counts = Counter[str]()

    def fetch(self, query: Query, retry: Retry) -> Listing:
        """The feed's answer. Others may use the store until it comes."""
        with self.store.released():
            return self.feed.fetch(query, retry)

    def listing_around(self, origin_time: pd.Timestamp) -> Listing:
        """All that the feed lists within minutes of a time, at any place and size. It shows if a report is gone."""
        moment = origin_time.to_pydatetime().replace(microsecond=0)
        return self.fetch(Query(EVERYTHING, moment - _CONFIRMING_SPAN, moment + _CONFIRMING_SPAN), Retry.ALWAYS)

    def confirm_vanished(
        self, missing: pd.DataFrame, listing: Listing, asker: str
    ) -> tuple[pd.DataFrame, list[Listing]]:
        """Those of the reports that a listing lacks which are truly gone, and the further listings that showed it.

        A report may only have moved out of the box, or be missing from one bad reply. A static list gives the same
        copy to a second question, so it must go on lacking the report, in copies that are newer than the report.
        That is counted for each `asker`, since the watch and the cycle ask about different areas.
        """
        missing = older_than(missing, listing)
        second_looks = [replace(self.listing_around(moment), skipped=[]) for moment in missing["time"]]
        missing = unlisted(missing, {each_id for each in second_looks for each_id in each.ids})
        if listing.copied_at is None:
            return missing, second_looks
        missed_at = seen_rows.first_missed(
            self._folder, f"{self.name}-{asker}", missing["report_id"].tolist(), self.now
        )
        gone = [report_id for report_id, moment in missed_at.items() if self.now - moment >= _MISSING_FOR]
        return missing[missing["report_id"].isin(gone)], second_looks

    def stored_reports(self, since: datetime | None) -> pd.DataFrame:
        """The feed's reports from that time on, but for the deleted ones."""
        reports = events.reports_of_source(self.store, self.name, since)
        return reports[~reports["deleted"]]

    def add(self, listings: Sequence[Listing], vanished: pd.DataFrame | None = None) -> None:
        """Merges the listings, and deletes the stored reports in `vanished`. Call it inside a transaction."""
        reports = self._wanted(join_reports([listing.reports for listing in listings]))
        skipped = [row for listing in listings for row in listing.skipped]
        if vanished is not None and len(vanished):
            reports = join_reports([reports, as_deletions(vanished)])
        # A slow reply must not undo what a later poll has stored meanwhile.
        reports = reports[~reports["source_id"].isin(self._ids_changed_since_asking())]
        if len(reports):
            skipped += self._merge(reports)
        self._note_skipped(skipped)

    def summary(self) -> str:
        """What was stored, in words."""
        return in_words(+self._counts) or "nothing new"

    def _ids_changed_since_asking(self) -> set[str]:
        return events.ids_changed_between(self.store, self.name, after=self.now, until=self._clock())

    def _wanted(self, reports: pd.DataFrame) -> pd.DataFrame:
        """Each report once, and of those below the selections only the revisions of known ones.

        Storing all that the margin brings would make the catalogue deeper in recent years than in earlier ones.
        """
        if reports.empty:
            return reports
        reports = reports.sort_values("updated", kind="stable")
        is_repeat = reports.duplicated("source_id", keep="last") & (reports["source_id"] != "")
        reports = reports[~is_repeat].sort_index().reset_index(drop=True)
        ids = all_ids(reports)
        is_known = ids.isin(events.known_ids(self.store, self.name, ids.tolist())).groupby(level=0).any()
        return reports[is_known.to_numpy(bool) | selected(reports, self.feed.selections)]

    def _merge(self, reports: pd.DataFrame) -> list[Skipped]:
        """Gives the rows that the merge refused, unless the store has those earthquakes already."""
        store, settings = self.store, self.settings
        incoming = IncomingReports(self.name, reports, is_feed=True, ids_change=self.feed.ids_change)
        plan = merging.plan_merge(store, settings, incoming, self.now)
        if len(plan.versions):
            batch_id = events.add_batch(store, "feed", self.feed.source.url or "", self.now, self.name)
            merging.apply_plan(store, settings, batch_id, self.name, plan)
            self._counts["with no usable depth"] += int(plan.versions["depth_km"].isna().sum())
        self._counts.update(plan.counts)
        if not plan.skipped:
            return []
        known = events.known_ids(store, self.name, [row.source_id for row in plan.skipped])
        return [row for row in plan.skipped if row.source_id not in known]

    def _note_skipped(self, skipped: list[Skipped]) -> None:
        rows = [
            SkippedRow(self.name, row.source_id, row.reason, row.time, row.latitude, row.longitude, row.magnitude)
            for row in skipped
            if not row.deleted and row.event_type in ("", EARTHQUAKE)
        ]
        new = feeds.add_skipped(self.store, rows, events.latest_time(self.store, self.now)) if rows else []
        for row in new[:_LOGGED_SKIPS]:
            log.warning("%s: skipped %s", self.name, row)
        self._counts["skipped"] += len(skipped)


def in_words(counts: dict[str, int]) -> str:
    """Counts as a phrase, such as "3 added, 1 revised"."""
    return ", ".join(f"{number} {what}" for what, number in counts.items())
