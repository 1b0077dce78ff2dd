"""The locks of a data folder. They hold between threads as they do between processes."""

import logging
from typing import Literal

from filelock import FileLock, Timeout

from ..domain.errors import QuakecastError
from ..domain.progress import Progress
from .folder import DataFolder

log = logging.getLogger(__name__)

# "cycle" is held for the whole of a cycle or a command that changes the store, and "mail" while mail is sent. "store"
# is held only while the working file is open. Whoever needs several takes them in this order.
LockName = Literal["cycle", "mail", "store"]

_TRY_SECONDS = 0.005


class BusyError(QuakecastError):
    """Another command has held a lock for too long."""


class FolderLock:
    """A lock that cannot be taken again at once while another waits for it.

    Whoever waits holds a second lock, the gate, which everybody must pass.
    """

    def __init__(self, folder: DataFolder, name: LockName, wait_seconds: float, progress: Progress) -> None:
        self._folder, self._wait_seconds, self._progress = folder, wait_seconds, progress
        self._lock = FileLock(folder.private / f"{name}.lock", thread_local=False)
        self._gate = FileLock(folder.private / f"{name}-gate.lock")

    def __enter__(self) -> "FolderLock":
        self._folder.create()
        self.acquire()
        return self

    def __exit__(self, *_: object) -> None:
        self.release()

    def acquire(self) -> None:
        """Takes the lock, or raises BusyError."""
        waited = self._wait_for(self._gate, waited=0)
        try:
            self._wait_for(self._lock, waited)
        finally:
            self._gate.release()

    def release(self) -> None:
        """Lets the lock go, if it is held."""
        self._lock.release()

    @property
    def is_held(self) -> bool:
        """Whether this holder has it."""
        return self._lock.is_locked

    @property
    def is_wanted(self) -> bool:
        """Whether somebody waits for it."""
        try:
            with self._gate.acquire(timeout=0):
                return False
        except Timeout:
            return True

    def _wait_for(self, lock: FileLock, waited: int) -> int:
        """Gives the seconds that have been waited in all."""
        while not lock.is_locked:
            try:
                lock.acquire(timeout=min(1, self._wait_seconds - waited), poll_interval=_TRY_SECONDS)
            except Timeout:
                waited += 1
                if waited >= self._wait_seconds:
                    raise BusyError(
                        f"{self._folder.root}: another quakecast command has held the store for "
                        f"{self._wait_seconds:g} s. Try again, or raise service.lock_wait_seconds."
                    ) from None
                if waited == 3:
                    log.info("Waiting for other work on %s to finish", self._folder.root)
                self._progress.beat()
        return waited
