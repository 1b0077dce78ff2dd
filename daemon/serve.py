"""The daemon's process: APScheduler ticks the runner, while this thread minds signals and the watchdog."""

import gc
import logging
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import chain, repeat
from typing import Any

from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.base import BaseTrigger
from filelock import FileLock, Timeout

from ..domain.errors import QuakecastError
from ..domain.progress import Stopped
from ..jobs.context import Context
from ..jobs.due import Occasion
from ..jobs.runner import Runner
from .notify import notify, watchdog_seconds
from .progress import LoggedProgress

log = logging.getLogger(__name__)


class Pulse(LoggedProgress):
    """Knows when each piece of running work last moved."""

    def __init__(self) -> None:
        self._last_beats: dict[int, float] = {}  # by thread
        self._last_end = time.monotonic()

    @property
    def seconds_still(self) -> float:
        """How long the slowest work has not moved. With none running, it counts from the end of the last."""
        return time.monotonic() - min(list(self._last_beats.values()), default=self._last_end)

    def beat(self) -> None:
        """Notes that this thread's work has moved, or raises Stopped."""
        self._last_beats[threading.get_ident()] = time.monotonic()
        super().beat()

    @contextmanager
    def working(self) -> Iterator[None]:
        """A block in which this thread must keep beating."""
        try:
            self.beat()
            yield
        finally:
            self._last_end = time.monotonic()
            del self._last_beats[threading.get_ident()]


class Tick(BaseTrigger):
    """Counts from now. APScheduler's interval trigger would walk through every tick that a clock step skipped."""

    def __init__(self, interval: timedelta) -> None:
        self.interval = interval

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> Any:
        """The first tick is at once, and each later one an interval from now."""
        return now + self.interval if previous_fire_time else now


def start_scheduler(runner: Runner, pulse: Pulse, interval: timedelta) -> BackgroundScheduler:
    """A running scheduler that starts the due work at each tick. It begins with a cycle, as after any restart."""
    occasions = chain[Occasion](["full"], repeat("tick"))

    def tick() -> None:
        with suppress(Stopped), pulse.working():
            runner.start_due_work(next(occasions))

    scheduler = BackgroundScheduler(timezone=UTC)
    scheduler.add_job(tick, Tick(interval), id="tick", misfire_grace_time=None)
    scheduler.start()
    return scheduler


def wake_if_stalled(scheduler: BackgroundScheduler, interval: timedelta) -> None:
    """After the clock steps back, APScheduler would sleep until it had caught up."""
    job, now = scheduler.get_job("tick"), datetime.now(UTC)
    if job and job.next_run_time > now + 2 * interval:
        job.modify(next_run_time=now)


def serve(context: Context) -> None:
    """Runs until SIGTERM or SIGINT. Only one daemon may serve a data folder."""
    gc.set_threshold(50_000)  # short commands collect less often, but charts hold circular references
    pulse = Pulse()
    context = replace(context, progress=pulse)
    context.folder.create()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: setattr(pulse, "stopping", True))
    try:
        with FileLock(context.folder.private / "serve.lock", timeout=0), Runner(context, _announce) as runner:
            _run_until_stopped(runner, context, pulse)
    except Timeout:
        raise QuakecastError(f"Another `quakecast serve` is already running on {context.folder.root}.") from None
    log.info("Stopped")


def _announce(status: str) -> None:
    log.info("%s", status)
    notify(f"STATUS={status}")


def _run_until_stopped(runner: Runner, context: Context, pulse: Pulse) -> None:
    service, watchdog = context.settings.service, watchdog_seconds()
    interval = timedelta(seconds=service.tick_seconds)
    notify("READY=1")  # before the first cycle, which may take longer than systemd waits
    log.info("Serving %s", context.folder.root)
    scheduler = start_scheduler(runner, pulse, interval)
    pinged = 0.0
    while not pulse.stopping:
        now = time.monotonic()
        is_moving = pulse.seconds_still < service.stuck_minutes * 60 + service.tick_seconds
        if watchdog and is_moving and now - pinged >= watchdog / 4:
            notify("WATCHDOG=1")
            pinged = now
        wake_if_stalled(scheduler, interval)
        time.sleep(min(0.5, (watchdog or 2) / 4))
    notify("STOPPING=1")
    scheduler.shutdown()
