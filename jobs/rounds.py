"""The order of the work: the cycle, and the round that follows a poll.

Each is safe to repeat or to cut short, because each step finds in the store what is still due. Between two steps
other work may have the store.
"""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..domain.health import overdue_dekad, staleness
from ..store import events, feeds, health_file, journal
from ..store.opening import WorkingStore
from .admin import warnings
from .admin.publish import poll_states
from .context import Context, Errors, isolated
from .ingest import merging
from .ingest.coverage import Coverage
from .ingest.sources import ingest, source_error_name
from .issue.issuing import issue_scheduled, issue_updates
from .mail import notices
from .mail.mailing_list import queue_bulletin
from .report.bulletin import correct_bulletin, report
from .report.news import queue_news, write_news
from .score.renewing import score, score_updates

log = logging.getLogger(__name__)

_WATCH_PREFIX = "watch "
# Of the names that `Round._warnings` gives.
_WARNING_PREFIXES = (_WATCH_PREFIX, "skipped ", "held ", "dropped ", "disk", "clock")


@dataclass(frozen=True)
class Step:
    """One step. Its name is public: `status` shows it while it runs, and `faults` when it has failed."""

    name: str
    work: Callable[[WorkingStore, Context], Errors]


INGEST = Step("ingest", ingest)
ISSUE_DUE = Step("issue due", issue_scheduled)
ISSUE_UPDATES = Step("issue updates", issue_updates)
SCORE = Step("score", score)
SCORE_UPDATES = Step("score", score_updates)
REPORT = Step("report", report)
CORRECT_BULLETIN = Step("correct bulletin", correct_bulletin)
QUEUE_NEWS = Step("write news", queue_news)
WRITE_NEWS = Step("write news", write_news)
STORE_POLL = "store poll"
DELIVER = "deliver"


class Round:
    """One pass over the open store. Whoever makes it publishes afterwards."""

    def __init__(
        self, store: WorkingStore, context: Context, show: Callable[[str], None], send_mail: Callable[[], None]
    ) -> None:
        """`show` is told the name of each step as it begins. `send_mail` gives the waiting mail a head start."""
        self.store = store
        self._context = context
        self._show = show
        self._send_mail = send_mail

    def cycle(self, when_ingested: Callable[[], None], unless_at_state: int | None) -> bool:
        """Ingests, issues what is due, scores, writes the bulletin and mails it.

        If the ingest goes well and leaves the catalogue at `unless_at_state`, that is all, and the result is False.
        """
        store, context, settings = self.store, self._context, self._context.settings
        began = context.clock()
        run_id = journal.begin_run(store, "cycle", began) if unless_at_state is None else None
        merging.follow_settings(store, settings, began)
        merging.load_bundled(store, settings, began)
        errors = self.attempt([INGEST])
        when_ingested()
        if not errors and events.state(store) == unless_at_state and not self.has_news_for_operators():
            return False
        run_id = run_id or journal.begin_run(store, "cycle", began)
        errors |= self.attempt([ISSUE_DUE, ISSUE_UPDATES, SCORE, REPORT, WRITE_NEWS])
        standing = dict(errors)
        if stale := staleness(Coverage(store, settings).complete_to, overdue_dekad(settings, context.clock())):
            log.warning("The data is stale: %s", stale)
            standing["stale"] = stale
        self._tell(standing, by_cycle=True)
        self._deliver()
        journal.finish_run(store, run_id, _logged(errors), context.clock())
        return True

    def after_poll(self, errors: Errors) -> None:
        """Issues the updates that are due and mails readers, and only then renews the scores and the page.

        `errors` are those of storing the poll.
        """
        store, context = self.store, self._context
        run_id = journal.begin_run(store, "watch", context.clock())
        errors = errors | self.attempt([ISSUE_UPDATES, QUEUE_NEWS], is_urgent=True)
        self._deliver()
        errors |= self.attempt([SCORE_UPDATES, CORRECT_BULLETIN, WRITE_NEWS])
        self._tell(self._errors_of_cycle() | errors, by_cycle=False)
        self._deliver()
        journal.finish_run(store, run_id, _logged(errors), context.clock())

    def tell_store_cured(self, store_error: str, when_queued: Callable[[], None]) -> None:
        """Tells the operators that the error which they heard of directly has ended."""
        notices.note_store_cured(self.store, self._context, store_error)
        when_queued()
        self._deliver()

    def attempt(self, steps: Sequence[Step], is_urgent: bool = False) -> Errors:
        """A step that fails leaves the later ones to do what they can, unless the store itself has failed."""
        errors: Errors = {}
        for step in steps:
            self._context.progress.beat()
            if not is_urgent:
                self.store.give_way()
            self._show(step.name)
            with isolated(step.name, errors):
                errors |= step.work(self.store, self._context)
        return errors

    def has_news_for_operators(self) -> bool:
        """Whether a warning has begun or ended since they last heard."""
        standing = self._errors_of_cycle()
        told = notices.standing_errors(self.store).keys() - standing.keys()
        return self._warnings(standing).keys() != told

    def _tell(self, errors: Errors, by_cycle: bool) -> None:
        """Queues the bulletin for the readers, and for the operators what has changed among the errors."""
        queue_bulletin(self.store, self._context, by_cycle)
        notices.note_errors(self.store, self._context, errors | self._warnings(errors))

    def _deliver(self) -> None:
        self._show(DELIVER)
        self._send_mail()

    def _errors_of_cycle(self) -> Errors:
        """The standing errors that only a cycle can clear."""
        standing = notices.standing_errors(self.store)
        return {name: message for name, message in standing.items() if not name.startswith(_WARNING_PREFIXES)}

    def _warnings(self, errors: Errors) -> Errors:
        """What the operators should hear of beside `errors`. A feed that is down is reported once, not twice."""
        store, context, settings = self.store, self._context, self._context.settings
        found = warnings.of_catalogue(store, settings, context.clock()) | warnings.of_disk(store, context.folder)
        told, health = journal.open_errors(store), health_file.read(context.folder)
        if health.wrong_clock:
            found["clock"] = str(health.wrong_clock)
        polls = poll_states(health.polls, feeds.last_polls(store), context)
        for source, poll in polls.items():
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
