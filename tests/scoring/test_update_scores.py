"""The scores of updates and aftershock forecasts, on cases small enough to work by hand."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from quakecast.methods.aftershock.forecaster import AftershockForecaster
from quakecast.methods.aftershock.outcomes import IssuedForecast, forecast_rows
from quakecast.scoring.aftershocks import aftershock_scores
from quakecast.scoring.updates import UpdateTrial
from support.between import SETTINGS, START
from support.worlds import Quake, catalog_of

DAY, HOUR = timedelta(days=1), timedelta(hours=1)


def test_the_gain_compares_each_forecast_with_a_uniform_one_of_its_own_total():
    """Uniform rates are 4 * 0.01 / 20 = 0.002 a day for the updates, and 0.001 for the maps."""
    trial = UpdateTrial(
        days=20,
        expected=4,
        dekad_expected=2,
        area_share=np.full(2, 0.01),
        rate=np.array([0.002, 0.128]),
        dekad_rate=np.array([0.002, 0.008]),
    )
    both, first = trial.gains(np.array([True, True])), trial.gains(np.array([True, False]))
    assert (both.targets, both.gain, both.dekad_gain) == pytest.approx((2, 8, 4))
    assert np.log([both.gain_low, both.gain_high]) == pytest.approx(np.log(8) * (1 + 12.7062 * np.array([-1, 1])))
    assert (first.gain, first.dekad_gain) == pytest.approx((1, 2))
    assert first.gain_low is first.gain_high is None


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
    forecaster = AftershockForecaster(catalog, SETTINGS, {})
    (sequence,) = forecaster.open_sequences(as_of)
    issued = IssuedForecast("id", "prospective", as_of, issued_at, forecaster.forecast(sequence, as_of, START))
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
    table = aftershock_scores(pd.DataFrame(rows), [1, 24])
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
    assert np.isnan(found["late", 1, False].brier_skill)
    assert np.isnan(found["prospective", 1, True].min_ms)
