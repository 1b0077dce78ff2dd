"""An import that may have done harm is stored, and says so."""

import os
import re
from dataclasses import replace
from datetime import timedelta

import pytest
import yaml

from quakecast.domain.errors import QuakecastError
from quakecast.jobs.admin import warnings
from quakecast.jobs.context import Context
from quakecast.jobs.ingest.folders import ingest_folder
from support.catalogue import MAIN, OTHER, later
from support.forms import CASES
from support.worlds import comcat_csv, plain_csv

SERIES = [later(MAIN, day * 86_400, id=f"s{day}", magnitude=5.0, magnitude_type="ms") for day in range(20)]


def test_many_lost_rows_or_most_of_the_large_ones_are_a_warning_but_repeats_are_not(catalogue):
    assert catalogue.add([*SERIES, *SERIES, replace(OTHER, magnitude=4, latitude=95)]).warnings == {}
    (many,) = catalogue.add([*SERIES[:4], replace(OTHER, magnitude=4, latitude=95)]).warnings.values()
    assert "1 of its 5 rows were skipped (most often: latitude 95 is impossible)" in many
    (large,) = catalogue.add([*SERIES, replace(OTHER, latitude=95)]).warnings.values()
    assert "with 1 of its 1 earthquakes of M≥5.5" in large


def test_a_lowered_or_removed_target_is_named(catalogue):
    catalogue.add([MAIN, OTHER])
    revised = [replace(MAIN, magnitude=4.9, updated=catalogue.now), replace(OTHER, type="explosion")]
    (warning,) = catalogue.add(revised, allow_removals=True).warnings.values()
    assert "us2 of 2008-05-15 from Ms 6 to none; us1 of 2008-05-12 from Ms 7.9 to 4.9" in warning


def test_a_steady_difference_is_given_with_the_setting_that_ends_it(catalogue):
    catalogue.add(SERIES)
    local = [replace(quake, magnitude=5.5, magnitude_type="ML") for quake in SERIES]
    imported = catalogue.add([*local, later(MAIN, -9e5, id="new", magnitude=5.2, magnitude_type="Ml")], "net")
    (warning,) = imported.warnings.values()
    assert "0.50 above that of the 20 known earthquakes" in warning
    catalogue.configure(**yaml.safe_load(re.search("magnitudes: {.*", warning)[0]))
    assert catalogue.rows("SELECT magnitude, ms FROM events WHERE source = 'net'") == [(5.2, 4.7)]
    catalogue.withdraw(imported.batch_id)
    assert catalogue.add(local, "net").warnings == {}


def test_times_marked_as_utc_take_the_users_offset_only_if_known_earthquakes_confirm_it(catalogue):
    file = CASES / "beijing_time_marked_z.csv"
    unconfirmed = catalogue.add_file(file, "a", utc_offset_hours=8)
    assert "6 of its times state their own zone" in unconfirmed.warnings["--utc-offset"]
    catalogue.withdraw(unconfirmed.batch_id)

    catalogue.add_file(CASES / "edition_one.eqt")
    for options in ({}, {"utc_offset_hours": 7}):
        with pytest.raises(QuakecastError, match="8 hours later"):
            catalogue.add_file(file, "a", **options)
    confirmed = catalogue.add_file(file, "a", utc_offset_hours=8)
    assert (confirmed.counts["matched"], confirmed.warnings) == (6, {})
    assert catalogue.rows("SELECT time::VARCHAR FROM reports WHERE source = 'a' AND magnitude = 8") == [
        ("2008-05-12 06:28:04",)
    ]


def test_a_mark_in_the_place_removes_a_known_earthquake_unasked_and_says_so(catalogue):
    catalogue.add([MAIN], "a", write=plain_csv)
    (warning,) = catalogue.add([replace(MAIN, place="某地(疑爆)")], "cenc").warnings.values()
    assert catalogue.events == [] and "to none" in warning


def test_the_operators_hear_of_a_dropped_files_warnings_for_a_week_or_until_it_is_withdrawn(catalogue, tmp_path):
    (tmp_path / "inbox").mkdir()
    catalogue.configure(sources=[{"name": "drop", "kind": "folder", "path": str(tmp_path / "inbox")}])
    os.utime(comcat_csv(tmp_path / "inbox" / "a.csv", [MAIN, replace(OTHER, latitude=95)]), (0, 0))
    store, settings, now = catalogue.store, catalogue.settings, catalogue.now
    ingest_folder(store, Context(settings, lambda: now), settings.sources[0])

    (warning,) = warnings.of_catalogue(store, settings, now).values()
    assert catalogue.magnitudes == [7.9] and "1 of its 2 rows were skipped" in warning
    assert warning in (tmp_path / "inbox" / "imported" / "a.csv.reason.txt").read_text()
    assert warnings.of_catalogue(store, settings, now + timedelta(8)) == {}
    catalogue.withdraw(int(re.search(r"batch (\d+)", warning)[1]))
    assert warnings.of_catalogue(store, settings, now) == {}


def test_a_warning_refuses_the_files_only_with_strict(empty, tmp_path):
    file = comcat_csv(tmp_path / "a.csv", [MAIN, replace(OTHER, latitude=95)])
    assert "Nothing was imported" in empty.fails("import", file, "--strict")
    printed = empty.ok("import", file)
    assert "1 added" in printed and "WARNING: 1 of its 2 rows were skipped" in printed
