"""The year's risk areas."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from quakecast.domain.geometry import Area
from quakecast.domain.grid import Grid
from quakecast.methods import forecasters
from quakecast.methods.risk_areas.areas import describe_area, draw_areas
from support.combined import GRID, START, cell, echoing_quakes
from support.worlds import SMALL, Quake, catalog_of, only, settings_with, small_quakes

# One row of twenty cells on the equator, across the date line. Each has about 12,360 km².
ROW = Grid.over(Area.of_boxes([(0, 1, 170, 190)]), 1)
RATES = np.array([1, 50, 1, 1, 9, 8, 7, 6, 1, 1, 1, 30, 10, 1, 1, 1, 1, 1, 1, 1], float)


def risk_areas(quakes, **block):
    methods = only("gain", learn_from_year=2017)["methods"] | {"risk_areas": {"enabled": True} | block}
    found = forecasters(catalog_of(quakes), settings_with(SMALL, {"methods": methods}))
    return next(each for each in found if each.method == "risk_areas")


@pytest.mark.parametrize(
    ("min_area_km2", "areas"), [(10_000, [[1], [11, 12], [4, 5]]), (20_000, [[11, 12], [4, 5, 6]]), (70_000, [])]
)
def test_a_patch_that_is_too_small_yields_its_share_to_the_others(min_area_km2, areas):
    assert [cells.tolist() for cells in draw_areas(ROW, RATES, 0.25, min_area_km2)] == areas


def test_cells_that_touch_at_a_corner_are_one_area():
    rates, corner_to_corner = GRID.area_share.copy(), [cell(33.25, 104.25), cell(33.75, 104.75)]
    rates[corner_to_corner] = 1
    assert [cells.tolist() for cells in draw_areas(GRID, rates, 0.011, 4000)] == [corner_to_corner]


def test_an_area_is_described_by_its_likeliest_part():
    assert describe_area(1, ROW, RATES, np.array([11, 12])) == {
        **{"number": 1, "latitude": 0.5, "longitude": -178.5, "cells": [11, 12]},
        **{"south": 0, "north": 1, "west": 181, "east": 183},
        "area_km2": pytest.approx(2 * 111.195**2, rel=1e-4),
        "expected_share": pytest.approx(40 / 133, abs=1e-4),
    }


def test_each_january_the_active_belt_is_named_within_a_tenth_of_the_area():
    method = risk_areas(small_quakes())
    assert method.starts(datetime(2018, 1, 2), START) == [datetime(2019, 1, 1), START]
    forecast = method.forecast(START)
    assert (forecast.window_end, forecast.verdict) == (datetime(2021, 1, 1), "alarm")
    assert 0.09 < GRID.area_share[forecast.alarm_cells].sum() <= 0.1
    assert (np.abs(GRID.latitude[forecast.alarm_cells] - 31.5) < 0.5).all()
    listed = [each for area in forecast.detail["areas"] for each in area["cells"]]
    assert sorted(listed) == np.flatnonzero(forecast.alarm_cells).tolist()


def test_the_areas_follow_the_years_forecast_and_not_the_usual_rate():
    method = risk_areas(echoing_quakes())
    sums = method.uses[0].rate_at(START).in_cells(366)
    counts = sums.expected(5), sums.usual_expected(5)
    first = method.forecast(START).detail["areas"][0]
    forecast_share, usual_share = (each[first["cells"]].sum() / each.sum() for each in counts)
    assert first["expected_share"] == pytest.approx(forecast_share, abs=1e-4) != usual_share


def test_the_targets_are_crustal_first_shocks_of_ms_5_in_the_study_area():
    quakes = [
        Quake("small foreshock", START - timedelta(1), magnitude=4.9),
        Quake("first", START, magnitude=5),
        Quake("larger, but second", START + timedelta(89), magnitude=7),
        Quake("160 km away", START + timedelta(90), latitude=34.44, magnitude=5),
        Quake("deep", START + timedelta(300), depth_km=100),
        Quake("outside", START + timedelta(400), longitude=109),
    ]
    assert risk_areas(quakes).targets.event_id.tolist() == ["first", "160 km away"]


def test_it_says_why_when_no_area_fits():
    forecast = risk_areas(small_quakes(), min_area_km2=90_000).forecast(START)
    assert forecast.verdict == "undecided"
    assert forecast.detail["too_little_data"] == "no area of 90000 km² fits into 10% of the study area"
