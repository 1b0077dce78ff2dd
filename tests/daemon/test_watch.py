"""The polls between cycles, in `serve` and in `run`."""

import re
import signal
from datetime import datetime, timedelta

import pytest
import yaml

from support import lean
from support.comcat import Service, span
from support.daemon import Daemon
from support.mailroom import Mailroom
from support.worlds import ROOT, Quake

INTERVAL = timedelta(minutes=10)
OPERATOR, READER = "ops@example.org", "reader@example.org"

site = lean.site


@pytest.fixture
def daemon(site, feed):
    """That of a daemon which has done its first cycle."""
    return started(site, feed)


def started(site, feed):
    daemon = Daemon(site.context())
    daemon.tick()
    feed.requests.clear()
    return daemon


def tick(site, daemon, times=1):
    for _ in range(times):
        site.at(site.now + INTERVAL)
        daemon.tick()


def files(site):
    """Every file but the health's and the caches, with when it was written."""
    skipped = (".json", ".prom", ".lock")
    paths = [path for path in site.data.rglob("*") if path.is_file()]
    kept = [path for path in paths if path.parent.name == "bulletins" or path.suffix not in skipped]
    return {path: (path.stat().st_mtime_ns, path.stat().st_size) for path in kept}


def metrics(site):
    lines = (site.data / "quakecast.prom").read_text().splitlines()
    return {name: float(value) for name, value in (line.rsplit(" ", 1) for line in lines if line[0] != "#")}


def magnitudes(site, name):
    return site.column("SELECT magnitude FROM events WHERE event_id = ?", name)


def test_a_quiet_poll_is_two_small_requests_and_changes_only_the_health(site, feed, daemon):
    feed.add(Quake("earlier", site.now - timedelta(days=6, hours=23, minutes=35), magnitude=4.2))
    tick(site, daemon)
    before = files(site)
    feed.requests.clear()
    feed.revise("earlier")  # a touch, which changes no value
    feed.add(Quake("far away", site.now, -25, -72, 3.9))
    site.at(site.now + INTERVAL - timedelta(seconds=1))
    daemon.tick()
    assert feed.requests == []

    # With the store unusable, only a poll that leaves it alone succeeds.
    working = site.data / "private" / "working.duckdb"
    working.rename(site.folder / "aside")
    working.mkdir()
    site.at(site.now + timedelta(seconds=1))
    daemon.tick()
    working.rmdir()
    (site.folder / "aside").rename(working)
    request, of_world = feed.requests
    assert (span(of_world), "minlatitude" in of_world) == (timedelta(7), False)
    box = [float(request[f"{side}{axis}"]) for axis in ("latitude", "longitude") for side in ("min", "max")]
    assert (box, span(request), request["minmagnitude"]) == ([27, 39, 96, 112], timedelta(7), "3")
    assert not {"updatedafter", "includedeleted"} & set(request)

    feed.add(Quake("too small to keep", site.now, magnitude=3.1))
    tick(site, daemon, times=3)  # "earlier" ages out of the window
    assert files(site) == before
    status = site.status()
    assert status["healthy"] and status["last_poll_at"] == site.now.isoformat()
    assert f"Last poll    {site.now:%Y-%m-%d %H:%M}" in site.ok("status")
    seconds = (site.now - datetime(1970, 1, 1)).total_seconds()
    assert metrics(site)["quakecast_last_poll_timestamp_seconds"] == seconds


def test_a_new_earthquake_its_revision_and_its_deletion_arrive_without_a_cycle(site, feed, daemon):
    covered_to = site.status()["covered_to"]
    feed.add(Quake("new", site.now + timedelta(minutes=8), magnitude=4.4))
    tick(site, daemon)
    assert magnitudes(site, "new") == [4.4]
    feed.revise("new", magnitude=3.8)
    tick(site, daemon)
    assert magnitudes(site, "new") == [3.8]
    feed.revise("new", magnitude=4.6)
    tick(site, daemon)

    feed.failure = "empty"
    tick(site, daemon)
    assert magnitudes(site, "new") == [4.6] and "no earthquake at all" in site.status()["polls"]["usgs"]["error"]
    feed.failure = None
    feed.revise("new", deleted=True)
    tick(site, daemon)
    assert magnitudes(site, "new") == []
    assert site.column("SELECT command FROM runs ORDER BY run_id") == ["cycle"] * 2 + ["watch"] * 4
    assert site.status()["covered_to"] == covered_to


def test_a_feed_that_is_down_is_asked_less_often_and_the_operators_hear_once(site, feed, tmp_path):
    with Mailroom(tmp_path) as mailroom:
        site.configure(email=mailroom.settings | {"operators": [OPERATOR]}, watch={"cycle_hours": 24})
        daemon = started(site, feed)
        began = site.now
        feed.failure = "503"
        tick(site, daemon, times=12)
        assert site.status()["healthy"] and mailroom.mails == []
        tick(site, daemon, times=18)
        local = [query for query in feed.requests if "minlatitude" in query]
        minutes = [(datetime.fromisoformat(query["endtime"]) - began).seconds // 60 for query in local]
        assert minutes == [10, 20, 40, 80, 140, 200, 260]
        assert "HTTP 503" in site.status()["problems"]["watch"]
        assert metrics(site)['quakecast_source_poll_failures{source="usgs"}'] == 7

        feed.failure = None
        feed.add(Quake("nowhere", site.now, None, None, 6.8))
        tick(site, daemon, times=4)
        began, ended = mailroom.to(OPERATOR)
    assert "watch usgs" in began["Subject"] and "watch usgs" in ended.get_content()
    assert "nowhere of magnitude 6.8" in ended.get_content()
    status = site.status()
    assert status["healthy"] and status["sources"][0]["skipped_rows"] == len(status["warnings"]) == 1


@lean.all_methods
def test_a_strong_earthquake_prompts_an_update_and_later_forecasts_need_no_news(site, feed, daemon):
    def issued():
        return site.column("SELECT DISTINCT as_of FROM aftershock_forecasts WHERE event_id = 'strong' ORDER BY 1")

    feed.add(Quake("strong", site.now + timedelta(minutes=1), magnitude=7.0, place="Middletown"))
    tick(site, daemon)
    first = site.now
    assert site.column("SELECT issued_at FROM updates WHERE event_id = 'strong'") == issued() == [first]
    assert "Middletown" in site.page()
    site.at(site.status()["next_update_at"])
    daemon.tick()
    assert issued() == [first, site.now]

    # Nor does a script that calls `run` so often that it never polls put the next one off.
    due_at = datetime.fromisoformat(site.status()["next_update_at"])
    site.at(due_at - timedelta(minutes=1)).ok("run")
    site.at(due_at + timedelta(minutes=1)).ok("run")
    assert issued()[2:] == [site.now]


@pytest.fixture
def centre(site, feed):
    """A feed that ranks below ComCat."""
    with Service([Quake("old", site.now - timedelta(2), magnitude=4.1)]) as centre:
        centre.as_plain_fdsn("xml")
        centre.clock = feed.clock
        usgs = {"name": "usgs", "kind": "comcat", "url": feed.url}
        site.configure(sources=[usgs, {"name": "centre", "kind": "fdsn", "url": centre.url}])
        yield centre


def great_earthquakes(site):
    return site.column("SELECT magnitude FROM events WHERE time > '2020-01-05 12:00' AND magnitude > 7.5 ORDER BY 1")


@lean.all_methods
def test_neither_an_impossible_nor_an_unconfirmed_earthquake_reaches_readers(site, feed, centre, tmp_path):
    with Mailroom(tmp_path) as mailroom:
        site.configure(email=mailroom.settings | {"recipients": [READER], "operators": [OPERATOR]})
        daemon = started(site, feed)
        page, entries = site.page(), site.status()["ledger_entries"]
        mailroom.mails.clear()
        feed.add(Quake("impossible", site.now + timedelta(minutes=1), 31, 103.4, 9.9, "mww"))
        centre.add(early := Quake("early", site.now + timedelta(minutes=8), 35, 107, 7.8))
        tick(site, daemon)
        assert site.rows("FROM event_versions WHERE time > '2020-01-05 12:00'") == []
        assert (site.page(), site.status()["ledger_entries"], mailroom.to(READER)) == (page, entries, [])
        (notice,) = mailroom.to(OPERATOR)
        assert "usgs's mww 9.9" in notice.get_content() and "centre's ms 7.8" in notice.get_content()

        feed.add(Quake("confirmed", early.time, 35, 107, 7.7))
        tick(site, daemon)
        (news,) = mailroom.to(READER)
    assert "Ms 7.7 earthquake" in news["Subject"] and list(site.status()["warnings"]) == ["held usgs:impossible"]


def test_an_unconfirmed_earthquake_stands_only_while_comcat_does_not_answer(site, feed, centre):
    feed.add(Quake("small", site.now - timedelta(1), magnitude=4.2))
    daemon = started(site, feed)
    tick(site, daemon)
    feed.failure = "503"
    centre.add(Quake("near", site.now + timedelta(minutes=1), magnitude=7.8))
    centre.add(Quake("far", site.now + timedelta(minutes=2), -25, -72, 7.9))
    tick(site, daemon)
    assert great_earthquakes(site) == [7.8, 7.9]

    feed.failure = None
    tick(site, daemon)  # ComCat's replies are the same as its last
    assert great_earthquakes(site) == []

    centre.add(Quake("farther", site.now + timedelta(minutes=2), -35, -72, 8.0))
    tick(site, daemon)
    assert site.rows("FROM event_versions WHERE event_id = 'farther'") == []


def test_an_earthquake_that_moves_out_of_the_box_or_misses_one_reply_is_not_withdrawn(site, feed, daemon):
    feed.add(Quake("other", site.now, magnitude=4.2))
    feed.add(Quake("moved", site.now + timedelta(minutes=1), 38.9, 104, 4.4))
    feed.add(Quake("missed", site.now + timedelta(minutes=2), magnitude=4.5))
    tick(site, daemon)
    feed.revise("moved", latitude=39.2)
    matching = feed._matching
    feed._matching = lambda query: [q for q in matching(query) if q.id != "missed" or span(query) < timedelta(1)]
    tick(site, daemon)
    assert site.column("SELECT latitude FROM events WHERE event_id = 'moved'") == [39.2]
    assert magnitudes(site, "missed") == [4.5]

    feed.add(Quake("new", site.now + timedelta(minutes=1), magnitude=4.6))
    feed.failures = [None, "404"]  # the second look
    tick(site, daemon)
    assert magnitudes(site, "missed") + magnitudes(site, "new") == [4.5, 4.6]


def test_a_failed_poll_does_not_fail_offline_runs_for_ever(site, feed):
    site.ok("run")
    feed.failure = "503"
    site.at(site.now + INTERVAL).fails("run")
    for _ in range(2):  # a cycle, and then a poll
        site.at(site.now + INTERVAL).ok("run", "--offline")


def test_the_documented_metrics_and_alerts_name_the_series_that_are_written(site):
    page = (ROOT / "docs" / "how-to" / "monitoring.md").read_text()
    written = {name.partition("{")[0] for name in metrics(site)}
    assert [name for name in written if f"`{name.removeprefix('quakecast_')}`" not in page] == []
    (group,) = yaml.safe_load(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])["groups"]
    expressions = [rule["expr"] for rule in group["rules"]]
    assert set(re.findall(r"quakecast_\w+", " ".join(expressions))) <= written
    assert expressions[0].startswith("absent(")


def test_a_setting_turns_the_watch_off(site, feed):
    site.configure(watch={"enabled": False})
    tick(site, started(site, feed), times=3)
    assert feed.requests == [] and "the watch is off" in site.ok("status")

    # `run` then asks all that a cycle would, and the timer calls it less often.
    feed.add(Quake("distant", site.now - timedelta(hours=2), latitude=-25, longitude=-72, magnitude=6.4))
    site.ok("run")
    assert site.value("SELECT count(*) FROM events WHERE event_id = 'distant'") == 1
    site.ok("init", site.folder / "units")
    assert "OnCalendar=*-*-* 00/6:40:00" in (site.folder / "units" / "quakecast-run.timer").read_text()


def test_run_only_polls_until_a_cycle_is_due(site, feed):
    def run_after(pause, *flags):
        feed.requests.clear()
        site.at(site.now + pause).ok("run", *flags)
        return site.status()["last_cycle_at"] == site.now.isoformat()

    assert run_after(INTERVAL, "--full")
    feed.add(Quake("new", site.now + timedelta(minutes=1), magnitude=4.4))
    assert not run_after(INTERVAL) and magnitudes(site, "new") == [4.4]
    before = files(site)
    assert not run_after(INTERVAL) and len(feed.requests) == 2 and files(site) == before

    feed.add(Quake("distant", site.now + timedelta(minutes=1), -25, -72, 8.2, "mww"))
    assert not run_after(INTERVAL) and magnitudes(site, "distant") == [8.2]

    # Called again at once it asks for everything, and goes on only if the last cycle has not seen it all.
    assert run_after(timedelta(seconds=5))
    history = (site.data / "history.duckdb").stat().st_mtime_ns
    assert not run_after(timedelta(seconds=5)) and len(feed.requests) > 2
    assert (site.data / "history.duckdb").stat().st_mtime_ns == history
    feed.revise("home0", magnitude=7.77)
    assert run_after(timedelta(seconds=5)) and magnitudes(site, "home0") == [7.77]

    assert run_after(timedelta(hours=6))
    (site.data / "bulletins" / "latest.html").unlink()
    assert run_after(INTERVAL)
    site.configure(language="zh")
    assert run_after(INTERVAL)


def test_run_under_a_timer_starts_a_dekad_on_time_and_backs_off_from_a_failing_cycle(site, feed):
    site.at("2020-01-11T00:22").ok("run")
    feed.failure = "404"
    cycles = []
    for _ in range(6):
        site.at(site.now + INTERVAL).fails("run")
        cycles.append(site.status()["last_cycle_at"][11:16])
    assert cycles == ["00:32", "00:42", "00:52", "00:52", "01:12", "01:12"]  # pauses of 5, 10, 20 and 40 minutes


def test_a_poll_that_is_killed_after_storing_is_followed_by_a_cycle(site, feed):
    site.ok("run", "--full")
    feed.add(Quake("new", site.now + timedelta(minutes=1), magnitude=4.4))
    killed = site.at(site.now + INTERVAL).spawn("run", env={"KILL_BEFORE": "history.duckdb"})
    assert killed.wait() == -signal.SIGKILL
    status = site.status()
    assert magnitudes(site, "new") == [] and status["running"] is None and "cut short" in status["last_error"]
    site.at(site.now + INTERVAL).ok("run")
    assert magnitudes(site, "new") == [4.4]
