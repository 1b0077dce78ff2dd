"""The warnings of dropped files, which nobody reads at a terminal."""

from collections.abc import Mapping
from datetime import datetime

from .connection import Store


def add(store: Store, batch_id: int | None, source: str, warnings: Mapping[str, str], now: datetime) -> None:
    """Stores a file's warnings, which are given by subject."""
    about_import = {"batch_id": batch_id, "source": source, "warned_at": now}
    rows = [about_import | {"subject": subject, "message": message} for subject, message in warnings.items()]
    store.insert("import_warnings", rows)


def standing(store: Store, since: datetime) -> list[tuple[str, str, str]]:
    """The source, subject and latest message of the warnings from that time on, but for those of withdrawn imports."""
    return store.db.execute(
        """SELECT w.source, subject, arg_max(message, warned_at)
           FROM internal.import_warnings w LEFT JOIN internal.batches USING (batch_id)
           WHERE warned_at >= ? AND withdrawn_at IS NULL GROUP BY ALL ORDER BY ALL""",
        [since],
    ).fetchall()
