"""One file holds everything, the bulletins included. These commands copy it out and back."""

import secrets
import shutil
from dataclasses import dataclass
from pathlib import Path

import duckdb

from ...domain.errors import QuakecastError
from ...store import events, health_file, integrity, journal, ledger, migrations, news
from ...store.connection import Store
from ...store.folder import replacing
from ..context import Context
from ..report.archive import write_archive
from .publish import change_health, publish_change


@dataclass(frozen=True)
class Restored:
    """What a restore replaced."""

    kept_in: Path | None  # the folder that now holds it, if there was anything
    later_entries: int  # how many ledger entries are there and not in the backup


def backup(context: Context, file: Path) -> None:
    """Copies the store to a new file."""
    if file.exists():
        raise QuakecastError(f"{file} exists already. Choose another name.")
    if not context.folder.working.exists():
        raise QuakecastError(f"{context.folder.root} holds no store to back up. Is --data-dir right?")
    with context.open_store() as store:
        store.copy_to(file)


def restore(context: Context, file: Path) -> Restored:
    """Makes a backup the store, and publishes it. What it replaces is moved aside, not deleted."""
    folder = context.folder
    now = context.clock()
    backup_entries = _checked_ledger_length(file)
    with context.lock("cycle"), context.lock("mail"), context.lock("store"):
        write_ahead_log = Path(f"{folder.working}.wal")
        replaced = [
            path for path in (folder.working, write_ahead_log, folder.history, folder.bulletins) if path.exists()
        ]
        later_entries = max(health_file.read(folder).ledger_entries - backup_entries, 0)
        aside = folder.private / f"replaced-{now:%Y%m%d}-{secrets.token_hex(3)}"
        with replacing(folder.working) as draft:
            shutil.copyfile(file, draft)
            for path in replaced:
                aside.mkdir(exist_ok=True)
                path.rename(aside / path.name)
    with context.open_store() as store:
        run_id = journal.begin_run(store, "restore", now)
        journal.finish_run(store, run_id, [], context.clock())
        knows_mails = any(_adopt_mails(store, aside / path.name) for path in (folder.working, folder.history))
        write_archive(store, context)
        change_health(
            context, lambda health: health.changed(restored_at=now, lost_mail_at=None if knows_mails else now)
        )
        publish_change(store, context)
    return Restored(kept_in=aside if replaced else None, later_entries=later_entries)


def _adopt_mails(store: Store, replaced: Path) -> bool:
    """Mail that was sent stays sent, so its record is taken from the replaced store, if that can still be read."""
    try:
        with Store(replaced, read_only=True) as other:
            if migrations.pending(other) or events.batches(other)[:1] != events.batches(store)[:1]:
                return False  # of another version, or another installation
            with store.transaction():
                news.adopt_mails(store, other)
    except (duckdb.Error, QuakecastError):
        return False
    return True


def _checked_ledger_length(file: Path) -> int:
    """The number of entries in a backup's ledger. It raises an error unless the backup is a store that verifies."""
    try:
        with Store(file, read_only=True) as store:
            if not migrations.is_store(store):
                raise QuakecastError(f"{file} is not a quakecast store. Nothing was changed.")
            migrations.pending(store)  # refuses the store of a newer quakecast
            if first_break := next(integrity.breaks(store), None):
                raise QuakecastError(f"{file}: {first_break}. Nothing was changed.")
            length, _ = ledger.head(store)
            return length
    except duckdb.Error as error:
        raise QuakecastError(f"{file} cannot be opened as a backup ({error}). Nothing was changed.") from None
