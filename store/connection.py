"""The working file, which one process holds at a time, and the copies that are made of it."""

import json
import logging
import shutil
import stat
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
from filelock import FileLock, Timeout

from ..domain.errors import QuakecastError
from ..domain.progress import Progress
from . import migrations
from .folder import DataFolder, replacing

log = logging.getLogger(__name__)

# Files in this format open in DuckDB 1.x too, which an analyst may still have.
_CONFIG: dict[str, Any] = {
    "storage_compatibility_version": "v1.0.0",
    "autoinstall_known_extensions": False,
    "allocator_bulk_deallocation_flush_threshold": "16MB",  # hand memory back after a large statement
}


# `column IN {ANY_OF}`, with `listed(values)` as its parameter. DuckDB binds a long Python list very slowly.
ANY_OF = "(SELECT unnest(?::JSON::VARCHAR[]))"


def listed(values: Iterable[str]) -> str:
    return json.dumps(list(values))


class BusyError(QuakecastError):
    """Another process holds the store."""


class Store:
    def __init__(self, path: Path, read_only: bool = False) -> None:
        self.path, self._read_only = path, read_only
        self._connect()

    def _connect(self) -> None:
        self.db = duckdb.connect(self.path, self._read_only, _CONFIG)
        self.db.execute("SET TimeZone = 'UTC'; SET enable_progress_bar = false")

    def __enter__(self) -> "Store":
        return self

    def __exit__(self, *_: object) -> None:
        self.db.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.db.begin()
        try:
            yield
        except BaseException:
            with suppress(duckdb.Error):
                self.db.rollback()
            raise
        self.db.commit()

    def value(self, sql: str, *parameters: Any) -> Any:
        row = self.db.execute(sql, parameters).fetchone()
        return row and row[0]

    def rows(self, sql: str, *parameters: Any) -> list[dict[str, Any]]:
        cursor = self.db.execute(sql, parameters)
        names = [column[0] for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]

    def table(self, sql: str, *parameters: Any) -> pd.DataFrame:
        return self.db.execute(sql, parameters).df()

    def insert(self, table: str, rows: pd.DataFrame | Sequence[Mapping[str, Any]]) -> None:
        """Columns are matched by name; those that the table lacks are left out."""
        if not len(rows):
            return
        # As objects, large integers beside missing values stay whole.
        frame = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows), dtype=object)
        known = {column[0] for column in self.db.execute(f"FROM internal.{table} LIMIT 0").description}
        self.db.register("incoming", frame[[name for name in frame.columns if name in known]])
        try:
            self.db.execute(f"INSERT INTO internal.{table} BY NAME FROM incoming")
        finally:
            with suppress(duckdb.Error):
                self.db.unregister("incoming")

    def next_id(self, table: str, column: str) -> int:
        return self.value(f"SELECT coalesce(max({column}), 0) + 1 FROM internal.{table}")

    def copy_to(self, path: Path, read_only: bool = False) -> None:
        """Closed and checkpointed, the file is whole. The folder's lock keeps other writers out meanwhile."""
        self.db.execute("CHECKPOINT")
        self.db.close()
        try:
            with replacing(path) as draft:
                shutil.copyfile(self.path, draft)
                if read_only:
                    draft.chmod(stat.S_IMODE(draft.stat().st_mode) & 0o444)
                # A log left by someone who opened the old copy for writing would spoil the new one.
                path.with_name(f"{path.name}.wal").unlink(missing_ok=True)
        finally:
            self._connect()


@contextmanager
def locked(folder: DataFolder, wait_seconds: float, progress: Progress) -> Iterator[None]:
    folder.create()
    lock = FileLock(folder.private / "store.lock")
    waited = 0.0
    while not lock.is_locked:
        try:
            lock.acquire(timeout=min(1, wait_seconds - waited))
        except Timeout:
            if not waited:
                log.info("Waiting for another quakecast command to finish with %s", folder.root)
            waited += 1
            if waited >= wait_seconds:
                raise BusyError(
                    f"{folder.root}: another quakecast command has held the store for {wait_seconds:g} s. "
                    "Try again, or raise service.lock_wait_seconds."
                ) from None
            progress.beat()
    try:
        yield
    finally:
        lock.release()


@contextmanager
def open_store(folder: DataFolder, wait_seconds: float, progress: Progress) -> Iterator[Store]:
    with locked(folder, wait_seconds, progress):
        if not folder.working.exists():
            if folder.history.exists():
                raise QuakecastError(
                    f"{folder.working} is missing, and a new store would replace the history. "
                    f"Run `quakecast restore {folder.history}`, or choose an empty folder."
                )
            # DuckDB cannot open a file whose creation was cut short.
            with replacing(folder.working) as draft, Store(draft):
                pass
        with Store(folder.working) as store:
            migrations.migrate(store, folder)
            yield store
