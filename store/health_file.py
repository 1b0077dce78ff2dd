"""health.json: what `status` reads. It needs neither the store nor its lock."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock
from pydantic import ValidationError

from ..domain.health import Health
from .folder import DataFolder, write_file


def read(folder: DataFolder) -> Health:
    """The health as last written, or that of a new folder. Work that was killed is not shown as running."""
    was_at_work = _is_at_work(folder)
    try:
        health = Health.model_validate_json(folder.health.read_bytes())
    except FileNotFoundError:
        return Health()
    except ValidationError:
        return Health(last_error=f"{folder.health} is damaged; the next cycle rewrites it")
    if health.running and not (was_at_work or _is_at_work(folder)):
        return health.after_kill(health.running)
    return health


def locked(folder: DataFolder) -> FileLock:
    """The lock under which the file is read and replaced. It is held only for that moment."""
    folder.create()
    return FileLock(folder.private / "health.lock", poll_interval=0.002)


def write(folder: DataFolder, health: Health) -> None:
    """Replaces the file. Call it under `locked`."""
    write_file(folder.health, health.model_dump_json(indent=1).encode())


@contextmanager
def at_work(folder: DataFolder) -> Iterator[None]:
    """Shows that this process is at work, until it ends or is killed.

    The sign is a shared lock on the data folder itself, which users who may not open private/ can test too.
    """
    with _opened(folder) as descriptor:
        with suppress(OSError):  # some file systems have no such locks
            fcntl.flock(descriptor, fcntl.LOCK_SH)
        yield


def _is_at_work(folder: DataFolder) -> bool:
    """Whether a living process is inside `at_work`."""
    try:
        with _opened(folder) as descriptor:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


@contextmanager
def _opened(folder: DataFolder) -> Iterator[int]:
    descriptor = os.open(folder.root, os.O_RDONLY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)
