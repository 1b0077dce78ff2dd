from datetime import datetime, timedelta

import numpy as np
import pytest

from quakecast.domain.configuration.load import load_settings
from quakecast.domain.grid import Grid
from quakecast.methods import forecasters
from quakecast.methods.continuous import index
from quakecast.methods.continuous.model import classes_of
from quakecast.methods.continuous.waits import Waits
from quakecast.methods.forecaster import STATES
from support.worlds import SMALL, Quake, catalog_of, only, settings_with

DEFAULTS = load_settings().methods.continuous
START = datetime(2020, 6, 1)


def continuous(quakes, **block):
    return forecasters(catalog_of(quakes), settings_with(SMALL, only("continuous", **block)))[0]


def source(time, longitude=141):
    return Quake(f"s{time:%Y%m%d}", time, 35, longitude, 7.2)


def target(time, longitude=102, magnitude=6.5):
    return Quake(f"t{time:%Y%m%d}", time, 33, longitude, magnitude)


def yearly_echoes(wait_days):
    """Each year to 2019: a source on 1 March, and a target in the west zone after one of the waits in turn."""
    marches = [datetime(year, 3, 1) for year in range(1980, 2020)]
    waits = [timedelta(wait_days[n % len(wait_days)]) for n in range(len(marches))]
    return [source(day) for day in marches] + [target(day + wait) for day, wait in zip(marches, waits, strict=True)]


def test_a_running_wait_is_censored_and_not_dropped_or_counted_as_ended():
    # By hand: 1 of 4 ends at day 10; then 1 of the 2 still watched ends at day 50. S = 3/4 * 1/2.
    waits = Waits(np.array([10.0, 20, 50, 200]), np.array([True, False, True, True]), np.zeros(4, int), 1)
    assert waits.probability(0, 90) == pytest.approx(1 - 3 / 8)
    assert waits.reaches(199) and not waits.reaches(200)


@pytest.mark.parametrize(
    ("days", "ended", "expected"),
    [
        ([10] * 7 + [300] * 3, [True] * 10, {0: "A"}),
        ([10] * 2 + [300] * 8, [True] * 10, {0: "B"}),
        ([10] * 5 + [300] * 5, [True] * 10, {}),
        ([10], [True], {}),
        ([180, 180], [True, True], {0: "A"}),
        ([10, 20], [True, False], {}),
        ([300, 200], [True, False], {0: "B"}),
    ],
)
def test_classes_follow_the_papers_shares(days, ended, expected):
    settings = DEFAULTS.model_copy(update={"min_cell_events": 2})
    assert classes_of(np.zeros(len(days), int), np.array(days, float), np.array(ended), settings) == expected


@pytest.mark.parametrize(
    ("days_since_target", "value", "verdict"),
    [
        *[(81, 0.8, "alarm"), (81, 0.79, "undecided"), (81, 0.5, "undecided"), (81, 0.49, "quiet")],
        *[(80, 0.45, "alarm"), (41, 0.44, "undecided"), (41, 0, "undecided")],
        *[(40, 0.27, "alarm"), (11, 0.26, "undecided"), (11, 0, "undecided")],
        *[(10, 0.2, "alarm"), (1, 0.1, "undecided"), (1, 0.09, "quiet")],
    ],
)
def test_the_threshold_rules(days_since_target, value, verdict):
    assert index.verdict_of(value, index.threshold_for(DEFAULTS.thresholds, days_since_target, 10)) == verdict


def test_a_forecast_worked_by_hand():
    # Of 40 past waits, all outlast 5 days, and 30 end within 95: 20 in the second month and 10 in the third.
    forecast = continuous([*yearly_echoes([50, 50, 80, 150]), source(START - timedelta(5))]).forecast(START)
    assert (forecast.probability, forecast.value) == pytest.approx((0.75, 3))
    assert (forecast.verdict, forecast.window_end) == ("alarm", START + timedelta(100))
    assert forecast.detail["months"] == [0, 0.5, 0.25]
    assert (forecast.detail["month_picks"], forecast.detail["zone_picks"]) == ([2, 3], ["west"])
    assert forecast.detail["had_source"] and forecast.detail["sources"][0]["class"] == "A"


def test_sources_before_the_latest_target_use_g_and_those_before_the_second_latest_are_dropped():
    ages = {110: source, 100: target, 70: source, 50: target, 20: source}
    quakes = yearly_echoes([50, 150]) + [make(START - timedelta(age)) for age, make in ages.items()]
    quakes[-2].longitude = 107  # no aftershock of the first target
    used = continuous(quakes).forecast(START).detail["sources"]
    assert [(each["age_days"], each["distribution"]) for each in used] == [(70, "G"), (50, "F"), (20, "F")]


def test_an_earthquake_from_before_the_latest_target_waits_for_its_second_target():
    # Each past source was followed by one target after 10 days, and by a second after 100 days (three years in
    # four) or 200. So at 30 days F has nothing to say, and G gives 3/4.
    quakes = yearly_echoes([10])
    quakes += [target(each.time + timedelta(100 if n % 4 else 200), 107) for n, each in enumerate(quakes[:40])]
    quakes += [source(START - timedelta(30)), target(START - timedelta(20))]
    used = continuous(quakes).forecast(START).detail["sources"][0]
    assert (used["age_days"], used["distribution"], used["chance"]) == (30, "G", 0.75)


def test_zones_are_picked_by_the_earthquakes_from_the_latest_target_on():
    # Each year has a target in the west, and one in the east 50 days later or, every second year, 150 days later.
    # So the latest target alone gives the east 1/2. With the earthquake before it, the mean would be 1/4.
    quakes = yearly_echoes([10])
    quakes += [target(each.time + timedelta(60 if n % 2 else 160), 107) for n, each in enumerate(quakes[:40])]
    quakes += [Quake(f"w{year}", datetime(year, 3, 2), 35, 55, 7.2) for year in range(1980, 2020, 2)]
    quakes += [Quake("w", START - timedelta(25), 35, 55, 7.2), target(START - timedelta(20))]
    detail = continuous(quakes).forecast(START).detail
    # The west region's earthquakes came only in the years whose second target was late, so its G gives 0.
    assert [(each["distribution"], each["chance"]) for each in detail["sources"]] == [("G", 0), ("F", 0.5)]
    assert (detail["zones"], detail["zone_picks"]) == ({"west": 0, "east": 0.5}, ["east"])


def test_no_month_is_picked_that_lies_beyond_the_alarm():
    forecast = continuous([*yearly_echoes([110, 110, 50, 50, 80]), source(START - timedelta(5))]).forecast(START)
    assert (forecast.verdict, forecast.detail["month_picks"]) == ("alarm", [2, 3])


def test_a_cell_with_no_class_takes_that_of_the_nearest_cell_in_its_own_region():
    quakes = yearly_echoes([50])  # class A at 141 E
    quakes += [source(datetime(year, 5, 1), longitude=135.5) for year in range(1980, 2020)]  # class B

    def judged(longitude, latitude=35):
        new = Quake("new", START - timedelta(5), latitude, longitude, 7.2)
        forecast = continuous([*quakes, new], cell_degrees=1).forecast(START)
        return [(each["class"], each["chance"]) for each in forecast.detail.get("sources", ())]

    assert (judged(139.5), judged(137.5, latitude=39)) == ([("A", 1)], [("B", 0)])
    assert judged(55) == []  # the west region has no past


def test_past_the_coverage_of_the_world_the_verdict_is_undecided_and_never_quiet():
    quakes = [*yearly_echoes([130]), source(datetime(2020, 4, 18))]
    settings, start = settings_with(SMALL, only("continuous")), datetime(2020, 5, 21)
    covered, uncovered = (
        forecasters(catalog_of(quakes), settings, world_covered_to=until)[0] for until in (start, start - timedelta(1))
    )
    assert (covered.forecast(start).verdict, uncovered.forecast(start).verdict) == ("quiet", "undecided")
    assert "does not cover the world" in uncovered.forecast(start).detail["too_little_data"]
    assert set(uncovered.states(start, Grid.over(uncovered.area, 2))) == {STATES.index("undecided")}


def test_years_before_there_is_a_history_are_not_scored_but_a_lull_in_the_world_is():
    method = continuous(yearly_echoes([50]))
    nineteen_targets, twenty, lull = (
        method.forecast(start).detail for start in (datetime(1999, 3, 11), datetime(2000, 3, 11), datetime(2001, 1, 1))
    )
    assert nineteen_targets == {"too_little_data": "19 past targets; it needs 20", "not_running": True}
    assert "too_little_data" not in twenty
    assert lull == {"too_little_data": "no usable related earthquake in the last 120 days"}


def test_of_two_targets_close_in_time_the_earlier_stands_even_if_it_is_smaller():
    quakes = [target(START, magnitude=6.4), target(START + timedelta(14), 107, 7.5), target(START + timedelta(15), 104)]
    assert list(continuous(quakes).targets.event_id) == ["t20200601", "t20200616"]


def test_an_alarm_is_narrowed_by_the_last_quiet_window():
    # Every past wait was 130 days, so the verdict is quiet until that comes within 90 days.
    method = continuous([*yearly_echoes([130]), source(datetime(2020, 4, 18))])
    quiet, alarm = method.forecast(datetime(2020, 5, 21)), method.forecast(START)
    assert (quiet.verdict, alarm.verdict) == ("quiet", "alarm")
    assert alarm.detail["narrowed"] == ["2020-08-19T00:00:00", "2020-09-09T00:00:00"]


def test_a_source_in_an_unseen_cell_takes_its_region_or_is_skipped():
    quakes = [*yearly_echoes([50, 150]), source(START - timedelta(5), longitude=135.5)]
    assert continuous(quakes, unclassed="region").forecast(START).probability == pytest.approx(0.5)
    skipped = continuous(quakes, unclassed="skip").forecast(START)
    assert (skipped.verdict, skipped.value) == ("undecided", None)


def test_targets_leave_out_aftershocks_near_repeats_and_deep_shocks():
    day = timedelta(1)
    quakes = [
        target(START, magnitude=7),
        target(START + 10 * day, longitude=107),  # under 15 days on
        target(START + 60 * day),  # an aftershock
        target(START + 70 * day, longitude=107.5, magnitude=6.6),
        target(START + 95 * day),
        Quake("deep", START + 200 * day, depth_km=200, magnitude=7),
    ]
    assert list(continuous(quakes).targets.event_id) == ["t20200601", "t20200810", "t20200904"]


def test_a_wait_that_was_still_running_when_the_model_was_fitted_does_not_count_as_ended():
    # On 1 January the last source had waited 31 days. Counted as ended, it would raise the probability to 21/41.
    quakes = [*yearly_echoes([50, 150]), source(datetime(2019, 12, 1)), source(START - timedelta(20))]
    forecast = continuous(quakes).forecast(START)
    assert forecast.detail["months"] == [0.5, 0, 0] and forecast.probability == pytest.approx(0.5)


def test_only_great_earthquakes_of_the_last_120_days_count():
    small = Quake("small", START - timedelta(5), 35, 141, 6.9)
    quakes = [*yearly_echoes([50, 300]), source(START - timedelta(121)), source(START - timedelta(119)), small]
    detail = continuous(quakes).forecast(START).detail
    assert [each["age_days"] for each in detail["sources"]] == [119]
    assert not detail["had_source"]


def test_a_zones_probability_is_among_the_waits_that_have_lasted_as_long():
    # Of 40 waits 20 outlast 30 days, and 10 of those end within 90 more.
    quakes = [*yearly_echoes([10, 10, 50, 150]), source(START - timedelta(30))]
    assert continuous(quakes).forecast(START).detail["zones"] == {"west": 0.5, "east": 0}


@pytest.mark.parametrize(("age_days", "thresholds"), [(11, (0.2, 0.1)), (12, (0.27, None)), (81, (0.8, 0.5))])
def test_the_thresholds_follow_the_latest_target_and_the_length_of_the_last_dekad(age_days, thresholds):
    detail = continuous([*yearly_echoes([50]), target(START - timedelta(age_days))]).forecast(START).detail
    assert (detail["alarm_threshold"], detail["quiet_threshold"]) == thresholds


def test_a_quiet_verdict_from_before_the_latest_target_narrows_no_alarm():
    # Each year: a source, a target after 130 days, and a second target 50 days after the first.
    quakes = yearly_echoes([130])
    quakes += [target(each.time + timedelta(180), 107) for each in quakes[:40]]
    method = continuous([*quakes, source(datetime(2020, 5, 15)), target(datetime(2020, 5, 25))])
    quiet, alarm = method.forecast(datetime(2020, 5, 21)), method.forecast(START)
    assert (quiet.verdict, alarm.verdict, alarm.detail["narrowed"]) == ("quiet", "alarm", None)


def test_the_size_of_a_target_goes_by_its_province():
    places = {"Hebei": (38, 115), "Gansu": (36, 103), "Xinjiang": (42, 84), "Guangdong": (23.5, 116)}
    cases = [(name, ms) for name in places for ms in (5.9, 6.0, 6.4, 6.5, 6.7, 6.8)]
    quakes = [Quake(f"{name} {ms}", datetime(1950 + n, 1, 1), *places[name], ms) for n, (name, ms) in enumerate(cases)]
    targets = forecasters(catalog_of(quakes), settings_with(only("continuous")))[0].targets
    assert list(targets.event_id) == [
        *("Hebei 6.0", "Hebei 6.4", "Hebei 6.5", "Hebei 6.7", "Hebei 6.8"),
        *("Gansu 6.5", "Gansu 6.7", "Gansu 6.8", "Xinjiang 6.8"),
    ]
