"""The flags of `events`, and `events_as_of` when two histories are attached."""

from dataclasses import replace
from datetime import timedelta

import duckdb
import numpy as np
import pytest

from quakecast.catalog.flags import event_flags
from quakecast.domain.configuration.load import load_settings
from quakecast.domain.geometry import distance_km
from support.catalogue import MAIN, OTHER, WHEN, later
from support.site import Site
from support.worlds import TODAY, Quake, bundled_catalog, comcat_csv

DAY_S = 86_400


def first_shocks(catalogue):
    return [name for (name,) in catalogue.rows("SELECT event_id FROM events WHERE first_shock ORDER BY time")]


def test_the_zone_and_the_study_area_follow_the_settings_without_new_versions(catalogue):
    harbin = Quake("harbin", WHEN + timedelta(1), 45.8, 126.5)
    tokyo = Quake("tokyo", WHEN + timedelta(2), 35.7, 139.7)
    catalogue.poll([MAIN, harbin, tokyo])
    flags = "SELECT zone, in_study_area FROM events ORDER BY time"
    assert catalogue.rows(flags) == [("IV", True), (None, True), (None, False)]
    catalogue.configure(zones=[{"name": "north", "area": [[40, 50, 120, 130]]}])
    assert catalogue.rows(flags) == [(None, True), ("north", True), (None, False)]
    assert len(catalogue.rows("FROM event_versions")) == 3
    assert catalogue.rows("FROM events_as_of('2030-01-01') ORDER BY ALL") == catalogue.rows("FROM events ORDER BY ALL")


def test_first_shocks_follow_changes_to_the_earthquakes_before_them(catalogue):
    foreshock = later(MAIN, -DAY_S, id="fore", magnitude=5.0)
    day_89 = later(MAIN, 89 * DAY_S, id="day 89", magnitude=4.5)
    day_178 = later(MAIN, 178 * DAY_S, id="day 178", magnitude=4.4)
    far = later(MAIN, DAY_S, id="far", latitude=32.4, magnitude=4.5)  # 156 km
    catalogue.poll([foreshock, MAIN, far, day_89, day_178])
    assert first_shocks(catalogue) == ["fore", "us1", "far"]
    catalogue.poll([replace(foreshock, magnitude=6.0)])
    assert first_shocks(catalogue) == ["fore", "far"]
    catalogue.poll([later(MAIN, -900 * DAY_S), replace(foreshock, deleted=True)])
    assert first_shocks(catalogue) == ["us1", "far", "day 89"]


def test_first_shocks_of_2008_agree_with_a_comparison_of_all_pairs(monkeypatch):
    monkeypatch.setattr("quakecast.catalog.flags._BLOCK_EVENTS", 500)  # so that sequences cross the seams
    events = bundled_catalog()
    events = events[events.year == 2008]
    expected = []
    for n in range(len(events)):
        is_near = distance_km(events.latitude[n], events.longitude[n], events.latitude[:n], events.longitude[:n]) <= 150
        is_large = events.ms[:n] >= min(events.ms[n], 6.0)
        expected.append(not np.any(is_near & is_large & (events.day[n] - events.day[:n] <= 90)))
    assert event_flags(events, load_settings())["first_shock"].tolist() == expected


def test_with_two_histories_attached_events_as_of_never_answers_from_the_other(tmp_path):
    with duckdb.connect() as db:
        for name, quake in (("a", MAIN), ("b", OTHER)):
            site = Site(tmp_path / name, {"sources": [], "catalog": {"bundled": False}}, now=TODAY)
            site.ok("import", comcat_csv(tmp_path / "quakes.csv", [quake]))
            db.execute(f"ATTACH '{site.data / 'history.duckdb'}' AS {name} (READ_ONLY)")

        def ids(source):
            return [name for (name,) in db.execute(f"SELECT event_id FROM {source}").fetchall()]

        db.execute("USE b")
        assert ids("b.events_as_of('2027-01-01')") == ["us2"]
        with pytest.raises(duckdb.Error, match="Run USE on its own history first"):
            ids("a.events_as_of('2027-01-01')")
        then = "known_at <= '2027-01-01' AND (known_until IS NULL OR '2027-01-01' < known_until) AND NOT deleted"
        assert ids("a.events") == ids(f"a.event_versions WHERE {then}") == ["us1"]
