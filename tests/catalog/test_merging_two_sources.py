"""Which reports of different sources are one earthquake, and whose values it takes."""

from dataclasses import asdict, replace
from datetime import datetime, timedelta

import pandas as pd
import pytest

from quakecast.catalog.matching import match
from quakecast.domain.configuration.load import load_settings
from quakecast.domain.reports import report_table
from support.catalogue import MAIN, OTHER, USGS, WHEN, later
from support.worlds import Quake, plain_csv

MATCHING = load_settings().matching
MIDNIGHT = datetime(2008, 5, 12)
SMALL = replace(MAIN, magnitude=4.5)


def at(time, **changes):
    return replace(MAIN, time=time, **changes)


def table(quakes):
    return report_table(pd.DataFrame(map(asdict, quakes)).drop(columns="aliases"))


def matched(new, known):
    groups = pd.Series(range(len(known)))
    return match(table(new), table(known), groups, MATCHING.across_sources, MATCHING.dates_only).tolist()


PAIRS = {
    "Huaxian by the Julian calendar": (at(datetime(1556, 2, 2)), at(datetime(1556, 1, 23), latitude=31.5), True),
    "Hongdong by the Julian calendar": (at(datetime(1303, 9, 25)), at(datetime(1303, 9, 17), latitude=31.5), True),
    "five days, by no calendar": (at(datetime(1556, 2, 2)), at(datetime(1556, 1, 28)), False),
    "ten days, after the Julian calendar": (at(datetime(1668, 7, 25)), at(datetime(1668, 7, 15)), False),
    "an old time and epicentre": (
        at(datetime(1920, 12, 16, 12, 5, 53), magnitude=5.5),
        at(datetime(1920, 12, 16, 12, 6, 33), magnitude=5.5, latitude=32.8),
        True,
    ),
    "an old bare hour": (at(datetime(1902, 8, 22, 3)), at(datetime(1902, 8, 22, 3, 40, 2)), True),
    "the seconds lost": (later(SMALL, 54), later(SMALL, -1), True),
    "large, 195 km off": (MAIN, later(MAIN, 2, latitude=32.75), True),
    "small, 195 km off": (SMALL, later(SMALL, 2, latitude=32.75), False),
    "large, 450 km off": (MAIN, later(MAIN, 2, latitude=35.05), False),
    "large, 45 s off": (MAIN, later(MAIN, 45, magnitude=7.8), True),
    "small, 45 s off": (SMALL, later(SMALL, 45), False),
    "large, 200 s off": (MAIN, later(MAIN, 200), False),
    "an aftershock at 3 s": (MAIN, later(MAIN, 3, magnitude=5.5), False),
    "an aftershock at 45 s": (MAIN, later(MAIN, 45, magnitude=6.8), False),
    "a saturated mb": (MAIN, later(MAIN, 8, magnitude=6.0, magnitude_type="mb"), True),
    "the same size as Ms": (MAIN, later(MAIN, 8, magnitude=6.0, magnitude_type="Ms"), False),
    "a small mb": (MAIN, later(MAIN, 8, magnitude=5.5, magnitude_type="mb"), False),
    "a bare date": (SMALL, replace(SMALL, time=MIDNIGHT), True),
    "a bare date in Beijing": (SMALL, replace(SMALL, time=MIDNIGHT - timedelta(hours=8)), True),
    "the day after, small": (SMALL, replace(SMALL, time=MIDNIGHT + timedelta(1)), False),
    "a local date read as UTC, large": (at(WHEN.replace(hour=18)), at(MIDNIGHT + timedelta(1)), True),
    "two neighbouring dates": (at(MIDNIGHT), at(MIDNIGHT + timedelta(1)), False),
}


@pytest.mark.parametrize("name", PAIRS)
def test_the_tolerance_follows_age_size_and_precision_whichever_comes_first(name):
    one, other, is_same = PAIRS[name]
    assert matched([one], [other]) == matched([other], [one]) == [0 if is_same else -1]


def test_the_shocks_of_a_doublet_and_of_a_dated_sequence_each_find_their_own():
    doublet = [MAIN, later(MAIN, 4, magnitude=7.7)]
    assert matched([later(quake, 1, latitude=31.1) for quake in reversed(doublet)], doublet) == [1, 0]
    # Minxian, 2013: by size alone, CENC's aftershock is nearer to ComCat's main shock than CENC's main shock is.
    comcat = [replace(MAIN, magnitude=5.9), later(MAIN, 5000, magnitude=5.4)]
    assert matched([at(MIDNIGHT, magnitude=5.6), at(MIDNIGHT, magnitude=6.6)], comcat) == [1, 0]


def test_a_main_shock_takes_back_its_place_from_an_aftershock_that_was_reported_first(catalogue):
    catalogue.poll([MAIN])
    assert catalogue.poll([later(MAIN, 60, id="after", magnitude=7.3)], "centre") == {"matched": 1}
    assert catalogue.poll([later(MAIN, 1, id="main", magnitude=8.0)], "centre") == {"matched": 1}
    assert catalogue.events == [("us1", 7.9), ("after", 7.3)]
    assert catalogue.poll([later(MAIN, 30, id="third", magnitude=7.5)], "centre") == {"added": 1}


def test_a_preferred_bare_date_takes_the_time_of_another_report(catalogue, tmp_path):
    catalogue.configure(sources=[{"name": "old", "kind": "file"}, USGS])
    (tmp_path / "tokyo.csv").write_text("year,month,day,lat,lon,mag\n2008,5,12,31,103.4,8.0\n")
    catalogue.add_file(tmp_path / "tokyo.csv", "old", utc_offset_hours=9)
    assert catalogue.poll([MAIN]) == {"matched": 1}
    assert catalogue.rows("SELECT time, magnitude FROM events") == [(WHEN, 8.0)]


def test_a_local_catalogue_is_preferred_inside_the_study_area_only_whoever_else_is_listed(catalogue):
    catalogue.configure(magnitudes={"mw_offset": 0.2})
    abroad = Quake("us9", WHEN + timedelta(9), 35, 140, 6.8, "mww")
    catalogue.add([MAIN, abroad, later(MAIN, 2e6, id="us8", magnitude=6.8)])
    catalogue.add([replace(MAIN, magnitude=8.0), replace(abroad, magnitude=7.2)], "china", write=plain_csv)
    china = {"name": "china", "kind": "file", "only_study_area": True}
    for sources, expected in (([USGS, china], 8.1), ([china, USGS], 8.0), ([china], 8.0)):
        catalogue.configure(sources=sources)
        assert catalogue.rows("SELECT ms FROM events ORDER BY time") == [(expected,), (6.8,), (7.0,)]


@pytest.mark.parametrize("disowned", ["other event", "not existing"])
def test_a_solution_that_its_source_disowns_removes_and_doubles_nothing(catalogue, disowned):
    catalogue.configure(sources=[{"name": "geofon", "kind": "fdsn", "url": USGS["url"]}, USGS])
    catalogue.poll([MAIN, OTHER])
    duplicate = replace(MAIN, id="duplicate", type=disowned)
    alone = later(MAIN, 9e5, id="alone", type=disowned)
    second = replace(OTHER, id="second", magnitude=6.2)
    catalogue.poll([duplicate, later(MAIN, 3, id="first", magnitude=7.8), second, alone], "geofon")
    assert catalogue.events == [("us1", 7.8), ("us2", 6.2)]
    catalogue.poll([replace(second, type=disowned)], "geofon")
    assert catalogue.events == [("us1", 7.8), ("us2", 6.0)]
    catalogue.poll([replace(second, type="explosion")], "geofon")
    assert catalogue.events == [("us1", 7.8)]
