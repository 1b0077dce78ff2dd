"""The layers of the combined forecast."""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

import numpy as np
import pytest
from scipy import stats

from quakecast.domain.configuration.load import load_settings
from quakecast.domain.declustering import decluster
from quakecast.domain.forecast import GeologicalMap
from quakecast.domain.geometry import Area
from quakecast.domain.grid import Grid
from quakecast.methods import forecasters
from quakecast.methods.gain import gains
from quakecast.methods.gain.indicators import is_active_episode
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
    detail = combined(short, **BY_HAND).forecast(START).detail
    assert detail["long_term_expected"] == pytest.approx(15 / recorded_days * 10, rel=0.005)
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


def test_an_impossible_magnitude_does_not_raise_the_rate_far_away():
    wrong = Quake("wrong", START - timedelta(1), 30.25, 100.25, 9.9)
    far_corner = cell(35.75, 107.75)  # 930 km away
    before, after = (
        combined(echoing_quakes() + more, learn_from_year=2018).forecast(START).rates for more in ([], [wrong])
    )
    assert after[cell(30.25, 100.25)] > 100 * before[cell(30.25, 100.25)]
    assert after[far_corner] == pytest.approx(before[far_corner], rel=0.1)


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
    forecast = combined(small_quakes()).forecast(START)
    long_term = forecast.detail["long_term_expected"]
    assert long_term == pytest.approx(18 * 10**-0.95 * 10 / 365.25, rel=0.35)  # as simulated; it saw 30 targets
    assert forecast.rates == pytest.approx(
        long_term * GRID.area_share * np.prod(list(forecast.layers.values()), axis=0)
    )
    assert forecast.value == pytest.approx(forecast.rates.sum())
    assert 0.094 < GRID.area_share[forecast.alarm_cells].sum() <= 0.1
    assert (np.abs(GRID.latitude[forecast.alarm_cells] - 31.5) < 0.5).mean() > 0.9


def test_recent_earthquakes_get_more_say_where_they_have_earned_it():
    quakes = small_quakes()
    echoes = [
        replace(q, id=f"{q.id}b", time=q.time + timedelta(12), magnitude=5.6) for q in quakes if q.magnitude >= 5.7
    ]
    fresh = Quake("fresh", START - timedelta(2), 35.2, 101.2, 6.5)
    without, with_echoes = (
        combined([*each, fresh], learn_from_year=2010).forecast(START).layers["recent"]
        for each in (quakes, quakes + echoes)
    )
    assert with_echoes[cell(35.2, 101.2)] > 5 * without[cell(35.2, 101.2)]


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


def background_targets(forecast):
    """The targets in each cell that nothing triggers, before any indicator."""
    rate, days = forecast.detail["rate"], (forecast.window_end - forecast.window_start).days
    in_all = rate["daily_background"] * days * 10 ** -rate["b"] * rate["size_factors"][1]
    return in_all * GRID.area_share * forecast.layers["smoothed"] * forecast.layers["calibration"]


def test_each_indicator_is_weighed_on_the_backgrounds_targets_against_the_layers_before_it():
    method, names = with_maps("faults", "deformation"), ("faults", "deformation")
    expected, observed = {name: np.zeros(2) for name in names}, np.zeros(2)
    for start in method.starts(datetime(2012, 1, 1), START - timedelta(1)):
        forecast = method.forecast(start)
        rates = background_targets(forecast)
        for name in names:
            expected[name] += [rates[state == BELT].sum() for state in (0, 1)]
            rates = rates * forecast.layers[name]
        if len(cells := GRID.cells_of(method.targets.between(start, forecast.window_end))):
            background, triggered = (
                method.rate_at(start).in_cells((forecast.window_end - start).days).first_generation(6)
            )
            assert background == pytest.approx(rates * forecast.layers["episodes"] * forecast.layers["onset"])
            observed += [(background / (background + triggered))[cells] @ (BELT[cells] == state) for state in (0, 1)]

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
    assert described["recent"]["expected"] == pytest.approx(forecast.value)


def test_the_exact_form_multiplies_the_odds_ratios_of_the_indicators():
    method = with_maps("faults", "deformation", form="exact")
    forecast = method.forecast(START)
    indicators = [forecast.layers[name] for name in ("faults", "deformation", "episodes")]
    background, _ = method.rate_at(START).in_cells(10).first_generation(6)
    assert background == pytest.approx(gains.exact_form(background_targets(forecast), indicators), rel=1e-9)
    assert background != pytest.approx(gains.product_form(background_targets(forecast), indicators), rel=1e-6)


def test_a_map_that_has_earned_a_say_lasts_beyond_the_dekad_and_is_part_of_the_usual_rate():
    method = with_maps("faults", "deformation")
    forecast, rate = method.forecast(START), method.rate_at(START)
    lasting = forecast.layers["faults"] * forecast.layers["deformation"]
    shares = GRID.area_share * forecast.layers["smoothed"] * forecast.layers["calibration"] * lasting
    assert rate.in_cells(10).usual_expected(6) == pytest.approx(forecast.detail["long_term_expected"] * shares)
    (month, _), (quarter, _) = (rate.in_cells(days).first_generation(6) for days in (30, 90))
    assert quarter - month == pytest.approx(6 * background_targets(forecast) * lasting)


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
        layers = combined(steady_quakes() + more, episode_years=4, **BY_HAND).forecast(START).detail["layers"]
        return next(layer["states_now"] for layer in layers if layer["name"] == "episodes")

    assert (state_with_more_at(102.25), state_with_more_at(104.25)) == (["quiet"], ["active"])


def test_the_year_cache_changes_nothing_and_is_not_trusted_after_a_revision():
    quakes, cache = small_quakes(), {}

    def results(**more):
        forecast = combined(quakes, learn_from_year=2016, **more).forecast(START)
        return forecast.rates.tolist(), forecast.detail

    assert results(year_cache=cache) == results(year_cache=cache)
    quakes.append(Quake("found late", datetime(2018, 5, 5), 35.2, 101.2, 7))
    assert results(year_cache=cache) == results()
    earlier = [
        combined(quakes, learn_from_year=2016, year_cache=each).forecast(datetime(2018, 1, 1)) for each in (cache, {})
    ]
    assert np.array_equal(earlier[0].rates, earlier[1].rates)


def test_with_no_earthquakes_every_method_says_so_and_gives_no_verdict():
    for method in forecasters(catalog_of([]), settings_with(SMALL)):
        forecast = method.forecast(START)
        assert (forecast.verdict, forecast.value) == ("undecided", None), method.name
        assert forecast.detail["too_little_data"]
