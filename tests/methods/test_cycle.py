from datetime import datetime

import numpy as np
import pytest
from scipy.interpolate import CubicHermiteSpline
from scipy.signal import lfilter

from quakecast.domain.configuration.load import load_settings
from quakecast.domain.grid import Grid
from quakecast.methods import forecasters
from quakecast.methods.cycle import series, spectrum
from quakecast.methods.cycle.fit import fit_curve
from quakecast.methods.cycle.series import EMPTY
from quakecast.methods.forecaster import STATES
from support.worlds import SMALL, Quake, bundled_catalog, catalog_of, only, settings_with


def cycle(quakes, first_year):
    region = {"name": "home", "area": "study_area", "first_year": first_year, "min_ms": 5, "target_ms": 7.3}
    block = only("cycle", regions=[region], step_years=3, surrogates=199)
    return forecasters(catalog_of(quakes), settings_with(SMALL, block))[0]


def test_hermite_pieces_agree_with_scipy():
    knots, values, at = np.array([0, 1.5, 4, 9]), np.array([20.0, 23, 19, 21]), np.linspace(0, 9, 40)
    assert series.hermite(knots, values, at) == pytest.approx(CubicHermiteSpline(knots, values, np.zeros(4))(at))


def test_the_curve_dips_between_nodes_and_after_the_last():
    curve = series.energy_curve(np.array([21, EMPTY, EMPTY, EMPTY, 20, EMPTY, EMPTY]), dip_per_step=0.5)
    assert curve == pytest.approx([21, 20, 19, 19.5, 20, 19.5, 19])


def test_a_node_is_a_step_with_nothing_larger_beside_it():
    nodes = series.pick_nodes(np.array([20, 22, 21, EMPTY, 19, EMPTY, EMPTY]), 1)
    assert nodes.tolist() == [EMPTY, 22, EMPTY, EMPTY, 19, EMPTY, EMPTY]


@pytest.mark.parametrize("rank", [1, 2, 4])
def test_fishers_p_matches_simulated_white_noise(rank):
    shares = np.sort(np.random.default_rng(1).dirichlet(np.ones(40), 20_000))[:, -rank]
    assert spectrum.fisher_p(float(np.quantile(shares, 0.95)), rank, 40) == pytest.approx(0.05, abs=0.005)


def test_yule_walker_recovers_a_known_autoregression():
    noise = np.random.default_rng(2).normal(size=5000)
    assert spectrum.yule_walker(lfilter([1], [1, -0.6, 0.3], noise), 3) == pytest.approx([0.6, -0.3, 0], abs=0.04)


@pytest.mark.parametrize("steps", [60, 63])
def test_a_wave_is_carried_on_in_phase_whether_or_not_it_divides_the_record(steps):
    wave = 21 + np.sin(2 * np.pi * np.arange(steps + 10) / 12)
    periodic, periods = spectrum.periodic_part(wave[:steps], [5], 10)
    assert periods == pytest.approx([12])
    assert spectrum.extrapolate(wave[:steps], periodic, 5)[0] == pytest.approx(wave)


def test_peaks_and_levellings_are_dangerous_but_troughs_are_not():
    curve = np.array([0, 3, 5, 5.2, 5.3, 7, 10, 8, 4, 2, 3, 6.0])
    assert np.flatnonzero(spectrum.dangerous_steps(curve)).tolist() == [3, 6]


def sizes_by_step(sizes):
    return [
        Quake(f"q{step}", datetime(1501 + 3 * step, 6, 1), magnitude=round(size, 1)) for step, size in enumerate(sizes)
    ]


def test_a_planted_period_is_found_and_its_peaks_are_foreseen():
    sizes = 6.5 + np.cos(2 * np.pi * np.arange(190) / 16) + np.random.default_rng(3).normal(0, 0.2, 190)
    method = cycle(sizes_by_step(sizes.tolist())[::2], 1500)
    forecasts = [method.forecast(datetime(1500 + 3 * step, 1, 1)) for step in range(160, 190)]
    assert forecasts[0].detail["periods"][0]["years"] == pytest.approx(48, abs=0.5)
    assert forecasts[0].detail["surrogate_p"] <= 0.01
    alarms = [step for step, forecast in enumerate(forecasts, 160) if forecast.verdict == "alarm"]
    from_peak = [min(step % 16, -step % 16) for step in alarms]
    assert {159, 160, 161} & set(alarms) and {175, 176, 177} & set(alarms)
    assert np.mean(from_peak) < 2.5  # 4 by chance


def test_noise_passes_fishers_test_but_not_the_surrogates():
    details = []
    for seed in range(20):
        random = np.random.default_rng(seed)
        quakes = [quake for quake in sizes_by_step(5 + random.exponential(0.8, 155)) if random.random() < 0.25]
        details.append(cycle(quakes, 1500).forecast(datetime(1965, 1, 1)).detail)
    assert sum(bool(detail["periods"]) for detail in details) >= 18
    assert sum(detail["surrogate_p"] <= 0.05 for detail in details) <= 3


def test_a_short_record_says_so_and_gives_no_verdict():
    forecast = cycle(sizes_by_step([6, 7, 6, 8, 6, 7] * 3), 1500).forecast(datetime(1554, 1, 1))
    assert forecast.verdict == "undecided" and forecast.detail["not_running"]
    assert forecast.detail["too_little_data"].startswith("18 past steps; it needs a record of 24")


def test_the_papers_nodes_can_be_kept_and_later_ones_follow_the_rule():
    method = forecasters(bundled_catalog(), settings_with(only("cycle", nodes="paper")))[0]
    detail = method.forecast(datetime(2025, 1, 1)).detail
    years = [1446 + 3 * step for step in detail["node_steps"]]
    assert 1665 not in years and 1668 in years and 1974 in years
    assert detail["curve"][(1668 - 1446) // 3] == 24.55  # Tancheng, as in Table 2
    by_rule = forecasters(bundled_catalog(), settings_with(only("cycle", nodes="rule")))[0]
    assert method.forecast(datetime(1971, 1, 1)).detail == by_rule.forecast(datetime(1971, 1, 1)).detail
    assert [step["year"] for step in detail["outlook"]] == list(range(2025, 2055, 3))


def test_the_papers_nodes_are_not_used_across_years_that_the_catalogue_lacks():
    recent = bundled_catalog().since(datetime(1990, 1, 1))
    forecast = forecasters(recent, settings_with(only("cycle", nodes="paper")))[0].forecast(datetime(2025, 1, 1))
    assert forecast.verdict == "undecided"


def test_three_votes_make_an_alarm_and_each_truncation_is_a_step_shorter():
    sizes = 6.5 + np.cos(2 * np.pi * np.arange(120) / 16) + np.random.default_rng(3).normal(0, 0.2, 120)
    method = cycle(sizes_by_step(sizes.tolist())[::2], 1500)
    outlooks = [method.forecast(datetime(1500 + 3 * step, 1, 1)).detail["outlook"] for step in (100, 110, 120)]
    verdicts = {step["votes"]: step["verdict"] for outlook in outlooks for step in outlook}
    assert (verdicts[2], verdicts[3]) == ("quiet", "alarm")
    # The fifteenth truncation of 120 steps has 106.
    assert len(method.in_training(datetime(1860, 1, 1))) == 106


def test_a_forecast_and_its_layer_state_are_those_of_the_first_step_of_its_outlook():
    sizes = 6.5 + np.cos(2 * np.pi * np.arange(120) / 16)
    method = cycle(sizes_by_step(sizes.tolist())[::2], 1500)
    grid, verdicts = Grid.over(method.area, 2), set()
    for step in range(108, 116):
        start = datetime(1500 + 3 * step, 1, 1)
        forecast = method.forecast(start)
        first = forecast.detail["outlook"][0]
        assert (start.year, forecast.value, forecast.verdict) == (first["year"], first["votes"], first["verdict"])
        assert set(method.states(datetime(start.year + 2, 12, 21), grid)) == {STATES.index(forecast.verdict)}
        verdicts.add(forecast.verdict)
    assert verdicts == {"alarm", "quiet"}


def test_a_period_as_long_as_the_record_is_reported_but_not_extrapolated():
    step = np.arange(100)
    fit = fit_curve(
        21 + 2 * np.cos(2 * np.pi * step / 100) + np.cos(2 * np.pi * step / 10), load_settings().methods.cycle
    )
    assert list(fit.harmonics) == [1, 10] and fit.period_steps == {10: pytest.approx(10, abs=0.1)}
