"""Runs a cycle, a poll or a delivery: opens the store, shows that it is at work, and publishes the result."""

import hashlib
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..bulletin.mail.smtp import Pace
from ..domain.errors import QuakecastError, describe
from ..domain.health import Activity, CycleAttempt, Health
from ..store import events, health_file
from ..store.connection import BusyError, Store
from ..store.opening import locked
from .admin.publish import health_of, publish, write_health
from .context import Context, Errors
from .cycle import Round
from .ingest import watch
from .ingest.sources import ingest
from .issue.setup import program
from .mail import deliver

log = logging.getLogger(__name__)


class Runner:
    """The daemon's three kinds of work. It remembers an error of the store, which the store itself cannot."""

    def __init__(self, context: Context, retry_mail_at_once: bool = True) -> None:
        self.failed_mails: list[str] = []  # of the latest work on the store
        self.pace = Pace(context.settings.email.max_per_minute, context.progress.beat)
        self._context = context
        self._retry_mail_at_once = retry_mail_at_once
        self._store_error: str | None = None
        self._attempt: CycleAttempt | None = None  # the last cycle, as health.json had it when the work began

    def cycle(self) -> Health:
        """Runs a cycle and publishes."""
        with self._guarded(), self._working("cycle") as (store, work):
            attempt = self._new_attempt()
            work.cycle(self._store_error)
            return publish(store, self._context, attempt)

    def cycle_if_changed(self) -> Health:
        """Asks every source all that a cycle would, and goes on with the cycle only if that brought something."""
        with self._guarded(), self._working("cycle") as (store, work):
            state = events.state(store)
            errors = work.attempt([ingest])
            if not errors and events.state(store) == state and not work.has_news_for_operators():
                return self._write(health_of(store, self._context), last_attempt=self._attempt)
            attempt = self._new_attempt()
            work.cycle(self._store_error, ingested=errors)
            return publish(store, self._context, attempt)

    def poll(self) -> Health:
        """Polls the feeds, and issues what that or the time calls for. A quiet poll writes only the health files."""
        context, settings = self._context, self._context.settings
        with self._guarded():
            before = health_file.read(context.folder)
            polls = watch.poll_feeds(context, before)
            update_is_due = before.next_update_at is not None and before.next_update_at <= context.clock()
            was_down = {name for name, poll in before.polls.items() if poll.is_long_down(settings)}
            is_down = {name for name, poll in polls.states.items() if poll.is_long_down(settings)}
            # A feed that answers again may lack a great earthquake that another reported meanwhile.
            is_back = any(poll.error and not polls.states[name].error for name, poll in before.polls.items())
            if not (polls.answers or update_is_due or is_back or was_down != is_down):
                with locked(context.folder, settings.service.lock_wait_seconds, context.progress):
                    return self._write(health_file.read(context.folder), polls=polls.states)
            return self._follow_poll(polls, update_is_due)

    def retry_mail(self) -> Health:
        """Sends the mail that waits, and publishes. If the pace has put mail off, it first waits for that."""
        self.pace.wait()
        self._retry_mail_at_once = False  # or the same failing addresses would fill every minute
        with self._guarded(), self._working("delivery") as (store, work):
            work.retry_mail()
            return publish(store, self._context, self._attempt)

    def _follow_poll(self, polls: watch.Polls, update_is_due: bool) -> Health:
        def store_poll(store: Store, context: Context) -> Errors:
            return watch.store_polls(store, context, polls)

        context = self._context
        with self._working("watch") as (store, work):
            state = events.state(store)
            errors = work.attempt([store_poll])
            health = health_file.read(context.folder)
            if not errors:  # later steps read from health.json up to when the feeds have been heard
                health = self._write(health, polls=polls.states)
            if errors or update_is_due or events.state(store) != state or work.has_news_for_operators():
                work.after_poll(errors)
                health = publish(store, context, self._attempt)
            else:
                health = self._write(health, running=None, last_attempt=self._attempt)
            if not errors:
                watch.remember(context, polls.answers)
            return health

    @contextmanager
    def _working(self, command: str) -> Iterator[tuple[Store, Round]]:
        """The open store. Until the work ends health.json names no last cycle, so a kill makes a cycle due."""
        context = self._context
        with context.open_store() as store, health_file.at_work(context.folder):
            since = context.clock()
            self._attempt = health_file.read(context.folder).last_attempt

            def show(step: str) -> None:
                running = Activity(command=command, step=step, since=since)
                self._write(health_file.read(context.folder), running=running, last_attempt=None)

            show("start")
            work = Round(store, context, self.pace, self._retry_mail_at_once, show)
            yield store, work
        self.failed_mails = work.failed_mails
        self._store_error = None

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """Reports a failure that left no way to use the store."""
        context, before = self._context, Health()
        try:
            before = health_file.read(context.folder)
            self._store_error = self._store_error or before.store_fault
            yield
        except BusyError:
            raise
        except Exception as error:
            log.debug("The work failed", exc_info=True)
            message = describe(error)
            if not self._store_error and deliver.alert_without_store(context, message):
                self._store_error = message
            with suppress(OSError):
                self._write(
                    before,
                    cycle_errors=[message],
                    last_error=message,
                    last_error_at=context.clock(),
                    running=None,
                    last_attempt=None,
                    store_fault=self._store_error,
                )
            if isinstance(error, QuakecastError):
                raise
            raise QuakecastError(
                f"The cycle stopped: {message}. The last good history and bulletin stay in place."
            ) from error

    def _new_attempt(self) -> CycleAttempt:
        context, earlier = self._context, self._attempt
        number = 1
        if earlier and not health_file.read(context.folder).is_up_to_date(context.settings, earlier.began_at):
            number = earlier.number + 1
        return CycleAttempt(began_at=context.clock(), inputs_digest=inputs_digest(context), number=number)

    def _write(self, health: Health, **changes: Any) -> Health:
        changed = health.model_copy(update=changes)
        write_health(self._context, changed)
        return changed


def inputs_digest(context: Context) -> str:
    """A digest of what the operator can change between two cycles: the program, the settings, maps and templates."""
    settings = context.settings
    maps = (settings.methods.gain.faults.file, settings.methods.gain.deformation.file)
    files = [file for file in maps if isinstance(file, Path)]
    if settings.bulletin.templates:
        files += sorted(settings.bulletin.templates.rglob("*"))
    changes = [(str(file), file.stat().st_mtime_ns) for file in files if file.exists()]
    inputs = (program(), context.offline, settings.model_dump_json(), changes)
    return hashlib.sha256(repr(inputs).encode()).hexdigest()[:16]
