"""What the store remembers of each feed beside its reports: resume points, polls and unreadable rows."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta

from .connection import Store


@dataclass(frozen=True)
class ResumePoint:
    """How far a long task has come for one selection of one feed. The migration 0002 explains the fields."""

    source: str
    selection: str
    task: str
    changed_since: datetime | None = None
    began_at: datetime | None = None
    reached: datetime | None = None
    width: timedelta | None = None


@dataclass(frozen=True)
class SkippedRow:
    """A feed's row that gave no report, with as much of it as could be read."""

    source: str
    source_id: str
    reason: str
    time: datetime | None
    latitude: float | None
    longitude: float | None
    magnitude: float | None

    def __str__(self) -> str:
        parts = [self.source_id or "a row with no id"]
        parts.append("of unknown magnitude" if self.magnitude is None else f"of magnitude {self.magnitude:g}")
        if self.time:
            parts.append(f"on {self.time:%Y-%m-%d %H:%M} UTC")
        if self.latitude is not None and self.longitude is not None:
            parts.append(f"at {self.latitude:g}, {self.longitude:g}")
        return f"{' '.join(parts)} ({self.reason})"


_WATCH = "watch"  # the task of the watch's resume points
WATCHED_BOX = "watch"  # stands for a selection in the resume point of the box round the study area
_SKIPPED_COLUMNS = "source, source_id, reason, time, latitude, longitude, magnitude"


def resume_point(store: Store, source: str, selection: str, task: str) -> ResumePoint:
    """The stored resume point, or an empty one."""
    rows = store.rows(
        """SELECT * EXCLUDE (window_seconds), to_seconds(window_seconds) AS width
           FROM internal.feed_progress WHERE source = ? AND selection = ? AND task = ?""",
        source,
        selection,
        task,
    )
    return ResumePoint(**rows[0]) if rows else ResumePoint(source, selection, task)


def save_resume_point(store: Store, point: ResumePoint) -> None:
    """Replaces the resume point of that task. Call it inside a transaction."""
    key = [point.source, point.selection, point.task]
    window_seconds = int(point.width.total_seconds()) if point.width else None
    store.db.execute("DELETE FROM internal.feed_progress WHERE source = ? AND selection = ? AND task = ?", key)
    store.db.execute(
        "INSERT INTO internal.feed_progress VALUES (?, ?, ?, ?, ?, ?, ?)",
        [*key, point.changed_since, point.began_at, point.reached, window_seconds],
    )


def last_polls(store: Store) -> dict[str, datetime]:
    """For each feed, when a cycle last reached it."""
    return dict(store.db.execute("SELECT source, polled_at FROM internal.polls").fetchall())


def note_poll(store: Store, source: str, now: datetime) -> None:
    """Records that a cycle has reached a feed. Call it inside a transaction."""
    store.db.execute("DELETE FROM internal.polls WHERE source = ?", [source])
    store.db.execute("INSERT INTO internal.polls VALUES (?, ?)", [source, now])


def watched_until(store: Store, source: str, selection: str) -> datetime | None:
    """The time of the latest poll of the watch that was compared with the store."""
    return resume_point(store, source, selection, _WATCH).reached


def note_watched(store: Store, source: str, selection: str, polled_at: datetime) -> None:
    """Records that the store has all that the watch heard from a feed. Call it inside a transaction."""
    save_resume_point(store, ResumePoint(source, selection, _WATCH, reached=polled_at))


def add_skipped(store: Store, rows: Iterable[SkippedRow], now: datetime) -> list[SkippedRow]:
    """Stores the rows that were not seen before, and gives those."""
    distinct = list(dict.fromkeys(rows))
    if not distinct:
        return []
    known = {SkippedRow(**row) for row in store.rows(f"SELECT {_SKIPPED_COLUMNS} FROM internal.skipped_rows")}
    new = [row for row in distinct if row not in known]
    store.insert("skipped_rows", [asdict(row) | {"first_seen_at": now} for row in new])
    return new


def skipped_counts(store: Store) -> dict[str, int]:
    """For each feed, how many of its rows were ever skipped."""
    return dict(store.db.execute("SELECT source, count(*) FROM internal.skipped_rows GROUP BY source").fetchall())


def large_skipped(store: Store, min_magnitude: float, seen_since: datetime) -> list[tuple[datetime, SkippedRow]]:
    """The skipped rows of this size or of none, with when each was first seen. One that was mended is left out."""
    rows = store.rows(
        f"""SELECT first_seen_at, {_SKIPPED_COLUMNS} FROM internal.skipped_rows skipped
            WHERE coalesce(magnitude >= ?, true) AND first_seen_at >= ? AND NOT EXISTS (
                FROM internal.report_versions report JOIN internal.batches USING (batch_id)
                WHERE report.source = skipped.source AND report.source_id = skipped.source_id
                  AND known_at >= first_seen_at)
            ORDER BY first_seen_at, magnitude DESC, source_id""",
        min_magnitude,
        seen_since,
    )
    return [(row.pop("first_seen_at"), SkippedRow(**row)) for row in rows]
