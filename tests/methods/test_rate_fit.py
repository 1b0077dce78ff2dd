"""The yearly fit of the rate."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest

from quakecast.domain.dekads import from_day, to_day
from quakecast.methods.rate.fit import _BOUNDS, Pairs, Training, _Likelihood, fit, generic_model
from quakecast.methods.rate.lattice import Lattice
from quakecast.methods.rate.triggers import Triggers
from support.between import GRID, LIFELIKE, ROUND, SETTINGS
from support.worlds import Quake, catalog_of, poisson_quakes

DAY = timedelta(days=1)
FIRST, LAST = datetime(1990, 1, 1), datetime(2020, 1, 1)
AREA_KM2 = 6371**2 * np.radians(8) * (np.sin(np.radians(36)) - np.sin(np.radians(30)))
GENERIC = replace(generic_model(SETTINGS, 0.1, [5, 6, 7]), memory_days=100)
TRUTH = replace(ROUND, productivity=0.03, alpha=0.6, c_days=0.05, p=1.2, width_km=6, rupture_share=0.3, memory_days=100)


def training_on(quakes, model, first=FIRST):
    """The triggers and the training of a uniform background."""
    catalog = catalog_of(quakes).before(LAST)
    triggers, struck = Triggers.of(catalog, SETTINGS), GRID.select(catalog.at_least(5))
    pairs, inside = Pairs.of(triggers, model, struck), Lattice(GRID).shares_inside(model, triggers.events)
    return triggers, Training(to_day(first), to_day(LAST), 5, struck, np.full(len(struck), 1 / AREA_KM2), pairs, inside)


def simulated(seed):
    """A branching process of Ms>=5 by TRUTH, with 40 a year in the background. Its b is 0.9, and 1.2 for the rest."""
    random, truth = np.random.default_rng(seed), TRUTH
    quakes = poisson_quakes(random, "main", [30, 36, 100, 108], 40, 5, years=(1990, 2020))
    quakes = [replace(each, magnitude=5 + random.exponential(1 / 0.9 / np.log(10))) for each in quakes]
    ages = np.append(0, np.geomspace(1e-5, truth.memory_days, 2000))
    cumulative = ((ages + truth.c_days) ** (1 - truth.p) - truth.c_days ** (1 - truth.p)) / (1 - truth.p)
    for parent in quakes:  # the list grows as it is walked
        mean = truth.productivity * 10 ** (truth.alpha * (parent.magnitude - 5)) * cumulative[-1]
        d_km = np.hypot(truth.width_km, truth.rupture_share * min(10 ** (0.59 * parent.magnitude - 2.44), 300))
        for _ in range(random.poisson(mean)):
            time = from_day(to_day(parent.time) + np.interp(random.uniform(0, cumulative[-1]), cumulative, ages))
            within, angle = random.random(), random.uniform(0, 2 * np.pi)
            degrees = d_km * np.sqrt(within / (1 - within)) / 111.195
            north, east = degrees * np.sin(angle), degrees * np.cos(angle) / np.cos(np.radians(parent.latitude))
            ms = 5 + random.exponential(1 / 1.2 / np.log(10))
            quakes.append(Quake(f"child{len(quakes)}", time, parent.latitude + north, parent.longitude + east, ms))
    return quakes


def test_the_generic_productivity_is_that_of_the_settings_at_ms_4_5():
    assert GENERIC.productivity * 10 ** (GENERIC.alpha * (4.5 - 5)) == pytest.approx(0.005)


def test_the_likelihood_of_a_few_earthquakes_by_hand():
    """The small one is not seen to trigger for three days, and only the third large one comes later than that."""
    quakes = [
        Quake("parent", LAST - 10 * DAY, magnitude=7.2),
        Quake("small", LAST - 9.5 * DAY, magnitude=4),
        Quake("child, 2 km away", LAST - 9 * DAY, latitude=33 + 2 / 111.195, magnitude=5.5),
        Quake("third", LAST - 5 * DAY, magnitude=5.4),
        Quake("on the edge", LAST - 4 * DAY, longitude=108, magnitude=4.9),
    ]
    parent, small, child, third, edge = 0.01 * 10 ** np.array([2.2, -1, 0.5, 0.4, -0.1])
    background, peak = 0.1 / AREA_KM2, 1 / (np.pi * 2**2)
    rates = np.array([0, parent / 1.01 / 4, parent / 5.01 + small / 4.51 + child / 4.01 / 4]) * peak + background
    in_classes = 10.0 ** -np.array([2, 0.5, 0]) * (1 - 10**-0.5)
    decays = np.log([10.01 / 0.01, 9.51 / 3.01, 9.01 / 0.01, 5.01 / 0.01, 4.01 / 3.01])
    total = 0.1 * 10 + decays @ [parent, small, child, third, edge / 2]
    value, _, _ = _Likelihood(*training_on(quakes, ROUND, first=LAST - 10 * DAY), ROUND).at(ROUND)
    assert value == pytest.approx(np.log(rates * in_classes).sum() - total, abs=2e-3)


def test_the_gradient_that_the_fit_follows_is_that_of_the_likelihood():
    model, step = replace(LIFELIKE, memory_days=100), 1e-6
    likelihood = _Likelihood(*training_on(simulated(seed=1), model), model)
    for name, slope in zip(_BOUNDS, likelihood.at(model)[1], strict=True):
        moved = (replace(model, **{name: getattr(model, name) * np.exp(each)}) for each in (step, -step))
        above, below = (likelihood.at(each)[0] for each in moved)
        assert slope == pytest.approx((above - below) / (2 * step), rel=1e-3, abs=1e-2), name


def test_the_fit_finds_the_values_behind_a_simulated_catalogue():
    triggers, training = training_on(simulated(seed=2), GENERIC)
    found = fit(triggers, training, GENERIC, spread=1, before=None)
    assert found.daily_background * 365.25 == pytest.approx(40, rel=0.1)
    assert (found.productivity, found.width_km) == pytest.approx((0.03, 6), rel=0.15)
    assert (found.alpha, found.p, found.b, found.b_triggered) == pytest.approx((0.6, 1.2, 0.9, 1.2), abs=0.1)
    assert (found.c_days, found.rupture_share) == pytest.approx((0.05, 0.3), rel=0.35)
    # The sizes have no taper, and the sequences are all alike, so both fall from where they start.
    assert found.taper < GENERIC.taper and found.sequence_weight < GENERIC.sequence_weight / 2

    # The long-term means are those of the catalogue.
    struck = training.struck
    assert (found.daily_background + found.daily_triggered) * 10957 == pytest.approx(len(struck), rel=0.01)
    strengths = found.productivity * 10 ** (found.alpha * (struck.ms - 5))
    assert found.mean_productivity == pytest.approx(strengths.mean(), rel=0.08)

    # The fit of the next year, which starts from this one, stays where it is.
    again = fit(triggers, training, GENERIC, spread=1, before=found)
    for name in ("daily_background", "productivity", "alpha", "c_days", "p", "width_km", "b", "b_triggered"):
        assert getattr(again, name) == pytest.approx(getattr(found, name), rel=0.05), name


def test_where_nothing_is_triggered_the_fit_adds_next_to_nothing():
    quakes = poisson_quakes(np.random.default_rng(1), "q", [30, 36, 100, 108], 30, 5, years=(1990, 2020))
    found = fit(*training_on(quakes, GENERIC), GENERIC, spread=1, before=None)
    assert found.daily_triggered < 0.03 * found.daily_background
