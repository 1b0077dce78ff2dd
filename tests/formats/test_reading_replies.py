"""GeoJSON and QuakeML as services send them, and what is refused outright."""

import json
from dataclasses import replace

import openpyxl
import pytest

from quakecast.catalog.formats import Skipped, read_file, read_reply
from quakecast.catalog.formats.containers import limits
from quakecast.domain.errors import QuakecastError
from quakecast.domain.reports import report_table
from support.forms import (
    HEADERLESS_FORMATS,
    QUAKES,
    TEXT_FORMATS,
    WORKBOOK_FORMATS,
    collection,
    feature,
    quakeml,
    quakeml_event,
    read,
    saved,
    values_in,
    zipped,
)

QUAKE = QUAKES[0]


@pytest.mark.parametrize("name", [name for name in TEXT_FORMATS if name not in HEADERLESS_FORMATS])
def test_a_reply_with_no_events_is_an_empty_reading(name):
    reading = read(TEXT_FORMATS[name]([]))
    assert reading.rows == 0
    assert reading.reports.dtypes.equals(report_table({}).dtypes)


def test_geojson_gives_its_other_ids_as_aliases():
    reports = read(json.dumps(feature(QUAKE, "xx1", ids=",yy7,xx1,zz3,"))).reports
    assert (reports.source_id[0], reports.aliases[0]) == ("xx1", "yy7,zz3")
    assert str(reports.updated[0]) == "2024-02-20 10:00:00"


def test_a_deleted_feature_needs_only_its_id():
    gone = {"type": "Feature", "id": "xx2", "geometry": None, "properties": {"status": "DELETED"}}
    assert list(read(collection([feature(QUAKE), gone])).reports.deleted) == [False, True]


def test_a_bad_feature_is_skipped_by_its_place_in_the_collection():
    reading = read(collection([feature(QUAKE), feature(QUAKE, time="soon"), 7, feature(QUAKE)]))
    assert ([skip.line for skip in reading.skipped], values_in(reading)) == ([2, 3], [QUAKE.values] * 2)


def test_a_deletion_with_no_id_is_skipped_and_does_not_count_against_the_reply():
    reading = read(collection([feature(QUAKE, "", status="deleted", ids=None)]))
    (skip,) = reading.skipped
    assert (len(reading.reports), skip.deleted, skip.time) == (0, True, QUAKE.time)


def test_a_deletion_with_no_id_of_its_own_goes_by_its_other_ids():
    reports = read(collection([feature(QUAKE, "", status="deleted", ids=",yy7,zz3,")])).reports
    assert (reports.source_id[0], reports.aliases[0], reports.deleted[0]) == ("yy7", "zz3", True)


@pytest.mark.parametrize("depth_km", [-12.0, 14000.0, "deep"])
def test_an_earthquake_whose_only_flaw_is_its_depth_is_kept(depth_km):
    reading = read(collection([feature(replace(QUAKE, depth_km=depth_km))]))
    assert (reading.reports.magnitude[0], reading.reports.depth_km.isna()[0], reading.skipped) == (6.4, True, [])
    assert "kept with no depth" in reading.notes[0]


def test_a_short_reply_of_bad_rows_tells_their_size_and_a_long_one_is_refused():
    stub = feature(QUAKE) | {"geometry": None}
    expected = Skipped(1, "no latitude", "xx0", magnitude=6.4, time=QUAKE.time, place=QUAKE.place)
    assert read_reply(collection([stub]).encode(), "reply").skipped == [expected]
    with pytest.raises(QuakecastError, match="11 of its 11 rows are bad"):
        read_reply(collection([stub] * 11).encode(), "reply")


def test_cencs_catalogue_service_is_read_without_its_float32_noise_or_its_network_codes():
    record = {"id": 20110326010409, "uniEventId": "CC1", "oriTime": "2011-03-26 01:04:09", "locName": "北山"}
    record |= {"epiLon": 103.499997, "epiLat": 31.250001, "focDepth": 14, "magnitude": 6.39999961, "magType": ""}
    records = [record | {"eqType": "SX", "isDeleted": 0}, record | {"uniEventId": "CC2", "isDeleted": 1}]
    reading = read(json.dumps({"code": 0, "message": "", "data": records}))
    columns = ["source_id", "magnitude_type", "event_type", "deleted"]
    assert values_in(reading) == [QUAKE.values] * 2
    assert reading.reports[columns].to_numpy().tolist() == [["CC1", "Ms", "", False], ["CC2", "Ms", "", True]]


def test_cencs_former_service_is_read_inside_its_parentheses():
    record = {"CATA_ID": "CD1", "O_TIME": "2011-03-26 01:04:09", "EPI_LAT": "31.25", "EPI_LON": "103.5"}
    record |= {"EPI_DEPTH": 14, "M": "6.4", "EQ_TYPE": "M"}
    assert values_in(read(f"({json.dumps({'shuju': [record], 'num': 1})})")) == [QUAKE.values]


def test_other_json_with_the_keys_of_cencs_list_is_not_taken_for_beijing_time():
    record = {"time": str(QUAKE.time), "latitude": 31.25, "longitude": 103.5, "depth": 14, "magnitude": 6.4}
    text = json.dumps([record | {"id": "a1", "location": "Upland"}])
    with pytest.raises(QuakecastError, match="--utc-offset"):
        read(text)
    assert values_in(read(text, utc_offset_hours=0)) == [QUAKE.values]


def test_emscs_geojson_gives_its_depth_and_not_its_height():
    event = feature(QUAKE, unid="20110325_1", time="2011-03-25T17:04:09.0Z", depth=14, evtype="ke")
    event["geometry"]["coordinates"][2] = -14
    reading = read(collection([event]))
    assert (reading.source, values_in(reading)) == ("emsc", [QUAKE.values])


def test_quakeml_gives_the_preferred_origin_and_magnitude():
    extra = """<origin publicID="smi:example/origin/first"><latitude><value>1</value></latitude></origin>
        <magnitude publicID="smi:example/magnitude/first"><mag><value>2</value></mag></magnitude>
        <preferredOriginID>smi:example/origin/last</preferredOriginID>
        <preferredMagnitudeID>smi:example/magnitude/last</preferredMagnitudeID>"""
    assert values_in(read(quakeml([quakeml_event(QUAKE, extra=extra)]))) == [QUAKE.values]


def test_quakeml_keeps_a_preferred_magnitude_on_any_scale_and_otherwise_takes_the_best_scale():
    mb = '<magnitude publicID="b"><mag><value>5.9</value></mag><type>mb</type></magnitude>'
    events = [quakeml_event(QUAKE, extra=mb + "<preferredMagnitudeID>b</preferredMagnitudeID>")]
    events += [
        quakeml_event(QUAKE, extra=mb),
        quakeml_event(QUAKE, extra=mb + "<preferredMagnitudeID>x</preferredMagnitudeID>"),
    ]
    assert list(read(quakeml(events)).reports.magnitude) == [5.9, 6.4, 6.4]


@pytest.mark.parametrize(
    "public_id", ["smi:a/query?eventId=ab12&amp;format=xml", "smi:A/evid=ab12", "smi:a/event/ab12"]
)
def test_quakeml_gives_the_id_that_other_formats_use(public_id):
    assert read(quakeml([quakeml_event(QUAKE, public_id)])).reports.source_id[0] == "ab12"


def test_an_event_that_does_not_exist_is_deleted():
    assert read(quakeml(['<event publicID="smi:a/1"><type>not existing</type></event>'])).reports.deleted[0]


def test_a_long_quakeml_document_loses_no_event_between_its_pieces():
    events = [quakeml_event(QUAKE, f"smi:a/{number}") for number in range(400)]
    reading = read(quakeml(events))
    assert list(reading.reports.source_id) == [str(number) for number in range(400)]
    assert set(values_in(reading)) == {QUAKE.values}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (" \n", "empty"),
        ("<!DOCTYPE html>\n<html><body>Busy</body></html>", "web page"),
        (TEXT_FORMATS["geojson"](QUAKES)[:-2], "JSON is damaged or cut short"),
        (TEXT_FORMATS["quakeml"](QUAKES)[:-3], "XML is damaged or cut short at line 35"),
        ('{"error": "busy"}', "not a GeoJSON"),
        ('{"metadata": {"status": 400}, "features": []}', "error reply"),
        (collection([feature(QUAKE, time=1301072649, updated=None)]), "seconds"),
        ("[" * 100_000, "not a GeoJSON"),
        ("<kml></kml>", "not QuakeML"),
        ('<!DOCTYPE quakeml [<!ENTITY a "b">]><quakeml>&a;</quakeml>', "entities"),
        ('<!DOCTYPE quakeml [<!ENTITY a "b">]><quakeml>&a;</quakeml>'.encode("utf-16"), "entities"),
        ("Error 400: Bad Request\n\nUnknown parameter", "no known catalogue format"),
        ('{"code": 500, "message": "busy", "data": null}', "error reply.*busy"),
        ("// saved today\n" + TEXT_FORMATS["cenc-json"](QUAKES), "other text comes first"),
        ('[{"when": 1, "where": 2}]', "no keys for a time"),
        (WORKBOOK_FORMATS["xls"](QUAKES)[:700], "not a workbook that can be read"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_what_is_no_catalogue_is_refused_with_the_cause(content, cause):
    with pytest.raises(QuakecastError, match=f"^sample: .*{cause}"):
        read(content)


@pytest.mark.parametrize(
    ("options", "flag"),
    [
        ({"encoding": "klingon"}, "--encoding"),
        ({"encoding": "ascii"}, "--encoding"),
        ({"utc_offset_hours": 480}, "--utc-offset"),
    ],
)
def test_a_mistaken_option_is_refused_by_name(options, flag):
    with pytest.raises(QuakecastError, match=flag):
        read(TEXT_FORMATS["cenc"](QUAKES), **options)


@pytest.mark.parametrize("name", ["absent.csv", "folder"])
def test_a_path_that_is_no_file_is_refused(tmp_path, name):
    (tmp_path / "folder").mkdir()
    with pytest.raises(QuakecastError, match=f"^{name}: cannot open"):
        read_file(tmp_path / name)


def test_a_file_over_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(QuakecastError, match=r"^huge\.csv: .*1,024 MiB"):
        read_file(tmp_path / "huge.csv")


@pytest.mark.parametrize("write", (TEXT_FORMATS | WORKBOOK_FORMATS).values(), ids=TEXT_FORMATS | WORKBOOK_FORMATS)
def test_every_format_keeps_to_the_row_limit(monkeypatch, write):
    monkeypatch.setattr(limits, "MAX_ROWS", 4)
    with pytest.raises(QuakecastError, match="limit of 4 rows"):
        read(write(QUAKES * 2))


def test_an_endless_xml_element_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ELEMENT_BYTES", 100_000)
    with pytest.raises(QuakecastError, match="one event or row of its XML is over the limit"):
        read(quakeml([quakeml_event(QUAKE, extra="<pick/>" * 25_000)]))


def test_a_workbook_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 100_000)
    with pytest.raises(QuakecastError, match="unpacked, it is over the limit"):
        read(zipped({"xl/workbook.xml": " " * 200_000}))


def test_a_small_workbook_that_spans_a_vast_sheet_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    with pytest.raises(QuakecastError, match="too large"):
        read(saved(book))
