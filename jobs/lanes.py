"""A lane runs one kind of work in a thread of its own, so that it waits for no other kind."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from ..domain.progress import Progress, Stopped

_BEAT_SECONDS = 0.2


class Lane:
    """Its pieces of work run one after another."""

    def __init__(self, name: str, progress: Progress) -> None:
        self._executor = ThreadPoolExecutor(max_workers=1, thread_name_prefix=name)
        self._progress = progress
        self._latest: Future[None] | None = None

    @property
    def is_busy(self) -> bool:
        """Whether any of its work has not ended."""
        return self._latest is not None and not self._latest.done()

    def start(self, work: Callable[[], object]) -> Future[None]:
        """Adds a piece of work, which must deal with its own errors."""

        def run() -> None:
            with suppress(Stopped), self._progress.working():
                work()

        self._latest = self._executor.submit(run)
        return self._latest

    def wait(self, seconds: float) -> None:
        """Returns when the work that it has now has ended, or after that time."""
        if self._latest:
            with suppress(TimeoutError):
                self._latest.result(seconds)

    def close(self) -> None:
        """Waits for its work, and ends its thread."""
        self._executor.shutdown()


def wait_until(has_happened: Callable[[float], bool], deadline: float, progress: Progress) -> bool:
    """Waits for something until a time of `time.monotonic`, and says whether it happened. The work can be stopped.

    `has_happened` waits for at most the seconds that it is given, as `threading.Event.wait` does.
    """
    while not has_happened(max(min(deadline - time.monotonic(), _BEAT_SECONDS), 0)):
        progress.beat()
        if time.monotonic() >= deadline:
            return False
    return True
