"""The aftershock forecasts: sequences, the table, USGS's model as the rival, and when a forecast is due."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.integrate import quad

from quakecast.methods.aftershock.description import expected_counts, parameters_of
from quakecast.methods.aftershock.hindcasts import hindcasts
from quakecast.methods.aftershock.sequences import Sequences
from quakecast.methods.aftershock.timetable import Standing, due_since
from quakecast.methods.aftershock.usgs import moment_magnitude
from quakecast.methods.rate.triggers import Triggers
from support.between import LIFELIKE, ROUND, SETTINGS, START, aftershock_forecast, flat_background
from support.worlds import SMALL, Quake, catalog_of, settings_with

DAY, HOUR = timedelta(days=1), timedelta(hours=1)
RAPID_FEED = settings_with(SMALL, {"aftershocks": {"slow_listing_hours": 1}, "magnitudes": {"mw_offset": 0}})
MAIN = Quake("main", START, magnitude=7.0)


def sequences_of(*quakes):
    return Sequences(catalog_of(quakes), SETTINGS)


def omori(first, last):
    return ((last + 0.018) ** 0.02 - (first + 0.018) ** 0.02) / 0.02


def over_a(function, count=0, exposure=0):
    """The mean of a function of 10^a under USGS's generic prior, given a Poisson count, by quadrature."""

    def weight(a):
        return stats.norm.pdf(a, -2.13, 0.52) * (stats.poisson.pmf(count, exposure * 10**a) if exposure else 1)

    return quad(lambda a: weight(a) * function(10**a), -5, 0.5)[0] / quad(weight, -5, 0.5)[0]


def test_the_table_by_hand():
    """The circle has 73.47 km, and so 99.93% of the triggering and 3.41% of the background."""
    detail = aftershock_forecast([MAIN], START + HOUR)
    assert detail.radius_km == pytest.approx(1.5 * 48.98, abs=0.01)
    assert [each.window_end - START - HOUR for each in detail.windows] == [DAY, 7 * DAY, 30 * DAY]
    for window in detail.windows:
        assert [(each.min_ms, each.larger) for each in window.bins] == [(5, False), (6, False), (7, False), (7, True)]
        for each, of_size in zip(window.bins, (1, 0.1, 0.01, 10**-2.1), strict=True):
            background = 0.0341 * 0.1 * window.days * of_size
            triggered = 0.9993 * np.log1p(window.days / (1 / 24 + 0.01)) * of_size
            mean, none = background + triggered, np.exp(-background) * (1 + triggered / 1.5) ** -1.5
            assert (each.expected, each.probability) == pytest.approx((mean, 1 - none), rel=1e-3)
            shape = optimize.brentq(lambda n, mean=mean, none=none: (n / (n + mean)) ** n - none, 1, 10)
            quantiles = stats.nbinom.ppf([0.025, 0.5, 0.975], shape, shape / (shape + mean))
            assert [each.count_low, each.count_median, each.count_high] == quantiles.tolist()


def test_a_circle_on_the_border_keeps_the_aftershocks_abroad():
    inside, abroad = (aftershock_forecast([replace(MAIN, longitude=east)], START + HOUR) for east in (104, 108.3))
    assert abroad.windows[0].bins[0].expected == pytest.approx(inside.windows[0].bins[0].expected, rel=2e-3)


def test_usgss_model_is_reasenberg_and_joness_and_is_not_updated_before_the_fourth_hour():
    quakes = [MAIN, *(Quake(f"a{n}", START + (1 + n / 10) * HOUR, magnitude=5.4) for n in range(9))]
    detail = aftershock_forecast(quakes, START + 3.9 * HOUR)
    for days, found in zip((1, 7, 30), detail.generic_probabilities, strict=True):
        exposures = 10 ** (7 - np.array([5, 6, 7, 7.1])) * omori(3.9 / 24, 3.9 / 24 + days)
        assert found == pytest.approx([over_a(lambda k, e=e: 1 - np.exp(-k * e)) for e in exposures], abs=1e-5)
    assert detail.usgs_probabilities == detail.generic_probabilities
    later = aftershock_forecast(quakes, START + 4.01 * HOUR)
    assert later.usgs_probabilities[1][1] > 1.5 * later.generic_probabilities[1][1]


def test_the_generic_model_is_given_the_moment_magnitudes_that_it_was_made_for():
    """In this table Ms 5, 6 and 7 are Mw 5, 5.75 and 6.5. The row for earlier years has no part."""
    table = [
        {"type": "mw", "before_year": 1976, "points": [[5, 6]]},
        {"type": "mw", "before_year": None, "points": [[5, 5], [6.5, 7]]},
        {"type": "mb", "before_year": None, "points": [[5, 4]]},
    ]
    settings = settings_with(SMALL, {"magnitudes": {"conversion": "china", "mw_offset": None, "china": table}})
    detail = aftershock_forecast([MAIN], START + HOUR, settings=settings)
    exposures = [10 ** (6.5 - mw) * omori(1 / 24, 1 / 24 + 7) for mw in (5, 5.75, 6.5, 6.6)]
    expected = [over_a(lambda k, e=exposure: 1 - np.exp(-k * e)) for exposure in exposures]
    assert detail.generic_probabilities[1] == pytest.approx(expected, abs=1e-5)

    assert moment_magnitude(np.array([4, 8]), settings.magnitudes) == pytest.approx([4, 7.5])
    assert moment_magnitude(np.array(7), SETTINGS.magnitudes) == pytest.approx(6.8)
    assert moment_magnitude(np.array(7), settings.magnitudes.model_copy(update={"conversion": "none"})) == 7


def test_the_aftershocks_so_far_update_usgss_model_and_small_early_ones_are_not_expected():
    """After an Ms 7, Mc = 3.25 - log10(t) until it falls to 4.5 at 0.0562 days."""
    counted = [Quake(f"counted{n}", START + n * HOUR, magnitude=4.5) for n in (2, 5, 9, 20)]
    counted.append(Quake("early and large", START + 0.01 * DAY, magnitude=5.3))
    ignored = [
        Quake("early and small", START + 0.01 * DAY, magnitude=5.2),
        Quake("small", START + 3 * HOUR, magnitude=4.4),
        Quake("deep", START + 3 * HOUR, magnitude=5, depth_km=100),
        Quake("outside", START + 3 * HOUR, latitude=33.7, magnitude=5),
        Quake("of the last hour", START + 24.5 * HOUR, magnitude=5),
    ]
    detail = aftershock_forecast([MAIN, *counted, *ignored], START + 25 * HOUR, settings=RAPID_FEED)
    partly_recorded = quad(lambda t: (t + 0.018) ** -0.98 * t / 0.0562, 0, 0.0562)[0]
    exposure = 10**2.5 * (partly_recorded + omori(0.0562, 1))
    in_the_week = 10 * omori(25 / 24, 25 / 24 + 7)
    by_quadrature = over_a(lambda k: 1 - np.exp(-k * in_the_week), 5, exposure)
    assert detail.usgs_probabilities[1][1] == pytest.approx(by_quadrature, rel=0.01)


def test_usgss_model_neither_counts_nor_misses_small_aftershocks_until_a_slow_feed_would_have_them():
    """At four days, Ms 4.5 is counted for the first day only, and Ms 5 until an hour ago."""
    main = replace(MAIN, magnitude=5.5)  # too small to raise Mc for longer than 0.0126 days
    quakes = [Quake(f"{ms} {days}", START + days * DAY, magnitude=ms) for ms in (4.9, 5) for days in (0.9, 1.1, 3.9)]
    detail = aftershock_forecast([main, *quakes], START + 4 * DAY)
    partly_recorded = quad(lambda t: (t + 0.018) ** -0.98 * t / 0.0126, 0, 0.0126)[0]
    exposure = 10 * (partly_recorded + omori(0.0126, 1)) + 10**0.5 * omori(1, 4 - 1 / 24)
    in_the_week = 10**0.5 * omori(4, 11)
    by_quadrature = over_a(lambda k: 1 - np.exp(-k * in_the_week), 4, exposure)
    assert detail.usgs_probabilities[1][0] == pytest.approx(by_quadrature, rel=0.01)


def test_a_doublet_is_one_sequence_in_which_each_shock_adds_its_own_aftershocks_as_soon_as_it_is_known():
    twin = Quake("twin", START + 5 * DAY, latitude=33.2, magnitude=7.0)
    double = aftershock_forecast([MAIN, twin], twin.time + 0.01 * DAY)
    assert [each.event_id for each in double.strong_shocks] == ["main", "twin"]
    assert double.main_shock.event_id == "main"
    by_hand = 0.024 + np.log(12.02 / 5.02) + np.log(7.02 / 0.02)
    assert double.windows[1].bins[0].expected == pytest.approx(by_hand, rel=2e-3)


def test_a_larger_shock_overtakes_a_foreshock_and_no_earlier():
    sequences = sequences_of(
        Quake("foreshock", START - 2 * DAY, magnitude=5.5),
        Quake("elsewhere", START - DAY, latitude=35, magnitude=5.6),
        MAIN,
        Quake("too small", START + DAY, latitude=31, magnitude=5.4),
        Quake("too deep", START + DAY, latitude=31, magnitude=7, depth_km=71),
        Quake("abroad", START + DAY, longitude=108.6, magnitude=7),
        Quake("aftershock", START + 80 * DAY, magnitude=6),
        Quake("after the end", START + 171 * DAY, magnitude=5.5),
    )

    def open_at(moment):
        return [(s.main_shock.event_id, s.sequence_id, len(s.strong_shocks)) for s in sequences.open_at(moment)]

    assert open_at(START) == [("foreshock", "foreshock", 1), ("elsewhere", "elsewhere", 1)]
    assert open_at(START + 2 * DAY) == [("elsewhere", "elsewhere", 1), ("main", "foreshock", 2)]
    assert open_at(START + 169 * DAY) == [("main", "foreshock", 3)]
    assert open_at(START + 172 * DAY) == [("after the end", "after the end", 1)]


def test_the_exported_parameters_give_the_longest_window_by_usgss_formula():
    detail = aftershock_forecast([MAIN], START + DAY, LIFELIKE)
    found = parameters_of(detail, START + DAY, SETTINGS.aftershocks)
    assert (found.b, found.p, found.c_days, found.latitude, found.longitude) == (0.9, 1.05, 0.02, 33, 104)
    assert found.a_sigma == pytest.approx(stats.loggamma.std(1.5) / np.log(10), abs=0.005)
    by_formula, _ = quad(lambda t: 10 ** (found.a + 0.9 * (7 - 5)) * (t + 0.02) ** -1.05, 1, 31)
    assert by_formula == pytest.approx(detail.windows[2].bins[0].expected)

    of_version_1 = parameters_of(detail.model_copy(update={"rate": None}), START + DAY, SETTINGS.aftershocks)
    assert 10 ** (of_version_1.a + 2) * omori(1, 31) == pytest.approx(detail.windows[2].bins[0].expected)


def test_the_expected_course_is_that_of_the_main_shock_alone():
    detail = aftershock_forecast([MAIN, Quake("strong", START + HOUR)], START + DAY)
    first, *_, last = expected_counts(detail, 4.5, START + DAY)
    assert (first.time, first.expected, first.count_high, last.time) == (START, 0, 0, START + DAY)
    mean = 0.9993 * 10**0.5 * np.log(101)
    assert last.expected == pytest.approx(mean, rel=1e-3)
    assert [last.count_low, last.count_high] == stats.nbinom.ppf([0.025, 0.975], 1.5, 1.5 / (1.5 + mean)).tolist()


def hindcasts_of(*quakes, days=100):
    """The hindcasts of the first sequence, by their hours after START."""
    sequences, triggers = sequences_of(*quakes), Triggers.of(catalog_of(quakes), SETTINGS)
    background = flat_background(model=replace(ROUND, daily_background=0))
    found = hindcasts(sequences.all[0], sequences, triggers, lambda _: background, SETTINGS, START + days * DAY)
    return {round((each.as_of - START) / HOUR, 2): each.detail for each in found}


def test_hindcasts_begin_when_the_main_shock_is_listed_and_follow_the_live_steps_while_they_matter():
    first_week = [0.25, 1, 3, 6, 12, 24, 48, 72, 120, 168]
    assert list(hindcasts_of(replace(MAIN, magnitude=5.5))) == first_week
    found = hindcasts_of(MAIN)
    assert list(found) == [*first_week, 336, 504, 720, 1080, 1440]
    assert found[0.25].windows[0].bins[0].expected == pytest.approx(np.log1p(1 / (1 / 96 + 0.01)), rel=2e-3)


def test_a_strong_aftershock_restarts_the_hindcasts_once_it_is_listed_and_counts_no_earlier():
    alone, found = hindcasts_of(MAIN, days=1), hindcasts_of(MAIN, Quake("strong", START + 2.9 * HOUR), days=1)
    assert list(found) == [0.25, 1, 3, 3.15, 3.9, 5.9, 8.9, 14.9, 24]
    assert found[3] == alone[3]
    assert [each.event_id for each in found[3.15].strong_shocks] == ["main", "strong"]
    by_hand = np.log1p(1 / (3.15 / 24 + 0.01)) + 0.1 * np.log1p(1 / (0.25 / 24 + 0.01))
    assert found[3.15].windows[0].bins[0].expected == pytest.approx(by_hand, rel=2e-3)


def test_a_foreshock_has_hindcasts_until_it_is_overtaken():
    found = hindcasts_of(replace(MAIN, magnitude=6), Quake("larger", START + 13 * HOUR, magnitude=6.1))
    assert list(found) == [0.25, 1, 3, 6, 12]


def hours_of_issue(quakes):
    """The hours after START at which live forecasts are due, and whether the last leaves the sequence active."""
    hours, as_of = [], quakes[-1].time + HOUR / 6
    while as_of:
        standing = Standing(as_of, aftershock_forecast(quakes, as_of))
        hours.append(round((as_of - START) / HOUR))
        as_of = standing.next_due(SETTINGS.aftershocks)
    return hours, standing.is_active(standing.as_of, SETTINGS.aftershocks)


def test_live_forecasts_follow_at_widening_intervals_and_then_daily_while_they_matter():
    first_day = [0, 1, 3, 6, 12]
    assert hours_of_issue([Quake("small", START, magnitude=5.5)]) == ([*first_day, *range(24, 169, 24)], False)
    assert hours_of_issue([MAIN]) == ([*first_day, *range(24, 90 * 24, 24)], True)
    restarted = Standing(
        START + 1001 * HOUR, aftershock_forecast([MAIN, Quake("strong", START + 1000 * HOUR)], START + 1001 * HOUR)
    )
    assert restarted.next_due(SETTINGS.aftershocks) == START + 1003 * HOUR


@pytest.mark.parametrize(
    ("quakes", "hours", "due_hours"),
    [
        ([MAIN], 40, None),
        ([MAIN], 100, 48),
        ([replace(MAIN, magnitude=7.1)], 40, None),
        ([replace(MAIN, magnitude=6.8)], 40, 40),
        ([MAIN, Quake("weak", START + 30 * HOUR, magnitude=5.4)], 40, None),
        ([MAIN, Quake("strong", START + 30 * HOUR, magnitude=5.5)], 40, 30),
    ],
)
def test_since_when_a_forecast_is_due_after_the_one_at_a_day(quakes, hours, due_hours):
    standing, now = Standing(START + DAY, aftershock_forecast([MAIN], START + DAY)), START + hours * HOUR
    (sequence,) = sequences_of(*quakes).open_at(now)
    assert due_since(sequence, standing, now, SETTINGS) == (due_hours and START + due_hours * HOUR)
    assert due_since(sequence, None, now, SETTINGS) == START


def test_a_deleted_strong_aftershock_makes_a_forecast_due():
    now = START + 25 * HOUR
    standing = Standing(START + DAY, aftershock_forecast([MAIN, Quake("false", START + 23.9 * HOUR)], START + DAY))
    (sequence,) = sequences_of(MAIN).open_at(START + 24.5 * HOUR)
    assert due_since(sequence, standing, now - HOUR / 2, SETTINGS) == now - HOUR / 2
