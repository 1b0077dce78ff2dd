"""What one call of the command line was given."""

import logging
import sys
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ..domain.configuration.load import load_settings
from ..domain.dekads import Clock, utc_now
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

    @cached_property
    def settings(self) -> Settings:
        """The settings, read when they are first needed."""
        return load_settings(self.config, self.data_dir)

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

        if self.config is None:
            refuse_forgotten_file(self.folder, self.settings)
        check_grids(self.settings)
        for note in self.settings.notes:
            log.info("Note: %s", note)
        return replace(self.context(offline), settings_file=self.config, changes_folder=True)
