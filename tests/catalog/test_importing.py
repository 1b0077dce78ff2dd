"""The commands that change the catalogue, as an operator uses them."""

import os
import time
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from support.catalogue import MAIN, OTHER, later
from support.mailroom import Mailroom
from support.worlds import ROOT, Quake, comcat_csv, plain_csv

CASES = ROOT / "tests" / "cases"


def magnitudes(site):
    return site.column("SELECT magnitude FROM events ORDER BY time")


@pytest.fixture
def add(empty, tmp_path):
    def add(quakes, *flags, write=comcat_csv):
        return empty.ok("import", write(tmp_path / "quakes.csv", quakes), *flags)

    return add


def test_the_report_accounts_for_every_row_with_line_and_reason(empty, add):
    add([MAIN, OTHER])
    rows = [MAIN, replace(OTHER, magnitude=6.2, updated=datetime(2009, 1, 1)), later(MAIN, 9e5, id="us3")]
    rows += [later(MAIN, 1e6, id="us4", latitude=95), later(MAIN, 1e9, id="us5"), replace(MAIN)]
    printed = add(rows)
    assert "6 rows read: 1 added, 0 matched, 1 revised, 0 deleted, 1 unchanged, 3 skipped" in printed
    assert "line 5: latitude" in printed and "line 6: its time is in the future" in printed
    assert magnitudes(empty) == [7.9, 6.2, 7.9]


def test_a_dry_run_reports_and_leaves_no_trace(empty, add):
    assert "2 added" in add([MAIN, OTHER], "--dry-run")
    assert not empty.data.exists()
    add([MAIN])
    assert "1 added, 0 matched, 0 revised, 0 deleted, 1 unchanged" in add([MAIN, OTHER], "--dry-run")
    assert magnitudes(empty) == [7.9]


def test_one_bad_file_keeps_all_of_them_out(empty, add, tmp_path):
    add([MAIN])
    bad = comcat_csv(tmp_path / "bad.csv", [later(OTHER, n, id=f"b{n}", latitude=99) for n in range(3)] + [OTHER])
    printed = empty.fails("import", comcat_csv(tmp_path / "good.csv", [OTHER]), bad)
    assert "bad.csv" in printed and "Nothing was imported" in printed
    assert magnitudes(empty) == [7.9]


def test_a_withdrawal_restores_what_was_there_and_keeps_what_another_import_confirmed(empty, add):
    add([MAIN])
    third = later(OTHER, 9e5, id="us3")
    batch = add([replace(MAIN, magnitude=8.7, updated=datetime(2010, 1, 1)), OTHER, third]).split()[-1]
    add([third])
    empty.at("2026-12-21").ok("withdraw", batch)
    assert empty.rows("SELECT event_id, magnitude FROM events ORDER BY time") == [("us1", 7.9), ("us3", 6.0)]
    assert empty.value("SELECT max(magnitude) FROM events_as_of('2026-12-20 13:00')") == 8.7
    assert "already withdrawn" in empty.fails("withdraw", batch)
    assert "not an import" in empty.fails("withdraw", 1)


def test_a_withdrawal_leaves_issued_forecasts_as_they_were(site, tmp_path):
    batch = site.ok(
        "import", plain_csv(tmp_path / "wrong.csv", [Quake("", datetime(2020, 1, 3), magnitude=8.5)])
    ).split()[-1]
    site.at("2020-01-11T01:00").ok("run")
    issued = site.rows("FROM forecasts ORDER BY ALL")
    site.ok("withdraw", batch)
    assert site.rows("FROM forecasts ORDER BY ALL") == issued
    assert site.value("SELECT count(*) FROM targets WHERE ms = 8.5 AND year(time) = 2020") == 0
    site.ok("verify")


def test_an_explosion_is_no_event_even_where_another_source_lists_it_untyped(empty, add):
    assert "1 rows are not earthquakes" in add([replace(MAIN, type="nuclear explosion"), OTHER])
    add([MAIN], "--source", "a", write=plain_csv)
    assert magnitudes(empty) == [6.0]


def test_a_year_bc_is_stored_and_queried(empty, tmp_path):
    (tmp_path / "old").write_bytes("- 7800101000000 34.50 107.807.00  0000 陕西岐山\n".encode("gbk"))
    empty.ok("import", tmp_path / "old")
    assert empty.rows("SELECT year(time + INTERVAL 8 HOUR), place FROM events") == [(-779, "陕西岐山")]
    assert "(BC)" in empty.ok("query", "FROM events")


def test_a_file_extends_coverage_only_on_the_operators_word_and_never_over_a_gap(site, tmp_path):
    def file(*days):
        return plain_csv(tmp_path / "new.csv", [Quake("", datetime(2020, 1, 1) + timedelta(day)) for day in days])

    site.at("2020-06-01").ok("import", file(8, 20))
    assert site.status()["covered_to"] == "2020-01-05T11:30:00"
    assert "from 2020-01-05 to 2020-04-10" in site.fails("import", file(100), "--complete")
    assert "from 2020-01-09 to 2020-01-29" in site.fails("import", file(-900, 8, 28), "--complete")
    assert "from 2020-01-09 to 2020-05-01" in site.fails("import", file(8), "--complete-until", "2020-05-01")
    assert "in the future" in site.fails("import", file(8), "--complete-until", "2021-01-01")
    batch = site.ok("import", file(8, 14, 20, 25), "--complete-until", "2020-02-01").splitlines()[-2].split()[-1]
    assert site.status()["covered_to"] == "2020-02-01T00:00:00"
    site.ok("withdraw", batch)
    assert site.status()["covered_to"] == "2020-01-05T11:30:00"


def test_a_folder_source_takes_settled_files_and_sets_bad_ones_aside(site, tmp_path):
    inbox = tmp_path / "inbox"
    inbox.mkdir()
    site.configure(sources=[{"name": "drop", "kind": "folder", "path": "inbox", "complete": True}])
    plain_csv(inbox / "good.csv", [Quake("", datetime(2020, 1, day), magnitude=5.55) for day in (8, 11)])
    (inbox / "zoneless.csv").write_text("time,lat,lon,mag\n2020-01-09 01:02:03,30,100,5\n")
    plain_csv(inbox / "upload.part", [MAIN])
    for path in inbox.iterdir():
        os.utime(path, (time.time() - 3600,) * 2)
    site.configure(catalog={"folder_settle_seconds": 1800})
    (inbox / "being-written.csv").write_text("origin time,lat")
    assert "set aside" in site.at("2020-01-11T09:00").fails("run", "--offline")
    left = sorted(str(path.relative_to(inbox)) for path in inbox.rglob("*.*"))
    assert left == [
        "being-written.csv",
        "imported/good.csv",
        "rejected/zoneless.csv",
        "rejected/zoneless.csv.reason.txt",
        "upload.part",
    ]
    assert "utc_offset_hours" in (inbox / "rejected" / "zoneless.csv.reason.txt").read_text()
    assert site.column("SELECT DISTINCT mode FROM forecasts WHERE window_start = '2020-01-11'") == ["prospective"]
    site.ok("run", "--offline")


def test_the_operators_get_one_mail_about_a_dropped_file_that_lost_rows(site, tmp_path):
    (tmp_path / "inbox").mkdir()
    rows = [Quake("a", datetime(2020, 1, 3), magnitude=4), Quake("b", datetime(2020, 1, 4), latitude=95)]
    os.utime(comcat_csv(tmp_path / "inbox" / "a.csv", rows), (0, 0))
    with Mailroom(tmp_path) as mailroom:
        email = mailroom.settings | {"operators": ["ops@example.org"]}
        site.configure(sources=[{"name": "drop", "kind": "folder", "path": "inbox"}], email=email)
        for _ in range(2):
            site.ok("run", "--offline")
    (mail,) = mailroom.to("ops@example.org")
    assert "1 of its 2 rows were skipped" in mail.get_body(["plain"]).get_content()


def test_on_a_new_folder_a_complete_file_must_join_on_to_the_bundled_catalogue(empty, tmp_path):
    empty.configure(catalog={"bundled": True})
    file = plain_csv(tmp_path / "new.csv", [Quake("", datetime(2026, 12, 1))])
    assert "from 2025-11-09 to 2026-12-01" in empty.fails("import", file, "--complete")


def test_an_import_that_removes_known_earthquakes_says_so_and_needs_confirming(empty, add, tmp_path):
    add([MAIN, OTHER], write=plain_csv)
    blast = comcat_csv(tmp_path / "blast.csv", [replace(OTHER, type="quarry blast")])
    refusal = empty.fails("import", blast)
    assert "would remove 1 known earthquake" in refusal and "(M6 of 2008-05-15) as 'quarry blast'" in refusal
    assert "--allow-removals" in refusal and "Nothing was imported" in refusal
    assert "the real import needs --allow-removals" in empty.ok("import", blast, "--dry-run")
    assert magnitudes(empty) == [7.9, 6.0]
    assert "Removed from `events`" in empty.ok("import", blast, "--allow-removals")
    assert magnitudes(empty) == [7.9]


def test_the_printed_commands_join_a_double_and_take_the_join_back(empty, add):
    add([MAIN])
    printed = add([later(MAIN, -7200, magnitude=8.0), later(MAIN, 9e5, magnitude=9.9)], write=plain_csv)
    assert "Check line 2: it was added, but may be us1, which is 2.0 hours later and 0 km away" in printed
    assert "M 9.9 of 2008-05-22 16:28 UTC at 31.00, 103.30 is held out of `events`: no magnitude above 8.8" in printed
    join = next(line for line in printed.splitlines() if "quakecast join" in line).split()[-3:]
    undo = empty.ok(*join).split()[-2:]
    assert empty.column("SELECT event_id FROM events") == ["us1"]
    assert "one earthquake already" in empty.fails(*join)
    empty.ok(*undo)
    assert magnitudes(empty) == [8.0, 7.9]
    assert "Kept us1 and" in empty.ok("part", *join[1:])
    assert empty.rows("FROM possible_duplicates") == []


def test_before_the_first_run_a_file_is_checked_against_the_bundled_catalogue(empty):
    empty.configure(catalog={"bundled": True})
    assert "8 hours later" in empty.fails("import", CASES / "zone_below_m6.csv", "--utc-offset", 0)
    assert "0 added, 8 matched" in empty.ok("import", CASES / "zone_below_m6.csv", "--utc-offset", 8)
