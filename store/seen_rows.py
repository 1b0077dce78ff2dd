"""A cache of each feed's last reply to the watch. Losing it costs only one comparison with the store."""

import json
from datetime import datetime
from pathlib import Path

from .folder import DataFolder, write_file

SeenRows = dict[str, datetime]  # a fingerprint of each row, and its origin time


def read(folder: DataFolder, name: str) -> SeenRows | None:
    """The rows of the last reply, or None if they are not known."""
    return _read(_path(folder, name))


def write(folder: DataFolder, name: str, rows: SeenRows) -> None:
    """Notes the rows of a reply that is in the store."""
    _write(_path(folder, name), rows)


def forget(folder: DataFolder) -> None:
    """Empties the cache, because something other than the watch may have changed the catalogue."""
    for path in folder.private.glob("seen-*.json"):
        path.unlink(missing_ok=True)


def first_missed(folder: DataFolder, name: str, ids: list[str], now: datetime) -> dict[str, datetime]:
    """Notes the reports that a list lacks now, and gives since when it has lacked each without a break."""
    path = folder.private / f"missing-{name}.json"
    before = _read(path) or {}
    missed = {report_id: min(before.get(report_id, now), now) for report_id in ids}
    if missed != before:
        _write(path, missed)
    return missed


def _read(path: Path) -> dict[str, datetime] | None:
    try:
        return {key: datetime.fromisoformat(moment) for key, moment in json.loads(path.read_bytes()).items()}
    except (OSError, ValueError, TypeError, AttributeError):
        return None


def _write(path: Path, times: dict[str, datetime]) -> None:
    write_file(path, json.dumps(times, default=datetime.isoformat).encode())


def _path(folder: DataFolder, name: str) -> Path:
    return folder.private / f"seen-{name}.json"
