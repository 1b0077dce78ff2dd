"""What every round needs round it: the store, its mail, a sign that it is at work, and a report if it cannot go on."""

import logging
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager, suppress
from functools import partial

from ..bulletin.mail.smtp import Pace
from ..domain.errors import QuakecastError, describe
from ..domain.health import Activity, Health, retry_pause
from ..store import health_file, journal
from ..store.locks import BusyError
from ..store.opening import WorkingStore
from .admin.publish import change_health, publish
from .context import Context
from .lanes import Lane, wait_until
from .mail import deliver, notices
from .rounds import DELIVER, Round

log = logging.getLogger(__name__)

_MAIL_HEAD_START_SECONDS = 5  # after so long a round goes on beside its mail


class Worker:
    """It is shared by the lanes of one process. It remembers the health while the data folder cannot."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.mail_lane = Lane("mail", context.progress)
        self.failed_mails: deque[str] = deque(maxlen=100)
        self.failure: str | None = None  # the last one that stopped a whole round
        self._pace = Pace(context.settings.email.max_per_minute, context.progress.beat)
        self._reporting = threading.Lock()  # lanes that fail together tell the operators once
        self._activities: dict[int, Activity] = {}  # by thread
        self._unwritten: Health | None = None
        self._health_lock = threading.RLock()
        self._alerted = context.folder.private / "store-alert"  # an empty file, which even a full disk can take

    def health(self) -> Health:
        """The present health."""
        return self._unwritten or health_file.read(self.context.folder)

    def change_health(self, change: Callable[[Health], Health]) -> None:
        """Changes the health. If it cannot be written, the error is raised, and the change is remembered."""
        with self._health_lock:
            unwritten = self._unwritten
            try:
                change_health(self.context, lambda health: change(unwritten or health))
            except OSError:
                self._unwritten = change(self.health())
                raise
            self._unwritten = None

    def store_fault(self) -> str | None:
        """The error of the store that the operators were told of directly, by this process or an earlier one."""
        unnoted = "the data folder could not be written" if os.access(self._alerted, os.F_OK) else None
        return self.health().store_fault or unnoted

    def forget_store_fault(self) -> None:
        """Notes that the operators are being told of its end."""
        self._alerted.unlink(missing_ok=True)

    @contextmanager
    def round(self, command: str, retry_mail_at_once: bool = False) -> Iterator[Round]:
        """A round on the open store."""
        with self.context.open_store() as store, self._at_work(command) as show:
            yield Round(store, self.context, show, partial(self._send_mail_beside, store, retry_mail_at_once))

    def delivery(self) -> None:
        """Sends the mail whose pause is over, and publishes. It runs in the mail's lane."""
        context = self.context
        with self.guarded(), context.lock("mail"), context.open_store() as store, self._at_work("delivery") as show:
            show(DELIVER)
            run_id = journal.begin_run(store, "delivery", context.clock())
            failed_mails = deliver.send_waiting(store, context, self._pace, at_once=False)
            self.failed_mails += failed_mails
            journal.finish_run(store, run_id, failed_mails, context.clock())
            publish(store, context)

    @contextmanager
    def guarded(self, also_change: Callable[[Health], Health] = lambda health: health) -> Iterator[None]:
        """A block whose failure left no way to use the store. It is reported, and `also_change` is applied."""
        try:
            yield
        except BusyError as error:
            self.failure = str(error)
            log.warning("%s", error)
        except Exception as error:
            log.debug("The work failed", exc_info=True)
            message = describe(error)
            self.failure = message
            if not isinstance(error, QuakecastError):
                self.failure = f"The cycle stopped: {message}. The last good history and bulletin stay in place."
            log.error("%s", message)
            with self._reporting:
                self._report_failure(message, also_change)

    def _report_failure(self, message: str, also_change: Callable[[Health], Health]) -> None:
        context, now = self.context, self.context.clock()
        retry_at = now + retry_pause(1, context.settings)
        store_fault = self.store_fault()
        if not store_fault and notices.alert_without_store(context, message):
            store_fault = message
            with suppress(OSError):
                self._alerted.touch()

        def failed(health: Health) -> Health:
            outbox = health.outbox.model_copy(update={"next_attempt_at": health.outbox.next_attempt_at and retry_at})
            return also_change(health).changed(
                cycle_errors=[message],
                last_error=message,
                last_error_at=now,
                store_fault=store_fault,
                running=self._shown_activity(),
                next_update_at=health.next_update_at and max(health.next_update_at, retry_at),
                outbox=outbox,
            )

        try:
            self.change_health(failed)
        except (OSError, QuakecastError) as error:
            log.debug("The health could not be written: %s", error)

    @contextmanager
    def _at_work(self, command: str) -> Iterator[Callable[[str], None]]:
        """Gives the function that shows the present step. Work that is stopped or killed stays shown as cut short."""
        thread, since = threading.get_ident(), self.context.clock()

        def show(step: str) -> None:
            self._activities[thread] = Activity(command=command, step=step, since=since)
            self._show_activity()

        with health_file.at_work(self.context.folder):
            try:
                show("start")
                yield show
            except Exception:
                del self._activities[thread]
                raise
            del self._activities[thread]
            self._show_activity()

    def _show_activity(self) -> None:
        self.change_health(lambda health: health.changed(running=self._shown_activity()))

    def _shown_activity(self) -> Activity | None:
        """Of the rounds that are running, a cycle is shown before any other."""
        return min(list(self._activities.values()), key=lambda activity: activity.command != "cycle", default=None)

    def _send_mail_beside(self, store: WorkingStore, at_once: bool) -> None:
        """Has the mail's lane send what waits. If that is slow, the round goes on, and the lane publishes later."""
        if not deliver.has_mail_to_send(store, self.context, at_once):
            return
        with store.released(at_once=True):
            sending = self.mail_lane.start(partial(self._send_mail, at_once))
            deadline = time.monotonic() + _MAIL_HEAD_START_SECONDS
            if not wait_until(lambda seconds: bool(wait([sending], seconds).done), deadline, self.context.progress):
                self.mail_lane.start(self.delivery)

    def _send_mail(self, at_once: bool) -> None:
        with self.guarded(), self.context.lock("mail"), self.context.open_store() as store:
            self.failed_mails += deliver.send_waiting(store, self.context, self._pace, at_once)
