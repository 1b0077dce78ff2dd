"""What one call of the command line was given."""

import logging
import sys
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ..domain.configuration.load import load_settings
from ..domain.dekads import Clock, utc_now
from ..domain.errors import QuakecastError
from ..domain.settings import Settings
from ..store.folder import DataFolder

if TYPE_CHECKING:
    from ..jobs.context import Context

log = logging.getLogger(__name__)


@dataclass
class Invocation:
    """The global options and the clock, which every command receives."""

    clock: Clock = utc_now
    config: Path | None = None
    data_dir: Path | None = None

    @property
    def settings(self) -> Settings:
        """The settings, read when they are first needed."""
        return self._loaded[1]

    @property
    def settings_file(self) -> Path | None:
        """The file that --config names, or else the one that the data folder remembers, if it can be used."""
        return self._loaded[0]

    @cached_property
    def _loaded(self) -> tuple[Path | None, Settings]:
        given = load_settings(self.config, self.data_dir)
        if self.config is None:
            try:
                if file := DataFolder(given.data_dir).remembered_settings_file():
                    remembered = load_settings(file, given.data_dir)
                    log.info("Using the settings file %s, which %s was last run with", file, given.data_dir)
                    return file, remembered
            except OSError as error:  # an analyst may not look into private/
                log.debug("%s", error)
            except QuakecastError as error:  # a command that only reads goes on
                log.warning("The data folder's settings file is not used: %s", error)
        return self.config, given

    @property
    def folder(self) -> DataFolder:
        """The data folder that the settings name."""
        return DataFolder(self.settings.data_dir)

    def context(self, offline: bool = False) -> "Context":
        """The context for a job that only reads the data folder."""
        from ..jobs.context import Context
        from .progress import LoggedProgress, TerminalProgress

        progress = TerminalProgress() if sys.stderr.isatty() else LoggedProgress()
        return Context(self.settings, self.clock, progress, offline)

    def context_to_change(self, offline: bool = False) -> "Context":
        """The context for a job that changes the data folder, after the checks that protect the folder."""
        from ..domain.limits import check_grids
        from ..jobs.settings_file import refuse_forgotten_file

        if self.settings_file is None:
            refuse_forgotten_file(self.folder, self.settings)
        check_grids(self.settings)
        for note in self.settings.notes:
            log.info("Note: %s", note)
        return replace(self.context(offline), settings_file=self.settings_file, changes_folder=True)
