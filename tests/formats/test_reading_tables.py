"""Headers, cells and rows of tables, and what a refusal advises."""

from dataclasses import replace

import pytest

from quakecast.catalog.formats import ReadOptions
from quakecast.domain.errors import QuakecastError
from support.forms import QUAKES, comcat_rows, delimited, read, values_in

WHEN = "2011-03-25T17:04:09Z"
EXPECTED = [quake.values for quake in QUAKES]


def one_report(header, cells, **options):
    (report,) = read(f"time;{header}\n{WHEN};{cells}\n", **options).reports.itertuples()
    return report


def test_numbers_may_carry_hemispheres_units_and_scales():
    report = one_report("lat;lon;depth;mag", "5,9°S;118.54 W;12 km;ML3.2")
    assert (report.latitude, report.longitude, report.depth_km) == (-5.9, -118.54, 12)
    assert (report.magnitude, report.magnitude_type) == (3.2, "ML")


def test_a_header_may_state_metres_and_a_scale():
    report = one_report("lat;lon;Depth (m);震级(ML)", "30;100;8500;3.2", magnitude_type="Ms")
    assert (report.depth_km, report.magnitude_type) == (8.5, "ML")


@pytest.mark.parametrize(
    ("header", "cells", "epicentre"),
    [
        ("lat;NS;lon;EW", "31.5;S;70.4;W", (-31.5, -70.4)),
        ("lat;;lon;", "31.5;N;70.4;w", (31.5, -70.4)),
        ("Lat (°S);Lon (°W)", "31.5;70.4", (-31.5, -70.4)),
        ("Lat (°N);Lon (°W)", "31.5;-70.4", (31.5, -70.4)),
        ("南纬;西经", "31.5;70.4", (-31.5, -70.4)),
        ("lat;min;lon;min", "31;30;103;24", (31.5, 103.4)),
        ("lat_deg;lat_min;lon_deg;lon_min", "31;30;-0;24", (31.5, -0.4)),
        ("纬度(度);纬度(分);经度(度);经度(分)", "31;30;103;24", (31.5, 103.4)),
        ("lat;lat min;lat sec;N/S;lon", "31;30;36;S;103.4", (-31.51, 103.4)),
        ("lat;lat_min;lon;lon_min", "31.5;31.4;103.4;103.3", (31.5, 103.4)),  # the edges of a box
    ],
)
def test_a_coordinate_may_be_completed_by_its_header_or_by_the_next_columns(header, cells, epicentre):
    report = one_report(f"{header};mag", f"{cells};6")
    assert (report.latitude, report.longitude) == epicentre


def test_a_row_with_impossible_minutes_or_no_known_hemisphere_is_skipped():
    rows = ["31;30;S", "31;75;S", "31;30;X", "31;;N", "31;30;"]
    reading = read("time;lat;latmin;NS;lon;mag\n" + "".join(f"{WHEN};{row};100;6\n" for row in rows))
    assert list(reading.reports.latitude) == [-31.5, 31, 31.5]
    assert [skip.line for skip in reading.skipped] == [3, 4]


def test_an_s_among_other_codes_is_no_hemisphere():
    codes = ["S", "A", "B", "", "", "", ""]
    reading = read("time;lat;quality;lon;mag\n" + "".join(f"{WHEN};31;{code};100;6\n" for code in codes))
    assert list(reading.reports.latitude) == [31] * len(codes)


def test_naming_the_minute_of_the_time_leaves_the_other_minutes_to_the_coordinates():
    text = "year,month,day,hour,min,lat,min,lon,min,mag\n2011,3,25,17,4,31,30,103,24,6\n"
    with pytest.raises(QuakecastError, match="--column minute=NUMBER"):
        read(text, utc_offset_hours=0)
    (report,) = read(text, utc_offset_hours=0, columns={"minute": "5"}).reports.itertuples()
    assert (report.time.minute, report.latitude, report.longitude) == (4, 31.5, 103.4)


def test_degrees_west_of_both_signs_and_depths_in_miles_are_refused():
    with pytest.raises(QuakecastError, match="counts degrees west, but has values of both signs"):
        read(f"time,lat,Lon (W),mag\n{WHEN},30,120,6\n{WHEN},30,-100,6\n")
    with pytest.raises(QuakecastError, match="miles or feet"):
        one_report("lat;lon;Depth (mi);mag", "30;100;6;5")


def test_the_magnitude_type_option_fills_only_what_is_unstated():
    reading = read(f"time,lat,lon,mag,magtype\n{WHEN},30,100,5,mb\n{WHEN},30,100,5,\n", magnitude_type="Ms")
    assert list(reading.reports.magnitude_type) == ["mb", "Ms"]


def test_an_unknown_header_is_refused_until_it_is_named():
    with pytest.raises(QuakecastError, match=r"'Breite'.*--column latitude=HEADER"):
        one_report("Breite;lon;mag", "30;100;5")
    assert one_report("Breite;lon;mag", "30;100;5", columns={"latitude": "Breite"}).latitude == 30


@pytest.mark.parametrize("delimiter", [",", "   "])
def test_a_table_with_no_header_is_read_by_column_number(delimiter):
    text = "".join(delimiter.join(map(str, [q.time.isoformat(), *q.values[1:]])) + "\n" for q in QUAKES)
    columns = {"time": "1", "latitude": "2", "longitude": "3", "depth_km": "4", "magnitude": "5"}
    assert values_in(read(text, columns=columns, utc_offset_hours=0)) == EXPECTED


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"lat": "x"}, "no field 'lat'.*latitude"),
        ({"place": "Ort"}, "no column for place"),
        ({"latitude": "2", "longitude": "lat"}, "two fields"),
    ],
)
def test_a_mistaken_column_option_is_refused(columns, cause):
    with pytest.raises(QuakecastError, match=cause):
        one_report("lat;lon;mag", "30;100;5", columns=columns)


@pytest.mark.parametrize(
    ("header", "cell", "source_id"),
    [("序号", "1", ""), ("ID", "17", ""), ("eventid", "6.1E+08", ""), ("ID", "cd17", "cd17"), ("evid", "0617", "0617")],
)
def test_a_row_number_is_not_an_id(header, cell, source_id):
    assert one_report(f"lat;lon;mag;{header}", f"30;100;5;{cell}").source_id == source_id


@pytest.mark.parametrize(
    ("cell", "event_type"),
    [
        *[("天然地震", "earthquake"), ("ke", "earthquake"), ("Quarry_Blast", "quarry blast"), ("塌陷", "collapse")],
        *[("not reported", ""), ("mb", ""), ("strike-slip", "")],
    ],
)
def test_only_a_kind_of_event_becomes_the_event_type(cell, event_type):
    assert one_report("lat;lon;mag;type", f"30;100;5;{cell}").event_type == event_type


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"latitude": 95.0}, "latitude 95 is impossible"),
        ({"longitude": -181.0}, "longitude -181 is impossible"),
        ({"magnitude": 12.0}, "magnitude 12 is impossible"),
        ({"magnitude": "big"}, "magnitude 'big' is not a number"),
        ({"magnitude": ""}, "no magnitude"),
        ({"latitude": ""}, "no latitude"),
        ({"latitude": 0.0, "longitude": 0.0}, "no location: 0°, 0° is a placeholder"),
    ],
)
def test_a_row_of_no_use_is_skipped_with_its_line_reason_and_id(change, reason):
    reading = read(delimited(comcat_rows([*QUAKES, replace(QUAKES[0], **change)])))
    (skip,) = reading.skipped
    assert (values_in(reading), reading.rows) == (EXPECTED, 4)
    assert (skip.line, skip.reason, skip.source_id) == (5, reason, "xx3")
    assert (skip.time, skip.place) == (QUAKES[0].time, QUAKES[0].place)


def test_a_file_that_is_mostly_bad_is_refused_whole():
    swapped = [replace(quake, latitude=quake.longitude, longitude=quake.latitude) for quake in QUAKES]
    with pytest.raises(QuakecastError, match=r"2 of its 3 rows are bad.*line 2: latitude 103\.5"):
        read(delimited(comcat_rows(swapped)))


def test_rows_with_no_magnitude_do_not_count_against_a_file():
    assert read(delimited(comcat_rows([replace(quake, magnitude="") for quake in QUAKES]))).rows == 3


@pytest.mark.parametrize(("old", "new"), [(', Upland",earthquake,reviewed,xx', ""), ("31.25", "31,25"), ("14.0,", "")])
def test_a_row_with_too_few_or_too_many_cells_spoils_no_other(old, new):
    quakes = [replace(quake, place=QUAKES[0].place) for quake in QUAKES]
    reading = read(delimited(comcat_rows(quakes)).replace(old, new, 1))
    assert (values_in(reading), [skip.line for skip in reading.skipped]) == (EXPECTED[1:], [2])


def test_lines_are_counted_past_titles_blanks_comments_repeated_headers_and_wrapped_cells():
    header, *rows = comcat_rows([replace(QUAKES[0], place="Two\nlines"), *QUAKES[1:]])
    reports = read(delimited([["Title"], header, rows[0], [], header, rows[1], ["# note"], rows[2]])).reports
    assert (list(reports.line), reports.place[0]) == ([3, 7, 9], "Two lines")


def test_a_deleted_row_needs_only_its_id():
    reading = read(delimited(comcat_rows([])) + ",,,,,,,xx,xx9,,,,deleted,\n")
    assert reading.reports[["source_id", "deleted"]].to_numpy().tolist() == [["xx9", True]]


@pytest.mark.parametrize(
    ("place", "encoding"), [("Sao João d'Açu", "cp1252"), ("Conceição", "cp1252"), ("北山", "gbk"), ("31°06′N", "gbk")]
)
def test_an_unmarked_legacy_encoding_is_recognised(place, encoding):
    text = delimited(comcat_rows([replace(QUAKES[0], place=place)]))
    assert read(text.encode(encoding)).reports.place[0] == place


def test_another_encoding_can_be_named():
    content = delimited(comcat_rows([replace(QUAKES[0], place="Байкал")])).encode("cp1251")
    assert read(content, encoding="cp1251").reports.place[0] == "Байкал"


@pytest.mark.parametrize(
    ("header", "encoding", "given"),
    [("發震時間,緯度,經度,規模", "big5", None), ("时间,纬度,经度,震级", "gb18030", "cp1252")],
)
def test_the_encoding_that_a_refusal_advises_reads_the_file(header, encoding, given):
    content = f"{header}\n{WHEN},30,100,5\n".encode(encoding)
    with pytest.raises(QuakecastError, match=f"Give --encoding {encoding}"):
        read(content, encoding=given)
    assert read(content, encoding=encoding).reports.magnitude[0] == 5


def test_an_unknown_header_in_an_unknown_encoding_names_the_flag_but_no_encoding():
    with pytest.raises(QuakecastError, match=r"not UTF-8.*--encoding NAME"):
        read(f"Время,Широта,Долгота,Магнитуда\n{WHEN},30,100,5\n".encode("cp1251"))


@pytest.mark.parametrize(
    ("name", "cell", "value"),
    [
        *[
            ("latitude", cell, 31.1)
            for cell in ("31°06′N", "31° 6' 00''", "31:06", "31 06.0N", "北纬31度06分", "31º6’")
        ],
        ("latitude", "0°30′36″S", -0.51),
        ("longitude", "-103°24′", -103.4),
        *[("magnitude", cell, 6.75) for cell in ("6¾", "6 3/4", "63/4", "(6¾)", "M6¾级")],
        *[("magnitude", cell, 6.5) for cell in ("6.5*", "6.5?", "~6.5", "6.5±0.2", "6.5(Ms)", "Ms=6.5", "6½")],
        *[("depth_km", cell, 10) for cell in ("10f", "10.0 G", "(10)", "10*", "10公里", "10000 m", "10 km?")],
    ],
)
def test_a_value_is_read_as_people_write_it(name, cell, value):
    cells = {"latitude": "30", "longitude": "100", "depth_km": "5", "magnitude": "5"} | {name: cell}
    assert getattr(one_report("lat;lon;depth;mag", ";".join(cells.values())), name) == value


@pytest.mark.parametrize(
    "cells", ["31°75′;100;5", "31.5°06′;100;5", "30;100;6-7", "30;100;<5", "30;100;6.5½", "30E;100;5"]
)
def test_a_value_with_no_one_meaning_is_not_guessed(cells):
    with pytest.raises(QuakecastError, match="is not a number"):
        one_report("lat;lon;mag", cells)


@pytest.mark.parametrize("cells", ["3106;10330", "31.06;103.30", "31°06′;103°30′"])
def test_a_header_may_state_degrees_and_minutes(cells):
    report = one_report("纬度(度分);经度(度分);mag", cells + ";5")
    assert (report.latitude, report.longitude) == (31.1, 103.5)


def with_depths(*depths, header="depth"):
    return delimited([["time", "lat", "lon", header, "mag"], *([WHEN, 30, 100, depth, 5] for depth in depths)])


@pytest.mark.parametrize("depths", [[14000, 0, 500], [100, 200, 300, 400, 500, 900, 1200, 1500]])
def test_depths_in_metres_are_refused_until_the_unit_is_given(depths):
    with pytest.raises(QuakecastError, match=r"metres.*--depth-unit m"):
        read(with_depths(*depths))
    assert list(read(with_depths(*depths), depth_unit="m").reports.depth_km) == [depth / 1000 for depth in depths]


@pytest.mark.parametrize(("depths", "known"), [([10, 14000, 20], [10, 20]), ([999, 999, 10], [10]), ([-99, -99], [])])
def test_a_stray_depth_or_a_placeholder_is_unknown_and_not_taken_for_metres(depths, known):
    reports = read(with_depths(*depths)).reports
    assert (len(reports), list(reports.depth_km.dropna())) == (len(depths), known)


@pytest.mark.parametrize("text", [with_depths(-14, -33, -5), with_depths(14000, 33000, header="depth (km)")])
def test_impossible_depths_that_the_flag_would_not_mend_are_refused_without_it(text):
    with pytest.raises(QuakecastError, match="most of its depths are impossible") as refusal:
        read(text)
    assert "--depth-unit" not in str(refusal.value)


def test_a_headers_unit_of_depth_outranks_the_flag():
    reading = read(with_depths(14, header="Depth/km"), depth_unit="m")
    assert (reading.reports.depth_km[0], list(reading.warnings)) == (14, ["--depth-unit"])


@pytest.mark.parametrize(
    ("header", "cells", "chosen"),
    [
        ("mb;Mw;Ms", "5.5;5.8;6.1", (6.1, "Ms")),
        ("mb;Mw;Ms", "5.5;5.8;", (5.8, "Mw")),
        ("mb;Mw;Ms", "5.5;0.0;-9.9", (5.5, "mb")),
        ("mb;mB;ML", "6.0;6.9;6.2", (6.9, "mB")),
        ("MB;MB", "6.0;6.9", (6.9, "MB")),
        ("震级(ML);震级(Ms)", "4.1;-", (4.1, "ML")),
        ("mag_mb;mag_ml", ";-0.4", (-0.4, "ml")),
        ("Ms;mag;magtype", "6.1;5.8;mww", (5.8, "mww")),
        ("Ms;mag;magtype", "6.1;;", (6.1, "Ms")),
    ],
)
def test_of_several_magnitude_columns_the_catalogues_own_choice_or_the_best_scale_is_taken(header, cells, chosen):
    report = one_report(f"lat;lon;{header}", f"30;100;{cells}")
    assert (report.magnitude, report.magnitude_type) == chosen


def test_naming_one_of_two_magnitudes_does_not_give_it_the_others_type():
    header, cells = "lat;lon;type;mag;type;mag", "30;100;mb;5.5;Ms;6.1"
    with pytest.raises(QuakecastError, match="--column magnitude_type=NUMBER"):
        one_report(header, cells, columns={"magnitude": "7"})
    assert one_report(header, cells, columns={"magnitude": "7", "magnitude_type": "6"}).magnitude_type == "Ms"


def test_a_row_of_placeholders_has_no_magnitude():
    assert read(f"time,lat,lon,Ms,mb\n{WHEN},30,100,0,0\n").skipped[0].reason == "no magnitude"


def test_the_user_may_choose_a_scale():
    report = one_report("lat;lon;Ms;Mw", "30;100;6.1;5.8", columns={"magnitude": "mw"})
    assert (report.magnitude, report.magnitude_type) == (5.8, "Mw")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("lat;lon;depth;mag;lat;time", f"31.1;100;14;5;31°06′N;{WHEN}"),
        ("lat;lon;Depth (m);mag;Depth (km)", "31.1;100;14000;5;14"),
        ("lat;lon;depth;mag;mag", "31.1;100;14;;5"),
        ("lat;lon;depth;mag;type;type", "31.1;100;14;5;ke;mb"),
    ],
)
def test_a_column_that_repeats_another_does_no_harm(header, cells):
    report = one_report(header, cells)
    assert (report.latitude, report.depth_km, report.magnitude) == (31.1, 14, 5)
    assert report.event_type in ("", "earthquake")


def test_columns_that_disagree_are_refused_with_their_values_and_no_choice_made_for_the_user():
    with pytest.raises(QuakecastError, match=r"columns 2 .* and 5 .*line 2.*'30.0' and '45'.*latitude=NUMBER"):
        one_report("lat;lon;mag;lat", "30;100;5;45")
    assert one_report("lat;lon;mag;lat", "30;100;5;45", columns={"latitude": "5"}).latitude == 45


@pytest.mark.parametrize("cell", ["mb", "strike-slip"])
def test_a_column_of_other_words_is_refused_as_the_event_type(cell):
    with pytest.raises(QuakecastError, match=r"no kinds of event. Leave out --column event_type"):
        one_report("lat;lon;mag;x", f"30;100;5;{cell}", columns={"event_type": "x"})


@pytest.mark.parametrize(
    ("words", "event_types"),
    [
        (["mainshock", "swarm", "blast"], ["earthquake", "", "blast"]),
        (["SS", "TF", "LS"], ["", "", ""]),
        (["ke", "ls", "kn"], ["earthquake", "landslide", "nuclear explosion"]),
    ],
)
def test_only_a_known_word_makes_a_row_something_other_than_an_earthquake(words, event_types):
    reading = read("time,lat,lon,mag,type\n" + "".join(f"{WHEN},30,100,5,{word}\n" for word in words))
    assert list(reading.reports.event_type) == event_types
    assert "--column" not in "".join(reading.notes)


def test_the_options_keep_the_text_that_stored_imports_were_digested_with():
    options = ReadOptions(utc_offset_hours=8.0, columns={"time": "Zeit"})
    stored = (
        "ReadOptions(utc_offset_hours=8.0, date_order=None, encoding=None, columns={'time': 'Zeit'}, "
        "magnitude_type=None)"
    )
    assert options.fingerprint() == stored
    assert replace(options, depth_unit="m").fingerprint() != stored
