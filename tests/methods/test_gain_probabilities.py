"""The combined forecast's probabilities, and their corrections by its own earlier errors."""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from quakecast.domain.forecast import Forecast
from quakecast.domain.issued import DekadForecasts
from quakecast.domain.settings.areas import Place
from quakecast.methods.gain import calibration, stored
from quakecast.methods.rate.counts import Sums
from support.between import LIFELIKE, SETTINGS
from support.combined import BY_HAND, GRID, START, combined, echoing_quakes, in_force, steady_quakes
from support.worlds import catalog_of

WEST = GRID.longitude < 104
FACTORS = np.linspace(0.4, 1.4, 21)


@cache
def echoing():
    return combined(echoing_quakes(), learn_from_year=2015)


def errors_of(year, observed, expected, cluster_log_likelihoods=None):
    """A year with the same counts for three sizes and for three parts of the area."""
    return SimpleNamespace(
        year=year,
        **{"observed_by_size": observed, "expected_by_size": expected},
        **{"observed_by_part": observed, "expected_by_part": expected},
        cluster_log_likelihoods=np.zeros((3, 21)) if cluster_log_likelihoods is None else cluster_log_likelihoods,
    )


def probability_by_hand(background, triggered, clusters):
    return 1 - stats.poisson.pmf(0, clusters * background) * stats.nbinom.pmf(
        0, 1.5, 1.5 / (1.5 + clusters * triggered)
    )


def test_a_sizes_factor_is_observed_over_expected_with_a_half_life_of_ten_years():
    earlier = [errors_of(2000, [80, 8, 0], [40, 20, 4]), errors_of(2010, [60, 6, 2], [50, 10, 6])]
    by_hand = [(20 + 30 + 5) / (10 + 25 + 5), (2 + 3 + 5) / (5 + 5 + 5), (1 + 5) / (1 + 3 + 5)]
    assert calibration.calibrated(LIFELIKE, earlier, 2020, 20).size_factors == pytest.approx(by_hand, abs=1e-4)


def test_the_zones_factors_only_move_earthquakes_between_the_zones():
    """Twice too many were expected in all. The third part got its due share."""
    earlier = [errors_of(2010, [30, 10, 20], [40, 40, 40])]
    assert calibration.zone_factors(earlier, 2020, 3) == pytest.approx([20 / 15, 10 / 15, 1])


def test_with_no_past_nothing_is_corrected():
    found = calibration.calibrated(LIFELIKE, [], 2020, 20)
    assert found.size_factors == calibration.zone_factors([], 2020, 3).tolist() == [1, 1, 1]
    assert found.cluster_factors == pytest.approx([1, 1, 1], abs=0.02)


def test_the_cluster_factor_makes_the_probability_equal_the_frequency():
    """1 - exp(-0.5 f) = 0.3"""
    had_one = (np.arange(10_000) % 10 < 3)[:, None]
    windows = np.ones(had_one.shape)
    log_likelihoods = calibration.cluster_log_likelihoods(windows / 2, 0 * windows, had_one, most=2 * windows)
    earlier = [errors_of(2019, [0] * 3, [0] * 3, np.tile(log_likelihoods, (3, 1)))]
    found = calibration.calibrated(LIFELIKE, earlier, 2020, 20).cluster_factors
    assert found == pytest.approx([-np.log(0.7) / 0.5] * 3, abs=0.02)


def test_no_correction_makes_a_larger_size_likelier_than_a_smaller():
    earlier = [errors_of(2019, [0, 100, 900], [900, 10, 0], 100 * np.outer([-1, 1, 1], FACTORS))]
    model = calibration.calibrated(replace(LIFELIKE, b=0.4, taper=0), earlier, 2020, 20)
    sums = Sums(model, 365, background=np.array(1.0), triggered=np.array(0.0), usual_share=np.array(1.0))
    assert (np.diff(sums.probability(np.arange(4, 8, 0.1))) < 0).all()


def test_the_corrections_are_those_of_the_earlier_forecasts_since_the_first_fit():
    method, sizes = echoing(), np.array([5, 6, 7])
    observed, expected, log_likelihoods = np.zeros(3), np.zeros(3), 20 * (np.log(FACTORS) - FACTORS)
    observed_by_zone, expected_by_zone = np.zeros(2), np.zeros(2)
    for start in method.starts(datetime(2016, 1, 1), START - timedelta(1)):
        forecast, weight = method.forecast(start), 0.5 ** ((2020 - start.year) / 10)
        sums = method.rate_at(start).in_cells((forecast.window_end - start).days)
        struck, size_factors = GRID.select(method.catalog.between(start, forecast.window_end)), sums.model.size_factors
        observed += weight * (struck.ms >= sizes[:, None]).sum(axis=1)
        expected += weight * sums.expected(sizes[:, None]).sum(axis=1) / size_factors
        background, triggered = sums.first_generation(5)
        generations = sums.expected(5).sum() / (background + triggered).sum()
        uncorrected = (background / forecast.layers["calibration"] + triggered) * generations
        for zone, cells in enumerate((WEST, ~WEST)):
            count = cells[GRID.cells_of(struck)].sum()
            observed_by_zone[zone] += weight * count
            expected_by_zone[zone] += weight * uncorrected[cells].sum()
            p = probability_by_hand(background[cells].sum(), triggered[cells].sum(), np.minimum(FACTORS, generations))
            log_likelihoods += np.log(p if count else 1 - p)

    forecast = method.forecast(START)
    small, target, large = (observed + 5) / (expected + 5)
    # This world has so many of Ms 6 that their factor meets the limit which keeps them rarer than Ms 5.
    limit = small * 10 ** (0.4 * forecast.detail["rate"]["b_triggered"])
    assert forecast.detail["rate"]["size_factors"] == pytest.approx([small, min(target, limit), large], abs=1e-4)
    clusters = np.average(FACTORS, weights=np.exp(log_likelihoods - log_likelihoods.max()))
    assert forecast.detail["rate"]["cluster_factors"][0] == pytest.approx(clusters, abs=1e-4)
    west, east = (observed_by_zone + 5) / (expected_by_zone * observed_by_zone.sum() / expected_by_zone.sum() + 5)
    by_hand = np.where(WEST, west, east)
    assert forecast.layers["calibration"] == pytest.approx(
        by_hand / (by_hand * forecast.layers["smoothed"] @ GRID.area_share)
    )


def test_the_headline_is_the_targets_of_the_whole_area_and_the_stored_rule_gives_it_back():
    forecast = echoing().forecast(START)
    chances, rule = forecast.detail["chances"], forecast.detail["probability_rule"]
    assert [(row["ms"], row["zone"]) for row in chances] == [
        (ms, z) for ms in (6, 7, 5) for z in ("home", "west", "east")
    ]
    assert forecast.probability == chances[0]["probability"][0]
    assert rule["days"] == [10, 91, 365]
    for size in rule["sizes"]:
        (row,) = (row for row in chances if (row["ms"], row["zone"]) == (size["ms"], "home"))
        by_rule = 1 - np.exp(-size["cluster_factor"][0] * size["per_target"] * forecast.value)
        assert row["probability"][0] == pytest.approx(by_rule, rel=1e-3)


def test_years_that_are_not_complete_for_small_earthquakes_do_not_lower_their_probabilities():
    only_targets = [quake for quake in steady_quakes() if quake.magnitude >= 6]
    detail = combined(only_targets, learn_from_year=2014).forecast(START).detail
    assert detail["rate"]["size_factors"][0] == 1
    assert detail["probability_rule"]["sizes"][0]["per_target"] > 5


@pytest.mark.parametrize("small_ms", [None, 6.0])
def test_a_small_size_that_is_not_below_the_targets_is_left_out(small_ms):
    chances = combined(steady_quakes(), small_ms=small_ms, **BY_HAND).forecast(START).detail["chances"]
    assert [row["ms"] for row in chances] == [6, 6, 6, 7, 7, 7]


@pytest.mark.parametrize("clusters", [1, 0.8], ids=["version 1", "version 2"])
def test_a_forecast_of_an_earlier_version_is_read_by_its_own_rule(clusters):
    chances = [{"ms": 6.0, "days": [10, 91]}, {"ms": 7.0, "days": [10, 91]}]
    detail = {"large_share": 0.04, "long_term_expected": 0.2, "chances": chances}
    if clusters != 1:
        sizes = [{"ms": ms, "per_target": n, "cluster_factor": [clusters, 0.5]} for ms, n in ((6, 1), (7, 0.04))]
        detail["probability_rule"] = {"days": [10, 91], "sizes": sizes}
    assert [stored.per_target(detail, ms) for ms in (5, 6, 6.5, 7)] == pytest.approx([25, 1, 0.2, 0.04])

    rates, layers = 3 * GRID.area_share, {"smoothed": np.full(len(GRID), 5), "recent": np.full(len(GRID), 3)}
    forecast = in_force(
        Forecast(START, START + timedelta(10), "alarm", detail=detail, grid=GRID, rates=rates, layers=layers)
    )
    assert stored.rate_map(DekadForecasts([forecast])).probabilities == pytest.approx(1 - np.exp(-clusters * rates))
    places = [Place(name="inside", latitude=33, longitude=104), Place(name="outside", latitude=33, longitude=110)]
    (found,) = stored.round_places(forecast, catalog_of([]), SETTINGS, places, 100)
    usual = clusters * np.pi * 100**2 / GRID.cell_km2.sum() * np.array([1, 0.04])
    assert found.usual == pytest.approx(1 - np.exp(-usual), rel=2e-3)
    assert found.probability == pytest.approx(1 - np.exp(-3 * usual), rel=2e-3)
