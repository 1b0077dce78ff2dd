"""Long work as a bar on a terminal, and as plain lines elsewhere."""

import logging
import time
from collections.abc import Iterator, Sequence

from ..domain.progress import Progress, T

log = logging.getLogger(__name__)

_LONG = 20  # steps; shorter work passes in silence
_LOG_SECONDS = 10


class LoggedProgress(Progress):
    """Progress as a line in the log every few seconds."""

    def track(self, steps: Sequence[T], label: str) -> Iterator[T]:
        """The steps of a job, logged if there are many or they are slow."""
        began = logged = time.monotonic()
        for done, step in enumerate(super().track(steps, label)):
            if time.monotonic() - logged > _LOG_SECONDS:
                logged = time.monotonic()
                log.info("%s: %d of %d", label, done, len(steps))
            yield step
        if len(steps) >= _LONG:
            log.info("%s: %d done in %.1f s", label, len(steps), time.monotonic() - began)


class TerminalProgress(Progress):
    """Progress as a bar on the terminal."""

    def track(self, steps: Sequence[T], label: str) -> Iterator[T]:
        """The steps of a job, under a bar."""
        from rich.console import Console
        from rich.progress import track

        beating = super().track(steps, label)
        yield from track(
            beating, f"{label:<28}", len(steps), console=Console(stderr=True), transient=len(steps) < _LONG
        )
