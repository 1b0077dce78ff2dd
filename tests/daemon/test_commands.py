import csv
import io
import json
import os
import pty
import re
import shutil
import subprocess
import sys
from datetime import datetime

import duckdb
import numpy as np
import pytest
from prometheus_client.parser import text_string_to_metric_families

from quakecast.daemon.commands.options import DATE
from quakecast.daemon.install import UNITS
from quakecast.domain.configuration.load import load_settings
from quakecast.domain.dekads import Schedule
from support.site import Site
from support.worlds import ROOT, TODAY, Quake, comcat_csv

HOSTILE = "=cmd|' /C calc'!A0 \x1b[2J <script>'; DROP TABLE events; --"


def test_query_gives_a_table_csv_or_one_json_array(site):
    sql = """SELECT 1 AS n, '汶川' AS place, TIMESTAMP '2008-05-12 06:28:01' AS time,
                    '{"a": 1}'::JSON AS j, 'nan'::DOUBLE AS x"""
    assert json.loads(site.ok("query", sql, "--format", "json")) == [
        {"n": 1, "place": "汶川", "time": "2008-05-12T06:28:01", "j": {"a": 1}, "x": None}
    ]
    assert site.ok("query", sql, "--format", "csv").splitlines()[1] == '1,汶川,2008-05-12 06:28:01,"{""a"": 1}",nan'
    assert site.ok("query", sql).splitlines()[2].split()[:3] == ["1", "汶川", "2008-05-12"]
    assert json.loads(site.ok("query", "FROM events LIMIT 0", "--format", "json")) == []


@pytest.mark.parametrize(
    "sql",
    [
        "DELETE FROM internal.hindcasts",
        "COPY events TO '{folder}/out.csv'",
        "FROM read_text('{folder}/settings.yaml')",
        "FROM '{folder}/data/health.json'",
        "FROM glob('{folder}/*')",
        "ATTACH '{folder}/new.duckdb'",
        "SET enable_external_access = true",
        "SELECT 1; SELECT 2",
        "FROM query('COPY events TO ''{folder}/out.csv''')",
        "SELEKT",
    ],
)
def test_query_cannot_write_or_read_other_files(site, sql):
    before = sorted(site.folder.rglob("*"))
    assert "data_dir" not in site.fails("query", sql.format(folder=site.folder))
    assert sorted(site.folder.rglob("*")) == before


def test_query_has_a_time_limit(site):
    site.configure(query={"timeout_seconds": 0.3})
    assert "time limit" in site.fails("query", "SELECT sum(hash(range)) FROM range(1e14::BIGINT)")


def test_catalogue_text_stays_text_everywhere(site, tmp_path):
    site.ok(
        "import", comcat_csv(tmp_path / "a.csv", [Quake("@id", datetime(2020, 1, 4), magnitude=8.8, place=HOSTILE)])
    )
    site.at("2020-01-11T01:00").ok("run")
    assert "&lt;script&gt;" in site.page() and "<script>" not in site.page()
    sql = "SELECT event_id, place FROM events WHERE event_id = '@id'"
    assert "\x1b" not in site.ok("query", sql)
    site.ok("export", "events", tmp_path / "events.csv")
    for text in (site.ok("query", sql, "--format", "csv"), (tmp_path / "events.csv").read_text()):
        (row,) = (row for row in csv.DictReader(io.StringIO(text)) if row["event_id"] == "'@id")
        assert row["place"].startswith("'=cmd")


def test_a_view_is_exported_as_parquet(site, tmp_path):
    site.ok("export", "scorecard", tmp_path / "out.parquet")
    assert duckdb.read_parquet(str(tmp_path / "out.parquet")).fetchall() == site.rows("FROM scorecard")
    assert "There is no view" in site.fails("export", "events; DROP VIEW events", tmp_path / "out.csv")


def test_the_csep_export_has_pycseps_layout(demo, tmp_path):
    demo.ok("export", "csep", tmp_path, "--date", "2008-05-12")
    rows = np.loadtxt(tmp_path / "forecast.dat")
    assert rows.shape == (2 * 4113, 10)
    assert rows[:2, :8].tolist() == [[108.5, 109, 18, 18.5, 0, 70, 6, 7], [108.5, 109, 18, 18.5, 0, 70, 7, 10]]
    assert rows[:, 8].sum() == pytest.approx(
        demo.value("SELECT sum(rate) FROM grid_forecasts WHERE window_start = '2008-05-11'")
    )
    header, wenchuan = (tmp_path / "catalog.csv").read_text().splitlines()[:2]
    assert header == "lon,lat,mag,time_string,depth,catalog_id,event_id"
    assert wenchuan == "103.322,31.002,8.1,2008-05-12T06:28:01.570000,19.0,0,usp000g650"
    assert "pyCSEP CSV" in demo.ok("import", tmp_path / "catalog.csv", "--dry-run")
    assert "no combined forecast for 1950" in demo.fails("export", "csep", tmp_path, "--date", "1950-01-01")


def test_the_yardstick_has_the_stated_targets_and_the_readme_gives_its_figures(demo):
    lines = [line.split() for line in demo.ok("yardstick").splitlines() if " uniform " in line]
    assert [(words[0], words[2]) for words in lines[:2]] == [("first", "61"), ("all", "69")]
    for words in lines[:2]:
        figure = "{:.2f} ({:.2f}–{:.2f})".format(*map(float, words[3:]))
        assert (
            figure in (ROOT / "README.md").read_text()
            and figure in (ROOT / "docs" / "science" / "skill.md").read_text()
        )


def test_status_turns_overdue_and_stale_when_cycles_stop(site):
    assert site.at("2020-01-11T06:00").ok("status").startswith("State        well")
    assert list(site.at("2020-01-11T07:00").status()["problems"]) == ["stale", "overdue"]
    assert "2020-01-21 00:31" in site.fails("status")


def test_commands_on_an_empty_folder_say_what_to_do_and_create_nothing(empty, tmp_path):
    assert "no cycle has run" in empty.fails("status")
    for words in (["query", "SELECT 1"], ["verify"], ["export", "events", tmp_path / "a.csv"], ["yardstick"]):
        assert "Run `quakecast run`" in empty.fails(*words)
    assert "no store to back up" in empty.fails("backup", tmp_path / "copy")
    assert not empty.data.exists()


def test_each_cycle_writes_a_prometheus_file(site):
    site.at("2020-01-11T01:00").ok("run")
    families = text_string_to_metric_families((site.data / "quakecast.prom").read_text())
    values = {family.name: family.samples[0].value for family in families}
    assert values["quakecast_last_cycle_timestamp_seconds"] == 1578704400
    entries = site.value("SELECT count(*) FROM ledger")
    assert entries > 0
    assert (values["quakecast_ledger_entries"], values["quakecast_last_cycle_errors"]) == (entries, 0)


@pytest.mark.parametrize("words", [["status"], ["query", "SELECT count(*) FROM events"]])
def test_status_and_query_load_no_heavy_library(site, words):
    site.spawn(*words, env={"PYTHONPROFILEIMPORTTIME": "1"}).wait()
    assert "| quakecast.daemon.cli" in site.log
    assert not re.search(r"\| +(pandas|scipy|matplotlib|requests)$", site.log, re.MULTILINE)


def test_long_work_shows_a_bar_on_a_terminal_and_plain_lines_elsewhere(site):
    words = ["replay", "--from", "2019-01-01", "--to", "2019-12-31"]
    site.spawn(*words).wait()
    assert "gain:home: 36 done" in site.log and "\x1b" not in site.log
    ours, theirs = pty.openpty()
    command = [sys.executable, "-P", "-m", "quakecast", "--config", site.config, *words]
    with subprocess.Popen(command, stderr=theirs, stdout=theirs, env=os.environ | {"TERM": "xterm"}) as process:
        shown = b""
        while b"Replayed" not in shown and b"Error" not in shown:
            shown += os.read(ours, 9999)
    assert process.returncode == 0 and b"100%" in shown


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("emial: {port: 25}", "emial: unknown setting (did you mean email?)"),
        ("methods: {gain: {alarm_share: 2}}", "methods.gain.alarm_share: it must be less than 1"),
        ("email: {password: hunter2}", "email.password: a password never goes in the settings"),
        ("email: {enabled: true}", "give a sender"),
        ('email: {recipients: ["a@example.org\\nBcc: b@example.org"]}', "email.recipients[0]"),
        ("sources: [{name: a, kind: fdsn}]", "sources[0]: a source of kind fdsn needs a url"),
        ("sources: [{name: a, kind: file}, {name: a, kind: file}]", "'a' is used 2 times"),
        ("zones: [{name: a, area: [[40, 30, 1, 2]]}]", "zones[0].area[0]: a box is"),
        ("schedule: {every_days: 0}", "schedule.every_days"),
        ("language: fr", "language: it must be 'en' or 'zh'"),
        ("replay: {start: 1977-13-01}", "month must be in 1..12"),
        ("study_area: {outline: nowhere.geojson}", "study_area.outline: cannot read"),
        ("language: en\nlanguage: zh", "line 2: language is given twice"),
        ("- a", "key: value"),
        ("a: [", "not valid YAML"),
    ],
)
def test_bad_settings_are_refused_by_name_before_anything_is_done(empty, text, cause):
    empty.config.write_text(text)
    printed = empty.fails("--data-dir", empty.data, "run", "--offline")
    assert cause in printed and "settings.yaml" in printed and "hunter2" not in printed
    assert not empty.data.exists()


def test_a_users_file_overrides_key_by_key_and_a_list_replaces(tmp_path):
    (tmp_path / "area.json").write_text('{"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [9, 9], [0, 0]]]}')
    (tmp_path / "s.yaml").write_text("email: {port: 25}\nsources: []\ndata_dir: here\nstudy_area: {outline: area.json}")
    settings = load_settings(tmp_path / "s.yaml")
    assert (settings.email.port, settings.email.security, settings.sources) == (25, "starttls", [])
    assert (settings.data_dir, settings.study_area.outline[2]) == (tmp_path / "here", (9, 9))


def test_dekads_start_on_the_1st_11th_and_21st():
    starts = Schedule().between(datetime(2023, 12, 21, 0, 0, 1), datetime(2024, 3, 1))
    assert [f"{start:%m-%d}" for start in starts] == ["01-01", "01-11", "01-21", "02-01", "02-11", "02-21", "03-01"]
    assert (
        Schedule().current(datetime(2024, 1, 31, 23))
        == Schedule().previous(datetime(2024, 2, 1))
        == datetime(2024, 1, 21)
    )


def test_init_writes_settings_that_change_nothing_and_can_be_switched_on_line_by_line(tmp_path):
    script = [sys.executable, "-P", "-m", "quakecast", "--data-dir", tmp_path / "state", "init", tmp_path / "etc"]
    subprocess.run(script, check=True, capture_output=True)
    config = tmp_path / "etc" / "config.yaml"
    assert load_settings(config) == load_settings(None, tmp_path / "state")
    config.write_text(
        config.read_text().replace("  # port: 587", "  port: 465").replace("  # username: null", "  username: me")
    )
    assert b"Kept" in subprocess.run(script, check=True, capture_output=True).stdout
    assert load_settings(config).email.port == 465
    unit = (tmp_path / "etc" / "quakecast.service").read_text()
    assert f"--config {config} --data-dir {tmp_path / 'state'} serve" in unit and "\nLoadCredential=" in unit


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd-analyze is not installed")
def test_the_units_are_valid_and_expose_little(empty, tmp_path):
    folder = tmp_path / "with space"
    empty.ok("init", folder)
    units = [*folder.glob("*.service"), *folder.glob("*.timer")]
    assert len(units) == 3
    subprocess.run(["systemd-analyze", "verify", "--recursive-errors=no", *units], check=True)
    for unit in (*folder.glob("*.service"), *UNITS.glob("*.service")):
        subprocess.run(
            ["systemd-analyze", "security", "--offline=true", "--threshold=20", unit], check=True, capture_output=True
        )


@pytest.mark.slow
def test_the_example_runs_the_daemon_on_iran(tmp_path):
    site = Site(tmp_path, None, now=TODAY)
    site.config.write_text((ROOT / "examples" / "iran.yaml").read_text().replace("1990-01-01", "2022-01-01"))
    site.ok("--data-dir", site.data, "run", "--offline")
    assert site.value("SELECT count(DISTINCT method) FROM forecasts WHERE verdict != 'undecided'") == 6
    assert site.rows("SELECT count(*) FROM targets WHERE time::DATE = '2003-12-26' AND method = 'gain'") == [
        (1,)
    ]  # Bam
    assert "Iran" in site.page() and "Xinjiang" not in site.page()


@pytest.mark.parametrize("text", ["2008-05-12T07:30", "2008-05-12 07:30", "2008-05-12 07:30 UTC", "2008-05-12T07:30Z"])
def test_a_time_is_taken_in_the_forms_that_the_commands_print(text):
    assert DATE.convert(text, None, None) == datetime(2008, 5, 12, 7, 30)
