"""Decides at each tick of `serve` whether a cycle, a poll or a delivery is due."""

import logging
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

from ..domain.errors import describe
from ..domain.health import Health, next_cycle, retry_pause
from ..jobs.context import Context
from ..jobs.ingest.folders import waiting_files
from ..jobs.runner import Runner
from .notify import notify

log = logging.getLogger(__name__)


class Timetable:
    """When each kind of work is next due.

    It starts with a cycle, which finds in the store all that is due. So a restart loses nothing.
    """

    def __init__(self, context: Context) -> None:
        self.cycle_at = datetime.min
        self.poll_at = datetime.max
        self.mail_at = datetime.max
        self._context = context
        self._runner = Runner(context, retry_mail_at_once=False)
        self._last_tick = datetime.min
        self._failures = 0  # of cycles, in a row
        self._files_seen: set[tuple[Path, float]] = set()

    def tick(self) -> None:
        """Does the work that is due now."""
        now = self._context.clock()
        clock_stepped_back = now < self._last_tick
        self._last_tick = now
        if self._has_new_files() or now >= self.cycle_at or clock_stepped_back:
            self._cycle(now)
            return
        if now >= self.poll_at:
            self._poll(now)
        if now >= self.mail_at and not self._runner.pace.seconds_to_wait:
            self.mail_at = now + retry_pause(1, self._context.settings)
            self._attempt(self._runner.retry_mail)

    def _cycle(self, began: datetime) -> None:
        settings = self._context.settings
        self.cycle_at = next_cycle(settings, began)
        health = self._attempt(self._runner.cycle)
        if health and health.issued_through:
            self._plan_poll(began)
        if health and health.is_up_to_date(settings, began):
            self._failures = 0
            state = "Next cycle"
        else:
            self._plan_retry()
            state = "Not up to date; trying again"
        status = f"{state} at {self.cycle_at:%Y-%m-%d %H:%M} UTC"
        log.info("%s", status)
        notify(f"STATUS={status}")

    def _poll(self, now: datetime) -> None:
        self._plan_poll(now)
        health = self._attempt(self._runner.poll)
        if health and health.last_attempt is None:
            self.cycle_at = now  # another command has changed the store
        elif (health is None or health.cycle_errors) and not self._failures:
            self._plan_retry()

    def _attempt(self, work: Callable[[], Health]) -> Health | None:
        """The health after the work, or None if it could not use the store."""
        try:
            health = work()
        except Exception as error:
            log.error("%s", describe(error))
            return None
        self.mail_at = health.outbox.next_attempt_at or datetime.max
        return health

    def _plan_poll(self, now: datetime) -> None:
        watch = self._context.settings.watch
        if watch.enabled:
            self.poll_at = now + timedelta(minutes=watch.every_minutes)

    def _plan_retry(self) -> None:
        self._failures += 1
        retry_at = self._context.clock() + retry_pause(self._failures, self._context.settings)
        self.cycle_at = min(self.cycle_at, retry_at)

    def _has_new_files(self) -> bool:
        """A file that cannot be moved away calls for one cycle, not for one at every tick."""
        before = self._files_seen
        self._files_seen = waiting_files(self._context.settings)
        return bool(self._files_seen - before)
