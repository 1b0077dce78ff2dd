"""What is due, told from the health alone."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from quakecast.domain.health import CycleAttempt, Health, Outbox, PollHealth, due_dekad
from quakecast.jobs.due import Inputs, Work, due, due_after_large_earthquake
from support.worlds import settings_with

SETTINGS = settings_with({})
MINUTE = timedelta(minutes=1)
BEGAN = datetime(2020, 1, 5, 12, 1)
FEEDS = ("cenc", "usgs")
TICK = Inputs("tick", "digest", frozenset(), frozenset({"history", "latest"}), FEEDS, ("usgs",))
RUN = replace(TICK, occasion="run")
POLLS = Work(polls=FEEDS, world_polls=("usgs",))


def after_cycle(began=BEGAN, number=1, **changes):
    attempt = CycleAttempt(began_at=began, inputs_digest="digest", number=number, outputs=TICK.outputs, catalog_state=1)
    polls = dict.fromkeys(FEEDS, PollHealth.good(began))
    health = Health(last_cycle_at=began, issued_through=due_dekad(SETTINGS, began), last_attempt=attempt)
    return health.changed(**{"polls": polls, "world_polls": polls} | changes)


def after_minutes(minutes, inputs=TICK, health=None, settings=SETTINGS):
    return due(health or after_cycle(), inputs, settings, BEGAN + minutes * MINUTE)


def test_a_new_folder_gets_a_cycle_and_no_poll():
    assert due(Health(), TICK, SETTINGS, BEGAN) == due(Health(), RUN, SETTINGS, BEGAN) == Work(cycle=True)


def test_serve_keeps_the_interval_and_run_leaves_that_to_its_timer():
    assert (after_minutes(9), after_minutes(10), after_minutes(9, RUN)) == (Work(), POLLS, POLLS)


@pytest.mark.parametrize("inputs", [TICK, RUN])
def test_a_cycle_is_due_after_five_hours_and_the_polls_do_not_wait_for_it(inputs):
    assert after_minutes(299, inputs) == POLLS
    assert after_minutes(300, inputs) == Work(cycle=True, polls=FEEDS)


@pytest.mark.parametrize("inputs", [TICK, RUN])
@pytest.mark.parametrize(
    "change", [{"digest": "other"}, {"dropped_files": frozenset({"a.csv"})}, {"outputs": frozenset({"history"})}]
)
def test_new_settings_a_dropped_file_and_a_lost_page_call_for_a_cycle(inputs, change):
    assert after_minutes(10, replace(inputs, **change)).cycle


def test_a_file_that_stays_in_its_folder_calls_for_one_cycle_only():
    health, stuck = after_cycle(), frozenset({"a.csv"})
    health.last_attempt.dropped_files = stuck
    assert not after_minutes(10, replace(TICK, dropped_files=stuck), health).cycle


def test_a_clock_that_steps_back_calls_for_a_cycle():
    assert after_minutes(-1).cycle


@pytest.mark.parametrize(("number", "pause"), [(1, 5), (2, 10), (3, 20), (9, 180)])
def test_a_failed_cycle_is_tried_again_after_a_pause_that_counts_from_its_end(number, pause):
    health = after_cycle(number=number, cycle_errors=["source usgs: down"], last_cycle_at=BEGAN + 15 * MINUTE)
    assert [after_minutes(15 + minutes, health=health).cycle for minutes in (pause - 1, pause)] == [False, True]


def test_a_repeated_run_asks_for_everything_and_retries_what_has_failed():
    assert after_minutes(1, RUN) == Work(cycle_if_changed=True, polls=FEEDS)
    assert after_minutes(1, RUN, after_cycle(cycle_errors=["report: broken"])).cycle


def test_without_the_watch_only_run_asks_between_cycles():
    settings = settings_with({"watch": {"enabled": False}})
    assert after_minutes(60, settings=settings) == Work()
    assert after_minutes(60, RUN, settings=settings) == Work(cycle_if_changed=True)


def test_an_update_and_a_delivery_fall_due_at_their_own_times():
    health = after_cycle(next_update_at=BEGAN + 2 * MINUTE, outbox=Outbox(next_attempt_at=BEGAN + 3 * MINUTE))
    found = [after_minutes(minutes, health=health) for minutes in (1, 2, 3)]
    assert found == [Work(), Work(update=True), Work(update=True, delivery=True)]


def test_a_pausing_feed_is_asked_only_after_a_large_earthquake():
    failing = PollHealth(tried_at=BEGAN, failures=4, failing_since=BEGAN - 70 * MINUTE, error="down")
    health = after_cycle(polls={"cenc": PollHealth.good(BEGAN), "usgs": failing})
    assert after_minutes(10, RUN, health).polls == ("cenc",)
    assert due_after_large_earthquake(health, FEEDS, BEGAN + 10 * MINUTE) == ("usgs",)
    assert due_after_large_earthquake(health, FEEDS, BEGAN) == ()


def fortnight(inputs, step):
    """The times of the cycles and of the polls, if all work succeeds at once."""
    health, cycles, polls = after_cycle(), [], []
    for number in range(1, timedelta(days=14) // step + 1):
        now = BEGAN + number * step
        work = due(health, inputs, SETTINGS, now)
        if work.polls:
            polls.append(now)
            health = health.changed(polls=dict.fromkeys(work.polls, PollHealth.good(now)))
        if work.cycle:
            cycles.append(now)
            health = after_cycle(now)
    return cycles, polls


def test_over_a_fortnight_the_timer_and_serve_have_the_same_cycles_and_polls():
    cycles, polls = fortnight(RUN, 10 * MINUTE)
    assert (cycles, polls) == fortnight(TICK, MINUTE)
    # 132.5 hours to the dekad's cycle and 203.5 after it hold 26 and 40 times five hours.
    assert (len(cycles), len(polls)) == (26 + 1 + 40, 14 * 144) and datetime(2020, 1, 11, 0, 31) in cycles
