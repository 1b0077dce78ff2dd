"""The laws that every probability obeys, on random catalogues."""

import json
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from quakecast.domain.dekads import Schedule, to_day
from quakecast.domain.details.rate import Listing
from quakecast.domain.issued import DekadForecasts
from quakecast.domain.settings.areas import Place
from quakecast.methods import forecasters
from quakecast.methods.aftershock.forecaster import AftershockForecaster
from quakecast.methods.aftershock.sequences import Sequences
from quakecast.methods.gain import stored
from quakecast.methods.rate.lattice import Lattice
from quakecast.methods.rate.rate import Background, Rate, Zones
from quakecast.methods.rate.triggers import Knowledge, Triggers
from quakecast.methods.update import forecaster as update
from quakecast.methods.update.present import Present
from support.between import GRID, LIFELIKE, SETTINGS, START, map_of
from support.combined import echoing_quakes, in_force
from support.worlds import SMALL, Quake, catalog_of, poisson_quakes, settings_with, small_quakes

DAY, HOUR = timedelta(days=1), timedelta(hours=1)
ZONES, LATTICE = Zones(SETTINGS, GRID), Lattice(GRID)
SIZES = np.arange(4, 9.01, 0.25)
PLACES = [Place(name=name, latitude=33.1, longitude=east) for name, east in (("in", 102.2), ("rim", 108.3))]
seeds = pytest.mark.parametrize("seed", range(6))


def random_rate(seed):
    """A rough background, a year of earthquakes in and round the area, and a young sequence. Also its epicentre."""
    random = np.random.default_rng(seed)
    moment = START + random.uniform(0, 10) * DAY
    quakes = poisson_quakes(random, "q", [28, 38, 98, 110], 150, 3.6, (2019, 2021))
    time, place = moment - 10 ** random.uniform(-3, 1) * DAY, (random.uniform(32, 34), random.uniform(101.5, 102.5))
    quakes.append(Quake("main", time, *place, round(random.uniform(5, 8.5), 1)))
    for number in range(random.integers(30)):
        near = random.normal(place, 0.15)
        quakes.append(Quake(f"a{number}", time + (moment - time) * random.random(), *near, random.uniform(4, 5.5)))
    model = replace(LIFELIKE, p=random.uniform(0.8, 1.4), width_km=random.uniform(2, 30), taper=random.uniform(0, 0.4))
    layers = {name: random.lognormal(0, 1, len(GRID)) for name in ("smoothed", "episodes", "onset")}
    background, day = Background.of_layers(model, GRID, START, START + 10 * DAY, layers), to_day(moment)
    triggers = Triggers.of(catalog_of(quakes), SETTINGS)
    return Rate(background, triggers, day, Knowledge.at(day, SETTINGS.aftershocks)), place


def figures(sums, ms):
    return np.array([sums.probability(ms), sums.expected(ms), sums.usual_probability(ms), sums.usual_expected(ms)])


def never_falls(values, axis):
    return (np.diff(np.log(values), axis=axis) >= -1e-12).all()


@seeds
def test_the_parts_add_up_to_their_whole_and_none_is_likelier(seed):
    rate, _ = random_rate(seed)
    cells, zones = rate.in_cells(7), rate.in_zones(ZONES, [7])
    fine_grid, fine = rate.in_fine_cells(np.arange(len(GRID)), 7)
    cell_of_fine = GRID.locate(fine_grid.latitude, fine_grid.longitude)
    zone_of_cell = np.where(GRID.longitude < 104, 1, 2)
    for ms in (5, 6, 7.5):
        in_fine, in_cells, in_zones = figures(fine, ms), figures(cells, ms), figures(zones, ms)[:, 0]
        assert (in_fine <= in_cells[:, cell_of_fine]).all()
        assert (in_cells <= in_zones[:, zone_of_cell]).all()
        assert (in_zones <= in_zones[:, :1]).all()
        for count in (1, 3):
            assert np.bincount(cell_of_fine, in_fine[count]) == pytest.approx(in_cells[count])
            assert np.bincount(zone_of_cell, in_cells[count])[1:] == pytest.approx(in_zones[count, 1:])
            assert in_zones[count, 1:].sum() == pytest.approx(in_zones[count, 0])


@seeds
def test_a_circle_lies_between_the_cell_that_it_holds_and_the_zone_that_holds_it(seed):
    rate, place = random_rate(seed)
    circles = [LATTICE.circle(*place, 120, beyond_grid=True), LATTICE.circle(*place, 120), LATTICE.circle(*place, 2000)]
    (own_cell,) = GRID.locate(*np.array(place)[:, None])
    for ms in (5, 6, 7.5):
        aftershocks, circle, widest = figures(rate.in_circles(circles, [7]), ms)[:, 0].T
        area, west, _ = figures(rate.in_zones(ZONES, [7]), ms)[:, 0].T
        assert (figures(rate.in_cells(7), ms)[:, own_cell] < circle).all() and (circle < west).all()
        assert aftershocks == pytest.approx(circle)
        assert widest == pytest.approx(area)


@seeds
def test_a_longer_time_a_wider_circle_or_a_smaller_size_is_never_less_likely(seed):
    rate, place = random_rate(seed)
    centre = np.random.default_rng(seed).normal(place, 0.4)
    circles = [LATTICE.circle(*centre, km) for km in np.geomspace(5, 900, 50)]
    sums = rate.in_circles(circles, [0.001, 0.04, 1, 7, 10.9, 11, 11.1, 30, 91, 365, 3653, 5000])
    by_size_time_and_radius = figures(sums, SIZES[::-1, None, None])
    assert 0 <= by_size_time_and_radius[0].min() < by_size_time_and_radius[0].max() <= 1
    assert (by_size_time_and_radius[0] <= by_size_time_and_radius[1]).all()
    for axis in (1, 2, 3):
        assert never_falls(by_size_time_and_radius, axis), axis


@cache
def walked():
    """The combined forecast with every method as a layer, after five years of learning."""
    quakes = [each for each in small_quakes() if each.id.startswith(("east", "west"))] + echoing_quakes()
    quakes.append(Quake("main", datetime(2019, 6, 10, 20), 33.2, 102.1, 7.4))
    quakes += [Quake(f"a{n}", datetime(2019, 6, 10, 21, n), 33.3, 102.2, 5.2) for n in range(4)]
    settings = settings_with(SMALL, {"methods": {"gain": {"learn_from_year": 2014, "prior_events": 2}}})
    return next(each for each in forecasters(catalog_of(quakes), settings) if each.method == "gain")


def present_at(moment, forecast):
    """As the daemon builds it: from the stored forecast, and from the earthquakes so far."""
    method, dekad_map = walked(), map_of(replace(forecast, detail=json.loads(json.dumps(forecast.detail))))
    triggers = Triggers.of(method.catalog.before(moment), SETTINGS, since=forecast.window_start)
    listing = Listing(moment, moment - HOUR, moment - 72 * HOUR)
    rate = Rate(dekad_map.background, triggers, to_day(moment), Knowledge.of(listing))
    return Present(moment, rate, dekad_map, SETTINGS), listing


@pytest.mark.parametrize("start", [datetime(2019, 1, 1), datetime(2019, 6, 11), datetime(2019, 7, 21)])
def test_one_question_gets_one_answer_from_the_dekads_forecast_and_from_the_present(start):
    forecast = walked().forecast(start)
    (present, listing), days = present_at(start, forecast), (forecast.window_end - start).days
    issued = {(row["zone"], row["ms"]): row for row in forecast.detail["chances"]}
    for horizon, length in enumerate((days, 91, 365)):
        for zone in present.zone_probabilities(length):
            row = issued[zone.zone, zone.min_ms]
            assert zone.probability == pytest.approx(row["probability"][horizon], abs=1e-6)
            assert zone.usual_probability == pytest.approx(row["usual"][horizon], abs=1e-6)
            assert zone.dekad_probability == pytest.approx(zone.probability)
    assert np.array(present.expected_targets(days)) == pytest.approx(np.array([forecast.rates] * 2))
    updated = update.forecast(present, listing, forecast.window_end, [], "new")
    assert (updated.probability, updated.value) == pytest.approx((forecast.probability, forecast.value), abs=1e-6)

    rate_map = stored.rate_map(DekadForecasts([in_force(forecast)]))
    assert rate_map.probabilities == pytest.approx(present.rate.in_cells(days).probability(6))
    round_places = stored.round_places(in_force(forecast), walked().catalog, SETTINGS, PLACES, 100)
    assert [each.place for each in round_places] == PLACES
    for each in round_places:
        asked = [present.in_circle(each.place.latitude, each.place.longitude, 100, days, ms) for ms in each.ms]
        assert each.probability == pytest.approx([answer.probability for answer in asked])
        assert each.usual == pytest.approx([answer.usual_probability for answer in asked])


@pytest.mark.parametrize("hours", [0.3, 3.9, 4, 100])
def test_one_question_gets_one_answer_from_the_aftershock_table_and_from_the_present(hours):
    moment = datetime(2019, 6, 10, 20) + hours * HOUR
    present, listing = present_at(moment, walked().forecast(Schedule().current(moment)))
    sequences = Sequences(walked().catalog.before(moment), SETTINGS)
    (sequence,) = (each for each in sequences.open_at(moment) if each.main_shock.event_id == "main")
    table = AftershockForecaster(sequence, sequences.events, SETTINGS).forecast(
        sequence, moment, present.rate, listing, ""
    )
    for window in table.windows:
        for each in window.bins:
            answer = present.in_circle(33.2, 102.1, table.radius_km, window.days, each.min_ms + 0.1 * each.larger)
            assert (each.probability, each.expected) == pytest.approx((answer.probability, answer.expected))

    week = [each.probability for each in table.windows[1].bins[:3]]
    (place,) = present.near_places([Place(name="epicentre", latitude=33.2, longitude=102.1)], table.radius_km)
    assert place.probability == pytest.approx(week)
    west = [each.probability for each in present.outlook().zones if each.zone == "west"]
    assert (np.array(week) < west).all()
    assert present.fine_cells(33.2, 102.1, 50)[1].max() < week[1]


def test_without_a_new_earthquake_nothing_jumps_at_a_dekads_midnight():
    starts = Schedule().between(datetime(2019, 1, 1), datetime(2019, 12, 21))
    forecasts, held_back = [walked().forecast(start) for start in starts], []
    circles = [LATTICE.circle(33.2, 102.1, km) for km in (10, 100)]

    def probabilities(moment, forecast):
        rate = present_at(moment, forecast)[0].rate
        sums = rate.in_cells(7), rate.in_zones(ZONES, [1, 7, 30, 365]), rate.in_circles(circles, [1, 7, 30, 365])
        return np.concatenate([each.probability(ms).ravel() for each in sums for ms in (5, 6, 7)])

    for old, new in pairwise(forecasts):
        midnight = new.window_start
        assert probabilities(midnight, new) == pytest.approx(probabilities(midnight - HOUR / 3600, old), rel=0.05)
        held_back.append(np.abs(np.log(new.layers["onset"])).max())
    assert max(held_back) > 0.05  # a method did change its state, by enough to break the law
