"""The daemon's state in brief, and what is wrong with it at a given time."""

from datetime import datetime, timedelta
from typing import Any

from pydantic import BaseModel, ConfigDict

from .dekads import DAY, Schedule, new_year
from .settings import Settings


class _Part(BaseModel):
    model_config = ConfigDict(defer_build=True)


class SourceHealth(_Part):
    """One source, as the last cycle found it."""

    name: str
    covered_to: datetime | None
    error: str | None = None
    skipped_rows: int = 0


class PollHealth(_Part):
    """How one feed has answered the watch."""

    last_good_at: datetime | None = None
    tried_at: datetime | None = None
    failures: int = 0  # in a row
    failing_since: datetime | None = None
    error: str | None = None

    @classmethod
    def good(cls, now: datetime) -> "PollHealth":
        """The state after a good poll."""
        return cls(last_good_at=now, tried_at=now)

    def after_failure(self, error: str, now: datetime) -> "PollHealth":
        """The state after one more failed poll."""
        return PollHealth(
            last_good_at=self.last_good_at,
            tried_at=now,
            failures=self.failures + 1,
            failing_since=self.failing_since or now,
            error=error,
        )

    def is_pausing(self, settings: Settings, now: datetime) -> bool:
        """Whether the feed is to be left alone. The pause starts at the watch's interval and doubles."""
        if not (self.failures and self.tried_at):
            return False
        watch = settings.watch
        pause = _doubling(watch.every_minutes, self.failures, watch.max_pause_minutes)
        # A poll may come a little early, and would otherwise wait for one more interval.
        return self.tried_at <= now < self.tried_at + pause - half_interval(settings)

    def is_long_down(self, settings: Settings) -> bool:
        """Whether it has failed for long enough that the operators should hear of it."""
        if not (self.failing_since and self.tried_at and settings.watch.enabled):
            return False
        return self.tried_at - self.failing_since >= timedelta(minutes=settings.watch.alert_minutes)


class WrongClock(_Part):
    """This host's clock, while every feed that answers disagrees with it."""

    behind_seconds: float  # negative if it is ahead
    feed_time: datetime  # when that was last seen, by the feeds' clock

    @property
    def is_made_good(self) -> bool:
        """Whether the daemon goes by the feeds' time. What it records cannot be undone, so a day is the limit."""
        return 0 < self.behind_seconds <= DAY.total_seconds()

    def corrected(self, host_time: datetime) -> datetime:
        """The time to go by. A clock that has reached `feed_time` has probably been set since."""
        if self.is_made_good and host_time < self.feed_time:
            return host_time + timedelta(seconds=self.behind_seconds)
        return host_time

    def __str__(self) -> str:
        side = "behind" if self.behind_seconds > 0 else "ahead of"
        meanwhile = " Meanwhile the daemon goes by the feeds' time." if self.is_made_good else ""
        return f"this host's clock is {abs(self.behind_seconds) / 60:,.0f} minutes {side} the feeds'.{meanwhile}"


class Outbox(_Part):
    """The mail that has not been sent."""

    waiting: int = 0
    failing: int = 0
    refused: int = 0  # addresses that the server refused for good
    next_attempt_at: datetime | None = None
    error: str | None = None


class Activity(_Part):
    """Work that has begun and not ended."""

    command: str
    step: str
    since: datetime


class CycleAttempt(_Part):
    """What must be known of the last cycle, to tell whether another is due."""

    began_at: datetime
    inputs_digest: str
    number: int  # 1, or more if the cycles before it left work undone
    dropped_files: frozenset[str] = frozenset()  # those that lay in the sources' folders when it began
    outputs: frozenset[str] = frozenset()  # the files that it left
    catalog_state: int | None = None  # at its end; None if it could not use the store


class Health(_Part):
    """The content of health.json."""

    last_cycle_at: datetime | None = None
    cycle_errors: list[str] = []
    issued_through: datetime | None = None
    covered_to: datetime | None = None  # of the study area
    world_covered_to: datetime | None = None
    sources: list[SourceHealth] = []
    polls: dict[str, PollHealth] = {}  # of the study area, by source
    world_polls: dict[str, PollHealth] = {}  # of the rest of the world
    next_update_at: datetime | None = None  # when an update or the news is due, even with no new earthquake
    outbox: Outbox = Outbox.model_construct()
    warnings: dict[str, str] = {}  # these need a look, but stop nothing
    last_error: str | None = None
    last_error_at: datetime | None = None
    ledger_entries: int = 0
    ledger_hash: str | None = None
    running: Activity | None = None
    last_attempt: CycleAttempt | None = None  # None after another command, or after work that was cut short
    store_fault: str | None = None  # the store could not be used, and the operators were told
    wrong_clock: WrongClock | None = None
    restored_at: datetime | None = None
    lost_mail_at: datetime | None = None  # of a restore that could not learn what had been mailed since the backup

    @property
    def last_poll_at(self) -> datetime | None:
        """The last good poll of any feed."""
        return max((poll.last_good_at for poll in self.polls.values() if poll.last_good_at), default=None)

    def changed(self, **changes: Any) -> "Health":
        """The same with other values for some fields."""
        return self.model_copy(update=changes)

    def after_kill(self, killed: Activity) -> "Health":
        """The health once it is known that the running work was killed."""
        error = f'the {killed.command} was cut short at the step "{killed.step}"; the next cycle takes it up'
        return self.changed(running=None, last_attempt=None, last_error=error, last_error_at=killed.since)

    def is_up_to_date(self, settings: Settings, moment: datetime) -> bool:
        """Whether the last cycle had no error, and issued all that was due at that moment."""
        return not self.cycle_errors and (self.issued_through or datetime.min) >= due_dekad(settings, moment)

    def problems(self, settings: Settings, now: datetime) -> dict[str, str]:
        """What is wrong, by a one-word name. Empty when all is well."""
        if self.last_cycle_at is None:
            return self._first_cycle_problems(settings, now)
        due = overdue_dekad(settings, now)
        found = {}
        if stale := staleness(self.covered_to, due):
            found["stale"] = stale
        if self.issued_through is None or self.issued_through < due:
            found["overdue"] = f"the forecasts due on {due:%Y-%m-%d} are not issued"
        if self.cycle_errors or self.store_fault:
            found["failing"] = "; ".join(self.cycle_errors) or str(self.store_fault)
        if self.wrong_clock:
            found["clock"] = str(self.wrong_clock)
        if down := [f"{name}: {poll.error}" for name, poll in self.polls.items() if poll.is_long_down(settings)]:
            found["watch"] = "; ".join(down)
        if self.outbox.failing:
            found["delivery"] = f"{self.outbox.failing} failing; the last: {self.outbox.error}"
        return found

    def _first_cycle_problems(self, settings: Settings, now: datetime) -> dict[str, str]:
        if self.running and now - self.running.since <= timedelta(hours=settings.service.grace_hours):
            since = f"{self.running.since:%Y-%m-%d %H:%M} UTC"
            return {"starting": f"the first cycle began at {since}. It replays the past, which takes some minutes"}
        if self.cycle_errors:
            return {"failing": "; ".join(self.cycle_errors)}
        return {"overdue": self.last_error or "no cycle has run yet. Start one with `quakecast run`"}


def is_warning(name: str) -> bool:
    """Whether what the operators are told of under this name stops nothing, so that `status` still says well."""
    return name.partition(" ")[0] in ("held", "skipped", "dropped", "recipient", "disk")


def due_dekad(settings: Settings, now: datetime) -> datetime:
    """The latest dekad whose forecasts can be out by now."""
    return Schedule.of(settings.schedule).current(now - settling(settings))


def overdue_dekad(settings: Settings, now: datetime) -> datetime:
    """The latest dekad whose forecasts should be out by now."""
    return due_dekad(settings, now - timedelta(hours=settings.service.grace_hours))


def next_cycle(settings: Settings, now: datetime) -> datetime:
    """When the feeds can next be complete up to the start of a dekad, or of a year."""
    settled = now - settling(settings)
    start = min(Schedule.of(settings.schedule).next(settled), new_year(settled.year + 1))
    return start + settling(settings)


def retry_pause(failures: int, settings: Settings) -> timedelta:
    """How long to wait after a cycle or a delivery has failed this many times in a row."""
    return _doubling(settings.service.retry_minutes, failures, settings.service.max_retry_minutes)


def half_interval(settings: Settings) -> timedelta:
    """Half the time between two polls of the watch."""
    return timedelta(minutes=settings.watch.every_minutes / 2)


def staleness(covered_to: datetime | None, due: datetime) -> str | None:
    """Why the data is too old for the dekad that is due, or None if it is not."""
    if covered_to is None:
        return "no source has said up to when the catalogue is complete"
    if covered_to < due:
        return f"the catalogue is complete only up to {covered_to:%Y-%m-%d %H:%M} UTC, short of {due:%Y-%m-%d}"
    return None


def _doubling(first_minutes: float, failures: int, most_minutes: float) -> timedelta:
    doublings = min(failures - 1, 30)
    return timedelta(minutes=min(first_minutes * 2**doublings, most_minutes))


def settling(settings: Settings) -> timedelta:
    """How long after a moment the feeds are complete up to it, with a minute for a clock that is a little behind."""
    return timedelta(minutes=settings.feeds.settle_minutes + 1)
