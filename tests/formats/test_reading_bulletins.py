"""The ISC's CSV and ISF, Global CMT's ndk, Q01 and ZMAP, with the variations that real files have."""

from dataclasses import replace
from datetime import datetime

import pytest

from quakecast.domain.errors import QuakecastError
from support.forms import QUAKES, TEXT_FORMATS, isc_csv, isf, isf_event, isf_origin, ndk, read, values_in, xlsx, zmap

QUAKE = QUAKES[0]
ELSEWHERE = replace(QUAKE, latitude=10.0)
EXPECTED = [quake.values for quake in QUAKES]
ISC_ORIGIN = "800,ke,MOS,2011-03-25,17:04:09.00,31.25,103.5,14.0,TRUE"


def isc_with(row):
    return read(isc_csv(QUAKES).replace("\nSTOP", row + "\nSTOP"))


@pytest.mark.parametrize("write", [isc_csv, isf])
def test_the_iscs_data_is_read_from_its_web_page_and_from_several_downloads(write):
    def page(quakes):
        data = write(quakes).replace(" 700", ' <a href="/event?id=700">700</a>')
        return f"<html><h1>ISC</h1>\nEvents found: 3\n<pre>\n{data}</pre>\nAgencies:\nBJI, Beijing, China\n</html>\n"

    reading = read(page(QUAKES[:1]) + page(QUAKES[1:]))
    assert (values_in(reading), reading.skipped, reading.reports.source_id[0]) == (EXPECTED, [], "700")


@pytest.mark.parametrize("write", [isc_csv, isf])
def test_a_download_from_the_isc_that_stops_early_says_so(write):
    assert not read(write(QUAKES)).notes
    assert "no STOP" in read(write(QUAKES).removesuffix("STOP\n")).notes[0]


@pytest.mark.parametrize(
    ("magnitudes", "chosen"),
    [
        ("ISC,mb,5.9,GCMT,MW,6.4", (6.4, "MW")),
        ("NEIC,Ms,6.9,ISC,MS,6.5,MOS,MS,6.4", (6.4, "MS")),
        ("NEIC,Ms,6.9,ISC,MS,6.5", (6.5, "MS")),
        ("BJI,Ms7,6.7,BJI,Ms,6.9,ISC,MS,6.5,MOS,MS,6.4", (6.9, "Ms")),
        ("ISC,MS,6.5,PEK,MS,6.9", (6.9, "Ms")),
        ("AAA,Ms,8.9,BBB,Ms,6.2,CCC,Ms,6.3", (6.3, "Ms")),
        ("IDC,Ms1,6.0,BJI,Ms7,6.4,,,", (6.4, "Ms7")),
        ("MOS,,6.4", (6.4, "")),
    ],
)
def test_the_best_scale_is_taken_from_beijing_or_the_origins_author_or_the_isc_or_else_the_median(magnitudes, chosen):
    report = isc_with(f"{ISC_ORIGIN},{magnitudes}").reports.iloc[-1]
    assert (report.magnitude, report.magnitude_type) == chosen


@pytest.mark.parametrize(
    ("row", "reason"),
    [(ISC_ORIGIN, "no magnitude"), (ISC_ORIGIN[:30], "cut short"), (f"{ISC_ORIGIN},ISC,MS", "cut short")],
)
def test_an_isc_row_with_no_magnitude_or_cut_short_is_skipped(row, reason):
    (skip,) = isc_with(row).skipped
    assert (skip.line, skip.reason.startswith(reason)) == (7, True)


def test_far_from_china_beijings_ms_is_not_preferred():
    assert isc_with(ISC_ORIGIN.replace("103.5", "-70.5") + ",BJI,Ms,6.9,ISC,MS,6.5").reports.magnitude.iloc[-1] == 6.5


def test_no_column_flag_makes_the_iscs_earthquakes_something_else():
    reading = read(isc_csv(QUAKES), columns={"event_type": "11"})
    assert (set(reading.reports.event_type), list(reading.warnings)) == ({"earthquake"}, ["--column"])


def test_the_iscs_csv_survives_a_spreadsheets_ids_padding_and_added_column():
    header = "EVENTID,TYPE,AUTHOR,DATE,TIME,LAT,LON,DEPTH,DEPFIX,AUTHOR,TYPE,MAG,,,,Checked"
    reading = read(f"{header}\n{ISC_ORIGIN.replace('800', '800.0')},ISC,MS,6.4,,,,yes\n")
    assert (values_in(reading), reading.reports.source_id[0], reading.notes) == ([QUAKE.values], "800", [])


@pytest.mark.parametrize("name", ["ndk", "q01", "eqt", "zmap"])
def test_a_damaged_first_row_is_skipped_and_not_taken_for_a_title(name):
    reading = read("?x? " + TEXT_FORMATS[name](QUAKES), utc_offset_hours=0)
    assert (len(reading.reports), [skip.line for skip in reading.skipped]) == (2, [1])


def test_the_iscs_csv_is_read_from_a_workbook():
    assert values_in(read(xlsx([line.split(",") for line in isc_csv(QUAKES).splitlines()]))) == EXPECTED


@pytest.mark.parametrize(
    "origins",
    [
        isf_origin(QUAKE) + " (a comment)\n (#PRIME)\n" + isf_origin(ELSEWHERE, "MOS"),
        isf_origin(ELSEWHERE, "MOS") + isf_origin(QUAKE),
        isf_origin(QUAKE).replace("    ke ISC", "g ke ISC"),
        isf_origin(QUAKE).replace(":09.00 ", ":09f   ")
        + "\nYear Volume Page1 Page2 Journal\n2008    175   185   201 A\n",
    ],
)
def test_isf_gives_the_prime_origin_or_else_the_last(origins):
    magnitudes = [("mb", 5.9, "ISC"), ("MS", 6.8, "MOS"), ("MS", 6.4, "ISC")]
    assert values_in(read(isf_event(700, origins, magnitudes))) == [QUAKE.values]


def test_isf_takes_no_magnitude_from_a_bound_or_a_station():
    event = isf_event(700, isf_origin(QUAKE, event_type="kn"), [("MS   <", 7.0, "ISC"), ("", 6.4, "BCIS")])
    phases = "Sta     Dist  EvAz Phase        Time      TRes\nMSH     7.71 132.0 PN       01:22:27.0     3.5\n"
    (report,) = read(event + phases).reports.itertuples()
    assert (report.magnitude, report.event_type) == (6.4, "nuclear explosion")


def test_an_isf_origin_out_of_its_columns_is_skipped():
    origin = isf_origin(QUAKE)
    (skip,) = read(isf(QUAKES).replace(origin, " ".join(origin.split()) + "\n")).skipped
    assert (skip.source_id, skip.reason) == ("700", "its origin is not in the columns of ISF")


@pytest.mark.parametrize("lost_line", range(5, 10))
def test_an_ndk_record_that_has_lost_a_line_spoils_no_other(lost_line):
    lines = ndk(QUAKES).splitlines(keepends=True)
    del lines[lost_line]
    reading = read("".join(lines))
    assert (values_in(reading), [skip.line for skip in reading.skipped]) == ([EXPECTED[0], EXPECTED[2]], [6])


@pytest.mark.parametrize(
    ("tail", "depth_km", "scale"),
    [
        (" Ms6.4  1451151 北山", 14, "Ms"),
        (" ML6.4  14 5 151 北山", 14, "ML"),
        (" mb6.4 1451151 北山", 14, "mb"),
        (" Ms76.4 56651151北山", 566, "Ms7"),
        (" Ms6.4    51151 北山", None, "Ms"),
        (" ML6.4 51 北山", None, "ML"),
        ("   6.4    北山", None, "Ms"),
    ],
)
def test_q01_takes_no_code_for_a_depth(tail, depth_km, scale):
    (report,) = read(f"20110326010409.5 -554-11860{tail}\n").reports.itertuples()
    assert (str(report.time), report.latitude, report.longitude) == ("2011-03-25 17:04:09.500000", -5.9, -119)
    assert (report.magnitude, report.magnitude_type, report.place) == (6.4, scale, "北山")
    assert report.depth_km == pytest.approx(depth_km or float("nan"), nan_ok=True)


@pytest.mark.parametrize(
    "text",
    [
        "103.5 31.25 2011 3 25 6.4 14 17 4 9",
        "% exported from MATLAB\n   1.0350000e+02   3.125e+01   2.0112294e+03   3e+00   25   6.4   14   17   4   9e+00",
        "103.5\t31.25\t2011.229\t3\t25\t6.4\t14\t17\t4\t9.000000\tNaN\tNaN\t0.2",
        "103,5;31,25;2011,229;3;25;6,4;14;17;4;9",
        "# lat lon decyear month day mag depth hour min sec\n31.25 103.5 2011.229 3 25 6.4 14 17 4 9",
    ],
)
def test_zmap_is_read_as_each_program_writes_it(text):
    assert values_in(read(text + "\n", utc_offset_hours=0)) == [QUAKE.values]


def test_a_decimal_year_that_was_rounded_up_stays_in_its_december():
    text = zmap(QUAKES[:1]) + "103.5\t31.25\t2012.000\t12\t31\t6.4\t14\t23\t50\t0\n"
    assert read(text, utc_offset_hours=0).reports.time[1] == datetime(2011, 12, 31, 23, 50)


@pytest.mark.parametrize(
    "text",
    [
        "103.5 31.25 2011 3 25 17 4 9 6.4 14",
        "103.5 31.25 2011 3 25 4 4 9 6.4 14",
        "Lat Lon Y M D Size Z\n41.2 13.5 2011 3 25 6.4 14",
    ],
)
def test_other_tables_of_numbers_are_not_taken_for_zmap(text):
    with pytest.raises(QuakecastError, match="--column"):
        read(text + "\n", utc_offset_hours=0)
