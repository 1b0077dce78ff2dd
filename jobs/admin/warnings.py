"""What needs an operator's attention but stops nothing. `status` lists these, and none makes a cycle fail."""

import os
import shutil
from datetime import datetime
from itertools import groupby
from pathlib import Path

from ...domain.dekads import DAY
from ...domain.settings import Settings
from ...store import feeds, hindcasts, holds, import_warnings, journal
from ...store.connection import Store
from ...store.folder import DataFolder
from ..context import Errors
from ..ingest.held_reports import describe_hold

_SKIPPED_ROWS_STAND = 30 * DAY  # unless the feed mends them sooner
_DROPPED_FILES_STAND = 7 * DAY  # unless the import is withdrawn sooner
_NAMED_ROWS = 5
_MB = 10**6
_NEW_STORE_BYTES = 120 * _MB
_STORE_COPIES = 3  # the working file, the history, and the draft of the next history
_DISK_RESERVE = 1.25  # a warning of the disk ends only with this much more room, or it would come and go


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


def of_disk(store: Store, folder: DataFolder) -> Errors:
    """A warning while the disk is nearly full. The operators are mailed about it."""
    reserve = _DISK_RESERVE if "disk" in journal.open_errors(store) else 1
    has_room, text = disk_room(folder, folder.root, reserve)
    return {} if has_room else {"disk": f"the disk is nearly full: {text}"}


def disk_room(folder: DataFolder, on_disk: Path, reserve: float = 1) -> tuple[bool, str]:
    """Whether the disk that holds the path `on_disk` has room for the data folder's work, and the figures in words."""
    sizes = [path.stat().st_size for path in (folder.working, folder.history) if os.access(path, os.F_OK)]
    needed = round(reserve * (_STORE_COPIES * max([_NEW_STORE_BYTES, *sizes]) - sum(sizes)))
    free = shutil.disk_usage(on_disk).free
    return free >= needed, f"{free // _MB:,} MB are free, and about {needed // _MB:,} MB are needed"
