"""How earthquakes changed between two states of the catalogue."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import pandas as pd

from ..domain.situation import Earthquake
from .connection import ANY_OF, Store, listed
from .events import IS_LATEST_EVENT

_MOST_PAIRS = 20_000
_VERSIONS = """SELECT event_id, time, latitude, longitude, depth_km, magnitude, magnitude_type, ms, place, source,
                      source_id, deleted
               FROM internal.event_versions"""


@dataclass(frozen=True)
class EventVersion:
    """An earthquake as one state of the catalogue had it."""

    earthquake: Earthquake
    deleted: bool


def latest_versions(store: Store, event_ids: Iterable[str]) -> dict[str, EventVersion]:
    """How these earthquakes stand now, by their ids."""
    rows = store.rows(f"{_VERSIONS} WHERE event_id IN {ANY_OF} QUALIFY {IS_LATEST_EVENT}", listed(event_ids))
    return {row["event_id"]: _version(row) for row in rows}


def revised_since(
    store: Store, *, basis_state: int, touched_after_state: int, before: datetime
) -> list[tuple[EventVersion, EventVersion]]:
    """Earthquakes from before `before` that a batch after `touched_after_state` changed.

    Each is a pair: as it stood at `basis_state`, and as it stands now. One that was unknown then is left out.
    """
    rows = store.rows(
        f"""{_VERSIONS}
            WHERE event_id IN (SELECT event_id FROM internal.event_versions WHERE batch_id > ?) AND batch_id <= ?
            QUALIFY {IS_LATEST_EVENT} AND time < ?""",
        touched_after_state,
        basis_state,
        before,
    )
    now = latest_versions(store, (row["event_id"] for row in rows)) if rows else {}
    return [(_version(row), now[row["event_id"]]) for row in rows]


def _version(row: dict[str, Any]) -> EventVersion:
    fields = {name: value for name, value in row.items() if name != "deleted"}
    return EventVersion(Earthquake(**fields), row["deleted"])


def lowered_by(store: Store, batch_id: int, min_ms: float) -> pd.DataFrame:
    """The earthquakes of `min_ms` or more that a batch has lowered or removed, the greatest loss first."""
    return store.table(
        f"""WITH before AS (
                FROM internal.event_versions
                WHERE batch_id < $1 AND event_id IN (SELECT event_id FROM internal.event_versions WHERE ms >= $2)
                QUALIFY {IS_LATEST_EVENT} AND NOT deleted AND ms >= $2)
            SELECT event_id, strftime(before.time, '%Y-%m-%d') AS day, before.latitude, before.longitude,
                   before.ms AS ms_before, now.ms, now.deleted
            FROM before JOIN internal.event_versions now USING (event_id)
            WHERE now.batch_id = $1 AND (now.deleted OR now.ms < before.ms - 0.05)
            ORDER BY now.deleted DESC, before.ms - now.ms DESC, before.ms DESC, event_id""",
        batch_id,
        min_ms,
    )


def matched_by(store: Store, batch_id: int) -> pd.DataFrame:
    """A batch's largest reports of earthquakes that were known from another source, with that one's `known_ms`."""
    return store.table(
        f"""WITH known AS (
                SELECT event_id, ms AS known_ms FROM internal.event_versions
                WHERE batch_id < $1 AND source != (SELECT source FROM internal.batches WHERE batch_id = $1)
                QUALIFY {IS_LATEST_EVENT} AND NOT deleted)
            SELECT source, time, latitude, longitude, depth_km, magnitude, magnitude_type, known_ms
            FROM internal.report_versions JOIN known USING (event_id)
            WHERE batch_id = $1 AND NOT deleted AND event_type IN ('', 'earthquake')
            ORDER BY magnitude + known_ms DESC, event_id LIMIT {_MOST_PAIRS}""",
        batch_id,
    )


def world_coverage_behind(store: Store, forecast_id: str) -> datetime | None:
    """How far the world's catalogue was complete when a forecast was made; None if it was not behind."""
    return store.value("SELECT world_covered_to FROM internal.issued WHERE forecast_id = ?", forecast_id)
