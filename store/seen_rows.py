"""A cache of each feed's last reply to the watch. Losing it costs only one comparison with the store."""

import json
from datetime import datetime
from pathlib import Path

from .folder import DataFolder, write_file

SeenRows = dict[str, datetime]  # a fingerprint of each row, and its origin time


def read(folder: DataFolder, name: str) -> SeenRows | None:
    """The rows of the last reply, or None if they are not known."""
    try:
        rows = json.loads(_path(folder, name).read_bytes())
        return {fingerprint: datetime.fromisoformat(moment) for fingerprint, moment in rows.items()}
    except (OSError, ValueError, TypeError, AttributeError):
        return None


def write(folder: DataFolder, name: str, rows: SeenRows) -> None:
    """Notes the rows of a reply that is in the store."""
    write_file(_path(folder, name), json.dumps(rows, default=datetime.isoformat).encode())


def forget(folder: DataFolder) -> None:
    """Empties the cache, because something other than the watch may have changed the catalogue."""
    for path in folder.private.glob("seen-*.json"):
        path.unlink(missing_ok=True)


def _path(folder: DataFolder, name: str) -> Path:
    return folder.private / f"seen-{name}.json"
