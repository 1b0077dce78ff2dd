"""Real processes, killed or starved, and whole runs that get no data."""

import os
import resource
import shutil
import signal
import subprocess
from functools import partial

import duckdb
import pytest

from quakecast.store import migrations
from support import lean
from support.mailroom import Mailroom

KILL_POINTS = 12
KEPT = ("ledger", "events", "scorecard", "bulletins", "grid_forecasts")

site = lean.site


def published(site):
    return {
        path.name: path.read_bytes() for path in (site.data / "history.duckdb", *(site.data / "bulletins").iterdir())
    }


def scheduled_entries(site):
    return site.value("SELECT count(*) FROM ledger WHERE kind = 'scheduled'")


def put_back(site, snapshot):
    shutil.rmtree(site.data)
    snapshot.rename(site.data)


@lean.all_methods
def test_after_a_kill_at_any_point_the_next_run_ends_as_an_unharmed_one(site):
    assert site.at("2020-01-21T01:00").spawn("run", env={"SNAPSHOTS": "3"}).wait() == 0
    unharmed = [site.rows(f"FROM {view} ORDER BY ALL") for view in KEPT]
    snapshots = sorted((site.folder / "snapshots").iterdir())
    assert len(snapshots) >= KILL_POINTS
    for point in range(KILL_POINTS):
        snapshot = snapshots[point * (len(snapshots) - 1) // (KILL_POINTS - 1)]
        put_back(site, snapshot)
        assert site.rows("FROM scorecard") and site.page().endswith("</html>\n")
        site.ok("run")
        assert [site.rows(f"FROM {view} ORDER BY ALL") for view in KEPT] == unharmed, f"killed at write {snapshot.name}"
        assert site.twin()["id"] == "2020-01-21"
    shutil.rmtree(site.folder / "snapshots")


@lean.combined_forecast
def test_a_kill_during_the_very_first_run_is_made_good(site):
    forecasts = "FROM forecasts ORDER BY ALL"
    unharmed = site.rows(forecasts)
    shutil.rmtree(site.data)
    assert site.spawn("run", env={"SNAPSHOTS": "1", "KILL_AT": "15"}).wait() == -signal.SIGKILL
    (site.folder / "killed").mkdir()
    site.data.rename(site.folder / "killed" / "data")
    site.data.mkdir()
    for snapshot in ("snapshots/001", "snapshots/002", "killed/data"):
        put_back(site, site.folder / snapshot)
        site.ok("run")
        assert site.rows(forecasts) == unharmed, snapshot


def recovers(site, before):
    assert published(site)["history.duckdb"] == before["history.duckdb"]
    site.ok("run")
    assert scheduled_entries(site) == 1
    site.ok("verify")


def test_a_read_only_folder_and_files_that_cannot_grow_give_clear_errors_and_lose_nothing(site, tmp_path):
    before, paths = published(site), [site.data, *site.data.rglob("*")]
    modes = [path.stat().st_mode for path in paths]
    for path in paths:
        path.chmod(0o500 if path.is_dir() else 0o400)
    with Mailroom(tmp_path) as mailroom:
        site.configure(email=mailroom.settings | {"operators": ["ops@example.org"]})
        unprivileged = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
        assert site.at("2020-01-11T01:00").spawn("run", prefix=unprivileged).wait() == 1
        assert "Permission denied" in site.log and published(site) == before
        assert [mail["Subject"] for mail in mailroom.to("ops@example.org")] == ["quakecast error: store"]
        for path, mode in zip(paths, modes, strict=True):
            path.chmod(mode)

        limit_file_size = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (20_000, 20_000))
        no_bytecode = {"PYTHONDONTWRITEBYTECODE": "1"}  # Python would keep a file that the limit has cut short
        assert site.spawn("run", env=no_bytecode, preexec_fn=limit_file_size).wait() == 1
        assert "File too large" in site.log and "stay in place" in site.log
        assert published(site) == before
        assert "failing" in site.status()["problems"] and "Traceback" not in site.log
        recovers(site, before)


def test_a_full_disk_gives_a_clear_error_and_loses_nothing(site, tmp_path):
    site.data.rename(tmp_path / "before")
    site.data.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=120m", "tmpfs", site.data], capture_output=True).returncode:
        pytest.skip("this user may not mount a small file system")
    try:
        shutil.copytree(tmp_path / "before", site.data, dirs_exist_ok=True)
        before = published(site)
        for free_kb in (0, 3000):
            (site.data / "ballast").write_bytes(bytes(shutil.disk_usage(site.data).free - free_kb * 1024))
            assert "No space left on device" in site.at("2020-01-11T01:00").fails("run")
            assert site.page().endswith("</html>\n")
            (site.data / "ballast").unlink()
        recovers(site, before)
    finally:
        subprocess.run(["umount", "-l", site.data], check=True)


def test_a_broken_template_is_named_and_costs_no_forecast(site, tmp_path):
    template, page = tmp_path / "mine" / "page" / "events.html.j2", site.page("2020-01-01")
    template.parent.mkdir(parents=True)
    site.configure(bulletin={"templates": "mine"})
    for text, cause in (("\n{% if %}", "Expected an expression"), ("\n{{ b.nothing.here }}", "no attribute 'nothing'")):
        template.write_text(text)
        printed = site.at("2020-01-11T01:00").fails("run")
        assert f"{template}, line 2" in printed and cause in printed
        assert site.twin()["id"] == "2020-01-01" and site.page("2020-01-01") == page
    template.write_text("<p>Our own {{ b.events.count }}</p>")
    site.at("2020-01-13").ok("run")
    assert "<p>Our own" in site.page()
    assert site.column("SELECT DISTINCT mode FROM ledger WHERE kind = 'scheduled'") == ["prospective"]


def test_offline_asks_nothing(site, feed):
    site.at("2020-01-11T01:00").ok("run", "--offline")
    assert feed.requests == []


def test_a_feed_that_is_down_issues_nothing_until_it_is_back(site, feed):
    forecasts = site.value("SELECT count(*) FROM forecasts")
    feed.failure = "503"
    assert "HTTP 503" in site.at("2020-01-11T01:00").fails("run")
    assert site.value("SELECT count(*) FROM forecasts") == forecasts and "failing" in site.status()["problems"]
    feed.failure = None
    site.at("2020-01-11T02:00").ok("run")
    assert site.status()["healthy"] and site.status()["issued_through"] == "2020-01-11T00:00:00"


def test_a_year_of_downtime_is_caught_up_once_with_one_bulletin(site):
    site.at("2021-01-15").ok("run")
    assert site.rows(
        "SELECT count(*), count(DISTINCT window_start) FROM forecasts WHERE (mode, method) = ('late', 'continuous')"
    ) == [(37, 37)]
    assert site.column("SELECT bulletin_id FROM bulletins ORDER BY 1") == ["2020-01-01", "2021-01-11"]


def test_a_reader_who_keeps_the_history_open_does_not_block_the_daemon(site):
    with duckdb.connect(site.data / "history.duckdb", read_only=True) as reader:
        assert site.at("2020-01-11T01:00").spawn("run").wait() == 0
        assert reader.sql("SELECT count(*) FROM ledger WHERE kind = 'scheduled'").fetchall() == [(0,)]
    assert scheduled_entries(site) == 1
    assert not (site.data / "history.duckdb").stat().st_mode & 0o222


@lean.all_methods
def test_a_backup_restores_everything_into_an_empty_folder(site, tmp_path):
    site.at("2020-01-11T01:00").ok("run")
    site.ok("backup", tmp_path / "copy")
    views, pages = [site.rows(f"FROM {view} ORDER BY ALL") for view in KEPT], published(site)
    assert "exists already" in site.fails("backup", tmp_path / "copy")
    shutil.rmtree(site.data)
    site.ok("restore", tmp_path / "copy")
    assert [site.rows(f"FROM {view} ORDER BY ALL") for view in KEPT] == views
    assert published(site) | {"history.duckdb": b""} == pages | {"history.duckdb": b""}
    site.at("2020-01-21T01:00").ok("run")
    site.ok("verify")

    assert "is kept in" in site.ok("restore", tmp_path / "copy")
    assert site.twin()["id"] == "2020-01-11" and list(site.data.glob("private/replaced-*/bulletins/2020-01-21.html"))
    assert "cannot be opened as a backup" in site.fails("restore", site.config.with_name("clock"))


def test_a_lost_working_file_does_not_cost_the_history(site):
    (site.data / "private" / "working.duckdb").unlink()
    assert "quakecast restore" in site.fails("run")
    site.ok("restore", site.data / "history.duckdb")
    site.ok("run")
    assert site.value("SELECT count(*) FROM runs") == 3


def test_a_store_is_backed_up_before_a_migration_and_refused_by_an_older_program(site, tmp_path, monkeypatch):
    newer = shutil.copytree(migrations.SQL_FOLDER, tmp_path / "sql")
    (newer / "9999_later.sql").write_text("ALTER TABLE internal.runs ADD COLUMN later INTEGER; SELECT error('no good')")
    forecasts = site.rows("FROM forecasts ORDER BY ALL")
    with monkeypatch.context() as patch:
        patch.setattr(migrations, "SQL_FOLDER", newer)
        assert "no good" in site.fails("run")
        (newer / "9999_later.sql").write_text("CREATE TABLE internal.later (x INTEGER)")
        site.ok("run")
    assert "written by a newer quakecast (migration 9999_later)" in site.fails("run")
    site.ok("restore", site.data / "private" / "before-9999_later.duckdb")
    site.ok("run")
    assert site.rows("FROM forecasts ORDER BY ALL") == forecasts
