"""The watch: asks the feeds side by side, and acts on each answer as it comes."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from math import inf

from ..catalog.feeds.selections import distant_selections, watch_selection
from ..domain.errors import describe
from ..domain.health import Health, PollHealth
from ..store import events, seen_rows
from ..store.feeds import WATCHED_BOX
from .admin.publish import publish
from .clock import CheckedClock
from .context import Errors
from .due import due_after_large_earthquake
from .ingest import merging, watch
from .ingest.watch import ChangedReply, Question
from .lanes import Lane, wait_until
from .rounds import STORE_POLL, Step
from .worker import Worker

log = logging.getLogger(__name__)

_CLOCK_JUMP = timedelta(minutes=10)  # longer than any poll takes


@dataclass(frozen=True)
class _Poll:
    """One feed's poll of the study area, as other lanes see it."""

    patient_until: float  # by time.monotonic: nobody waits longer for its answer
    cycle_has_asked: threading.Event | None  # of a cycle that starts with it
    answered: threading.Event = field(default_factory=threading.Event)
    stored: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)


class Watch:
    """Each feed has a lane for its polls of the study area."""

    def __init__(self, worker: Worker, clock: CheckedClock) -> None:
        self._worker, self._clock = worker, clock
        self._context = context = worker.context
        feeds = [source for source in context.settings.sources if source.is_feed and not context.offline]
        self.local: dict[str, Question] = {}  # by source, in order of rank
        self.distant: dict[str, list[Question]] = {}
        for source in feeds:
            if box := watch_selection(source, context.settings):
                self.local[source.name] = Question(source, box, WATCHED_BOX)
            if selections := distant_selections(source, context.settings):
                self.distant[source.name] = [Question(source, selection, selection.key) for selection in selections]
        self.lanes = {name: Lane(f"poll {name}", context.progress) for name in self.local}
        self._polls: dict[str, _Poll] = {}  # each feed's latest
        self._starting = threading.Lock()

    def start_polls(self, sources: Sequence[str], cycle_has_asked: threading.Event | None = None) -> None:
        """Asks these feeds about the study area, except any that is still being asked."""
        patient_until = time.monotonic() + self._context.settings.watch.patience_seconds
        with self._starting:
            for name in sources:
                if not self.lanes[name].is_busy:
                    self._polls[name] = _Poll(patient_until, cycle_has_asked)
                    self.lanes[name].start(partial(self._poll_study_area, name, self._polls[name]))

    def let_polls_go_first(self) -> None:
        """Waits for the polls that are answered in good time, and for all that follows from them."""
        for poll in list(self._polls.values()):
            self._wait_if_answered(poll, poll.ended)

    def poll_world(self, sources: Sequence[str]) -> None:
        """Asks these feeds for the rest of the world. No mail depends on that, so they are asked in turn."""
        with self._worker.guarded():
            now, before = self._context.clock(), self._worker.health().world_polls
            states: dict[str, PollHealth] = {}
            replies: list[ChangedReply] = []
            for name in sources:
                states[name], changed = self._ask(self.distant[name], before.get(name, PollHealth()), now)
                replies += changed

            def note(health: Health) -> Health:
                return health.changed(world_polls=health.world_polls | states)

            self._worker.change_health(note)
            if replies:
                self._follow(replies)

    def issue_if_due(self) -> None:
        """Issues the forecasts and the news that the time alone calls for, unless a poll has just done so."""
        with self._worker.guarded():
            due_at = self._worker.health().next_update_at
            if due_at is not None and due_at <= self._context.clock():
                self._follow([], is_update_due=True)

    def _poll_study_area(self, name: str, poll: _Poll) -> None:
        try:
            with self._worker.guarded():
                self._poll_and_follow(name, poll)
        finally:
            for event in (poll.answered, poll.stored, poll.ended):
                event.set()

    def _poll_and_follow(self, name: str, poll: _Poll) -> None:
        settings, now = self._context.settings, self._context.clock()
        health = self._worker.health()
        before = health.polls.get(name, PollHealth())
        after, replies = self._ask([self.local[name]], before, now)
        has_clock_changed = bool(self._clock.error) != bool(health.wrong_clock)
        if has_clock_changed and self._context.clock() - now > _CLOCK_JUMP:  # the question ended too early
            now = self._context.clock()
            self.start_polls(list(self.local))
            after, replies = self._ask([self.local[name]], before, now)
        if self._clock.error or health.wrong_clock:
            self._worker.change_health(lambda present: present.changed(wrong_clock=self._clock.error))
        poll.answered.set()
        if not replies:
            self._note(name, after)
            poll.stored.set()
            if after.is_long_down(settings) != before.is_long_down(settings) or has_clock_changed:
                self._follow([])
            return

        def note_stored(errors: Errors) -> None:
            if not errors:  # later steps read from the health up to when the feeds have been heard
                self._note(name, after)
            poll.stored.set()

        try:
            if replies[0].has_large_earthquake:
                self.start_polls(due_after_large_earthquake(self._worker.health(), self.local, now))
            elif self._is_left_to_cycle(poll):
                return
            self._let_higher_ranks_go_first(name)
            self._follow(replies, when_stored=note_stored)
        finally:
            self._note_tried(name, now)

    def _ask(
        self, questions: Sequence[Question], before: PollHealth, now: datetime
    ) -> tuple[PollHealth, list[ChangedReply]]:
        """A feed's state after these questions, and those of its replies that hold something new."""
        name = questions[0].source.name

        def note_time(feed_time: datetime | None) -> None:
            if name in self.local:
                self._clock.compare(name, feed_time, self.local)

        try:
            replies = [watch.ask(self._context, each, before.last_good_at, now, note_time) for each in questions]
        except Exception as error:  # even a reply that finds a defect in a reader is only a failure of that feed
            log.warning("%s: %s", name, describe(error))
            note_time(None)
            return before.after_failure(describe(error), now), []
        return PollHealth.good(now), [reply for reply in replies if reply]

    def _note(self, name: str, state: PollHealth) -> None:
        self._worker.change_health(lambda health: health.changed(polls=health.polls | {name: state}))

    def _note_tried(self, name: str, now: datetime) -> None:
        """Even a feed whose reply was not stored has been asked, and is not asked again at the next tick."""

        def tried(health: Health) -> Health:
            state = health.polls.get(name, PollHealth())
            tried_at = max(state.tried_at or now, now)
            return health.changed(polls=health.polls | {name: state.model_copy(update={"tried_at": tried_at})})

        self._worker.change_health(tried)

    def _is_left_to_cycle(self, poll: _Poll) -> bool:
        """A cycle that starts now brings the same small earthquakes. They are left to it unless it is slow."""
        if poll.cycle_has_asked is None:
            return False
        poll.stored.set()
        poll.ended.set()
        deadline = time.monotonic() + self._context.settings.watch.patience_seconds
        return wait_until(poll.cycle_has_asked.wait, deadline, self._context.progress)

    def _let_higher_ranks_go_first(self, name: str) -> None:
        """Their magnitude is the one to tell, and a great earthquake that ComCat lacks is not to be told at all."""
        ranked = list(self.local)
        with self._starting:
            higher = [self._polls[other] for other in ranked[: ranked.index(name)] if other in self._polls]
        for poll in higher:
            self._wait_if_answered(poll, poll.stored)

    def _wait_if_answered(self, poll: _Poll, event: threading.Event) -> None:
        if wait_until(poll.answered.wait, poll.patient_until, self._context.progress):
            wait_until(event.wait, inf, self._context.progress)

    def _follow(
        self,
        replies: Sequence[ChangedReply],
        is_update_due: bool = False,
        when_stored: Callable[[Errors], None] = lambda errors: None,
    ) -> None:
        """Stores the replies. If that changes anything, it issues, tells and publishes."""
        context = self._context
        with self._worker.round("watch") as work:
            store = work.store
            merging.follow_settings(store, context.settings, context.clock())
            state = events.state(store)
            storing = Step(
                STORE_POLL, lambda store, _: watch.store_replies(store, context, replies, self._heard(replies))
            )
            errors = work.attempt([storing], is_urgent=True)
            has_changed = events.state(store) != state
            if has_changed:
                seen_rows.forget(context.folder)  # another feed's next reply may confirm or rule out what is new
            when_stored(errors)
            if errors or has_changed or is_update_due or work.has_news_for_operators():
                work.after_poll(errors)
                publish(store, context)
            for reply in replies:
                if reply.lacks_reports:
                    seen_rows.forget(context.folder)  # the next reply must be compared with the store, whatever it is
                elif not (errors or reply.has_unconfirmed_deletions):
                    watch.remember(context, reply)
        if unconfirmed := [reply for reply in replies if reply.has_unconfirmed_deletions]:
            self._follow(unconfirmed)

    def _heard(self, replies: Sequence[ChangedReply]) -> dict[tuple[str, str], datetime]:
        """By source and key, when each question was last answered, but for those whose replies are yet to be stored."""
        health = self._worker.health()
        asked = [(question, health.polls) for question in self.local.values()]
        asked += [(question, health.world_polls) for questions in self.distant.values() for question in questions]
        pending = [reply.question for reply in replies]
        heard = {}
        for question, states in asked:
            answered_at = states.get(question.source.name, PollHealth()).last_good_at
            if answered_at and question not in pending:
                heard[question.source.name, question.key] = answered_at
        return heard
