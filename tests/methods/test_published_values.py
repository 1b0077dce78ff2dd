"""The papers' own numbers, through the code that the daemon runs."""

import numpy as np
import pytest

from quakecast.domain.configuration.load import load_settings
from quakecast.methods.continuous import index
from quakecast.methods.cycle import series, spectrum
from quakecast.methods.published import PAPERS, feng, song, wu
from quakecast.methods.published.comparison import compare_numbers
from quakecast.scoring.r_score import critical_r

KNOWN_TO_DIFFER = {
    "Table 1: 33/76 for A5 at 30 days",
    "Table 1: 48/84 for A5 at 90 days",
    "Table 1: total of sigma for B5",
    "Example 2: likeliest months",
    "Table 4: New Hebrides, lag 1",
    "Table 4: Central America, lag 1",
    "Table 4: Central America, lag 2",
    "Table 2: correlation with the curve from its 36 nodes",
    "Harmonics that pass Fisher's test",
    "Periods in years",
    "Table 4: C1 C2 C3",
    "Eq. 3 from Table 2: duration_years",
    "Table 1: period IV, active",
    "Critical R: 16 of 27",
}


@pytest.fixture(scope="module")
def compared():
    settings = load_settings()
    return {row.what.partition(" (")[0]: row for paper in PAPERS for row in paper.values(settings)}


def test_every_printed_value_agrees_but_the_known_exceptions(compared):
    assert {what for what, row in compared.items() if not row.agrees} == KNOWN_TO_DIFFER
    assert sum(row.agrees for row in compared.values() if ", lag " in row.what) == 57


@pytest.mark.parametrize(
    ("what", "expected", "within"),
    [
        ("Harmonics that pass Fisher's test", [6], 0),
        ("Eq. 3 from Table 2: duration_years", [1.71, 5.43], 0.006),
        ("Eq. 3 from Table 2: length_km", [2.12, 1.75], 0.005),
        ("Table 1: period IV, active", [3.67, 0.60], 0.005),
        ("Critical R: 16 of 27", [0.205], 0.001),
    ],
)
def test_the_corrected_values_match_an_independent_calculation(compared, what, expected, within):
    assert [float(value) for value in compared[what].ours.split()] == pytest.approx(expected, abs=within)


def test_wus_first_example():
    chance = index.mean_probability(wu.by_month(wu.EXAMPLE_1), 90)
    assert (chance, index.index_of(chance)) == pytest.approx((0.4295, 0.753), abs=0.0005)


@pytest.mark.parametrize(("age_days", "share"), [(0, 58 / 141), (30, 53 / 120), (90, 48 / 83)])
def test_wus_first_table(age_days, share):
    assert wu.binned(wu.TAU_A5).probability(age_days, 90) == pytest.approx(share)


def test_wus_five_zones_of_1977():
    zones = index.zone_probabilities(wu.by_zone(wu.EXAMPLE_1977), 90)
    assert zones == pytest.approx([0.0685, 0.0743, 0.0578, 0.0263, 0.0925], abs=0.00005)


@pytest.mark.parametrize(("hits", "targets", "expected"), [(23, 28, 0.190), (5, 10, 0.3129), (1, 1, 0.975)])
def test_critical_r(hits, targets, expected):
    assert critical_r(hits, targets) == pytest.approx(expected, abs=0.0005)


def test_songs_periodogram_sums_to_one_and_peaks_at_the_third_harmonic():
    shares = spectrum.periodogram(song.TABLE_2[:155])
    assert (shares.sum(), shares.argmax() + 1) == pytest.approx((1, 3))


def test_fengs_areas_fill_the_stated_part_of_the_circle_on_the_long_axis():
    length_km, area_km2 = np.array([(row.length_km, row.area_km2) for row in feng.TABLE_2]).T
    assert (np.abs(area_km2 / (np.pi * length_km**2 / 4) - 0.62) < 0.22).all()


def test_songs_nodes_are_the_bracketed_values_of_his_table_2():
    year, ms = np.array(load_settings().methods.cycle.regions[0].paper_nodes).T
    printed = song.TABLE_2[(year.astype(int) - 1446) // 3]
    assert series.log_energy(ms) == pytest.approx(printed, abs=0.13)  # he takes 6 3/4 as 6.7, or less


def test_two_of_songs_three_periods_lie_near_the_ranges_that_he_gives(compared):
    first, _, third = (float(years) for years in compared["Periods in years"].ours.split())
    assert (first, third) == (pytest.approx(162, abs=10), pytest.approx(81, abs=4.5))


@pytest.mark.parametrize(
    ("printed", "ours", "agrees"),
    [("0.43", 0.44, True), ("0.43", 0.441, False), ("3", 3, True), ("3", 3.4, False), ("3", float("nan"), False)],
)
def test_a_number_agrees_within_one_in_its_last_decimal(printed, ours, agrees):
    assert compare_numbers("any", printed, ours).agrees is agrees
