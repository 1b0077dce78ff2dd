import tracemalloc
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from quakecast.domain.configuration.load import load_settings
from quakecast.domain.declustering import decluster, gardner_knopoff_windows
from quakecast.domain.dekads import to_day
from quakecast.domain.errors import QuakecastError
from quakecast.domain.geometry import distance_km
from quakecast.domain.neighbours import near_pairs
from quakecast.methods import forecasters
from quakecast.methods.cluster.network import Network, link_strength
from quakecast.methods.cluster.reach import longest_link_days, longest_link_km
from quakecast.methods.cluster.shape import Outline
from quakecast.methods.forecaster import STATES
from support.worlds import SMALL, Quake, catalog_of, only, poisson_quakes, settings_with

DEFAULTS = load_settings().methods.cluster
SEEDS = st.integers(0, 10_000)


def haversine_km(events):
    north, east = np.radians(events.latitude), np.radians(events.longitude)
    across = np.cos(north) * np.cos(north[:, None]) * np.sin((east - east[:, None]) / 2) ** 2
    return 2 * 6371 * np.arcsin(np.sqrt(np.sin((north - north[:, None]) / 2) ** 2 + across))


def scatter(seed, box, per_year=8, min_ms=5.3):
    return catalog_of(poisson_quakes(np.random.default_rng(seed), "q", box, per_year, min_ms, (2000, 2012)))


def brute_force_clusters(events, day, threshold, lookback_days, closing_ms):
    linked = link_strength(np.abs(events.day - events.day[:, None]), haversine_km(events), DEFAULTS) >= threshold

    def group_of(member, live):
        group = {member}
        while grown := {other for other in live - group if linked[other, list(group)].any()}:
            group |= grown
        return frozenset(group)

    live, closed = set(), []
    for new in np.flatnonzero(events.day < day).tolist():
        live = {old for old in live if events.day[old] >= events.day[new] - lookback_days} | {new}
        if events.ms[new] >= 6.5:
            closed.append(group_of(new, live))
            if events.ms[new] >= closing_ms:
                live -= closed[-1]
    live = {old for old in live if events.day[old] >= day - lookback_days}
    return [{group for group in groups if len(group) >= 5} for groups in ([group_of(m, live) for m in live], closed)]


@given(SEEDS, st.sampled_from([0.2, 0.34, 0.5]), st.sampled_from([1, 3]), st.sampled_from([None, 7]))
def test_clusters_agree_with_brute_force(seed, threshold, degrees, closing_ms):
    events = scatter(seed, [30, 30 + degrees, 100, 100 + degrees])
    network = Network(events, threshold, DEFAULTS.model_copy(update={"lookback_years": 4, "closing_ms": closing_ms}))
    for year in (2001, 2005, 2009, 2012, 2014):
        day = to_day(datetime(year, 1, 1))
        expected_open, expected_closed = brute_force_clusters(events, day, threshold, 4 * 365.25, closing_ms or 6.5)
        assert {frozenset(group.members.tolist()) for group in network.open_clusters(day)} == expected_open
        last_closed = network.last_closed and frozenset(network.last_closed.members.tolist())
        assert last_closed == max(expected_closed, key=max, default=None)


@given(SEEDS, st.sampled_from([[30, 31.5, 100, 101.5], [-1, 1, 179, 181], [88, 90, 0, 360]]))
def test_aftershock_removal_agrees_with_a_walk_through_time(seed, box):
    events = scatter(seed, box, min_ms=4.5)
    (days, km), apart, kept = gardner_knopoff_windows(events.ms), haversine_km(events), []
    for new in range(len(events)):
        near = (old for old in kept if events.day[new] - events.day[old] <= days[old] and apart[old, new] <= km[old])
        if not any(events.ms[old] >= events.ms[new] for old in near):
            kept.append(new)
    assert list(decluster(events).event_id) == list(events.event_id[kept])


@given(SEEDS, st.sampled_from([5, 300, 9000, 30_000]))
def test_near_pairs_agree_with_comparing_all(seed, km):
    events = scatter(seed, [-90, 90, -180, 180] if km > 5 else [0, 0.2, 179.9, 180.1], per_year=4)
    later = events.day - events.day[:, None]
    expected = np.argwhere((later >= -100) & (later <= 900) & (haversine_km(events) <= km))
    assert sorted(zip(*near_pairs(events, events, (-100, 900), km), strict=True)) == [tuple(pair) for pair in expected]


@pytest.mark.parametrize(("threshold", "km"), [(0.2, 92), (0.3, 65), (0.34, 57)])
def test_events_this_near_link_however_many_years_apart(threshold, km):
    near, far = link_strength(np.full(2, 1e6), np.array([km, km + 1.0]), DEFAULTS)
    assert near >= threshold > far


def test_the_outline_of_a_square_degree_at_the_equator():
    outline = Outline.of(np.array([-0.5, -0.5, 0.5, 0.5, 0]), np.array([179.5, -179.5, 179.5, -179.5, 180]))
    assert (outline.area_km2, outline.length_km) == pytest.approx((111.195**2, 111.195 * 2**0.5), rel=0.001)


def test_with_the_released_settings_a_hull_is_under_alarm_until_any_main_shock_closes_it():
    quakes = [Quake(f"q{n}", datetime(2000 + n, 1, 1), 33 + n % 2 * 0.2, 104 + n * 0.1, 5) for n in range(5)]
    quakes += [Quake(f"far{n}", datetime(1990 + n, 1, 1), 30.2, 100.2 + 1.5 * n, 5) for n in range(5)]
    quakes += [Quake("main", datetime(2010, 1, 5), 33, 104.5, 7), Quake("after", datetime(2010, 1, 6), 33, 104.5, 6.6)]
    method = forecasters(catalog_of(quakes), settings_with(SMALL, only("cluster", main_shock_ms=6.5, margin_km=50)))[0]
    times = (datetime(2004, 1, 1), datetime(2010, 1, 1), datetime(2010, 1, 11))
    before, during, after = (method.forecast(start) for start in times)
    assert [each.verdict for each in (before, during, after)] == ["quiet", "alarm", "quiet"]
    assert during.alarm_cells[during.grid.cells_of(method.targets)].tolist() == [True]
    (cluster,) = during.detail["clusters"]
    assert (cluster["duration_years"], cluster["ms"][0]) == pytest.approx((10, 1.77 + 5.34))
    assert cluster["outside_fitted_range"] == [False, True, True]
    assert (after.detail["last_closed"]["members"], after.detail["last_closed"]["main_shock"]["event_id"]) == (
        6,
        "main",
    )


def test_the_limits_of_a_link_solve_the_papers_second_equation():
    # By hand at lambda 0.34: ln(0.8 / 0.14) / 0.015 = 116.2 km; and at 80 km, ln(0.2 / 0.09904) / 0.0005 = 1405 days.
    assert longest_link_km(0, 0.34, DEFAULTS) == pytest.approx(116.2, abs=0.05)
    near, middle, far = longest_link_days(np.array([57.0, 80, 117]), 0.34, DEFAULTS)
    assert (near, middle) == (np.inf, pytest.approx(1405, abs=1)) and far < 0
    assert longest_link_km(0, 0.2, DEFAULTS) == np.inf


def cluster_method(quakes, link_strength=0.34, **block):
    region = {"name": "home", "area": "study_area", "link_strength": link_strength} | block.pop("region", {})
    settings = settings_with(SMALL, only("cluster", **{"regions": [region], "margin_km": None} | block))
    return forecasters(catalog_of(quakes), settings)[0]


def square(first_year=2000, longitude=104.0, latitude=33.0):
    """Five members, one each 1 January: the corners and the centre of a square of 0.4 degrees."""
    offsets = [(0, 0), (0.4, 0), (0.4, 0.4), (0, 0.4), (0.2, 0.2)]
    return [
        Quake(f"q{longitude}-{first_year + n}", datetime(first_year + n, 1, 1), latitude + north, longitude + east, 5)
        for n, (north, east) in enumerate(offsets)
    ]


@pytest.mark.parametrize("threshold", [0.15, 0.2, 0.34])
@pytest.mark.parametrize("seed", [1, 2])
def test_the_danger_area_is_where_a_main_shock_would_be_linked_to_an_open_cluster(seed, threshold):
    quakes = poisson_quakes(np.random.default_rng(seed), "q", [31, 35, 101, 107], 3, 4.8, (2000, 2010))
    method = cluster_method([quake for quake in quakes if quake.magnitude < 6.5], threshold)
    forecast = method.forecast(datetime(2010, 1, 1))
    clusters, _ = brute_force_clusters(method.events, to_day(forecast.window_start), threshold, 9999, 9)
    members = method.events[np.array(sorted(set().union(*clusters)), int)]
    grid = forecast.grid
    km = distance_km(grid.latitude[:, None], grid.longitude[:, None], members.latitude, members.longitude)
    strength = 0.2 * np.exp(-0.0005 * (to_day(datetime(2010, 1, 11)) - members.day)) + 0.8 * np.exp(-0.015 * km)
    assert forecast.alarm_cells.tolist() == (strength >= threshold).any(axis=1).tolist()
    assert forecast.verdict == ("alarm" if clusters else "quiet")


@pytest.mark.parametrize(("ms", "members_after"), [(7.6, [6]), (7.7, [])])
def test_only_a_great_main_shock_ends_its_cluster(ms, members_after):
    method = cluster_method([*square(), Quake("main", datetime(2010, 1, 5), 33, 104.5, ms)])
    detail = method.forecast(datetime(2010, 1, 11)).detail
    assert [cluster["members"] for cluster in detail["clusters"]] == members_after
    assert detail["last_closed"]["main_shock"] == {"event_id": "main", "date": "2010-01-05", "ms": ms}


def test_a_target_is_checked_against_what_its_own_cluster_said_before_it():
    quakes = [*square(1990, longitude=101), *square(2000)]
    quakes += [Quake("main", datetime(2010, 1, 5), 33, 104.8, 7), Quake("lone", datetime(2010, 1, 6), 30.5, 107.5, 7)]
    method = cluster_method(quakes)
    checks = [method.forecast(datetime(2010, 1, day)).detail["magnitude_checks"] for day in (21, 11, 1)]
    # By hand: the square is 44.5 km by 37.2 km, so L = 58.0 km and S = 1655 km2. T is ten years.
    expected = {"duration": 1.77 + 5.34, "length": 2.11 * 1.7634 + 1.76, "area": 1.13 * 3.2188 + 1.81}
    assert checks == [[], [{"event_id": "main", "estimates": pytest.approx(expected, abs=0.006)}], []]


def test_a_cluster_older_than_the_look_back_gives_no_magnitude_from_its_duration():
    ancestor = Quake("ancestor", datetime(1970, 1, 1), 33, 104, 5)
    unrelated = Quake("unrelated", datetime(1970, 1, 1), 31, 101, 5)
    (cut_off,), (complete,) = (
        cluster_method([first, *square()]).forecast(datetime(2010, 1, 1)).detail["clusters"]
        for first in (ancestor, unrelated)
    )
    assert (cut_off["duration_cut_off"], cut_off["ms"][0]) == (True, None)
    assert (complete["duration_cut_off"], complete["ms"][0]) == (False, 7.11)
    assert cut_off["ms"][1:] == complete["ms"][1:]


def test_a_region_can_keep_its_targets_and_alarms_inside_the_study_area_and_still_count_members_outside():
    quakes = [*square(longitude=108.1), Quake("abroad", datetime(2011, 1, 5), 33, 108.6, 7)]
    quakes += [Quake("home", datetime(2020, 1, 5), 33, 107.9, 7)]
    region = {"area": [[30, 36, 100, 112]]}
    whole, inside = (cluster_method(quakes, region=region | {"only_study_area": only}) for only in (False, True))
    assert (list(whole.targets.event_id), list(inside.targets.event_id)) == (["abroad", "home"], ["home"])
    forecast = inside.forecast(datetime(2011, 1, 11))
    assert set(forecast.grid.longitude[forecast.alarm_cells]) == {107.75}
    assert forecast.detail["magnitude_checks"] == [] and whole.target_rule != inside.target_rule
    with pytest.raises(QuakecastError, match="no cell inside the study area"):
        cluster_method(quakes, region={"area": [[0, 5, 0, 5]], "only_study_area": True}).targets  # noqa: B018


def test_before_its_history_starts_the_method_says_that_it_has_too_little_data():
    method = cluster_method([*square(1990), *square(2000)], history_start="2000-01-01")
    detail = method.forecast(datetime(1999, 1, 1)).detail
    assert detail == {"too_little_data": "0 past earthquakes; a cluster needs 5", "not_running": True}
    assert method.forecast(datetime(2004, 1, 11)).detail["clusters"][0]["since"] == "2000-01-01"


def test_memory_stays_linear_when_everything_links_to_everything():
    def peak_bytes(count):
        start = datetime(2000, 1, 1)
        events = catalog_of(Quake(f"q{n}", start + timedelta(n), magnitude=5) for n in range(count))
        tracemalloc.start()
        (cluster,) = Network(events, 0.34, DEFAULTS).open_clusters(to_day(start) + count)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert len(cluster.members) == count
        return peak

    assert peak_bytes(2000) < 6 * peak_bytes(500)


def test_the_layer_state_is_an_alarm_in_just_the_danger_area_in_any_order_of_asking():
    method = cluster_method(square())
    later, earlier = (method.forecast(datetime(year, 1, 11)) for year in (2020, 2004))
    assert 0 < later.alarm_cells.sum() < earlier.alarm_cells.sum()  # the links weaken with time
    for asked in (method, cluster_method(square())):
        for forecast in (later, earlier):
            states = [STATES[state] for state in asked.states(forecast.window_start, forecast.grid)]
            assert states == ["alarm" if cell else "quiet" for cell in forecast.alarm_cells]
