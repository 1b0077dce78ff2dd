"""The layers of the combined forecast."""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from quakecast.domain.configuration.load import load_settings
from quakecast.domain.declustering import decluster
from quakecast.domain.dekads import Schedule, to_day
from quakecast.domain.forecast import GeologicalMap
from quakecast.domain.geometry import Area
from quakecast.domain.grid import Grid
from quakecast.methods import forecasters
from quakecast.methods.gain import gains
from quakecast.methods.gain.indicators import is_active_episode
from quakecast.methods.gain.probability import usual_daily_rates
from quakecast.methods.gain.recent import Triggering, kernel_width_km
from quakecast.methods.gain.smoothed import SmoothedSeismicity, estimate_mc
from support.combined import BY_HAND, GRID, START, cell, combined, echoing_quakes, steady_quakes
from support.worlds import SMALL, Quake, catalog_of, poisson_quakes, settings_with, small_quakes

DEFAULTS = load_settings().methods.gain


def gaussian_share(quake, width_km):
    """The share of a Gaussian round an earthquake in each cell."""
    north, east = width_km / 111.195, width_km / 111.195 / np.cos(np.radians(quake.latitude))
    rows = np.diff(stats.norm.cdf([GRID.latitude - 0.25, GRID.latitude + 0.25], quake.latitude, north), axis=0)
    columns = np.diff(stats.norm.cdf([GRID.longitude - 0.25, GRID.longitude + 0.25], quake.longitude, east), axis=0)
    return (rows * columns)[0]


def test_the_study_area_has_4113_cells():
    assert len(Grid.over(Area.of("study_area", load_settings()), 0.5)) == 4113


def test_the_exact_form_follows_bayes_and_never_passes_one():
    # By hand: a chance of 0.1 becomes 1 - 0.9^3 and 1 - 0.9^5 alone. Odds: (0.271/0.729) (0.40951/0.59049) 9 = 2.3203.
    rates = -np.log(np.array([0.9]))
    assert np.expm1(gains.exact_form(rates, np.array([[3.0], [5.0]]))) == pytest.approx([2.3203], abs=1e-4)
    assert gains.exact_form(np.array([4.0]), np.array([[1.2], [0.9]])) == pytest.approx([4.4], abs=0.02)
    tiny = np.array([1e-6])
    assert gains.exact_form(tiny, np.array([[3.0], [5.0]])) == pytest.approx(15 * tiny, rel=1e-4)


def test_gains_are_shrunk_toward_one():
    observed, exposure = np.array([10.0, 0]), np.array([0.3, 0.7])
    assert gains.state_gains(observed, exposure) == pytest.approx([10 / 3, 0])
    assert gains.state_gains(observed, exposure, prior_events=20) == pytest.approx([30 / 23, 20 / 27])


@pytest.mark.parametrize("observed", [[33.0, 67], [60.0, 40]])
def test_a_gain_is_weighed_by_the_evidence_for_any_effect(observed):
    observed, expected = np.array(observed), np.array([30.0, 70])
    # A Poisson count whose mean has a gamma prior is negative binomial.
    some, none = (
        stats.nbinom.pmf(observed, 20, 20 / (20 + expected)).prod(),
        stats.poisson.pmf(observed, expected).prod(),
    )
    shrunk = (observed + 20) / (expected + 20)
    assert gains.earned_gains(observed, expected, 20) == pytest.approx((some * shrunk + none) / (some + none))


def test_years_before_the_catalogue_begins_are_not_quiet_years():
    short = [quake for quake in steady_quakes() if quake.time.year >= 2005]
    recorded_days = (START - datetime(2005, 1, 15)).days
    assert combined(short, **BY_HAND).forecast(START).detail["long_term_expected"] == pytest.approx(
        15 / recorded_days * 10
    )
    logical = next(each for each in forecasters(catalog_of(short), settings_with(SMALL)) if each.method == "logical")
    assert logical.forecast(START).verdict == "undecided"


def test_with_too_few_past_targets_it_does_not_run():
    nine, ten = ([quake for quake in steady_quakes() if quake.time.year >= first] for first in (2011, 2010))
    assert combined(nine, **BY_HAND).forecast(START).detail == {
        "too_little_data": "9 targets in 30 years; it needs 10",
        "not_running": True,
    }
    assert combined(ten, **BY_HAND).forecast(START).verdict == "alarm"


def test_mixture_weights_find_the_shares():
    densities = np.repeat(np.eye(2), [75, 25], axis=0)
    assert gains.mixture_weights(densities, np.zeros(2)) == pytest.approx([0.75, 0.25])
    assert gains.mixture_weights(densities, np.array([0, 50])) == pytest.approx([0.5, 0.5])


def test_the_candidates_weigh_main_shocks_by_count_completeness_and_magnitude():
    # Mc is 6 in 1950 and 5 in 2000, so the Ms 4.5 does not count. Nor does the earthquake of the year itself.
    old = Quake("old", datetime(1950, 6, 1), 31.25, 101.25, 6)
    new = [Quake(f"new{n}", datetime(2000, 1 + n, 1), 34.25, 105.25 + n, 5) for n in range(2)]
    others = [Quake("small", datetime(2000, 9, 1), 33, 103, 4.5), Quake("now", datetime(2001, 1, 1), 33, 103, 5)]
    settings = DEFAULTS.smoothed.model_copy(update={"widths_km": [30], "neighbours": 1})
    smoothed = SmoothedSeismicity(catalog_of([old, *new, *others]), GRID, settings, b_value=1)
    candidates = dict(zip(smoothed.names, smoothed.candidates(2001), strict=True))

    # The new ones are 91.9 km apart, and the old one is beyond the greatest adaptive width.
    for width, (old_km, new_km) in {"30 km": (30, 30), "adaptive": (200, 91.91)}.items():
        for weighting, old_weight in {"count": 1, "completeness": 10, "magnitude": 10**0.5}.items():
            by_hand = old_weight * gaussian_share(old, old_km) + sum(gaussian_share(each, new_km) for each in new)
            assert candidates[f"{width}, by {weighting}"] == pytest.approx(by_hand / by_hand.sum(), abs=2e-6)


def test_a_kernel_is_productivity_times_omori_times_a_gaussian():
    quakes = [Quake("forgotten", START - timedelta(3700), 33, 104, 8), Quake("q", START - timedelta(3), 33.1, 104.2, 7)]
    settings = DEFAULTS.recent.model_copy(update={"min_ms": 4.5})
    triggering = Triggering(catalog_of([*quakes, Quake("unknown", START)]), GRID, settings)
    strengths = triggering.strengths(to_day(START), to_day(START) + 10, known_day=to_day(START))
    # Half the rupture of an Ms 7 is 24.5 km.
    choices = [(km, alpha, p) for km in (24.49, 50) for alpha in (0.4, 0.8) for p in (0.7, 1, 1.3)]
    for kernel, (km, alpha, p) in enumerate(choices):
        decay, _ = integrate.quad(lambda age, p=p: (age + 1) ** -p, 3, 13)
        by_hand = 10 ** (alpha * 2.5) * decay * gaussian_share(quakes[1], km)
        assert triggering.counts(strengths, np.eye(12)[kernel]) == pytest.approx(by_hand, abs=2e-4 * by_hand.sum())
        assert triggering.totals(strengths)[kernel] == pytest.approx(by_hand.sum(), rel=1e-3)
        assert triggering.in_cell(strengths, cell(33, 104))[kernel] == pytest.approx(by_hand[cell(33, 104)], rel=1e-3)


def test_an_impossible_magnitude_does_not_raise_the_rate_far_away():
    assert kernel_width_km(np.array([5, 8, 9.9]), 12, 150) == pytest.approx([12, 95.3, 150], abs=0.1)
    wrong = Quake("wrong", START - timedelta(1), 30.25, 100.25, 9.9)
    far_corner = cell(35.75, 107.75)  # 930 km away
    before, after = (
        combined(echoing_quakes() + more, learn_from_year=2016).forecast(START).rates for more in ([], [wrong])
    )
    assert after[cell(30.25, 100.25)] > 100 * before[cell(30.25, 100.25)]
    assert after[far_corner] == pytest.approx(before[far_corner], rel=0.05)


def test_the_recent_layer_agrees_with_a_plain_fit_of_one_kernel():
    kernel = {"min_ms": 5.5, "widths_km": [60], "productivity": [0.4], "omori_p": [1.0]}
    quakes = [quake for quake in echoing_quakes() if quake.magnitude >= 5.5 and quake.time < START]
    method = combined(quakes, learn_from_year=2016, recent=kernel)
    spread = np.array([10 ** (0.4 * (each.magnitude - 5.5)) * gaussian_share(each, 60) for each in quakes])
    days = np.array([to_day(each.time) for each in quakes])

    def daily_kernel(first_day, last_day):
        issued = min(first_day, to_day(START))
        known = (days >= issued - 3652.5) & (days < issued)
        decay = np.log((last_day - days[known] + 1) / (first_day - days[known] + 1))
        return decay @ spread[known] / (last_day - first_day)

    at_quakes, total = [], 0
    for start in Schedule().between(datetime(2016, 1, 1), START - timedelta(1)):
        forecast = method.forecast(start)
        daily = daily_kernel(to_day(start), to_day(forecast.window_end))
        total += daily.sum() * (forecast.window_end - start).days
        struck = [cell(each.latitude, each.longitude) for each in quakes if start <= each.time < forecast.window_end]
        at_quakes += [((forecast.layers["smoothed"] * GRID.area_share)[each], daily[each]) for each in struck]
    mean_daily = total / 1461
    smoothed, triggered = np.array(at_quakes).T

    def loss(weight):
        return -np.log((1 - weight) * smoothed + weight * triggered / mean_daily).sum() - 20 * np.log(1 - weight)

    weight = optimize.minimize_scalar(loss, bounds=(0, 1)).x
    assert weight > 0.2
    forecast, today = method.forecast(START), to_day(START)
    shares = forecast.layers["smoothed"] * GRID.area_share
    by_hand = 1 - weight + weight * daily_kernel(today, today + 10) / mean_daily / shares
    assert forecast.layers["recent"] == pytest.approx(by_hand, rel=0.005)

    # After the dekad: the background, the known earthquakes, and those yet to come at four leads.
    future = np.mean(np.log((1 + 10 + 81 * np.array([1, 3, 5, 7]) / 8) / 6)) / np.log(3653.5 / 6)
    daily_rate = forecast.detail["long_term_expected"] / 10
    projected = (1 - weight + weight * future) * shares + weight * daily_kernel(today + 10, today + 91) / mean_daily
    earned = forecast.detail["probability_rule"]["earned_weight"][1]
    assert earned > 0.1
    later = 81 * daily_rate * (earned * projected + (1 - earned) * shares)
    assert method.expected_counts(START, 91).forecast == pytest.approx(forecast.rates + later, rel=0.005)


def test_completeness_follows_the_network():
    random, box = np.random.default_rng(1), [30, 36, 100, 108]
    early, late = (
        poisson_quakes(random, "a", box, 30, 5.5, (1980, 1990)),
        poisson_quakes(random, "b", box, 300, 4.5, (1990, 2000)),
    )
    events = catalog_of(early + late)
    mc = estimate_mc(events, 5)
    assert (mc[1989], mc[1999]) == (5.5, 4.5)


def test_an_episode_is_active_when_the_last_years_beat_the_long_term_rate():
    events = catalog_of(Quake(f"q{year}", datetime(year, 6, 1)) for year in [*range(1980, 2010, 3), 2012, 2013])
    assert [is_active_episode(events, datetime(year, 1, 1), DEFAULTS) for year in (2012, 2014, 2016)] == [
        False,
        True,
        False,
    ]


def test_the_forecast_is_its_long_term_rate_times_its_layers_and_alarms_a_tenth():
    method = combined(small_quakes())
    forecast = method.forecast(START)
    by_hand = len(method.targets.between(datetime(1990, 1, 1), START)) / 10957 * 10
    assert forecast.rates == pytest.approx(by_hand * GRID.area_share * np.prod(list(forecast.layers.values()), axis=0))
    assert forecast.value == pytest.approx(forecast.rates.sum())
    assert 0.094 < GRID.area_share[forecast.alarm_cells].sum() <= 0.1
    assert (np.abs(GRID.latitude[forecast.alarm_cells] - 31.5) < 0.5).mean() > 0.9


def test_recent_earthquakes_get_a_say_only_where_they_have_earned_it():
    quakes = small_quakes()
    echoes = [
        replace(q, id=f"{q.id}b", time=q.time + timedelta(12), magnitude=5.6) for q in quakes if q.magnitude >= 5.7
    ]
    fresh = Quake("fresh", START - timedelta(2), 35.2, 101.2, 6.5)
    without, with_echoes = (
        combined([*each, fresh], learn_from_year=2000).forecast(START).layers["recent"]
        for each in (quakes, quakes + echoes)
    )
    assert without[cell(35.2, 101.2)] < 3 < 20 < with_echoes[cell(35.2, 101.2)]


@cache
def belt_quakes():
    """Large earthquakes keep to a belt that the small ones do not show, and move there only in 2012."""
    quakes = poisson_quakes(np.random.default_rng(5), "all", [30, 36, 100, 108], 20, 5.0, (1985, 2020))
    return quakes + poisson_quakes(np.random.default_rng(6), "belt", [35, 36, 100, 108], 10, 6.0, (2012, 2020))


# The belt is state 1, and the maps say nothing of the south.
BELT = np.select([GRID.latitude > 35, GRID.latitude > 31], [1, 0], -1)


@cache
def with_maps(*names, known_from="2012-01-01", form="product"):
    maps = [GeologicalMap(name, ["out", "in"], BELT.tolist()) for name in names]
    dates = {name: {"known_from": known_from} for name in names}
    return combined(belt_quakes(), maps, learn_from_year=2012, form=form, **dates)


def test_a_map_has_no_say_until_forecasts_after_it_was_known_have_earned_one():
    method = with_maps("faults", known_from="2019-06-01")
    assert "faults" not in method.forecast(datetime(2019, 5, 21)).layers
    assert set(method.forecast(datetime(2019, 12, 21)).layers["faults"]) == {1}


def test_each_indicator_is_weighed_on_the_targets_against_the_layers_before_it():
    method, names = with_maps("faults", "deformation"), ("faults", "deformation")
    expected = {name: np.zeros(2) for name in names}
    for start in method.starts(datetime(2012, 1, 1), START - timedelta(1)):
        forecast = method.forecast(start)
        rates = forecast.detail["long_term_expected"] * GRID.area_share
        for name, gain in forecast.layers.items():
            if name in names:
                expected[name] += [rates[state == BELT].sum() for state in (0, 1)]
            rates = rates * gain
    struck = BELT[GRID.cells_of(method.targets.between(datetime(2012, 1, 1), START))]
    observed = np.array([(struck == state).sum() for state in (0, 1)])

    forecast = method.forecast(START)
    described = {layer["name"]: layer for layer in forecast.detail["layers"]}
    for name in names:
        by_hand = np.append(gains.earned_gains(observed, expected[name], 20), 1)
        assert forecast.layers[name] == pytest.approx(by_hand[BELT])
        assert described[name]["gains"] == pytest.approx({"out": by_hand[0], "in": by_hand[1]}, abs=5e-4)
    hit_rate, occupancy = observed[1] / observed.sum(), expected["faults"][1] / expected["faults"].sum()
    assert described["faults"]["r_score"] == pytest.approx(hit_rate - occupancy, abs=5e-4)
    # The second map is a copy of the first, and earns only what that has left unexplained.
    assert described["faults"]["gains"]["in"] > described["deformation"]["gains"]["in"] + 0.05 > 1.05
    assert described["episodes"]["expected"] == pytest.approx(forecast.value)


def test_the_exact_form_multiplies_the_odds_ratios_of_the_indicators():
    forecast = with_maps("faults", "deformation", form="exact").forecast(START)
    smoothed, recent, *indicators = forecast.layers.values()
    seismicity = forecast.detail["long_term_expected"] * GRID.area_share * smoothed * recent
    assert forecast.rates == pytest.approx(gains.exact_form(seismicity, indicators), rel=1e-9)
    assert forecast.rates != pytest.approx(gains.product_form(seismicity, indicators), rel=1e-6)


def test_a_map_that_has_earned_a_say_lasts_beyond_the_dekad_and_is_part_of_the_usual_rate():
    method = with_maps("faults", "deformation")
    forecast = method.forecast(START)
    lasting = forecast.layers["faults"] * forecast.layers["deformation"]
    by_hand = forecast.detail["long_term_expected"] * GRID.area_share * forecast.layers["smoothed"] * lasting
    assert method.expected_counts(START, 10).usual == pytest.approx(by_hand)
    assert usual_daily_rates(forecast.detail, forecast.layers, GRID, window_days=10) == pytest.approx(by_hand / 10)
    projected, without_maps = (each._dekad(START, 2020).projected(91) for each in (method, with_maps()))
    assert projected == pytest.approx(without_maps * lasting)


def test_the_smoothed_layer_is_the_mixture_that_foresaw_the_main_shocks_of_each_year():
    # Earthquakes up to a degree outside the study area are smoothed too.
    outside = [Quake("near", datetime(2001, 1, 1), 33, 108.9, 7.5), Quake("far", datetime(2002, 1, 1), 31, 109.1, 7.5)]
    main_shocks = decluster(catalog_of([*echoing_quakes(), outside[0]]))
    smoothed = SmoothedSeismicity(main_shocks, GRID, DEFAULTS.smoothed, b_value=1)
    training = GRID.select(main_shocks.at_least(5.5))
    densities = [
        smoothed.candidates(year)[:, GRID.cells_of(training[training.year == year])].T for year in (2018, 2019)
    ]
    by_hand = gains.mixture_weights(np.vstack(densities), np.full(13, 20 / 13)) @ smoothed.candidates(2020)
    forecast = combined(echoing_quakes() + outside, learn_from_year=2018).forecast(START)
    assert forecast.layers["smoothed"] * GRID.area_share == pytest.approx(by_hand)


def test_aftershocks_do_not_make_an_episode_active():
    # Two in five of this world's targets are main shocks, and the last four years had one.
    def state_with_more_at(longitude):
        more = [Quake(f"m{n}", datetime(2019, 7, 1 + n), 31.25, longitude + n * (longitude - 102.25)) for n in range(2)]
        return (
            combined(steady_quakes() + more, episode_years=4, **BY_HAND)
            .forecast(START)
            .detail["layers"][-1]["states_now"]
        )

    assert (state_with_more_at(102.25), state_with_more_at(104.25)) == (["quiet"], ["active"])


def test_the_year_cache_changes_nothing_and_is_not_trusted_after_a_revision():
    quakes, cache = small_quakes(), {}

    def results(**more):
        forecast = combined(quakes, learn_from_year=2012, **more).forecast(START)
        return forecast.rates.tolist(), forecast.detail

    assert results(year_cache=cache) == results(year_cache=cache)
    quakes.append(Quake("found late", datetime(2015, 5, 5), 35.2, 101.2, 7))
    assert results(year_cache=cache) == results()
    earlier = [
        combined(quakes, learn_from_year=2012, year_cache=each).forecast(datetime(2014, 1, 1)) for each in (cache, {})
    ]
    assert np.array_equal(earlier[0].rates, earlier[1].rates)


def test_with_no_earthquakes_every_method_says_so_and_gives_no_verdict():
    for method in forecasters(catalog_of([]), settings_with(SMALL)):
        forecast = method.forecast(START)
        assert (forecast.verdict, forecast.value) == ("undecided", None), method.name
        assert forecast.detail["too_little_data"]
