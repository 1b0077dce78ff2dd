"""The order of the work: the ten-day cycle, and the shorter round that follows a poll with news.

Both are safe to repeat or to cut short, because each step finds in the store what is still due.
"""

import logging
from collections.abc import Callable, Sequence

from ..bulletin.mail.smtp import Pace
from ..domain.errors import describe
from ..domain.health import overdue_dekad, staleness
from ..store import journal
from ..store.connection import Store
from .admin import warnings
from .admin.publish import poll_states
from .context import Context, Errors
from .ingest import merging
from .ingest.coverage import Coverage
from .ingest.sources import STORE_ERRORS, ingest, source_error_name
from .issue.scheduled import issue_due
from .issue.updates import issue_updates
from .mail import deliver
from .report.bulletin import correct_bulletin, report
from .report.news import write_news
from .score.scheduled import score

log = logging.getLogger(__name__)

Step = Callable[[Store, Context], Errors]

CYCLE_STEPS: tuple[Step, ...] = (ingest, issue_due, score, issue_updates, report, write_news)
STEPS_AFTER_POLL: tuple[Step, ...] = (issue_updates, correct_bulletin, write_news)

_WATCH_PREFIX = "watch "
_RECOMPUTED_PREFIXES = (_WATCH_PREFIX, "skipped ", "held ")  # of the names that `_warnings` gives


class Round:
    """One pass over an open store. Each method ends by sending the mail that waits."""

    def __init__(
        self, store: Store, context: Context, pace: Pace, retry_mail_at_once: bool, show: Callable[[str], None]
    ) -> None:
        self._store = store
        self._context = context
        self._pace = pace
        self._retry_mail_at_once = retry_mail_at_once
        self._show = show  # is told the name of each step as it begins
        self.failed_mails: list[str] = []

    def cycle(self, store_error: str | None, ingested: Errors | None = None) -> None:
        """Ingests, issues what is due, scores, and writes the bulletin.

        `store_error` is one that the operators were told of while the store could not be used. `ingested` are the
        errors of an ingest that has just run, and is then not repeated.
        """
        store, context, settings = self._store, self._context, self._context.settings
        run_id = journal.begin_run(store, "cycle", context.clock())
        merging.follow_settings(store, settings, context.clock())
        merging.load_bundled(store, settings, context.clock())
        steps = [step for step in CYCLE_STEPS if step is not ingest or ingested is None]
        errors = (ingested or {}) | self.attempt(steps)
        standing = dict(errors)
        if stale := staleness(Coverage(store, settings).complete_to, overdue_dekad(settings, context.clock())):
            log.warning("The data is stale: %s", stale)
            standing["stale"] = stale
        if store_error and "store" not in journal.open_errors(store):
            journal.open_error(store, "store", store_error, context.clock())
        deliver.queue_bulletin(store, context)
        self._deliver(standing)
        journal.finish_run(store, run_id, _logged(errors), context.clock())

    def after_poll(self, errors: Errors) -> None:
        """Issues the updates that are due and tells people. `errors` are those of storing the poll."""
        store, context = self._store, self._context
        run_id = journal.begin_run(store, "watch", context.clock())
        errors = errors | self.attempt(STEPS_AFTER_POLL)
        deliver.queue_bulletin(store, context)
        self._deliver(self._standing_errors() | errors)
        journal.finish_run(store, run_id, _logged(errors), context.clock())

    def retry_mail(self) -> None:
        """Only sends the mail that waits."""
        run_id = journal.begin_run(self._store, "delivery", self._context.clock())
        self._deliver(self._standing_errors())
        journal.finish_run(self._store, run_id, self.failed_mails, self._context.clock())

    def attempt(self, steps: Sequence[Step]) -> Errors:
        """A step that fails leaves the later ones to do what they can, unless the store itself has failed."""
        errors: Errors = {}
        for step in steps:
            name = step.__name__.replace("_", " ")
            self._context.progress.beat()
            self._show(name)
            try:
                errors |= step(self._store, self._context)
            except STORE_ERRORS:
                raise
            except Exception as error:
                log.debug("%s failed", name, exc_info=True)
                errors[name] = describe(error)
        return errors

    def has_news_for_operators(self) -> bool:
        """Whether a warning has begun or ended since they last heard."""
        standing = self._standing_errors()
        told = journal.open_errors(self._store).keys() - standing.keys() - {deliver.DELIVERY}
        return self._warnings(standing).keys() != told

    def _deliver(self, errors: Errors) -> None:
        self._show("deliver")
        standing = errors | self._warnings(errors)
        self.failed_mails = deliver.deliver(self._store, self._context, standing, self._pace, self._retry_mail_at_once)

    def _standing_errors(self) -> Errors:
        """The errors that only a cycle can clear."""
        return {
            name: message
            for name, message in journal.open_errors(self._store).items()
            if name != deliver.DELIVERY and not name.startswith(_RECOMPUTED_PREFIXES)
        }

    def _warnings(self, errors: Errors) -> Errors:
        """What the operators should hear of beside `errors`. A feed that is down is reported once, not twice."""
        store, settings = self._store, self._context.settings
        found = warnings.of_catalogue(store, settings, self._context.clock())
        told = journal.open_errors(store)
        for source, poll in poll_states(store, self._context).items():
            name = _WATCH_PREFIX + source
            if poll.is_long_down(settings) and (name in told or source_error_name(source) not in errors):
                found[name] = (
                    f"it has not answered the watch since {poll.failing_since:%Y-%m-%d %H:%M} UTC: {poll.error}"
                )
        return found


def _logged(errors: Errors) -> list[str]:
    """One line for each error."""
    lines = [f"{name}: {' '.join(message.split())}" for name, message in errors.items()]
    for line in lines:
        log.error("%s", line)
    return lines
