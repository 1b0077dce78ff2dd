"""The daemon: its timetable, its clock, and its process under systemd."""

import os
import shutil
import signal
import socket
import time
from datetime import UTC, datetime, timedelta

import pytest

from quakecast.daemon.serve import Pulse, start_scheduler, wake_if_stalled
from quakecast.jobs.runner import Runner
from quakecast.store import health_file
from quakecast.store.folder import DataFolder
from support import lean
from support.daemon import Daemon
from support.site import wait_for
from support.worlds import Quake, plain_csv

QUICK = {"tick_seconds": 0.1}
TICK = timedelta(seconds=0.05)
SCHEDULED = "FROM ledger WHERE kind = 'scheduled'"

site = lean.site


def live(site, method="continuous"):
    return site.rows(
        "SELECT window_start::DATE::VARCHAR, mode FROM forecasts WHERE mode != 'hindcast' AND method = ? ORDER BY 1",
        method,
    )


def last_cycle_at(site):
    """Far cheaper than `status`, which would take the processor from the cycle that is awaited."""
    return health_file.read(DataFolder(site.data)).last_cycle_at


@pytest.fixture
def systemd(tmp_path_factory):
    """The socket on which systemd would listen. Calling it gives what has come since the last call."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        name = f"quakecast-test-{os.getpid()}"
        listener.bind(f"\0{name}")
        listener.setblocking(False)

        def heard():
            try:
                return [listener.recv(999).decode(), *heard()]
            except BlockingIOError:
                return []

        heard.env = {"NOTIFY_SOCKET": f"@{name}", "WATCHDOG_USEC": "400000"}
        yield heard


@lean.all_methods
def test_the_scheduler_runs_through_several_dekads_and_a_years_end(site):
    site.configure(**lean.NO_UPDATES)
    pulse, steps = Pulse(), ["2020-12-21T00:31", "2021-01-01T00:31", "2021-01-11T00:31"]
    runner = Runner(site.at("2020-12-12").context())
    scheduler = start_scheduler(runner, pulse, TICK)
    try:
        for step in (*steps, None):
            wait_for(lambda: last_cycle_at(site) == site.now and runner.wait(0))
            if step:
                site.at(step)
    finally:
        scheduler.shutdown()
    assert live(site, "gain")[-4:] == [
        ("2020-12-11", "prospective"),
        *((day, "prospective") for day in ("2020-12-21", "2021-01-01", "2021-01-11")),
    ]
    assert live(site, "logical") == live(site, "cycle") == [("2021-01-01", "prospective")]
    assert site.column("SELECT command FROM runs WHERE command != 'watch'") == ["cycle"] * 5
    assert site.column("SELECT DISTINCT year(window_start) FROM outlooks WHERE as_of >= '2020-12-21' ORDER BY 1") == [
        2021,
        2022,
    ]


def test_a_failed_cycle_is_retried_with_growing_pauses(site, feed):
    site.configure(watch={"enabled": False})
    feed.failure, daemon = "503", Daemon(site.at("2020-01-11T00:31").context())
    for minutes in (5, 10):
        daemon.tick()
        assert daemon.cycle_at == site.now + timedelta(minutes=minutes)
        asked = len(feed.requests)
        site.at(daemon.cycle_at - timedelta(seconds=1))
        daemon.tick()
        assert len(feed.requests) == asked
        site.at(daemon.cycle_at)
    feed.failure = None
    daemon.tick()
    assert (live(site), daemon.cycle_at) == ([("2020-01-11", "prospective")], site.now + timedelta(hours=5))


def test_a_dropped_file_starts_a_cycle(site, tmp_path):
    (tmp_path / "inbox").mkdir()
    site.configure(sources=[{"name": "drop", "kind": "folder", "path": "inbox"}], catalog={"folder_settle_seconds": 0})
    daemon = Daemon(site.context())
    daemon.tick()
    plain_csv(tmp_path / "inbox" / "a.csv", [Quake("", datetime(2020, 1, 2), magnitude=5.55)])
    daemon.tick()
    assert site.column("SELECT source FROM events WHERE magnitude = 5.55") == ["drop"]


@lean.all_methods
def test_a_clock_that_steps_back_issues_nothing_twice_and_backdates_nothing(site, feed):
    true_time = datetime(2020, 1, 21, 1)
    feed.clock, daemon = lambda: true_time, Daemon(site.at(true_time).context())
    daemon.tick()
    ledger, page = site.rows(SCHEDULED), site.page("2020-01-21")
    feed.add(Quake("late news", datetime(2019, 12, 30), updated=true_time))
    site.at("2020-01-02")
    daemon.tick()
    assert (site.rows(SCHEDULED), site.page("2020-01-21")) == (ledger, page)
    assert site.twin()["id"].startswith("2020-01-21")
    assert site.rows("FROM ledger WHERE issued_at < '2020-01-05'") == []
    assert site.value("SELECT known_at FROM event_versions WHERE event_id = 'late news'") == true_time
    site.at(true_time := datetime(2020, 2, 1, 1))
    daemon.tick()
    assert live(site, "gain") == [("2020-01-11", "late"), ("2020-01-21", "prospective"), ("2020-02-01", "prospective")]
    assert site.rows("FROM outcome_changes WHERE outcome = 'open' OR was = 'open'") == []
    site.ok("verify")


def test_a_clock_that_jumps_ahead_forecasts_no_future(site, feed):
    true_time = site.now
    feed.clock = lambda: true_time
    assert "check this host's clock" in site.at("2031-01-01").fails("run")
    assert live(site) == []
    site.at(true_time := datetime(2020, 1, 11, 1)).ok("run")
    assert live(site) == [("2020-01-11", "prospective")]
    assert site.status()["healthy"]


def test_a_scheduler_left_asleep_by_a_clock_step_is_woken(site):
    runner = Runner(site.at("2020-01-06").context())
    scheduler = start_scheduler(runner, Pulse(), TICK)
    try:
        wait_for(lambda: last_cycle_at(site) == site.now and runner.wait(0))
        scheduler.modify_job("tick", next_run_time=datetime.now(UTC) + timedelta(days=9))
        site.at("2020-01-11T01:00")
        wake_if_stalled(scheduler, TICK)
        wait_for(lambda: last_cycle_at(site) == site.now)
    finally:
        scheduler.shutdown()


def test_the_daemon_tells_systemd_shares_its_folder_and_stops_cleanly(site, systemd, tmp_path):
    site.configure(service=QUICK)
    daemon = site.at("2020-01-11T01:00").spawn("serve", env=systemd.env | {"TZ": "Asia/Shanghai"})
    heard = []
    wait_for(lambda: heard.extend(systemd()) or any(each.startswith("STATUS=Next cycle") for each in heard))
    assert heard[0] == "READY=1" and "WATCHDOG=1" in heard
    assert site.rows(f"SELECT DISTINCT issued_at, mode {SCHEDULED}") == [(site.now, "prospective")]
    assert site.status()["healthy"]

    assert site.spawn("serve").wait() == 1
    assert "already running" in site.log
    site.ok("import", plain_csv(tmp_path / "a.csv", [Quake("", datetime(2020, 1, 2))]))
    site.ok("backup", tmp_path / "copy.duckdb")
    systemd()
    daemon.terminate()
    assert daemon.wait() == 0
    assert "STOPPING=1" in systemd() and "Traceback" not in site.log


def test_a_cycle_that_waits_on_a_feed_leaves_the_store_free_admits_no_second_cycle_and_is_ended_by_sigterm(site, feed):
    feed.failure = "slow"
    site.configure(watch={"enabled": False})
    daemon = site.at("2020-01-11T01:00").spawn("serve")
    wait_for(lambda: feed.requests)
    site.configure(service={"lock_wait_seconds": 1})
    site.ok("backup", site.folder / "copy.duckdb")
    assert "another quakecast command has held the store" in site.fails("run")
    assert site.status()["healthy"] and site.ok("query", "FROM scorecard")

    daemon.send_signal(signal.SIGTERM)
    assert daemon.wait(50) == 0
    feed.failure = None
    site.ok("run")
    assert site.column("SELECT status FROM runs ORDER BY run_id") == ["ok", "interrupted", "ok"]


def test_status_says_what_a_first_run_is_doing_and_when_it_was_cut_short(site, feed):
    shutil.rmtree(site.data)
    assert "no cycle has run yet" in site.fails("status")
    feed.failure = "slow"
    first_run = site.spawn("run")
    wait_for(lambda: feed.requests)
    printed = site.fails("status")
    assert "STARTING" in printed and "OVERDUE" not in printed and 'at the step "ingest"' in printed
    assert "quakecast_last_cycle_timestamp_seconds 0.0" in (site.data / "quakecast.prom").read_text()
    first_run.kill()
    first_run.wait()
    assert 'cut short at the step "ingest"' in site.status()["problems"]["overdue"]


@lean.all_methods
def test_the_watchdog_goes_unfed_while_a_job_is_stuck(site, systemd, tmp_path):
    # Reading a map from a pipe that nobody writes to hangs the cycle.
    os.mkfifo(tmp_path / "faults.gmt")
    site.configure(service=QUICK | {"stuck_minutes": 0.02}, methods={"gain": {"faults": {"file": "faults.gmt"}}})
    daemon = site.spawn("serve", env=systemd.env)
    wait_for(lambda: "WATCHDOG=1" in systemd())
    wait_for(lambda: time.sleep(1) or not systemd())
    assert daemon.poll() is None
