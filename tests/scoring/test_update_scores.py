"""The scores of updates and aftershock forecasts, on cases small enough to work by hand."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from quakecast.methods.aftershock.outcomes import IssuedForecast, forecast_rows, with_count_probabilities
from quakecast.scoring.aftershocks import aftershock_scores
from quakecast.scoring.updates import update_gains
from support.between import START, aftershock_forecast
from support.worlds import Quake, catalog_of

DAY, HOUR = timedelta(days=1), timedelta(hours=1)


@pytest.mark.parametrize("latency_hours", [1, np.nan], ids=["hindcast", "live"])
def test_the_gain_compares_each_forecast_with_a_uniform_one_of_its_own_total(latency_hours):
    """Uniform rates are 4 * 0.01 / 20 = 0.002 a day for the updates, 0.00008 in a fine cell, and 0.001 for the maps."""
    key = {"mode": "any", "latency_hours": latency_hours, "min_ms": 6}
    rates = {"daily_rate": [0.002, 0.128], "fine_daily_rate": [0.00008, 0.02048], "dekad_daily_rate": [0.002, 0.008]}
    targets = pd.DataFrame(key | rates | {"first_shock": [True, False], "area_share": 0.01, "fine_area_share": 0.0004})
    totals = pd.DataFrame(key | {"min_ms": [6, 6, 5], "days": [5, 15, 20], "expected": [3, 1, 9], "dekad_expected": 1})
    first, both = update_gains(targets, totals)
    assert (first["shocks"], first["gain"], first["dekad_gain"]) == pytest.approx(("first", 1, 2))
    assert first["gain_low"] is first["gain_high"] is None
    assert [both[name] for name in ("targets", "expected", "gain", "dekad_gain")] == pytest.approx([2, 4, 8, 4])
    assert np.log([both["gain_low"], both["gain_high"]]) == pytest.approx(np.log(8) * (1 + 12.7062 * np.array([-1, 1])))
    fine = update_gains(targets, totals, fine=True)
    assert [each[name] for each in fine for name in ("gain", "dekad_gain")] == pytest.approx([1, 2, 16, 4])


def test_an_aftershock_counts_from_the_real_time_of_issue_and_a_twin_is_not_larger():
    as_of, issued_at = START + HOUR, START + 2 * HOUR
    catalog = catalog_of(
        [
            Quake("main", START, magnitude=6),
            Quake("before the issue", START + 1.5 * HOUR, magnitude=5),
            Quake("twin", START + 3 * HOUR, magnitude=6),
            Quake("just after a day", as_of + DAY, magnitude=6.1),
        ]
    )
    detail = aftershock_forecast([Quake("main", START, magnitude=6)], as_of)
    issued = IssuedForecast("id", "prospective", as_of, issued_at, detail)
    observed = [each["observed"] for each in forecast_rows(issued, catalog, covered_to=as_of + 7 * DAY)]
    # For a day, a week and a month: Ms 5, 6 and 7, and larger.
    assert observed == [*[1, 1, 0, 0], *[2, 2, 0, 1], *[None] * 4]


def row(event_id, age_hours, probability, observed, mode="prospective", main_ms=None):
    return {
        "event_id": event_id,
        "mode": mode,
        "as_of": datetime(2020, 1, 1) + timedelta(hours=age_hours),
        "age_hours": age_hours,
        "days": 7.0,
        "min_ms": main_ms or 5.0,
        "larger": main_ms is not None,
        "probability": probability,
        "generic_probability": 0.5,
        "usgs_probability": 0.3,
        "expected": 2 * probability,
        "count_low": 0,
        "count_high": 3,
        "observed": observed,
    }


def test_a_main_shock_counts_once_at_each_age_and_modes_are_not_pooled():
    rows = [
        row("a", 3, 0.1, 4),  # overlaps the next, which was issued first
        row("a", 1, 0.8, 4),
        row("b", 2, 0.4, 0) | {"count_low": 1},
        row("c", 6, 0.2, 0),
        row("d", 23, 0.2, 0),
        row("open", 1, 0.9, None),
        row("a", 0.2, 0.9, 5),
        row("a", 24, 0.3, 0),
        row("e", 1, 0.9, 0, mode="late"),
        row("a", 1, 0.1, 0, main_ms=6.1),
        row("b", 1, 0.1, 1, main_ms=5.5),
    ]
    table = aftershock_scores(with_count_probabilities(rows), [1, 24])
    found = {(each.mode, each.age_hours, each.larger): each for each in table.itertuples()}
    assert {key: each.forecasts for key, each in found.items()} == {
        ("prospective", 0, False): 1,
        ("prospective", 1, False): 4,
        ("prospective", 1, True): 2,
        ("prospective", 24, False): 1,
        ("late", 1, False): 1,
    }
    hour = found["prospective", 1, False]
    assert (hour.mean_probability, hour.frequency, hour.mean_age_hours) == pytest.approx((0.4, 0.25, 8))
    assert hour.brier_score == pytest.approx((0.04 + 0.16 + 0.04 + 0.04) / 4)
    assert (hour.brier_skill, hour.generic_brier_skill) == pytest.approx((1 - 0.07 / 0.1875, 1 - 0.25 / 0.1875))
    assert (hour.mean_expected, hour.mean_observed, hour.share_in_range) == pytest.approx((0.8, 1, 0.5))
    saved = np.array([0.49 - 0.04, 0.09 - 0.16, 0.09 - 0.04, 0.09 - 0.04]) / 0.1875
    assert (hour.usgs_brier_skill, hour.lead, hour.lead_error) == pytest.approx(
        (1 - 0.19 / 0.1875, saved.mean(), stats.sem(saved))
    )
    assert np.isnan(found["late", 1, False].brier_skill)
    assert np.isnan(found["prospective", 1, True].min_ms)


@pytest.mark.parametrize(
    ("counts", "range_holds", "several_holds"),
    [
        pytest.param(stats.nbinom(1, 0.5), True, True, id="as forecast"),
        pytest.param(stats.nbinom(0.1, 1 / 21), False, False, id="more clustered"),
        pytest.param(stats.bernoulli(0.5), False, False, id="never several"),
        pytest.param(stats.poisson(1), False, True, id="never many"),
    ],
)
def test_the_tests_of_the_counts_fail_when_they_spread_otherwise_than_forecast(counts, range_holds, several_holds):
    """Each forecast halves with each count: more than one has 1/4, and more than five 1/64. Every range starts at 0."""
    observed = counts.ppf((np.arange(640) + 0.5) / 640)
    rows = [row(number, 1, 0.5, count) | {"count_high": 5} for number, count in enumerate(observed)]
    (found,) = aftershock_scores(with_count_probabilities(rows), [1]).itertuples()
    assert (found.several_expected, found.above_range_expected) == pytest.approx((160, 10), rel=1e-3)
    assert (found.several, found.above_range) == ((observed > 1).sum(), (observed > 5).sum())
    assert (found.above_range_holds, found.several_holds) == (range_holds, several_holds)


def test_forecasts_of_version_1_keep_their_skill_and_get_no_score_that_they_gave_no_figure_for():
    rows = [row(name, 1, p, count) | {"usgs_probability": None} for name, p, count in (("a", 0.8, 9), ("b", 0.2, 0))]
    (found,) = aftershock_scores(with_count_probabilities(rows), [1]).itertuples()
    assert found.brier_skill == pytest.approx(1 - 0.04 / 0.25)
    assert pd.isna([found.usgs_brier_skill, found.lead, found.several, found.above_range, found.several_holds]).all()


def test_usgss_model_is_scored_on_the_forecasts_that_have_it():
    """The first two are of version 1. Of the others half came true, so the best constant has an error of 0.25."""
    rows = [row(name, 1, 0.1, 0) | {"usgs_probability": None} for name in "ab"] + [
        row("c", 1, 0.8, 1),
        row("d", 1, 0.2, 0),
    ]
    (found,) = aftershock_scores(with_count_probabilities(rows), [1]).itertuples()
    assert (found.usgs_brier_skill, found.lead) == pytest.approx((1 - 0.29 / 0.25, (0.29 - 0.04) / 0.25))
