from datetime import datetime
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from quakecast.domain.configuration.load import load_settings
from quakecast.methods import forecasters
from quakecast.methods.logical import equation
from quakecast.methods.logical.echo import Echo
from support.worlds import SMALL, Quake, bundled_catalog, catalog_of, only, settings_with

YEARS = st.integers(0, 2**10 - 1)


def brute_force(factors, active, min_support, max_factors):
    def years_of(term):
        return np.bitwise_and.reduce([factors[factor] for factor in term])

    terms = [term for size in range(1, max_factors + 1) for term in combinations(range(len(factors)), size)]
    sound = [term for term in terms if not years_of(term) & ~active]
    minimal = [term for term in sound if not any(set(other) < set(term) for other in sound)]
    return {term for term in minimal if int(years_of(term)).bit_count() >= min_support}


@given(
    st.lists(st.tuples(YEARS, YEARS).map(lambda p: p[0] | p[1]), min_size=1, max_size=7),
    YEARS,
    st.integers(1, 3),
    st.integers(1, 7),
)
def test_the_search_agrees_with_brute_force(factors, active, min_support, max_factors):
    found = equation.minimal_terms(factors, active, min_support, max_factors)
    assert set(found) == brute_force(factors, active, min_support, max_factors)


@given(st.integers(0, 10_000))
def test_the_full_equation_fits_exactly_the_years_not_called_unfittable(seed):
    random = np.random.default_rng(seed)
    factors, active = random.random((12, 5)) < 0.5, random.random(12) < 0.5
    terms = equation.minimal_terms([equation.year_set(column) for column in factors.T], equation.year_set(active))
    fitted = np.bitwise_or.reduce([0, *terms.values()])
    assert fitted == equation.year_set(active & ~equation.unfittable(factors, active))


def test_pruning_takes_the_widest_terms_and_stops_at_thin_support():
    terms = {(0,): 0b0001111, (1, 2): 0b0111100, (3,): 0b1000000, (4, 5): 0b0000111}
    assert list(equation.prune(terms, min_support=2, max_terms=9)) == [(0,), (1, 2)]
    assert list(equation.prune(terms, min_support=1, max_terms=1)) == [(0,)]


def test_the_equation_and_its_dual_are_written_as_in_the_paper():
    assert equation.written([(3, 13, 17, 20), (0,)]) == "Y = (X4 ∩ X14 ∩ X18 ∩ X21) ∪ (X1)"
    assert equation.written_dual([(3, 13, 17, 20), (0,)]) == "Y′ = (X4′ ∪ X14′ ∪ X18′ ∪ X21′) ∩ (X1′)"


def test_an_opposite_echo_has_the_complementary_rates():
    echo = Echo(n00=21, n01=8, n10=12, n11=19)
    assert np.allclose([echo.opposite.alpha, echo.opposite.beta, echo.opposite.gamma], [12 / 31, 8 / 29, 20 / 60])
    assert Echo(30, 30, 0, 0).alpha is None and Echo(30, 30, 0, 0).chi_squared is None


@pytest.mark.parametrize(
    ("echo", "significant"),
    [
        (Echo(n00=21, n01=8, n10=12, n11=19), True),  # New Guinea at two years, in Table 4
        (Echo(n00=14, n01=18, n10=19, n11=9), False),  # the Kurils at one year: 2.6
        (Echo(n00=20, n01=5, n10=5, n11=20), True),  # just 50 years
        (Echo(n00=20, n01=5, n10=5, n11=19), None),  # 49 years
        (Echo(n00=30, n01=20, n10=0, n11=10), True),  # just 5 expected
        (Echo(n00=30, n01=21, n10=0, n11=9), None),  # 4.5 expected
    ],
)
def test_chi_squared_is_judged_only_under_the_papers_conditions(echo, significant):
    assert echo.is_significant is significant


def test_the_default_lags_are_those_printed_in_table_6():
    printed = "1 1 3 1 1 2 2 2 1 2 2 3 1 3 2 1 3 2 3 2 2 3 1 1 1"
    assert " ".join(str(factor.lag) for factor in load_settings().methods.logical.factors) == printed


def test_a_factor_is_on_by_its_own_size_depth_and_lag():
    box = [[30, 40, 135, 145]]
    factors = [
        {"name": "usual", "lag": 1, "area": box},
        {"name": "smaller", "lag": 2, "area": box, "ms": 7},
        {"name": "crustal", "lag": 1, "area": box, "crustal": True},
    ]
    quakes = [
        Quake("first", datetime(1960, 1, 1), 0, 0),
        Quake("deep", datetime(1980, 12, 31, 23), 35, 140, 8, depth_km=300),
        Quake("small", datetime(1990, 1, 1), 35, 140, 7.5),
    ]
    table = forecasters(catalog_of(quakes), settings_with(SMALL, only("logical", factors=factors)))[0].table(2000)
    assert [table.years[column].tolist() for column in table.factors.T] == [[1981], [1982, 1992], []]
    assert table.years.tolist() == list(range(1974, 2000))


def planted(world_covered_to=datetime.max):
    """The home has a great earthquake in just the years after one in the east. So has 2020."""
    years = [year for year in range(1973, 2019) if np.random.default_rng(year).random() < 0.4]
    quakes = [Quake(f"east{year}", datetime(year, 7, 5), 35, 140, 8) for year in [*years, 2020]]
    quakes += [Quake(f"home{year}", datetime(year + 1, 4, 1), magnitude=7) for year in years]
    return forecasters(
        catalog_of(quakes), settings_with(SMALL, only("logical", min_support=3)), world_covered_to=world_covered_to
    )


def test_a_forecast_names_the_term_that_fired_and_the_earthquake_behind_it():
    forecast = planted()[0].forecast(datetime(2021, 1, 1))
    assert (forecast.verdict, forecast.detail["equation"], forecast.detail["fired"]) == ("alarm", "Y = (X1)", [[1]])
    assert forecast.detail["switched_by"][0]["events"] == [{"event_id": "east2020", "date": "2020-07-05", "ms": 8}]


def test_the_outlook_turns_in_the_dekad_after_its_factor_switches_on():
    before, after = (planted()[1].forecast(datetime(2020, 7, day)) for day in (1, 11))
    assert (before.verdict, after.verdict, after.window_start) == ("quiet", "alarm", datetime(2021, 1, 1))


def test_past_the_coverage_of_the_world_forecast_and_outlook_are_undecided_and_never_quiet():
    yearly, outlook = planted(world_covered_to=datetime(2020, 1, 1))
    assert [method.forecast(datetime(2020, 1, 1)).verdict for method in (yearly, outlook)] == ["quiet", "quiet"]
    for forecast in (yearly.forecast(datetime(2021, 1, 1)), outlook.forecast(datetime(2020, 1, 11))):
        assert forecast.verdict == "undecided" and forecast.detail["not_running"] and "equation" not in forecast.detail
        assert "does not cover the world" in forecast.detail["too_little_data"]


def test_the_papers_form_has_hundreds_of_terms_and_fits_nearly_every_year():
    method = forecasters(bundled_catalog(), settings_with(only("logical", form="paper")))[0]
    detail = method.forecast(datetime(1974, 1, 1)).detail
    assert 200 < len(detail["terms"]) < 1000 and detail["fit"]["gamma"] > 0.9
    assert len(detail["echoes"]) == 3 * len(load_settings().methods.logical.factors) == 75


def two_factor_method(extra_quakes):
    """The home is active in just the years after both the east and the west were, and in 1982 for no reason.

    The catalogue starts in 1976. The east is active in the even years, and the west in two years of each four.
    """
    east = list(range(1976, 2020, 2))
    west = [year for year in range(1976, 2020) if year % 4 in (0, 3)]
    home = [1982, *(year + 1 for year in east if year in west)]
    quakes = [Quake(f"east{year}", datetime(year, 7, 5), 35, 140, 8) for year in east]
    quakes += [Quake(f"west{year}", datetime(year, 7, 5), 35, 55, 8) for year in west]
    quakes += [Quake(f"home{year}", datetime(year, 4, 1), magnitude=7) for year in home]
    factors = [
        {"name": "east", "lag": 1, "area": [[30, 40, 135, 145]]},
        {"name": "west", "lag": 1, "area": [[30, 40, 50, 60]]},
    ]
    return forecasters(catalog_of(quakes + extra_quakes), settings_with(SMALL, only("logical", factors=factors)))[0]


@pytest.mark.parametrize(("longitudes", "verdict"), [([140], "quiet"), ([55], "quiet"), ([140, 55], "alarm")])
def test_a_term_fires_only_when_all_its_factors_are_on(longitudes, verdict):
    quakes = [Quake(f"new{longitude}", datetime(2020, 7, 5), 35, longitude, 8) for longitude in longitudes]
    forecast = two_factor_method(quakes).forecast(datetime(2021, 1, 1))
    assert (forecast.detail["equation"], forecast.verdict) == ("Y = (X1 ∩ X2)", verdict)


def test_the_fit_and_the_echoes_counted_by_hand():
    # The years 1977-2020 are 11 rounds of four. The first of each is active, and has both factors on.
    detail = two_factor_method([]).forecast(datetime(2021, 1, 1)).detail
    assert (detail["unexplained_years"], detail["unfittable_years"]) == ([1982], [1982])
    assert detail["fit"] == {"alpha": 1, "beta": round(32 / 33, 4), "gamma": round(43 / 44, 4)}
    echoes = {(row["factor"], row["lag"]): row for row in detail["echoes"]}
    assert [echoes["west", 1][count] for count in ("n00", "n01", "n10", "n11")] == [21, 1, 11, 11]
    assert {row["significant"] for row in detail["echoes"]} == {None}  # under 50 years
