"""Real files, read in place. They state no licence, and so are not part of the project."""

from collections import Counter
from functools import cache

import pandas as pd
import pytest

from quakecast.catalog.formats import ReadOptions, read_file
from quakecast.domain.errors import QuakecastError
from support.worlds import shared_file

UNZONED = "ceic_2012_2022_gbk.csv"


@cache
def real(name):
    return read_file(
        shared_file(name), ReadOptions(utc_offset_hours=8 if name in (UNZONED, "xichang_network.txt") else None)
    )


@pytest.mark.parametrize(
    ("name", "source", "rows", "skipped"),
    [
        ("comcat_m6_1900_2023.csv", "usgs", 13_927, 0),
        ("comcat_m5_2015_2025.csv", "usgs", 17_391, 0),
        ("comcat_1960s_exported_2016.csv", "usgs", 7_013, 0),
        ("comcat_one_event.geojson", "usgs", 1, 0),
        ("china_ms5.EQT", "eqt", 8_051, 28),
        ("ceic_2012_2022.xls", "cenc", 10_122, 0),
        (UNZONED, "table", 10_122, 0),
        ("isc_gem_supplement.csv", "isc-gem", 5_733, 4_865),
        ("fdsn_text_iris.txt", "fdsn", 4, 0),
        ("fdsn_text_isc.txt", "fdsn", 6, 0),
        ("isc_2019.isf", "isc", 7, 0),
        ("cenc_rapid_list.json", "cenc", 24, 0),
        ("cenc_relay.json", "cenc", 3, 0),
        ("xichang_network.txt", "table", 9_337, 0),
        ("quakeml_usgs.xml", "quakeml", 2, 0),
        ("quakeml_iris.xml", "quakeml", 2, 0),
        ("quakeml_emsc.xml", "quakeml", 3, 0),
    ],
)
def test_every_row_of_a_real_file_is_accounted_for(name, source, rows, skipped):
    reading = real(name)
    assert (reading.source, reading.rows, len(reading.skipped)) == (source, rows, skipped)


@pytest.mark.parametrize(
    ("name", "minute", "latitude", "longitude"),
    [
        ("comcat_m6_1900_2023.csv", "1920-12-16 12:05", 36.7, 105.2),  # Haiyuan
        ("china_ms5.EQT", "1920-12-16 12:05", 36.7, 105.2),
        ("china_ms5.EQT", "1556-02-01 16:00", 34.5, 109.7),  # Huaxian, at midnight in Beijing
        ("comcat_m6_1900_2023.csv", "1976-07-27 19:42", 39.6, 118.0),  # Tangshan
        ("china_ms5.EQT", "1976-07-27 19:42", 39.6, 118.0),
        ("china_ms5.EQT", "2008-05-12 06:28", 31.0, 103.4),  # Wenchuan
        ("ceic_2012_2022.xls", "2021-05-21 18:04", 34.6, 98.3),  # Maduo
        (UNZONED, "2021-05-21 18:04", 34.6, 98.3),
        ("comcat_m5_2015_2025.csv", "2025-01-07 01:05", 28.6, 87.4),  # Dingri
        ("quakeml_iris.xml", "2011-03-11 05:46", 38.3, 142.4),  # Tohoku
    ],
)
def test_a_known_earthquake_is_at_its_time_in_utc(name, minute, latitude, longitude):
    reports = real(name).reports
    (event,) = reports[reports.time.dt.floor("min") == pd.Timestamp(minute)].itertuples()
    assert (event.latitude, event.longitude) == pytest.approx((latitude, longitude), abs=0.5)
    assert event.magnitude >= 7


def test_the_chinese_catalogues_placeholders_are_skipped():
    reasons = Counter(skip.reason.split(":")[0] for skip in real("china_ms5.EQT").skipped)
    assert reasons == {"no date": 15, "no location": 9, "no magnitude": 4}


@pytest.mark.parametrize(("name", "count"), [("comcat_m6_1900_2023.csv", 70), ("comcat_1960s_exported_2016.csv", 642)])
def test_explosions_are_kept_and_marked(name, count):
    assert (real(name).reports.event_type != "earthquake").sum() == count


@pytest.mark.parametrize("name", ["ceic_2012_2022.xls", UNZONED])
def test_cencs_marks_in_the_place_give_the_type(name):
    assert (real(name).reports.event_type != "").sum() == 114


def test_a_networks_catalogue_reads_the_same_without_its_header_and_ids(tmp_path):
    lines = shared_file("xichang_network.txt").read_text().splitlines()[1:]
    (tmp_path / "bare").write_text("".join(" ".join(line.split()[1:]) + "\n" for line in lines))
    bare = read_file(tmp_path / "bare", ReadOptions(utc_offset_hours=8)).reports
    pd.testing.assert_frame_equal(bare.drop(columns="line"), real("xichang_network.txt").reports.drop(columns="line"))


def test_cencs_export_and_its_copy_from_a_spreadsheet_agree_to_the_minute():
    export, copy = real("ceic_2012_2022.xls").reports, real(UNZONED).reports
    columns = ["time", "latitude", "longitude", "depth_km", "magnitude", "place"]
    pd.testing.assert_frame_equal(export.assign(time=export.time.dt.floor("min"))[columns], copy[columns])


@pytest.mark.parametrize(("name", "cause"), [(UNZONED, "--utc-offset 8"), ("china_faults.gmt", "no known catalogue")])
def test_a_real_file_that_cannot_be_read_as_it_stands_is_refused(name, cause):
    with pytest.raises(QuakecastError, match=cause):
        read_file(shared_file(name))
