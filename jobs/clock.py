"""The daemon's clock: the host's, checked against the Date header of each reply to the watch."""

import threading
from collections.abc import Collection
from contextlib import suppress
from datetime import datetime, timedelta

from ..domain.errors import QuakecastError
from ..domain.health import WrongClock
from ..store import health_file
from .context import Context

_TOLERANCE = timedelta(minutes=10)


class CheckedClock:
    """A slow clock would hide each earthquake as lying in the future, so then it gives the feeds' time."""

    def __init__(self, context: Context) -> None:
        self._host_time = context.clock
        self._leads: dict[str, timedelta | None] = {}  # of each feed's clock over the host's; None if it gave none
        self._lock = threading.Lock()
        self.error: WrongClock | None = None
        with suppress(OSError, QuakecastError):  # the work itself will report a folder that cannot be read
            self.error = health_file.read(context.folder).wrong_clock
        if context.offline or not context.settings.watch.enabled:
            self.error = None  # no poll would ever clear it

    def __call__(self) -> datetime:
        """The present time."""
        now, error = self._host_time(), self.error
        return error.corrected(now) if error else now

    def compare(self, feed: str, feed_time: datetime | None, feeds: Collection[str]) -> None:
        """Notes the time that one of the `feeds` gave, if any. The feed that agrees best with the host decides."""
        with self._lock:
            now = self._host_time()
            self._leads[feed] = feed_time - now if feed_time else None
            leads = [lead for lead in self._leads.values() if lead is not None]
            if feed_time and abs(feed_time - now) <= _TOLERANCE:
                self.error = None
            elif leads and len(self._leads) == len(feeds) and abs(lead := min(leads, key=abs)) > _TOLERANCE:
                self.error = WrongClock(behind_seconds=lead.total_seconds(), feed_time=now + lead)
