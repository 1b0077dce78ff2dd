"""The data folder: where everything lies, and how a file in it is replaced."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ..domain.errors import QuakecastError


@dataclass(frozen=True)
class DataFolder:
    """The paths inside one data folder."""

    root: Path

    @property
    def history(self) -> Path:
        """The read-only copy of the store that users query."""
        return self.root / "history.duckdb"

    @property
    def bulletins(self) -> Path:
        """The archive of bulletins."""
        return self.root / "bulletins"

    @property
    def health(self) -> Path:
        """The file that `status` reads."""
        return self.root / "health.json"

    @property
    def metrics(self) -> Path:
        """The file for Prometheus."""
        return self.root / "quakecast.prom"

    @property
    def private(self) -> Path:
        """The folder that only the daemon may open."""
        return self.root / "private"

    @property
    def working(self) -> Path:
        """The store itself."""
        return self.private / "working.duckdb"

    @property
    def settings_note(self) -> Path:
        """The file that names the settings file which the folder was last changed with."""
        return self.private / "settings-file"

    def remembered_settings_file(self) -> Path | None:
        """The settings file that the folder was last changed with, if there was one."""
        try:
            name = self.settings_note.read_text("utf-8", "surrogateescape").removesuffix("\n")
        except FileNotFoundError:
            return None
        return Path(name) if name else None

    @property
    def is_ours(self) -> bool:
        """Whether this user may open the working file. An analyst may not."""
        return os.access(self.working, os.W_OK)

    def create(self) -> None:
        """Make the folder if need be. Root is refused on another user's folder."""
        self.root.mkdir(parents=True, exist_ok=True)
        self.private.mkdir(mode=0o700, exist_ok=True)
        owner = self.root.stat().st_uid
        is_another_users = owner != 0 and self.private.stat().st_uid == owner
        if os.geteuid() == 0 and is_another_users:
            raise QuakecastError(
                f"{self.root} belongs to another user, who could not use files that root wrote. "
                f"Run this as that user: sudo -u '#{owner}' quakecast ..."
            )


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, which then takes the place of `path` completely or not at all."""
    draft = path.with_name(f".{path.name}.draft")
    if not path.parent.is_dir():
        raise QuakecastError(f"{path}: the folder {path.parent} does not exist.")
    draft.unlink(missing_ok=True)
    try:
        yield draft
        _flush(draft)
        draft.replace(path)
        _flush(path.parent)
    finally:
        draft.unlink(missing_ok=True)


def write_file(path: Path, content: bytes) -> None:
    """Replace a file all at once, unless it already has this content."""
    if not (path.is_file() and path.read_bytes() == content):
        with replacing(path) as draft:
            draft.write_bytes(content)


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
