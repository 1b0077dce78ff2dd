"""Opens a data folder's store: the working file, which one process holds at a time, or the published history."""

import logging
import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..domain.errors import QuakecastError
from ..domain.progress import Progress
from . import history, migrations
from .connection import Store
from .folder import DataFolder, replacing
from .locks import FolderLock

log = logging.getLogger(__name__)

_BRIEF_SECONDS = 0.1


class WorkingStore(Store):
    """The working file, open under its lock. Both may be given up for a while, outside a transaction."""

    def __init__(self, path: Path, lock: FolderLock) -> None:
        super().__init__(path)
        self._lock = lock

    @contextmanager
    def released(self, at_once: bool = False) -> Iterator[None]:
        """A block that does not use the store, so that others may. Every wait on the network belongs in one.

        Closing and opening the file is slow, so it is left open for a block that ends at once.
        """
        releasing = threading.Timer(0 if at_once else _BRIEF_SECONDS, self._release)
        releasing.start()
        try:
            yield
        finally:
            if not at_once:
                releasing.cancel()
            releasing.join()
            if not self._lock.is_held:
                self._lock.acquire()
                self._connect()

    def give_way(self) -> None:
        """Lets whoever waits for the store have it first."""
        if self._lock.is_wanted:
            with self.released(at_once=True):
                pass

    def _release(self) -> None:
        try:
            self.db.close()
        finally:
            self._lock.release()


@contextmanager
def open_store(folder: DataFolder, wait_seconds: float, progress: Progress) -> Iterator[WorkingStore]:
    """The working file, locked and up to date. It is created in a new folder, and backed up before a migration."""
    with FolderLock(folder, "store", wait_seconds, progress) as lock:
        if not folder.working.exists():
            _create(folder)
        with WorkingStore(folder.working, lock) as store:
            pending = migrations.pending(store)
            if pending and migrations.is_store(store):
                backup = folder.private / f"before-{pending[0].stem}.duckdb"
                store.copy_to(backup)
                log.info("Backed up the store to %s before migrating it", backup)
            migrations.migrate(store, pending)
            yield store


@contextmanager
def open_history(folder: DataFolder) -> Iterator[Store]:
    """The published history, for reading. It needs no lock, and changes nothing in the folder.

    Until the first cycle after an upgrade the history has the old tables. A temporary copy is then migrated.
    """
    with Store(history.require(folder.history), read_only=True) as store:
        pending = migrations.pending(store)
        if not pending:
            yield store
            return
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / "migrated.duckdb"
        shutil.copyfile(folder.history, copy)
        with Store(copy) as store:
            migrations.migrate(store, migrations.pending(store))
            yield store


def _create(folder: DataFolder) -> None:
    if folder.history.exists():
        raise QuakecastError(
            f"{folder.working} is missing, and a new store would replace the history. "
            f"Run `quakecast restore {folder.history}`, or choose an empty folder."
        )
    # DuckDB cannot open a file whose creation was cut short, so the empty file is made as a draft.
    with replacing(folder.working) as draft, Store(draft):
        pass
