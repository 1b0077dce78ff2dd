"""A bureau's daemon with CENC's list, ComCat and a mail server, in a small country where nothing else happens."""

import shutil
from contextlib import contextmanager
from datetime import timedelta
from itertools import count

from support import worlds
from support.comcat import CencList, Service
from support.daemon import Daemon
from support.mailroom import Mailroom
from support.site import Site
from support.worlds import Quake

MINUTE = timedelta(minutes=1)
READER, OPERATOR = "reader@example.org", "ops@example.org"
LUSHAN = {"latitude": 30.3, "longitude": 103.0, "place": "四川雅安市芦山县"}


class Bureau:
    """`now` is the true time. The host's clock is `slow_by` behind it."""

    def __init__(self, site, comcat, cenc, mailroom):
        self.site, self.comcat, self.cenc, self.mailroom = site, comcat, cenc, mailroom
        self.now, self.slow_by, self._daemon = site.now, timedelta(), None
        self._serials = count()
        comcat.clock = cenc.clock = lambda: self.now
        self.sources = [
            {"name": "cenc", "kind": "cenc", "url": cenc.url, "only_study_area": True},
            {"name": "usgs", "kind": "comcat", "url": comcat.url},
        ]
        self.configure(
            sources=self.sources,
            feeds={"retries": 0},
            replay={"start": "2019-12-01"},
            email=mailroom.settings | {"recipients": [READER], "operators": [OPERATOR], "max_per_minute": 1000},
            **worlds.only("gain", faults={"file": None}),
        )

    def configure(self, **values):
        self.stop()
        self.site.configure(**values)

    def stop(self):
        if self._daemon:
            self._daemon.runner.close()
        self._daemon = None

    def wait(self, minutes):
        self.now += minutes * MINUTE
        self.site.at(self.now - self.slow_by)

    def tick(self, minutes=10):
        self.wait(minutes)
        self._daemon = self._daemon or Daemon(self.site.context())
        self._daemon.tick()

    def cenc_lists(self, magnitude, maker="CC", time=None, replaces=None, **values):
        """Publishes a solution, in place of an earlier one if it `replaces` that."""
        if replaces:
            del self.cenc.quakes[replaces.id]
            values = {name: getattr(replaces, name) for name in LUSHAN} | values
        time = time or (replaces.time if replaces else self.now + MINUTE)
        name = f"{maker}.{self.now + timedelta(hours=8):%Y%m%d%H%M%S}.{next(self._serials)}"
        self.cenc.add(quake := Quake(name, time, magnitude=magnitude, **LUSHAN | values))
        return quake

    def mails(self, address=READER):
        """Each mail once, as a mail reader shows them."""
        return list({mail["Message-ID"].strip(): mail for mail in self.mailroom.to(address)}.values())

    def news(self, address=READER):
        return [mail for mail in self.mails(address) if mail["Message-ID"].strip().startswith("<news")]

    def subjects(self, address=READER):
        mails = self.mails(address) if address.startswith("ops") else self.news(address)
        return [mail["Subject"].strip() for mail in mails]


def text_of(mail):
    return mail.get_body(["plain"]).get_content().replace("\r\n", "\n")


@contextmanager
def open_bureau(folder, copy_of=None):
    """With `copy_of`, it starts from the data of a bureau that `build` left there."""
    start = worlds.SMALL_START
    quakes = [quake for quake in worlds.small_quakes() if quake.time < start - timedelta(days=4)]
    # Small ones keep both feeds from falling silent.
    small = [Quake(f"small{day}", start + timedelta(days=day, hours=9), 35.9, 100.1, 4.0) for day in range(-9, 9)]
    listed = [Quake(f"CD.{quake.time:%Y%m%d%H%M%S}.0", quake.time, 35.9, 100.1, 4.0) for quake in small]
    if copy_of:
        shutil.copytree(copy_of / "data", folder / "data")
    with (
        Site(folder, worlds.SMALL, now=start) as site,
        Service(quakes + small) as comcat,
        CencList(listed) as cenc,
        Mailroom(folder) as mailroom,
    ):
        bureau = Bureau(site, comcat, cenc, mailroom)
        try:
            yield bureau
        finally:
            bureau.stop()


def build(folder):
    with open_bureau(folder) as bureau:
        bureau.site.ok("run")
