"""The commands that change the store between cycles. Each rescores and publishes."""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from ...catalog.formats import ReadOptions
from ...domain.errors import QuakecastError
from ...domain.limits import check_replay
from ...store import events, journal
from ...store.connection import Store
from ...store.folder import DataFolder
from ...store.opening import open_store
from ..context import Context, Errors
from ..ingest import imports, join_part, merging
from ..ingest.catalog_file import CatalogFile
from ..ingest.coverage import Coverage
from ..ingest.imports import Imported
from ..issue.replay import replay as issue_hindcasts
from ..score.renewing import score
from .publish import publish_change


@dataclass(frozen=True)
class ImportRequest:
    """The files and flags of one `import`."""

    paths: Sequence[Path]
    options: ReadOptions
    source: str | None = None
    complete: bool = False
    complete_until: datetime | None = None
    allow_removals: bool = False
    strict: bool = False
    dry_run: bool = False


def import_files(context: Context, request: ImportRequest) -> tuple[list[Imported], datetime | None]:
    """Imports all of the files, or none. Also returns the coverage, if it was to be extended."""
    settings = context.settings
    with _nothing_imported():
        files = [CatalogFile.read(path, request.options) for path in request.paths]
    allow_removals = request.allow_removals or request.dry_run
    covered_to = None
    with _rehearsing(context) if request.dry_run else _changing(context, "import") as (store, _):
        now = context.clock()
        # The files are checked against the bundled catalogue, even before the first cycle.
        merging.load_bundled(store, settings, now)
        with _nothing_imported(), store.transaction():
            state_before = events.state(store)
            imported = [
                imports.add_file(store, settings, file, request.source, now, allow_removals, state_before)
                for file in files
            ]
            if request.strict:
                _refuse_warnings(imported)
            if request.complete or request.complete_until:
                covered_to = imports.declare_complete(store, settings, imported, request.complete_until, now)
    return imported, covered_to


def _refuse_warnings(imported: Sequence[Imported]) -> None:
    warnings = [f"{each.file.name}: {text}." for each in imported for text in each.warnings.values()]
    if warnings:
        raise QuakecastError(f"{' '.join(warnings)} With --strict, a warning refuses the files.")


def withdraw(context: Context, batch_id: int) -> str:
    """Takes back an import, a join or a part, and returns its label."""
    with _changing(context, "withdraw") as (store, _):
        return imports.withdraw(store, context.settings, batch_id, context.clock())


def join(context: Context, first: str, second: str) -> tuple[int, str]:
    """Makes two earthquakes one. Returns the batch, and what was done."""
    with _changing(context, "join") as (store, _):
        return join_part.join(store, context.settings, first, second, context.clock())


def part(context: Context, first: str, second: str) -> tuple[int, str]:
    """Makes two reports different earthquakes. Returns the batch, and what was done."""
    with _changing(context, "part") as (store, _):
        return join_part.part(store, context.settings, first, second, context.clock())


def replay(context: Context, first: datetime, last: datetime) -> datetime:
    """Issues the hindcasts of a period. Returns the time that it reached, since nothing is issued past coverage."""
    if last < first:
        raise QuakecastError(f"--to {last:%Y-%m-%d} is before --from {first:%Y-%m-%d}.")
    check_replay(context.settings, first, min(last, context.clock()))
    with _changing(context, "replay") as (store, errors):
        merging.load_bundled(store, context.settings, context.clock())
        covered_to = Coverage(store, context.settings).by(context.clock())
        if covered_to is None or covered_to < first:
            reach = f"only up to {covered_to:%Y-%m-%d}" if covered_to else "for no time at all"
            raise QuakecastError(f"The catalogue is known to be complete {reach}. Use `run`, or `import --complete`.")
        last = min(last, covered_to)
        errors |= issue_hindcasts(store, context, first, last)
    return last


@contextmanager
def _changing(context: Context, command: str) -> Iterator[tuple[Store, Errors]]:
    """The store for a command that changes it, and a place for its errors. Afterwards it is scored and published."""
    with context.lock("cycle"), context.open_store() as store:
        started = context.clock()
        errors: Errors = {}
        merging.follow_settings(store, context.settings, started)
        yield store, errors
        run_id = journal.begin_run(store, command, started)
        errors |= score(store, context)
        messages = [f"{subject}: {message}" for subject, message in errors.items()]
        journal.finish_run(store, run_id, messages, context.clock())
        publish_change(store, context)
    if messages:
        raise QuakecastError(f"The {command} is stored, but there were errors. " + " ".join(messages))


@contextmanager
def _rehearsing(context: Context) -> Iterator[tuple[Store, Errors]]:
    """Like `_changing`, but on a copy of the history, which is then thrown away."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = DataFolder(Path(scratch))
        folder.create()
        if context.folder.history.exists():
            shutil.copyfile(context.folder.history, folder.working)
        with open_store(folder, 0, context.progress) as store:
            merging.follow_settings(store, context.settings, context.clock())
            yield store, {}


@contextmanager
def _nothing_imported() -> Iterator[None]:
    try:
        yield
    except QuakecastError as error:
        raise QuakecastError(f"{error} Nothing was imported.") from None
