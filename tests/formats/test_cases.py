"""The files in tests/cases, each in the layout of a real one, against the rows in expected.json."""

import bz2
import gzip
import json
import lzma

import numpy as np
import pandas as pd
import pytest

from quakecast.domain.errors import QuakecastError
from support.forms import CASES, read, zipped

EXPECTED = json.loads((CASES / "expected.json").read_text())
OPTIONS = {
    "--utc-offset": ("utc_offset_hours", float),
    "--encoding": ("encoding", str),
    "--depth-unit": ("depth_unit", str),
}


def options_of(flags):
    pairs = zip(flags[::2], flags[1::2], strict=True)
    return {OPTIONS[flag][0]: OPTIONS[flag][1](value) for flag, value in pairs}


def assert_gives_expected_rows(name, content):
    reading = read(content, **options_of(EXPECTED[name]["flags"]))
    found, expected = reading.reports, pd.DataFrame(EXPECTED[name]["rows"])
    assert reading.skipped == []
    if name == "mirror_eqlist.json":  # it lists the newest first
        found = found[::-1]
    assert list(found.time.to_numpy()) == [np.datetime64(time.removesuffix("Z")) for time in expected.time]
    for column in ("latitude", "longitude", "depth_km", "magnitude"):
        assert list(found[column]) == pytest.approx(list(expected[column].astype(float)), abs=1e-4, nan_ok=True)
    assert list(found.magnitude_type) == list(expected.magnitude_type)
    assert set(found.event_type) <= {"", "earthquake"}
    assert found.line.is_unique


# Only known earthquakes can show the zone of that file, so tests/catalog imports it.
@pytest.mark.parametrize("name", [name for name in EXPECTED if name != "beijing_time_marked_z.csv"])
def test_a_case_gives_its_expected_rows(name):
    assert_gives_expected_rows(name, (CASES / name).read_bytes())


@pytest.mark.parametrize(
    ("name", "pack"),
    [
        ("isc_catalogue.csv", gzip.compress),
        ("isc_bulletin.isf", bz2.compress),
        ("gcmt.ndk", lzma.compress),
        ("table.parquet", gzip.compress),
        ("unified.q01", lambda content: zipped({"目录/a.q01": content, "__MACOSX/._a.q01": b"\0\5\26\7"})),
        ("paged_workbook.xls", lambda content: zipped({"README.txt": "Cite us.", "a.xls": content})),
        ("cenc.csv.gz", lambda content: zipped({"a.csv.gz": content})),
    ],
)
def test_a_packed_case_gives_the_same_rows(name, pack):
    assert_gives_expected_rows(name, pack((CASES / name).read_bytes()))


@pytest.mark.parametrize(
    ("name", "given", "advised"),
    [
        ("seismostats_metres.csv", ["--utc-offset", "0"], "metres.*--depth-unit m"),
        ("cwa_big5.csv", [], "Big5.*--encoding big5"),
        ("zmap_decimal_year.dat", [], "--utc-offset"),
    ],
)
def test_a_case_that_needs_a_flag_is_refused_naming_it(name, given, advised):
    with pytest.raises(QuakecastError, match=advised):
        read((CASES / name).read_bytes(), **options_of(given))


@pytest.mark.parametrize(
    ("name", "source", "first_id"),
    [
        ("isc_catalogue.csv", "isc", "600000100"),
        ("isc_ehb.csv", "isc", "60000100"),
        ("isc_bulletin.isf", "isc", "600000100"),
        ("gcmt.ndk", "gcmt", "C200805120628A"),
        ("cenc_rapid.json", "cenc", "CC.20250107090516.1"),
        ("unified.q01", "q01", ""),
        ("mirror_eqlist.json", "cenc", "CC.20250107091416.1"),
        ("observation_report.txt", "network", "SC.200805121428.0001"),
    ],
)
def test_a_standard_format_needs_no_flag_and_keeps_its_ids(name, source, first_id):
    reading = read((CASES / name).read_bytes())
    assert (reading.source, reading.reports.source_id[0]) == (source, first_id)
