"""Simulated years of one daemon, with the watch on, every method, a small made-up country and seeded failures.

It prints its checks, and exits 1 if any fails. soak_failures.py has the failures.
"""

import argparse
import gc
import logging
import os
import resource
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from soak_failures import READERS, Failures, Fuse

from quakecast.domain.dekads import DAY, YEAR_DAYS, Schedule
from quakecast.store import health_file
from quakecast.store.folder import DataFolder
from support.comcat import CencList, Service
from support.daemon import Daemon
from support.mailroom import Mailroom
from support.site import Site
from support.worlds import SMALL, SMALL_START, Quake, small_quakes

DEFAULT_YEARS = 4
OPERATOR = "ops@example.org"
POLL = timedelta(minutes=10)
CYCLE_DELAY = timedelta(minutes=31)
SAMPLES = 10  # of memory and of the store's size


@dataclass
class Tally:
    """What was seen on the way."""

    mails: list[tuple[str, str]] = field(default_factory=list)  # recipient and Message-ID
    quiet_polls: int = 0
    noisy_quiet_polls: int = 0  # those that wrote to the store or the history
    watched: int = 0  # earthquakes that struck between cycles
    missed: list[str] = field(default_factory=list)  # those that the next poll did not bring
    memory_mb: list[float] = field(default_factory=list)
    store_mb: list[float] = field(default_factory=list)


class Soak:
    """A daemon under a clock that jumps to each moment at which something happens."""

    def __init__(self, site: Site, comcat: Service, cenc: CencList, mailroom: Mailroom) -> None:
        self.site, self.comcat, self.mailroom = site, comcat, mailroom
        self.tally, self.fuse = Tally(), Fuse()
        self.folder = DataFolder(site.data)
        self.true_time = site.now
        comcat.clock = cenc.clock = lambda: max(site.now, self.true_time)
        self.failures = Failures(site, comcat, cenc, mailroom, self.fuse, self.tick)
        self.daemon = Daemon(replace(site.context(), progress=self.fuse))

    def restart(self) -> None:
        """Starts the daemon again, with nothing in its memory."""
        self.daemon.runner.close()
        self.fuse.stopping = False
        self.daemon = Daemon(replace(self.site.context(), progress=self.fuse))

    def tick(self, moment: datetime | None = None) -> None:
        """Moves the clock, and lets the daemon do what is due."""
        self.site.at(moment or self.site.now)
        self.true_time = max(self.true_time, self.site.now)
        self.daemon.tick()
        if self.fuse.stopping:
            self.restart()

    def dekad(self, start: datetime, failure: str | None) -> None:
        """The cycle, with a failure that lasts for its first two ticks, and then the watch until the next."""
        if failure == "downtime":
            self.restart()
            return
        self.site.at(start + CYCLE_DELAY)
        self.true_time = self.site.now
        self.failures.begin(failure)
        self.tick()
        if failure == "heavy queries":
            self.restart()  # its cycle succeeds, so only another cycle can find the sweep behind
        self.tick(self.site.now + timedelta(minutes=7))
        self.failures.mend()
        end = Schedule().next(start)
        self.retry_until(end)
        self.watch_until(end)
        self.tally.mails += [(to, mail["Message-ID"]) for (to,), mail in self.mailroom.mails]
        self.mailroom.mails.clear()
        self.failures.forget_requests()

    def retry_until(self, end: datetime) -> None:
        """Jumps to each retry that falls due before `end`."""
        while (due := min(self.daemon.cycle_at, self.daemon.mail_at)) < end:
            self.tick(max(due, self.site.now))

    def watch_until(self, end: datetime) -> None:
        """A quiet poll, a poll after each earthquake at home, and one more if an aftershock forecast falls due."""
        for _ in range(2):  # after a poll that changes the catalogue, the next compares each reply with the store
            self.tick(self.true_time + POLL)
        self.quiet_poll()
        for quake in sorted(filter(is_at_home, self.comcat.quakes.values()), key=lambda quake: quake.time):
            if self.site.now < quake.time < end - 2 * POLL:
                self.tick(quake.time + POLL)
                self.tally.watched += 1
                if not self.site.rows("FROM events WHERE abs(epoch(time - ?)) < 5", quake.time):
                    self.tally.missed.append(quake.id)
        due = health_file.read(self.folder).next_update_at
        if due and max(due, self.site.now + POLL) < end:
            self.tick(max(due, self.site.now + POLL))
        self.retry_until(end)

    def quiet_poll(self) -> None:
        """Polls when nothing is new, and notes whether that wrote anything."""
        moment, folder = self.site.now + POLL, self.folder
        due = health_file.read(folder).next_update_at
        has_news = any(self.site.now < quake.time <= moment for quake in self.comcat.quakes.values())
        if has_news or (due and due <= moment):
            return
        before = [path.stat().st_mtime_ns for path in (folder.working, folder.history)]
        self.tick(moment)
        self.tally.quiet_polls += health_file.read(folder).last_poll_at == moment
        self.tally.noisy_quiet_polls += before != [path.stat().st_mtime_ns for path in (folder.working, folder.history)]

    def sample(self) -> None:
        """Notes the resident memory and the store's size."""
        gc.collect()
        pages = int(Path("/proc/self/statm").read_text().split()[1])
        self.tally.memory_mb.append(pages * resource.getpagesize() / 1e6)
        self.tally.store_mb.append(self.folder.working.stat().st_size / 1e6)
        memory, size = self.tally.memory_mb[-1], self.tally.store_mb[-1]
        print(f"{self.site.now:%Y-%m-%d}: {memory:.0f} MB resident, store {size:.1f} MB", flush=True)


def is_at_home(quake: Quake) -> bool:
    """Whether a made-up earthquake lies in the study area."""
    return quake.id.startswith(("home", "belt")) and not quake.deleted


def make_feeds(end: datetime) -> tuple[Service, CencList]:
    """ComCat, with a small earthquake far away each day, and a rapid list of the earthquakes at home."""
    quakes = [quake for quake in small_quakes() if quake.time < end + 20 * DAY]
    days = range((end - SMALL_START).days + 20)
    traffic = [Quake(f"small{day}", SMALL_START + day * DAY, -25, -72, 4.6) for day in days]
    traffic.append(Quake("recent", SMALL_START - DAY, -25, -72, 5.6))  # a first backfill asks for no small ones
    rapid = [replace(quake, id=f"AU.{quake.id}") for quake in quakes if is_at_home(quake)]
    cenc = CencList(rapid)
    cenc.limit = 30
    return Service(quakes + traffic), cenc


def record_checks(site: Site, soak: Soak, starts: list[datetime]) -> dict[str, bool]:
    """Whether the forecasts, the mails and the catalogue came out right, by the name of each check."""
    tally, counts = soak.tally, soak.failures.counts
    issued = site.rows("""SELECT list(window_start ORDER BY window_start) FROM forecasts
                          WHERE mode != 'hindcast' AND method IN ('continuous', 'cluster', 'gain') GROUP BY method""")
    bulletins = site.value("SELECT count(DISTINCT dekad) FROM bulletins")
    dekads_run = 1 + len(starts) - counts["downtime"]
    bulletin_ids = set(site.column("SELECT message_id FROM deliveries WHERE kind = 'bulletin'"))
    received = Counter(to for to, message_id in set(tally.mails) if message_id in bulletin_ids)
    repeats = len(tally.mails) - len(set(tally.mails))
    notices = len({message_id for to, message_id in tally.mails if to == OPERATOR})
    paths = site.column("SELECT path FROM bulletins")
    updates = site.value("SELECT count(*) FROM updates")
    at_home = [quake for quake in soak.comcat.quakes.values() if is_at_home(quake) and quake.time < starts[-1]]
    stored_at_home = site.value(
        "SELECT count(*) FROM events WHERE longitude BETWEEN 100 AND 108 AND time < ?", starts[-1]
    )
    errors = set(site.column("SELECT split_part(fault, ' ', 1) FROM faults"))
    unreported = {name for failure, name in Failures.REPORTED_AS.items() if counts[failure]} - errors
    return {
        f"each of {len(starts)} dekads issued exactly once": issued == [(starts,)] * 3,
        f"a bulletin for each of the {dekads_run} dekads on which it ran": bulletins == dekads_run,
        "every reader got every bulletin": received == dict.fromkeys(READERS, bulletins),
        f"a mail is repeated only when unconfirmed ({repeats} repeats)": repeats <= 12 * counts["unconfirmed mail"],
        "every page is in the archive": all((site.data / path).exists() for path in paths),
        f"each of {tally.watched} earthquakes arrived with the next poll": tally.watched > 0 and not tally.missed,
        f"they prompted {updates} updates": updates >= tally.watched / 2,
        f"{tally.quiet_polls} quiet polls wrote nothing": tally.quiet_polls > 0 and not tally.noisy_quiet_polls,
        f"each of {len(at_home)} earthquakes at home is there once": stored_at_home == len(at_home),
        "no impossible magnitude was ever used": not site.rows("FROM event_versions WHERE magnitude > 9"),
        "the operators heard of each kind of failure" + "".join(f", not {name}" for name in unreported): not unreported,
        f"and got {notices} notices, at most three a failure": notices <= 3 * counts.total(),
        "status is well": site.status()["healthy"],
        "verify passes": site.call("verify").exit_code == 0,
    }


def growth_checks(tally: Tally, years: float) -> dict[str, bool]:
    """Whether memory stayed level and the store grew evenly."""
    memory, sizes = tally.memory_mb, tally.store_mb
    sampled_years = np.linspace(0, years, len(sizes) + 1)[1:]
    line = np.polyfit(sampled_years, sizes, 1)
    departure = np.abs(np.polyval(line, sampled_years) - sizes).max()
    return {
        f"memory is level ({memory[0]:.0f} to {memory[-1]:.0f} MB)": max(memory) < 1.3 * memory[0],
        f"the store grows linearly ({line[0]:.1f} MB a year)": departure < 0.15 * sizes[-1],
    }


def main(work: Path, years: float, failure_every: int) -> bool:
    """Runs the soak and prints its checks. True if all pass."""
    logging.disable()
    sys.dont_write_bytecode = True  # Python would keep a file that the full disk has cut short
    starts = Schedule().between(SMALL_START, SMALL_START + years * YEAR_DAYS * DAY)
    sampled = {starts[number * len(starts) // SAMPLES - 1] for number in range(1, SAMPLES + 1)}
    site = Site(work, SMALL, SMALL_START)
    comcat, cenc = make_feeds(starts[-1])
    with comcat, cenc, Mailroom(work) as mailroom:
        site.configure(
            sources=[
                {"name": "cenc", "kind": "cenc", "url": cenc.url, "only_study_area": True},
                {"name": "usgs", "kind": "comcat", "url": comcat.url, "max_silence_days": 5},
            ],
            feeds={"max_behind_days": 0.004},  # six minutes, so that a sweep is long behind on its second try
            email=mailroom.settings | {"recipients": READERS, "operators": [OPERATOR], "max_per_minute": 10_000},
            bulletin={"templates": "mine"},
            watch={"cycle_hours": 24 * 11},  # the clock jumps, so a cycle would otherwise go with nearly every poll
        )
        soak = Soak(site, comcat, cenc, mailroom)
        soak.tick()
        for number, start in enumerate(starts, start=1):
            fails = number % failure_every == 0 and start != starts[-1]
            soak.dekad(start, soak.failures.choose() if fails else None)
            if start in sampled:
                soak.sample()

    print("Failures:", dict(soak.failures.counts))
    checks = record_checks(site, soak, starts)
    if years >= 2:  # a shorter run shows no trend
        checks |= growth_checks(soak.tally, years)
    for check, holds in checks.items():
        print(f"{'ok    ' if holds else 'FAILED'} {check}")
    return all(checks.values())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=float, default=DEFAULT_YEARS, help="how long to simulate, up to 10")
    parser.add_argument("--failure-every", type=int, default=2, metavar="N", help="a failure in every Nth dekad")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="work in this new folder, and leave it")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(options.keep or Path(scratch), options.years, options.failure_every))
