"""The worst defect that this product can have: a forecast that saw past its window's start."""

from dataclasses import fields
from datetime import datetime, timedelta
from functools import cache

import numpy as np
import pytest

from quakecast.domain.dekads import to_day
from quakecast.domain.events import Catalog
from quakecast.jobs.issue.setup import Setup
from quakecast.methods import forecasters
from support.worlds import SMALL, bundled_catalog, catalog_of, settings_with, small_quakes

REAL = {"methods": {"gain": {"learn_from_year": 2005, "faults": {"known_from": "2005-01-01"}}}}


def fingerprint(forecast):
    arrays = [forecast.alarm_cells, forecast.rates, *forecast.layers.values()]
    plain = (forecast.window_start, forecast.window_end, forecast.verdict, forecast.probability, forecast.value)
    return plain, forecast.detail, [None if array is None else array.tobytes() for array in arrays]


def replay(catalog, settings, first, last):
    return {
        (method.name, start): fingerprint(method.forecast(start))
        for method in forecasters(catalog, settings, Setup.read(settings).maps)
        for start in method.starts(first, last)
    }


@cache
def true_replay(first, last):
    return replay(bundled_catalog(), settings_with(REAL), first, last)


def with_another_future(catalog, cut):
    """Half of the later events go, the rest grow, and copies of past ones strike from the very instant of the cut."""
    random, past = np.random.default_rng(0), catalog.before(cut)
    later = catalog.since(cut)
    later, copies = later[random.random(len(later)) < 0.5], past.at_least(6)[-60:]
    columns = {
        f.name: np.concatenate([getattr(part, f.name) for part in (past, later, copies)]) for f in fields(Catalog)
    }
    columns["ms"][len(past) :] += 0.9
    columns["day"][-len(copies) :] = to_day(cut) + np.arange(len(copies)) // 6
    columns["event_id"][-len(copies) :] += "copy"
    return Catalog(**columns)[np.argsort(columns["day"], kind="stable")]


@pytest.mark.parametrize("cut", [datetime(2007, 1, 1), datetime(2008, 5, 11)])
def test_later_events_change_no_earlier_forecast_on_the_real_catalogue(cut):
    settings, first, last = settings_with(REAL), datetime(2006, 11, 1), datetime(2010, 1, 1)
    true, other = true_replay(first, last), replay(with_another_future(bundled_catalog(), cut), settings, first, last)
    changed = {key for key in true if true[key] != other[key]}
    assert not {key for key in changed if key[1] <= cut}
    # The other future does reach every method, once it is past.
    assert {name.partition(":")[0] for name, _ in changed} == {name.partition(":")[0] for name, _ in true}


@pytest.mark.parametrize("schedule", [None, 7])
@pytest.mark.parametrize("cut", [datetime(2018, 1, 1), datetime(2018, 1, 2), datetime(2018, 8, 21)])
def test_later_events_change_no_earlier_forecast_on_any_schedule(cut, schedule):
    settings, catalog = settings_with(SMALL, {"schedule": {"every_days": schedule}}), catalog_of(small_quakes())
    span = datetime(2017, 1, 1), cut
    assert replay(catalog, settings, *span) == replay(with_another_future(catalog, cut), settings, *span)


@pytest.mark.parametrize(
    ("catalog", "layer", "first", "last"),
    [
        (lambda: catalog_of(small_quakes()), SMALL, datetime(2018, 12, 1), datetime(2019, 2, 1)),
        (bundled_catalog, REAL, datetime(2009, 12, 21), datetime(2010, 1, 11)),
    ],
    ids=["made up", "real"],
)
def test_a_replay_equals_the_same_dekads_issued_one_by_one(catalog, layer, first, last):
    """One by one, each from a catalogue that ends where its window opens."""
    settings, catalog = settings_with(layer), catalog()
    together = replay(catalog, settings, first - timedelta(400), last)
    for start in sorted({start for _, start in together if start >= first}):
        alone = replay(catalog.before(start), settings, start, start)
        assert alone == {key: value for key, value in together.items() if key[1] == start}
