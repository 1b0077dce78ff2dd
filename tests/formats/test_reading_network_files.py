"""What networks and people write: tables with no header or under prose, observation reports, and marks in places."""

import json

import pandas as pd
import pytest

from quakecast.domain.errors import QuakecastError
from support.forms import CASES, QUAKES, isf_event, isf_origin, parquet, read, values_in, xlsx

ROW = QUAKES[0].values  # 2011-03-25 17:04:09 at 31.25, 103.5, 14 km, M6.4
TIME = "2011 03 25 17 04 09.0"
# A real line, as a public program for these reports quotes it, with other values.
ORIGIN = "DBO YN 2011-03-26 01:04:09.00  31.250  103.500  14 ML    6.4  0.133 2   0  17 53 53 eq 云南龙陵"


@pytest.mark.parametrize(
    "text",
    [
        f"{TIME} 31.25 103.5 14.0 6.4",
        f"{TIME} 103.5 31.25 6.4 14.0",
        f"{TIME} 31.25 103.5 14.0 6.4 0.31 7 somewhere",
        "2011,3,25,17,4,9,31.25,103.5,14,6.4",
        "2.011e+03 3.0 25.0 17.0 4.0 9.0 3.125e+01 1.035e+02 14.0 6.4",
        "2011;3;25;17;4;9;31,25;103,5;14;6,4",
        "2011-03-25 17:04:09 31.25 103.5 14 6.4",
        "2011/03/25 17:04:09\t31.25\t103.5\t14\t6.4",
        "20110325170409,31.25,103.5,14,6.4",
        f"Relocated events\n\n{TIME} 31.25 103.5 14.0 6.4",
        f"# Each row gives the time and the latitude and longitude with depth and magnitude\n{TIME} 31.25 103.5 14 6.4",
        "# We give the origin, time, latitude, longitude, depth, magnitude, and no more\n"
        "mag,lon,lat,depth,time\n6.4,103.5,31.25,14,2011-03-25 17:04:09",
        "# time, longitude, latitude, depth, magnitude, are what we list, in another order\n"
        "time,lat,lon,depth,mag\n2011-03-25 17:04:09,31.25,103.5,14,6.4",
        "Listed are; time; latitude; longitude; magnitude\n"
        "time,lat,lon,depth,mag\n2011-03-25 17:04:09,31.25,103.5,14,6.4",
        "年,月,日,时,分,秒,纬,经,深,级\n2011,3,25,17,4,9,31.25,103.5,14,6.4",
        "年月日,时分秒,纬度,经度,震深,Ms震级\n20110325,170409,31.25,103.5,14,6.4",
        "YR MO DY HR MI SC LAT LON DEPTH MAG\n2011 3 25 17 4 9 31.25 103.5 14 6.4",
    ],
)
def test_a_table_is_read_with_no_column_named(text):
    reading = read(text + "\n", utc_offset_hours=0)
    assert (values_in(reading), reading.skipped) == ([ROW], [])


@pytest.mark.parametrize("name", ["no_header_year_first.txt", "hypoDD.reloc"])
def test_a_table_with_no_header_says_its_layout_and_survives_a_spreadsheet(name):
    text = (CASES / name).read_text()
    reading = read(text, utc_offset_hours=0)
    assert "its columns are read as" in reading.notes[0]
    workbook = xlsx([[float(cell) for cell in line.split()] for line in text.splitlines()])
    assert values_in(read(workbook, utc_offset_hours=0)) == values_in(reading)


@pytest.mark.parametrize(
    ("row", "question", "answer", "values"),
    [
        ("39.5 77.3 14 6.4", "--column latitude=7 or --column latitude=8", {"latitude": "8"}, (77.3, 39.5, 14, 6.4)),
        ("31.2 103.5 8.0 6.4", "--column magnitude=", {"magnitude": "9"}, (31.2, 103.5, 6.4, 8.0)),
        ("31.2 103.5 14 0.3 6.4", "--column magnitude=", {"magnitude": "11", "depth_km": "9"}, (31.2, 103.5, 14, 6.4)),
    ],
)
def test_an_order_that_the_values_do_not_show_is_asked_for(row, question, answer, values):
    with pytest.raises(QuakecastError, match=question):
        read(f"{TIME} {row}\n", utc_offset_hours=0)
    assert values_in(read(f"{TIME} {row}\n", utc_offset_hours=0, columns=answer)) == [(ROW[0], *values)]


@pytest.mark.parametrize(
    "text",
    [
        "2011 3 25 17 4 31.25 103.5 14.5 6.4 0.2\n" * 30,  # no seconds
        "".join(f"{TIME} {number} 31.25 103.5 14 6.4\n" for number in (101, 102, 103)),  # an id
        f"J Mt T St Mi Se Breite Laenge Tiefe Staerke\n{TIME} 31.25 103.5 14 6.4\n",
    ],
    ids=["no seconds", "an id after the time", "an unknown header"],
)
def test_another_layout_is_not_guessed_at(text):
    with pytest.raises(QuakecastError, match="--column"):
        read(text, utc_offset_hours=0)


def test_a_damaged_first_row_is_reported_and_not_taken_for_a_title():
    reading = read(f"{TIME} 3l.25 103.5 14 6.4\n" + f"{TIME} 31.25 103.5 14 6.4\n" * 2, utc_offset_hours=0)
    assert [skip.line for skip in reading.skipped] == [1]


def test_an_observation_report_gives_ids_places_and_types_and_takes_no_residual_for_a_magnitude():
    lines = [
        *["DSB YN AAA"] * 600,
        ORIGIN,
        "DEO C YN.201103260104.0001                      0  1.2 ML",
        ORIGIN.replace(" eq ", " ep ").replace("  14 ", "     "),
        ORIGIN.replace("6.4", "   "),
        ORIGIN[:36],
        "DMB Ml     1.8        10",
        "DEO C YN.201103260105.0001",
    ]
    reading = read("\n".join(lines).encode("gbk"))
    first, second = reading.reports.itertuples()
    assert values_in(reading)[0] == ROW
    assert (first.source_id, first.place, first.magnitude_type) == ("YN.201103260104.0001", "云南龙陵", "ML")
    assert (second.event_type, pd.isna(second.depth_km), second.magnitude) == ("network code ep", True, 6.4)
    assert [skip.reason[:9] for skip in reading.skipped] == ["no magnit", "cut short", "cut short"]


def test_the_relay_of_japans_list_is_not_read_as_beijing_time():
    row = json.loads((CASES / "mirror_eqlist.json").read_text())["No1"] | {"shindo": "7", "location": "能登半島沖"}
    with pytest.raises(QuakecastError, match="--utc-offset"):
        read(json.dumps({"No1": row}))


@pytest.mark.parametrize("count", [1301072649, 1301072649.0, 1301072649 * 10**9, 20110325170409])
def test_parquet_may_count_its_times_in_any_unit(count):
    table = {"time": [count], "lat": [31.25], "lon": [103.5], "depth": [14], "mag": [6.4]}
    assert values_in(read(parquet(table), utc_offset_hours=0)) == [ROW]


@pytest.mark.parametrize(
    ("place", "event_type"),
    [
        ("朝鲜(疑爆)", "explosion"),
        ("府谷县（疑似塌陷)", "collapse"),
        ("某地（矿震）", "rock burst"),
        ("塌陷区(有感)", ""),
    ],
)
def test_a_mark_in_the_place_gives_the_type(place, event_type):
    reading = read(f"发震时刻,纬度,经度,震级,参考位置\n2017-09-03 11:30:01,41.35,129.11,6.3,{place}\n")
    assert reading.reports.event_type[0] == event_type


@pytest.mark.parametrize(("depths", "stored"), [("-1 -1 -0.4", [None, None, -0.4]), ("-1 -0.4 3", [-1, -0.4, 3])])
def test_a_depth_of_minus_one_is_a_height_only_among_other_heights(depths, stored):
    rows = "".join(f"2011-03-25T17:04:09Z,31,103,{depth},3\n" for depth in depths.split())
    reading = read("time,lat,lon,depth,mag\n" + rows)
    assert [None if pd.isna(depth) else depth for depth in reading.reports.depth_km] == stored
    assert any("placeholder" in note for note in reading.notes) == (None in stored)


def test_an_isf_origin_may_fill_every_column_of_the_specification():
    """The flags in columns 23, 55 and 77 and the ellipse in 56-60 all touch their neighbours."""
    origin = "2011/03/25 17:04:09.00f 10.21 1.530 -31.2500 -103.5000f123.4 112.3 140 614.0f 1.20"
    magnitudes = "mbtmp< 3.4          IDC       1\nmb     6.4 0.1  400 ISC       2\n"
    head = isf_event(1, [isf_origin(QUAKES[0])], []).partition("OrigID\n")[0] + "OrigID\n"
    reading = read(f"{head}{origin}\n\nMagnitude  Err Nsta Author      OrigID\n{magnitudes}")
    assert values_in(reading) == [(ROW[0], -31.25, -103.5, 614, 6.4)]


@pytest.mark.parametrize(
    ("flag", "options"),
    [
        ("--utc-offset", {"utc_offset_hours": 8}),
        ("--date-order", {"date_order": "dmy"}),
        ("--encoding", {"encoding": "gbk"}),
        ("--magnitude-type", {"magnitude_type": "Mw"}),
        ("--depth-unit", {"depth_unit": "m"}),
        ("--sheet", {"sheets": ("1",)}),
    ],
)
def test_a_flag_that_has_no_effect_is_a_warning(flag, options):
    text = "\N{BYTE ORDER MARK}time,lat,lon,Ms\n2011-03-25T17:04:09Z,31,103,6\n"
    assert list(read(text, **options).warnings) == [flag]
    assert read(text, utc_offset_hours=0, encoding="utf-8-sig", magnitude_type="Ms").warnings == {}
