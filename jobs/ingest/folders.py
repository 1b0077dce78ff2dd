"""Imports the files that are dropped into a source's folder."""

import logging
import time
from itertools import count
from pathlib import Path

from ...catalog.formats import ReadOptions
from ...domain.errors import QuakecastError
from ...domain.settings import Settings
from ...domain.settings.sources import Source
from ...store import import_warnings
from ...store.connection import Store
from ..context import Context
from . import imports
from .catalog_file import CatalogFile
from .intake import in_words

log = logging.getLogger(__name__)

_UNFINISHED_SUFFIXES = (".part", ".partial", ".filepart", ".tmp", ".crdownload")


def dropped_files(source: Source, settings: Settings) -> list[Path]:
    """The files in a source's folder that nobody is still writing, oldest first."""
    assert source.path is not None
    changed = {
        path: path.stat().st_mtime
        for path in source.path.iterdir()
        if path.is_file() and not path.name.startswith((".", "~")) and path.suffix.lower() not in _UNFINISHED_SUFFIXES
    }
    settled = [path for path in changed if abs(time.time() - changed[path]) >= settings.catalog.folder_settle_seconds]
    return sorted(settled, key=lambda path: (changed[path], path.name))


def waiting_files(settings: Settings) -> frozenset[str]:
    """Each dropped file of every folder, with the time of its last change. The cycle reports an unreadable folder."""
    found = set()
    for source in settings.sources:
        if source.kind == "folder":
            try:
                found |= {ascii((str(path), path.stat().st_mtime)) for path in dropped_files(source, settings)}
            except OSError as error:
                log.debug("%s: %s", source.name, error)
    return frozenset(found)


def ingest_folder(store: Store, context: Context, source: Source) -> None:
    """Imports each dropped file and moves it away. Raises QuakecastError, at the end, if any was refused."""
    refusals = []
    for path in dropped_files(source, context.settings):
        context.progress.beat()
        try:
            imported = _import_file(store, context, source, path)
        except QuakecastError as error:
            reason = _with_setting(str(error))
            refusals.append(f"set aside {reason}")
            _set_aside(path, "rejected", [reason])
            continue
        if imported:
            counts = imported.counts | {"skipped": len(imported.skipped)}
            log.info("%s: %s: %s", source.name, imported.file.name, in_words(counts))
            remarks = list(_warnings(imported).values())
            for warning in remarks:
                log.warning("%s: %s", source.name, warning)
            remarks += [f"line {row.line}: {row.reason}" for row in imported.skipped]
            doubles = [
                f"line {line}: it was added, but may be {pair.known_event_id}; see the view possible_duplicates"
                for line, pair in imported.possible_duplicates
            ]
            if doubles:
                log.warning("%s: %s: possible duplicates: %d", source.name, imported.file.name, len(doubles))
            _set_aside(path, "imported", remarks + doubles)
    if refusals:
        raise QuakecastError(" ".join(refusals))


def _import_file(store: Store, context: Context, source: Source, path: Path) -> imports.Imported | None:
    """None if the file changed while it was read."""
    before, now = path.stat(), context.clock()
    file = CatalogFile.read(path, ReadOptions(utc_offset_hours=source.utc_offset_hours))
    after = path.stat()
    if (after.st_size, after.st_mtime) != (before.st_size, before.st_mtime):
        return None
    with store.transaction():
        imported = imports.add_file(store, context.settings, file, source.name, now)
        if source.complete:
            imports.declare_complete(store, context.settings, [imported], None, now)
        import_warnings.add(store, imported.batch_id, source.name, _warnings(imported), now)
    return imported


def _warnings(imported: imports.Imported) -> dict[str, str]:
    """An import's warnings for someone who did not see it happen."""
    batch = f" (batch {imported.batch_id})" if imported.batch_id else ""
    return {
        _with_setting(subject): f"{imported.file.name}{batch} is imported. Warning: {_with_setting(text)}"
        for subject, text in imported.warnings.items()
    }


def _with_setting(text: str) -> str:
    return text.replace("--utc-offset", "the source's utc_offset_hours")


def _set_aside(path: Path, folder_name: str, reasons: list[str]) -> None:
    folder = path.parent / folder_name
    folder.mkdir(exist_ok=True)
    target = folder / path.name
    numbers = count(2)
    while target.exists():
        target = folder / f"{path.stem}.{next(numbers)}{path.suffix}"
    if reasons:
        target.with_name(f"{target.name}.reason.txt").write_text("\n".join(reasons) + "\n", "utf-8", "replace")
    path.rename(target)
