"""A daemon with the default settings that goes live where the bundled catalogue ends, for speed.py to measure."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import count
from subprocess import Popen

from peer import timed

from quakecast.catalog import bundled
from quakecast.store import health_file
from support.comcat import CencList, Service
from support.daemon import Daemon
from support.mailroom import Mailroom
from support.site import Site
from support.worlds import Quake

BUNDLE_ENDS = datetime(2025, 11, 10, 12)
YEAR = timedelta(days=365)
POLL_STEP = timedelta(minutes=11)  # a little more than watch.every_minutes
READER = "reader@example.org"


@dataclass(frozen=True)
class Usage:
    """What a command took."""

    seconds: float
    peak_gb: float


def command(site: Site, *words: object) -> Usage:
    """Runs a command in a process of its own."""
    began = time.perf_counter()
    _, status, usage = os.wait4(site.spawn(*map(str, words)).pid, 0)
    assert status == 0, site.log
    return Usage(time.perf_counter() - began, usage.ru_maxrss / 1e6)


def traffic() -> list[Quake]:
    """The bundle's last months as they were, and then its last year over again."""
    reports = bundled.comcat_reports()
    columns = ["source_id", "time", "latitude", "longitude", "magnitude", "magnitude_type", "depth_km", "place"]
    rows = reports.loc[reports["time"] > BUNDLE_ENDS - YEAR, columns].itertuples(index=False)
    last_year = [Quake(source_id, moment.to_pydatetime(), *rest) for source_id, moment, *rest in rows]
    again = [replace(quake, id=f"again-{quake.id}", time=quake.time + YEAR, updated=None) for quake in last_year]
    return last_year + again


@contextmanager
def connected(site: Site) -> Iterator[Service]:
    """Gives the site a loopback feed with that traffic."""
    with Service(traffic()) as feed:
        feed.clock = lambda: site.now
        site.configure(sources=[{"name": "usgs", "kind": "comcat", "url": feed.url}])
        yield feed


def ordinary_cycles(site: Site) -> list[Usage]:
    """Five cycles. Each asks the feed, issues a dekad's forecasts, scores them and renders a bulletin."""
    days = ("11-11", "11-21", "12-01", "12-11", "12-21")
    usages = [command(site.at(f"2025-{day}T01:00"), "run") for day in days]
    assert site.value("SELECT count(DISTINCT window_start) FROM forecasts WHERE mode = 'prospective'") == len(days)
    return usages


def seconds_to_the_mail(site: Site, mailroom: Mailroom, *words: str) -> tuple[float, Popen[bytes]]:
    """From the start of a command until the server has its first mail. The command may still be running."""
    mailroom.mails.clear()
    began = time.perf_counter()
    process = site.spawn(*words)
    while not mailroom.mails:
        assert process.poll() is None, site.log
        time.sleep(0.005)
    seconds = time.perf_counter() - began
    assert "earthquake" in mailroom.mails[0][1]["Subject"]
    return seconds, process


def polls_with_news(site: Site, feed: Service, mailroom: Mailroom) -> list[float]:
    """The seconds of five calls of `run`, up to the mail about the strong earthquake that each one's poll brings."""
    seconds = []
    for number, (latitude, longitude) in enumerate([(31, 103), (25, 100), (40, 77), (36, 95), (39, 115)]):
        place = f"benchmark place {number}"
        feed.add(Quake(f"strong{number}", site.now + POLL_STEP, latitude, longitude, 6.6, "mww", place=place))
        took, process = seconds_to_the_mail(site.at(site.now + 2 * POLL_STEP), mailroom, "run")
        assert process.wait() == 0 and place in site.page()
        seconds.append(took)
    return seconds


def polls_while_comcat_hangs(site: Site, feed: Service, mailroom: Mailroom) -> list[float]:
    """The same for three calls that have a cycle to run, when ComCat ranks first and hangs, and CENC has the news."""
    seconds, usgs = [], {"name": "usgs", "kind": "comcat", "url": feed.url}
    with CencList([Quake(f"CC.{day}", site.now - timedelta(day), 45, 80, 3.2) for day in range(1, 12)]) as cenc:
        cenc.clock = feed.clock
        site.configure(sources=[usgs, {"name": "cenc", "kind": "cenc", "url": cenc.url}])
        for number, (latitude, longitude) in enumerate([(33, 85), (43, 88), (36, 105)]):
            command(site, "run", "--full")
            feed.failure = "slow"
            cenc.add(Quake(f"CC.strong{number}", site.now + POLL_STEP, latitude, longitude, 6.4))
            took, process = seconds_to_the_mail(site.at(site.now + 2 * POLL_STEP), mailroom, "run", "--full")
            process.kill()
            process.wait()
            feed.failure = None
            seconds.append(took)
    site.configure(sources=[usgs])
    return seconds


def quiet_polls(site: Site, feed: Service) -> list[float]:
    """The seconds of nine polls in `serve` that bring nothing, and that must not copy the history."""
    history = site.data / "history.duckdb"
    daemon = Daemon(site.context())
    daemon.tick()
    seconds = []
    for attempt in count():
        assert attempt < 100, "the polls are not quiet"
        published_at = history.stat().st_mtime_ns
        requests = len(feed.requests)
        next_update_at = health_file.read(site.context().folder).next_update_at
        brings_news = any(site.now < quake.time <= site.now + POLL_STEP for quake in feed.quakes.values())
        site.at(site.now + POLL_STEP)
        took, _ = timed(daemon.tick)
        update_was_due = next_update_at is not None and next_update_at <= site.now
        if attempt and not brings_news and not update_was_due:  # the first poll compares with the store
            assert history.stat().st_mtime_ns == published_at and len(feed.requests) == requests + 2
            seconds.append(took)
        if len(seconds) == 9:
            break
    return seconds


def growth_in_a_year_mb(site: Site, feed: Service) -> float:
    """Plays a year of `serve`, without the polls that can bring no update, and with a cycle every five days."""
    site.configure(watch={"cycle_hours": 120})
    working = site.data / "private" / "working.duckdb"
    context = site.context()
    daemon = Daemon(context)
    daemon.tick()
    size_before, end = working.stat().st_size, site.now + YEAR
    near_china = [quake for quake in feed.quakes.values() if 15 < quake.latitude < 56 and 70 < quake.longitude < 138]
    polls = sorted(quake.time + POLL_STEP for quake in near_china if quake.magnitude >= 4.5)
    while site.now < end:
        next_poll = next((moment for moment in polls if moment > site.now), end)
        next_update = health_file.read(context.folder).next_update_at or end
        site.at(max(min(daemon.cycle_at, next_poll, next_update), site.now + POLL_STEP))
        daemon.tick()
    assert site.value("SELECT count(*) FROM bulletins") >= 36
    return (working.stat().st_size - size_before) / 1e6
