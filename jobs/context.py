"""What every job is given, and how it reports an error."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from ..domain.dekads import Clock, utc_now
from ..domain.errors import describe
from ..domain.progress import Progress
from ..domain.settings import Settings
from ..store.folder import DataFolder
from ..store.locks import BusyError, FolderLock, LockName
from ..store.opening import WorkingStore, open_store
from .settings_file import remember_file

# What went wrong without stopping the job: the name of what failed, and the message.
Errors = dict[str, str]

log = logging.getLogger(__name__)

_STORE_ERRORS = (duckdb.OperationalError, duckdb.FatalException, duckdb.ConnectionException, BusyError)


@dataclass(frozen=True)
class Context:
    """The settings, the clock and the way to show progress."""

    settings: Settings
    clock: Clock = utc_now
    progress: Progress = field(default_factory=Progress)
    offline: bool = False
    settings_file: Path | None = None
    changes_folder: bool = False  # then the folder remembers `settings_file`

    @property
    def folder(self) -> DataFolder:
        """The data folder that the settings name."""
        return DataFolder(self.settings.data_dir)

    def lock(self, name: LockName) -> FolderLock:
        """One of the data folder's locks."""
        return FolderLock(self.folder, name, self.settings.service.lock_wait_seconds, self.progress)

    @contextmanager
    def open_store(self) -> Iterator[WorkingStore]:
        """The working store, under the folder's lock."""
        with open_store(self.folder, self.settings.service.lock_wait_seconds, self.progress) as store:
            if self.changes_folder:
                remember_file(self.folder, self.settings_file)
            yield store


@contextmanager
def isolated(name: str, errors: Errors) -> Iterator[None]:
    """A block whose failure is added to `errors` under this name, and stops nothing else.

    A failure of the store itself is raised, since no later work could use it either.
    """
    try:
        yield
    except _STORE_ERRORS:
        raise
    except Exception as error:
        log.debug("%s failed", name, exc_info=True)
        errors[name] = describe(error)
