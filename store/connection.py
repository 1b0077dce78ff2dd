"""A connection to one store file, and the copies that are made of it."""

import json
import shutil
import stat
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self, TypeVar

import duckdb
import pandas as pd

from .folder import replacing

_Value = TypeVar("_Value")

_CONFIG: dict[str, Any] = {
    "storage_compatibility_version": "v1.0.0",  # such a file opens in DuckDB 1.x, which an analyst may still have
    "autoinstall_known_extensions": False,
    "allocator_bulk_deallocation_flush_threshold": "16MB",  # hand memory back after a large statement
}

_LIMITED_MEMORY_MB = 250
_LIMITED_THREADS = 2  # each needs memory of its own

# `column IN {ANY_OF}`, with `listed(values)` as its parameter. DuckDB binds a long Python list very slowly.
ANY_OF = "(SELECT unnest(?::JSON::VARCHAR[]))"


def listed(values: Iterable[str]) -> str:
    """The values as one parameter for `ANY_OF`."""
    return json.dumps(list(values))


class Store:
    """An open DuckDB file. `store.opening` opens that of a data folder, with its lock and migrations."""

    def __init__(self, path: Path, read_only: bool = False) -> None:
        self.path = path
        self._read_only = read_only
        self._kept: dict[str, tuple[Hashable, Any]] = {}
        self._connect()

    def _connect(self) -> None:
        self.db = duckdb.connect(self.path, self._read_only, _CONFIG)
        self.db.execute("SET TimeZone = 'UTC'; SET enable_progress_bar = false")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.db.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """A block whose changes are all stored, or none of them."""
        self.db.begin()
        try:
            yield
        except BaseException:
            self._kept.clear()
            with suppress(duckdb.Error):
                self.db.rollback()
            raise
        self.db.commit()

    @contextmanager
    def limited_memory(self) -> Iterator[None]:
        """A block in which DuckDB keeps little in memory, and writes the rest to temporary files beside the store.

        By default it keeps all that a transaction writes, and all that it has read, until memory runs short.
        """
        self.db.execute(f"SET threads = {_LIMITED_THREADS}; SET memory_limit = '{_LIMITED_MEMORY_MB}MB'")
        try:
            yield
        finally:
            with suppress(duckdb.Error):
                self.db.execute("RESET memory_limit; RESET threads")

    def kept(self, table: str, key: Hashable, load: Callable[[], _Value]) -> _Value:
        """What `load` reads from a table that only `insert` changes, without reading it again for the same key.

        One value is kept for each table, until rows are inserted or a transaction fails.
        """
        if table not in self._kept or self._kept[table][0] != key:
            self._kept[table] = key, load()
        return self._kept[table][1]

    def value(self, sql: str, *parameters: Any) -> Any:
        """The first column of a query's first row, or None when it has no row."""
        values = self.column(sql, *parameters)  # a result that is read only in part keeps the connection busy
        return values[0] if values else None

    def column(self, sql: str, *parameters: Any) -> list[Any]:
        """The first column of a query."""
        return [row[0] for row in self.db.execute(sql, parameters).fetchall()]

    def rows(self, sql: str, *parameters: Any) -> list[dict[str, Any]]:
        """A query's rows, each by column name."""
        cursor = self.db.execute(sql, parameters)
        names = [column[0] for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]

    def table(self, sql: str, *parameters: Any) -> pd.DataFrame:
        """A query's result as a data frame."""
        return self.db.execute(sql, parameters).df()

    def insert(self, table: str, rows: pd.DataFrame | Sequence[Mapping[str, Any]]) -> None:
        """Appends rows to an internal table. Columns are matched by name; those that the table lacks are left out."""
        if not len(rows):
            return
        self._kept.pop(table, None)
        # As objects, large integers are not turned into floats by a missing value beside them.
        frame = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows), dtype=object)
        known = {column[0] for column in self.db.execute(f"FROM internal.{table} LIMIT 0").description}
        # DuckDB finds the variable by its name. A registered frame would stay in memory until the transaction ends.
        incoming = frame[[name for name in frame.columns if name in known]]  # noqa: F841
        self.db.execute(f"INSERT INTO internal.{table} BY NAME FROM incoming")

    def next_id(self, table: str, column: str) -> int:
        """One more than the largest id in a column of an internal table; 1 when the table is empty."""
        return self.value(f"SELECT coalesce(max({column}), 0) + 1 FROM internal.{table}")

    def copy_to(self, path: Path, read_only: bool = False) -> None:
        """Replaces `path` with a copy of the file."""
        with self._closed(), _replacing_database(path) as draft:
            shutil.copyfile(self.path, draft)
            if read_only:
                draft.chmod(stat.S_IMODE(draft.stat().st_mode) & 0o444)

    @contextmanager
    def rewriting(self) -> Iterator[Path]:
        """Closes the file and gives a draft, which takes its place if the block succeeds. Then it reconnects."""
        with self._closed(), _replacing_database(self.path) as draft:
            Path(f"{draft}.wal").unlink(missing_ok=True)  # of a draft that was cut short
            yield draft

    @contextmanager
    def _closed(self) -> Iterator[None]:
        """The file is complete only once it is checkpointed and closed. The folder's lock keeps writers out."""
        self.db.execute("CHECKPOINT")
        self.db.close()
        try:
            yield
        finally:
            self._connect()


@contextmanager
def _replacing_database(path: Path) -> Iterator[Path]:
    with replacing(path) as draft:
        yield draft
        # A log left by someone who opened the old file for writing would spoil the new one.
        Path(f"{path}.wal").unlink(missing_ok=True)
