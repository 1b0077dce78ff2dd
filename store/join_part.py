"""Possible duplicates, and the pins by which the operator joins or parts reports."""

from dataclasses import dataclass

import pandas as pd

from .connection import Store

# The view `possible_duplicates` starts at M5, and another source may give such an earthquake less.
SMALLEST_LISTED = 4.5


@dataclass(frozen=True)
class PossibleDuplicate:
    """An earthquake that was added although it is much like a known one."""

    event_id: str
    source_id: str  # of its report
    known_event_id: str
    seconds_later: float  # than the known one
    km_apart: float


def possible_duplicates(store: Store, source: str) -> list[PossibleDuplicate]:
    """The pairs of the view `possible_duplicates` whose later earthquake came from this source, the largest first."""
    rows = store.rows(
        """SELECT other_event_id AS event_id, other_source_id AS source_id, event_id AS known_event_id,
                  epoch(other_time) - epoch(time) AS seconds_later, km_apart
           FROM possible_duplicates p WHERE other_source = ? ORDER BY other_magnitude DESC, other_time""",
        source,
    )
    return [PossibleDuplicate(**row) for row in rows]


def imported_duplicates(store: Store) -> list[tuple[str, int]]:
    """Each imported file that has reports in the view `possible_duplicates`, and its count of pairs."""
    return store.db.execute(
        """SELECT label, count(*) FROM possible_duplicates p
           JOIN reports r ON r.source = p.other_source AND r.source_id = p.other_source_id
           JOIN batches USING (batch_id)
           WHERE kind = 'import' GROUP BY label ORDER BY count(*) DESC, label"""
    ).fetchall()


def add_listings(store: Store, batch_id: int, source: str, report_ids: pd.Index) -> None:
    """Records that a file listed these large reports unchanged, so that they are known to differ from its others."""
    store.insert("listings", pd.DataFrame({"report_id": report_ids, "batch_id": batch_id, "source": source}))


def add(store: Store, batch_id: int, reports: pd.DataFrame) -> None:
    """Pins each report to the event in its column `event_id`."""
    store.insert("pins", reports[["source", "report_id", "event_id"]].assign(batch_id=batch_id))


def overriding_batch(store: Store, batch_id: int) -> int | None:
    """The latest join or part that has pinned any of this batch's reports again since."""
    return store.value(
        """SELECT max(later.batch_id) FROM internal.pins p JOIN internal.standing_pins later USING (source, report_id)
           WHERE p.batch_id = ? AND later.batch_id > p.batch_id""",
        batch_id,
    )
