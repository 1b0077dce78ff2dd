"""Workbooks, Parquet and archives."""

import gzip
import io
import tarfile
from datetime import timedelta, timezone

import numpy as np
import pytest

from quakecast.catalog.formats.containers import limits
from quakecast.domain.errors import QuakecastError
from support.forms import (
    QUAKES,
    TEXT_FORMATS,
    cenc_rows,
    parquet,
    plain_rows,
    read,
    spreadsheet_xml,
    values_in,
    xlsx,
    zipped,
)

EXPECTED = [quake.values for quake in QUAKES]
CSV = TEXT_FORMATS["cenc"](QUAKES).encode()


def test_every_sheet_is_read_whether_it_repeats_the_header_changes_it_or_has_none():
    first = QUAKES[0]
    dated_row = [first.beijing.date(), first.beijing.time(), *first.values[1:]]
    with_own_dates = [["目录"], [], ["发震日期", "发震时刻", "纬度", "经度", "深度", "震级"], dated_row]
    header, _, second_row, third_row = cenc_rows(QUAKES)

    reading = read(xlsx([["Read me"]], with_own_dates, [header, second_row], [["续"], third_row], [["Total", 3]]))

    assert (values_in(reading), list(reading.reports.line), reading.skipped) == (EXPECTED, [4, 6, 8], [])
    notes = "\n".join(reading.notes)
    assert "sheet 2 ('Sheet1') at line 1, sheet 3 ('Sheet2') at line 5, sheet 4 ('Sheet3') at line 7" in notes
    assert "sheet 1 ('Sheet') is not read" in notes and "sheet 5 ('Sheet4') is not read" in notes


def test_a_sheet_that_differs_from_the_first_is_left_with_a_warning_and_can_be_chosen():
    book = xlsx(cenc_rows(QUAKES[:1]), [], plain_rows(QUAKES[1:2]), cenc_rows(QUAKES[2:]))
    reading = read(book)
    assert (values_in(reading), list(reading.warnings)) == (EXPECTED[::2], ["sheet 3 ('Sheet2')"])
    for name in ("3", "Sheet2"):
        assert values_in(read(book, sheets=(name,))) == EXPECTED[1:2]
    with pytest.raises(QuakecastError, match=r"in sheet 3 .* differs from the first"):
        read(book, sheets=("1", "3"))
    with pytest.raises(QuakecastError, match=r"no sheet '目录' .* only sheet 1 \('Sheet'\)"):
        read(book, sheets=("目录",))


def test_every_sheet_of_spreadsheet_xml_is_read():
    first, second = (spreadsheet_xml(cenc_rows(quakes)) for quakes in (QUAKES[:1], QUAKES[1:]))
    text = first.removesuffix("</Workbook>") + second[second.index("<Worksheet>") :]
    assert values_in(read(text)) == EXPECTED
    named = text.replace("</Worksheet><Worksheet>", '</Worksheet><Worksheet/><Worksheet Name="甲">')
    assert values_in(read(named, sheets=("甲",))) == values_in(read(named, sheets=("3",))) == EXPECTED[1:]


def test_cells_after_a_gap_in_spreadsheet_xml_keep_their_columns():
    text = spreadsheet_xml(cenc_rows(QUAKES[:1]))
    text = text.replace("<Cell><Data>14.0</Data></Cell><Cell>", '<Cell ss:Index="6">')
    reports = read(text).reports
    assert (reports.depth_km.isna()[0], reports.magnitude[0]) == (True, 6.4)


def test_parquet_keeps_its_zone_and_gives_float32_as_written():
    quake = QUAKES[0]
    beijing = quake.beijing.replace(tzinfo=timezone(timedelta(hours=8)))
    table = {"time": [beijing], "lat": [31.25], "lon": [103.5], "depth": [14], "mag": np.float32([6.4])}
    reading = read(parquet(table | {"place": [quake.place]}))
    assert (values_in(reading), reading.reports.place[0], reading.reports.line[0]) == (EXPECTED[:1], quake.place, 1)


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda text: zipped({"a.csv": text}),
        lambda text: parquet({"place": [text[:200].decode()] * 1000}),
    ],
    ids=["gzip", "zip", "parquet"],
)
def test_a_file_that_unpacks_past_the_limit_is_refused(monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_BYTES", 100_000)
    with pytest.raises(QuakecastError, match="unpacked, it is over the limit"):
        read(pack(b"a" * 200_000))


def test_a_packed_file_keeps_to_the_row_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    with pytest.raises(QuakecastError, match="limit of 2 rows"):
        read(gzip.compress(CSV))


def test_other_files_in_an_archive_are_named_in_a_note():
    reading = read(zipped({"licence.txt": "Cite us.", "a.csv": CSV, "map.png": b"\x89PNG\0\0\0\0\0\0"}))
    assert values_in(reading) == EXPECTED
    assert any("'licence.txt', 'map.png'" in note for note in reading.notes)


def tarred():
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    return packed.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"a.csv": CSV, "b.csv": CSV}), "several catalogues, such as 'a.csv' and 'b.csv'"),
        (
            zipped({"a.csv": CSV, "b.csv": "time,lat,lon,size"}),
            "in its file 'b.csv', line 1 has no column for magnitude",
        ),
        (zipped({"a.txt": "Cite us."}), "in its file 'a.txt', it is in no known catalogue format"),
        (zipped({}), "empty archive"),
        (zipped({f"{number}.txt": "" for number in range(101)}), "limit of 100 files"),
        (zipped({"a.csv": CSV})[:-30], "damaged or cut short"),
        (gzip.compress(CSV)[:-10], "damaged or cut short"),
        (gzip.compress(gzip.compress(gzip.compress(CSV))), "packed more than 2 times"),
        (tarred(), "a tar archive. Unpack"),
        (b"Rar!\x1a\x07\x00", "a RAR archive. Unpack"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_archive_that_is_not_one_complete_catalogue_is_refused_with_the_cause(content, cause):
    with pytest.raises(QuakecastError, match=cause):
        read(content)
