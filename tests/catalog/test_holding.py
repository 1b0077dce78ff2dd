"""Reports that are held out of `events`, who is told, and how a hold is settled."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from quakecast.jobs.admin import warnings
from support.catalogue import MAIN, OTHER, USGS, WHEN, later
from support.worlds import Quake, plain_csv

ISC = {"name": "isc", "kind": "fdsn", "url": USGS["url"]}
PHANTOM = Quake("phantom", datetime(2025, 9, 18, 19, 8, 9), 50.3, 160.9, 8.22, "Mw")


def held(catalogue):
    return catalogue.rows("SELECT source_id, reason FROM held_reports ORDER BY 1")


def told(catalogue):
    return list(warnings.of_catalogue(catalogue.store, catalogue.settings, catalogue.now).values())


def test_what_is_impossible_depends_on_the_place_and_no_earthquake_that_happened_is(catalogue):
    quakes = [
        Quake("valdivia", datetime(1960, 5, 22, 19, 11, 20), -38.1, -73.4, 9.6),
        Quake("chayu", datetime(1950, 8, 15, 14, 9, 34), 28.4, 96.7, 8.7),
        Quake("tohoku", datetime(2011, 3, 11, 5, 46, 24), 38.3, 142.4, 9.1),
        later(MAIN, 0, id="sichuan", magnitude=9.1),
        later(MAIN, 9e5, id="chile", latitude=-30, longitude=-72, magnitude=9.9),
    ]
    catalogue.poll(quakes)
    assert catalogue.events == [("chayu", 8.7), ("valdivia", 9.6), ("tohoku", 9.1)]
    chile, sichuan = told(catalogue)
    assert "no magnitude above 9.6" in chile
    assert "mww 9.1 of 2008-05-12 06:28 UTC" in sichuan and 'add "sichuan" to the setting catalog.accept' in sichuan

    catalogue.configure(catalog={"accept": ["sichuan"], "reject": ["usgs:chile"]})
    assert ("sichuan", 9.1) in catalogue.events
    assert (held(catalogue), told(catalogue)) == ([("chile", "rejected")], [])


def test_an_earthquake_revised_to_an_impossible_size_keeps_its_last_possible_values(catalogue):
    for magnitude in (7.5, 7.9, 9.9, 9.8):
        catalogue.poll([replace(MAIN, magnitude=magnitude)])
    assert catalogue.rows("SELECT magnitude FROM event_versions ORDER BY batch_id") == [(7.5,), (7.9,)]
    assert "mww 9.8" in told(catalogue)[0]
    catalogue.configure(catalog={"reject": ["us1"]})
    assert (catalogue.magnitudes, told(catalogue)) == ([7.9], [])
    catalogue.configure(catalog={"reject": []})
    catalogue.poll([replace(MAIN, magnitude=8.0)])
    assert (catalogue.magnitudes, held(catalogue)) == ([8.0], [])


def test_another_source_stands_in_for_an_impossible_report_and_a_deletion_ends_the_hold(catalogue):
    catalogue.poll([replace(MAIN, magnitude=9.9), replace(OTHER, magnitude=9.9)])
    catalogue.cover(catalogue.now)
    assert catalogue.poll([later(MAIN, 2, id="cenc1", magnitude=7.0)], "cenc") == {"matched": 1}
    catalogue.poll([replace(OTHER, deleted=True)])
    assert (catalogue.events, held(catalogue)) == ([("us1", 7.0)], [("us1", "impossible_magnitude")])


def test_a_lower_ranked_sources_great_earthquake_stands_until_comcat_has_had_time_to_report_it(catalogue):
    catalogue.configure(sources=[USGS, ISC])
    moderate = later(PHANTOM, -9e5, id="moderate", magnitude=6.4)
    early = replace(PHANTOM, id="early", time=datetime(1975, 6, 1, 1, 2, 3))
    catalogue.poll([early, moderate, PHANTOM], "isc")
    catalogue.cover(PHANTOM.time + timedelta(hours=2))
    assert catalogue.magnitudes == [8.22, 6.4, 8.22]

    catalogue.cover(PHANTOM.time + timedelta(hours=4))
    assert (catalogue.magnitudes, held(catalogue)) == ([8.22, 6.4], [("phantom", "unconfirmed")])
    assert "usgs is complete at that size and time, and lacks it" in told(catalogue)[0]
    batches = catalogue.rows("FROM batches")
    catalogue.cover(PHANTOM.time + timedelta(hours=9))
    assert catalogue.rows("FROM batches") == batches

    catalogue.poll([later(PHANTOM, 3, id="us-late", magnitude=8.0)])
    assert (catalogue.magnitudes, held(catalogue)) == ([8.22, 6.4, 8.0], [])
    catalogue.poll([replace(PHANTOM, id="us-late", deleted=True)])
    assert held(catalogue) == [("phantom", "unconfirmed")]


@pytest.mark.parametrize(
    ("values", "is_held"),
    [
        ({"sources": [USGS, ISC], "catalog": {"accept": ["phantom"]}}, False),
        ({"sources": [ISC, USGS]}, False),
        ({"sources": [ISC | {"only_study_area": True}, USGS]}, True),
        ({"sources": [USGS]}, True),
    ],
    ids=["accepted", "ranked higher", "ranked higher elsewhere", "not listed"],
)
def test_only_a_lower_ranked_addition_that_is_not_accepted_is_held(catalogue, values, is_held):
    catalogue.cover(catalogue.now)
    catalogue.poll([PHANTOM], "isc")
    catalogue.configure(**values)
    assert catalogue.magnitudes == ([] if is_held else [8.22])


def test_a_feed_that_is_not_comcat_is_not_taken_as_complete(catalogue):
    catalogue.configure(sources=[ISC, USGS])
    catalogue.cover(catalogue.now, "isc")
    catalogue.poll([MAIN])
    assert catalogue.magnitudes == [7.9]


def test_a_source_limited_to_revising_adds_nothing_but_its_great_earthquake_is_not_hidden_in_silence(catalogue):
    catalogue.configure(sources=[ISC | {"only_revises": True}, USGS])
    catalogue.poll([replace(MAIN, id="main", magnitude=8.0), replace(OTHER, id="other"), PHANTOM], "isc")
    assert catalogue.events == [] and len(told(catalogue)) == 2
    catalogue.poll([MAIN])
    assert catalogue.events == [("main", 8.0)] and len(told(catalogue)) == 1
    catalogue.cover(catalogue.now)
    assert (held(catalogue), told(catalogue)) == ([("other", "only_revises"), ("phantom", "only_revises")], [])


def bureau(**years):
    return {"name": "bureau", "kind": "file", "complete_for": [{"min_ms": 5.0, "from_year": 2000} | years]}


def test_where_a_source_is_declared_complete_no_other_adds_a_target(catalogue):
    def on(day, name, magnitude, **changes):
        return replace(MAIN, id=name, time=WHEN + timedelta(day), magnitude=magnitude, **changes)

    smaller = on(1, "smaller", 5.2)
    lacked = [on(2, "lacked", 5.0), on(3, "lacked-large", 6.6)]
    elsewhere = [on(-4000, "before", 6), on(4, "small", 4.9), on(5, "japan", 6, longitude=140), on(300, "after", 6)]
    catalogue.poll([MAIN, smaller, *lacked, *elsewhere])
    catalogue.configure(sources=[USGS, bureau(to_year=2008)])
    assert len(catalogue.events) == 8  # the declaration waits for the source's first report

    imported = catalogue.add([replace(MAIN, magnitude=8.0), replace(smaller, magnitude=4.8)], "bureau", plain_csv)
    expected = [("before", 6), ("us1", 8.0), ("smaller", 4.8), ("small", 4.9), ("japan", 6), ("after", 6)]
    assert catalogue.events == expected
    assert [report.source_id for report in imported.held] == ["lacked-large", "lacked"]
    assert ["bureau is declared complete there" in message for message in told(catalogue)] == [True]
    catalogue.withdraw(imported.batch_id)
    assert (len(catalogue.events), held(catalogue)) == (8, [])


@pytest.mark.parametrize("years", [{}, {"to_year": 2026}])
def test_a_declaration_hides_nothing_that_its_source_has_not_reached(catalogue, years):
    catalogue.configure(sources=[bureau(**years), USGS])
    march, april, may = (replace(MAIN, id=f"m{month}", time=datetime(2026, month, 1, 2, 3, 4)) for month in (3, 4, 5))
    catalogue.add([march], "bureau")
    catalogue.poll([april])
    assert held(catalogue) == []
    catalogue.add([may], "bureau")
    assert held(catalogue) == [("m4", "declared_complete")]
