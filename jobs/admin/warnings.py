"""What needs an operator's attention but stops nothing. `status` lists these, and none makes a cycle fail."""

from datetime import datetime
from itertools import groupby

from ...domain.dekads import DAY
from ...domain.settings import Settings
from ...store import feeds, hindcasts, holds, import_warnings
from ...store.connection import Store
from ..context import Errors
from ..ingest.held_reports import describe_hold

_SKIPPED_ROWS_STAND = 30 * DAY  # unless the feed mends them sooner
_DROPPED_FILES_STAND = 7 * DAY  # unless the import is withdrawn sooner
_NAMED_ROWS = 5


def of_catalogue(store: Store, settings: Settings, now: datetime) -> Errors:
    """The held reports, the skipped rows, and what dropped files warned of. The operators are mailed about these."""
    held = {
        f"held {report.source}:{report.event_id}": describe_hold(report, settings)
        for report in holds.held_reports(store)
        if report.needs_review
    }
    dropped = {
        f"dropped {source}: {subject}": message
        for source, subject, message in import_warnings.standing(store, since=now - _DROPPED_FILES_STAND)
    }
    return held | dropped | skipped_rows(store, settings, now)


def skipped_rows(store: Store, settings: Settings, now: datetime) -> Errors:
    """One warning for each poll that first brought unreadable rows which are, or may be, large earthquakes."""
    large = feeds.large_skipped(store, settings.feeds.large_magnitude, seen_since=now - _SKIPPED_ROWS_STAND)
    warnings = {}
    for (first_seen_at, source), group in groupby(large, key=lambda pair: (pair[0], pair[1].source)):
        rows = [str(row) for _, row in group]
        more = f", and {len(rows) - _NAMED_ROWS} more" if len(rows) > _NAMED_ROWS else ""
        warnings[f"skipped {source} {first_seen_at:%Y-%m-%d %H:%M}"] = (
            f"a large earthquake may be missing, because these rows could not be stored: "
            f"{'; '.join(rows[:_NAMED_ROWS])}{more}. See the view skipped_rows, and import any that is real"
        )
    return warnings


def replays_due(store: Store) -> Errors:
    """A warning for each method and region whose hindcasts are not those of the model that runs now."""
    return {f"replay {due.method}:{due.region}": due.advice for due in hindcasts.replays_due(store)}
