"""Starts the work that is due, each part in its own lane. `run` and `serve` both go through here."""

import hashlib
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Self

from ..domain.errors import QuakecastError
from ..domain.health import CycleAttempt, Health
from ..store import events, seen_rows
from .admin.publish import publish, publish_health
from .clock import CheckedClock
from .context import Context
from .due import Inputs, Occasion, cycle_time, due, left_work_undone
from .ingest.folders import waiting_files
from .issue.setup import program
from .lanes import Lane
from .polling import Watch
from .worker import Worker

log = logging.getLogger(__name__)


class Runner:
    """The lanes of one process. Leaving it as a context closes it."""

    def __init__(self, context: Context, announce: Callable[[str], None] = lambda status: None) -> None:
        """`announce` is told after each cycle when the next is due."""
        self._clock = CheckedClock(context)
        context = replace(context, clock=self._clock)
        self._context, self._announce = context, announce
        self.worker = Worker(context)
        self._watch = Watch(self.worker, self._clock)
        self._cycle_lane = Lane("cycle", context.progress)  # and the polls of the world, which a cycle makes needless
        self._update_lane = Lane("update", context.progress)
        # In this order no lane gives work to an earlier one, except that one poll may start another.
        self._lanes = [*self._watch.lanes.values(), self._update_lane, self._cycle_lane, self.worker.mail_lane]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stops all its work at the next safe point, and waits for that."""
        self._context.progress.stopping = True
        for lane in self._lanes:
            lane.close()

    def start_due_work(self, occasion: Occasion = "tick") -> None:
        """Starts all that is due and is not still running. It does not wait for any of it."""
        context, worker, watch = self._context, self.worker, self._watch
        # Read before the health, which work that ends meanwhile would leave out of date.
        idle = {lane for lane in self._lanes if not lane.is_busy}
        health = worker.health()
        if health.last_attempt is None and self._cycle_lane in idle:
            with suppress(OSError):  # if work was killed, a poll must not hide that before the cycle has run
                worker.change_health(lambda present: present)
        if health.wrong_clock and not self._clock.error:
            with suppress(OSError):  # with the watch off, no poll would clear it
                worker.change_health(lambda present: present.changed(wrong_clock=None))
        work = due(health, self._inputs(occasion), context.settings, context.clock())
        polls = [name for name in work.polls if watch.lanes[name] in idle]
        if self._cycle_lane in idle and (work.cycle or work.cycle_if_changed):
            has_asked = threading.Event()
            watch.start_polls(polls, has_asked)
            self._start_after_polls(self._cycle_lane, partial(self._cycle, has_asked, only_if_changed=not work.cycle))
            return  # it issues the updates and sends the mail too. If it hangs, the next tick does
        watch.start_polls(polls)
        if self._cycle_lane in idle and work.world_polls:
            self._start_after_polls(self._cycle_lane, partial(watch.poll_world, work.world_polls))
        if self._update_lane in idle and work.update:
            self._start_after_polls(self._update_lane, watch.issue_if_due)
        if worker.mail_lane in idle and work.delivery:
            deliver = partial(worker.mail_lane.start, worker.delivery)
            if polls:  # they may bring news, which must go first, or show that a waiting mail is no longer true
                self._start_after_polls(self._update_lane, deliver)
            else:
                deliver()

    def wait(self, seconds: float) -> bool:
        """Waits at most so long for all work to end, and says whether it has."""
        deadline = time.monotonic() + seconds
        while busy := [lane for lane in self._lanes if lane.is_busy]:
            if time.monotonic() >= deadline:
                return False
            busy[0].wait(deadline - time.monotonic())
        return True

    def _start_after_polls(self, lane: Lane, work: Callable[[], object]) -> None:
        def after_polls() -> None:
            self._watch.let_polls_go_first()
            work()

        lane.start(after_polls)

    def _cycle(self, has_asked: threading.Event, only_if_changed: bool) -> None:
        context, worker = self._context, self.worker
        before = worker.health()
        earlier = before.last_attempt
        attempt = CycleAttempt(
            began_at=context.clock(),
            inputs_digest=_inputs_digest(context),
            number=earlier.number + 1 if earlier and left_work_undone(before, context.settings) else 1,
            dropped_files=waiting_files(context.settings),
        )
        guard = worker.guarded(also_change=lambda health: health.changed(last_attempt=attempt))
        with guard, _setting(has_asked), context.lock("cycle"), worker.round("cycle", retry_mail_at_once=True) as work:
            unchanged_since = earlier.catalog_state if earlier and only_if_changed else None
            if not work.cycle(has_asked.set, unchanged_since):
                publish_health(work.store, context)
                return
            store, store_fault = work.store, worker.store_fault()
            seen_rows.forget(context.folder)
            results = {"outputs": _outputs(context) | {"history"}, "catalog_state": events.state(store)}
            publish(store, context, last_attempt=attempt.model_copy(update=results), store_fault=None)
            if store_fault:  # only the publishing shows that the disk has room again
                work.tell_store_cured(store_fault, when_queued=worker.forget_store_fault)
                publish(store, context)
        self._announce(_next_cycle_in_words(worker.health(), context))

    def _inputs(self, occasion: Occasion) -> Inputs:
        return Inputs(
            occasion=occasion,
            digest=_inputs_digest(self._context),
            dropped_files=waiting_files(self._context.settings),
            outputs=_outputs(self._context),
            local_feeds=tuple(self._watch.local),
            world_feeds=tuple(self._watch.distant),
        )


@contextmanager
def _setting(event: threading.Event) -> Iterator[None]:
    """A block by the end of which the event is set, even if the block fails."""
    try:
        yield
    finally:
        event.set()


def _next_cycle_in_words(health: Health, context: Context) -> str:
    state = "Not up to date; trying again" if left_work_undone(health, context.settings) else "Next cycle"
    return f"{state} at {max(cycle_time(health, context.settings), context.clock()):%Y-%m-%d %H:%M} UTC"


def _outputs(context: Context) -> frozenset[str]:
    folder = context.folder
    paths = (folder.working, folder.history, folder.bulletins / "latest.html", folder.bulletins / "index.html")
    return frozenset(path.stem for path in paths if os.access(path, os.F_OK))


def _inputs_digest(context: Context) -> str:
    """A digest of what the operator can change between two cycles: the program, the settings, maps and templates."""
    settings = context.settings
    maps = (settings.methods.gain.faults.file, settings.methods.gain.deformation.file)
    files = [file for file in maps if isinstance(file, Path)]
    if settings.bulletin.templates:
        files += sorted(settings.bulletin.templates.rglob("*"))
    changes = [(str(file), file.stat().st_mtime_ns) for file in files if file.exists()]
    inputs = (program(), context.offline, settings.model_dump_json(), changes)
    return hashlib.sha256(repr(inputs).encode()).hexdigest()[:16]


def run_once(context: Context, full: bool) -> list[str]:
    """Does what is due, and gives the errors that stand afterwards. The watch goes on for as long as that takes."""
    with Runner(context) as runner:
        runner.start_due_work("full" if full else "run")
        while not runner.wait(context.settings.service.tick_seconds):
            runner.start_due_work()
    worker = runner.worker
    if worker.failure:
        raise QuakecastError(worker.failure)
    health = worker.health()
    polls = [*health.polls.items(), *health.world_polls.items()] if context.settings.watch.enabled else []
    poll_errors = [f"source {name}: {poll.error}" for name, poll in polls if poll.error]
    mail_errors = [f"mail to {health.outbox.error}"] if health.outbox.failing else []
    return [*health.cycle_errors, *poll_errors, *worker.failed_mails, *mail_errors]
