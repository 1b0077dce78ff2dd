"""Says what work is due. `run` asks once, and `serve` at every tick. It reads no store, file or clock."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from ..domain.health import Health, PollHealth, half_interval, next_cycle, retry_pause
from ..domain.settings import Settings

# Why the question is asked: time has passed, `run` was called, or `run --full` was or `serve` has started.
Occasion = Literal["tick", "run", "full"]


@dataclass(frozen=True)
class Inputs:
    """What lies outside the health, as it is now."""

    occasion: Occasion
    digest: str  # of the program, the settings, the maps and the templates
    dropped_files: frozenset[str]
    outputs: frozenset[str]  # those that exist
    local_feeds: tuple[str, ...]  # the feeds that the watch asks about the study area, in order of rank
    world_feeds: tuple[str, ...]  # and those that it asks about the rest of the world


@dataclass(frozen=True)
class Work:
    """All that is due. Its parts run side by side."""

    cycle: bool = False
    cycle_if_changed: bool = False  # ask all that a cycle would, and go on with it only if that brings something
    polls: tuple[str, ...] = ()  # by source
    world_polls: tuple[str, ...] = ()
    update: bool = False  # a forecast or the news is due, although no earthquake is new
    delivery: bool = False


def due(health: Health, inputs: Inputs, settings: Settings, now: datetime) -> Work:
    """The work that is due now."""
    is_watching = settings.watch.enabled and health.issued_through is not None
    # No timer calls again so soon. Whoever does has mended something, or wants to be sure that nothing is missing.
    is_repeat = inputs.occasion == "run" and now - _last_call(health) < half_interval(settings)
    update = is_watching and (health.next_update_at or datetime.max) <= now
    polls = _polls_due(inputs.local_feeds, health.polls, inputs, settings, now) if is_watching else ()
    delivery = (health.outbox.next_attempt_at or datetime.max) <= now

    has_work_waiting = health.outbox.waiting > 0 or update or left_work_undone(health, settings)
    is_asked_for = inputs.occasion == "full" or (is_repeat and has_work_waiting)
    if is_asked_for or _cycle_is_due(health, inputs, settings, now):
        return Work(cycle=True, polls=polls, update=update, delivery=delivery)
    if is_repeat or (inputs.occasion == "run" and not settings.watch.enabled):
        return Work(cycle_if_changed=True, polls=polls, delivery=delivery)
    world_polls = _polls_due(inputs.world_feeds, health.world_polls, inputs, settings, now) if is_watching else ()
    return Work(polls=polls, world_polls=world_polls, update=update, delivery=delivery)


def due_after_large_earthquake(health: Health, feeds: Iterable[str], asked_at: datetime) -> tuple[str, ...]:
    """The feeds to ask at once when a poll at `asked_at` has brought a large earthquake: all that are pausing."""
    states = {name: health.polls.get(name, PollHealth()) for name in feeds}
    return tuple(name for name, poll in states.items() if poll.failures and (poll.tried_at or asked_at) < asked_at)


def cycle_time(health: Health, settings: Settings) -> datetime:
    """When the next cycle is due if nothing changes: for a dekad, for the age of the last, or to try it again."""
    attempt = health.last_attempt
    if attempt is None:
        return datetime.min
    refresh_at = attempt.began_at + timedelta(hours=settings.watch.cycle_hours)
    times = [next_cycle(settings, attempt.began_at), refresh_at]
    if left_work_undone(health, settings):
        ended_at = max(attempt.began_at, health.last_cycle_at or attempt.began_at)
        times.append(ended_at + retry_pause(attempt.number, settings))
    return min(times)


def left_work_undone(health: Health, settings: Settings) -> bool:
    """Whether the last cycle, or the work since, has failed or has not issued all that was due."""
    attempt = health.last_attempt
    if attempt is None:
        return False
    could_use_store = attempt.catalog_state is not None and health.store_fault is None
    return not (could_use_store and health.is_up_to_date(settings, attempt.began_at))


def _cycle_is_due(health: Health, inputs: Inputs, settings: Settings, now: datetime) -> bool:
    attempt = health.last_attempt
    if attempt is None or attempt.inputs_digest != inputs.digest:
        return True
    has_new_file = bool(inputs.dropped_files - attempt.dropped_files)  # one that cannot be moved away counts once
    has_lost_output = bool(attempt.outputs - inputs.outputs)
    clock_stepped_back = now < _last_call(health)
    return has_new_file or has_lost_output or clock_stepped_back or now >= cycle_time(health, settings)


def _polls_due(
    feeds: Iterable[str], states: Mapping[str, PollHealth], inputs: Inputs, settings: Settings, now: datetime
) -> tuple[str, ...]:
    """A timer keeps its own interval, so a call of `run` asks every feed that is not pausing after a failure."""
    interval = timedelta(minutes=settings.watch.every_minutes if inputs.occasion == "tick" else 0)

    def is_due(poll: PollHealth) -> bool:
        was_just_asked = poll.tried_at is not None and poll.tried_at <= now < poll.tried_at + interval
        return not (was_just_asked or poll.is_pausing(settings, now))

    return tuple(name for name in feeds if is_due(states.get(name, PollHealth())))


def _last_call(health: Health) -> datetime:
    polls = [poll.tried_at for poll in health.polls.values() if poll.tried_at]
    cycles = [health.last_attempt.began_at] if health.last_attempt else []
    return max(polls + cycles, default=datetime.min)
