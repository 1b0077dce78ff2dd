"""The real Wenchuan and Yushu sequences, hour by hour through a loopback feed, with late and revised reports.

The earthquakes are the bundled catalogue's. The delays, the first magnitudes and one false report are made up.
With NEWS_PAGES=folder, every page and mail that comes out is kept there for reading.
"""

import json
import os
import re
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from quakecast.catalog import bundled
from support.comcat import Service
from support.daemon import Daemon as Serving
from support.mailroom import Mailroom
from support.site import Site
from support.worlds import Quake, only

HOUR = timedelta(hours=1)
READER = "reader@example.org"
BOX = [26, 38, 92, 108]
SETTINGS = only("gain", learn_from_year=2004) | {
    "catalog": {"bundled": False},
    "feeds": {"history_start": "1975-01-01", "selections": [{"min_magnitude": 4.5, "box": BOX}]},
    "replay": {"start": "2007-01-01"},
    "magnitudes": {"conversion": "china", "mw_offset": None},
    "study_area": {"name": "plateau", "label": "Plateau", "outline": [[92, 26], [108, 26], [108, 38], [92, 38]]},
    "scoring": {"shifts": 99},
    "bulletin": {"url": "https://example.org/bulletins"},
}


def real_quakes():
    """From M6 a report comes after 20 minutes, from M5 with the next six-hourly batch, and the rest after two days."""
    south, north, west, east = BOX
    reports = bundled.comcat_reports().query(
        f"{south} <= latitude <= {north} and {west} <= longitude <= {east} and magnitude >= 4.5"
    )
    for row in reports[reports["time"].between("1975-01-01", "2010-05-01")].itertuples():
        time = row.time.to_pydatetime()
        quake = Quake(
            row.source_id, time, row.latitude, row.longitude, row.magnitude, row.magnitude_type, row.depth_km, row.place
        )
        if row.magnitude >= 6:
            quake.listed_at = time + timedelta(minutes=20)
        elif row.magnitude >= 5:
            quake.listed_at = row.time.ceil("6h").to_pydatetime()
        else:
            quake.listed_at = row.time.ceil("D").to_pydatetime() + 24 * HOUR
        quake.updated = quake.listed_at
        yield quake


class Daemon:
    """`serve` under a clock that the test moves. It notes every page and every mail about an earthquake."""

    def __init__(self, site, feed, mailroom):
        self.site, self.feed, self.mailroom = site, feed, mailroom
        self.pages, self.mails = {}, {}
        self._serving = None

    def start(self, moment):
        self._serving = Serving(self.site.at(moment).context())
        self._tick()

    def run_until(self, moment):
        while self.site.now < datetime.fromisoformat(moment):
            self.site.at(self.site.now + HOUR)
            self._tick()

    def _tick(self):
        received = len(self.mailroom.mails)
        self._serving.tick()
        assert self.site.rows("SELECT error FROM runs WHERE status != 'ok'") == []
        stamp = f"{self.site.now:%Y-%m-%dT%H}"
        for _, mail in self.mailroom.mails[received:]:
            if mail["Message-ID"].startswith("<news"):
                assert stamp not in self.mails
                self.mails[stamp] = mail
        if self.site.page() not in self.pages.values():
            self.pages[stamp] = self.site.page()

    def largest_between(self, first, last):
        start, end = map(datetime.fromisoformat, (first, last))
        return max((q for q in self.feed.quakes.values() if start <= q.time < end), key=lambda q: q.magnitude)

    def subjects(self):
        return {
            stamp: re.split(": research|：研究性", mail["Subject"].strip())[0] for stamp, mail in self.mails.items()
        }

    def keep_for_reading(self, folder):
        folder.mkdir(exist_ok=True)
        for stamp, page in self.pages.items():
            (folder / f"{stamp}.html").write_text(page)
        for stamp, mail in self.mails.items():
            (folder / f"{stamp}.eml").write_bytes(mail.as_bytes())


@pytest.fixture
def daemon(tmp_path):
    with Service(real_quakes()) as feed, Mailroom(tmp_path) as mailroom:
        source = {"name": "usgs", "kind": "comcat", "url": feed.url, "max_silence_days": 365}
        email = mailroom.settings | {"recipients": [READER]}
        site = Site(tmp_path, SETTINGS | {"sources": [source], "email": email}, now=datetime(2008, 5, 1))
        feed.clock = lambda: site.now
        daemon = Daemon(site, feed, mailroom)
        yield daemon
        if "NEWS_PAGES" in os.environ:
            daemon.keep_for_reading(Path(os.environ["NEWS_PAGES"]))


def text_of(mail):
    return mail.get_body(["plain"]).get_content()


def week_of(news, min_ms):
    (week,) = [window for window in news["sequences"][0]["windows"] if window["days"] == 7]
    return next(each for each in week["bins"] if each["min_ms"] == min_ms and not each["larger"])


def play_wenchuan(daemon):
    site, feed = daemon.site, daemon.feed
    main_shock = daemon.largest_between("2008-05-12", "2008-05-13")
    assert (main_shock.time.hour, main_shock.time.minute, main_shock.magnitude) == (6, 28, 7.9)
    main_shock.magnitude = 7.5
    daemon.start("2008-05-12T03:00")
    archived = {name: site.page(name) for name in site.column("SELECT bulletin_id FROM bulletins")}
    scheduled = site.rows("FROM forecasts ORDER BY forecast_id")
    json_before = site.twin()

    daemon.run_until("2008-05-12T07:00")
    page, bulletin_json = site.page(), site.twin()
    news = bulletin_json.pop("news")
    assert bulletin_json == json_before
    assert page.index("west of Dujiangyan") < page.index("The ten-day bulletin") < page.index("<nav")
    assert f"{week_of(news, 6)['probability']:.0%}" in page.partition('class="big"')[2][:20]
    assert "needs a faster feed than ComCat" in page
    sichuan = next(zone for zone in news["update"]["zones"] if (zone["zone"], zone["min_ms"]) == ("IV", 6))
    assert sichuan["probability"] > 5 * sichuan["dekad_probability"]
    mail = daemon.mails["2008-05-12T07"]
    assert f"\n{week_of(news, 6)['probability']:.0%} (" in text_of(mail) and "faster feed than ComCat" in text_of(mail)
    assert [part.get_content_type() for part in mail.walk()][-2:] == ["text/html", "image/png"]
    usgs = json.loads(
        (site.data / "bulletins" / "aftershocks" / f"{news['sequences'][0]['sequence_id']}.json").read_text()
    )
    assert usgs["forecast"][1]["bins"][1]["probability"] == week_of(news, 6)["probability"]

    daemon.run_until("2008-05-12T08:00")
    feed.revise(main_shock.id, magnitude=7.9)
    daemon.run_until("2008-05-12T14:00")
    feed.add(Quake("false", datetime(2008, 5, 12, 14, 20), 31.5, 104.0, 6.6, "mww", place="<i>Nowhere</i>"))
    daemon.run_until("2008-05-12T15:00")
    feed.revise("false", deleted=True)
    daemon.run_until("2008-05-12T23:00")

    assert {name: site.page(name) for name in archived} == archived
    assert site.column("SELECT bulletin_id FROM bulletins") == list(archived)
    assert site.rows("FROM forecasts ORDER BY forecast_id") == scheduled


def play_yushu(daemon):
    site = daemon.site
    site.configure(language="zh")
    daemon.start("2010-04-13T20:00")  # after two years of downtime, with several Ms>=6 in them
    assert site.value("SELECT count(*) FROM events WHERE time > '2008-05-14' AND ms >= 6") >= 5
    daemon.run_until("2010-04-14T04:00")
    assert site.twin()["news"]["sequences"][0]["main_shock"]["magnitude"] == 6.9


def test_readers_are_told_of_wenchuan_and_yushu_as_the_reports_come_in(daemon):
    play_wenchuan(daemon)
    play_yushu(daemon)
    # Mw 7.5, 7.9 and 6.9 are Ms 7.7, 8.1 and 7.2, and the two real aftershocks of Mw 6.1 are Ms 6.4.
    assert daemon.subjects() == {
        "2008-05-12T07": "Ms 7.7 earthquake, 30 km west of Dujiangyan, Sichuan",
        "2008-05-12T09": "[Correction] Ms 8.1 earthquake, 30 km west of Dujiangyan, Sichuan (revised from Ms 7.7)",
        "2008-05-12T12": "Ms 6.4 aftershock, 30 km north of Dujiangyan, Sichuan",
        "2008-05-12T15": "Ms 6.9 aftershock, 20 km south-east of Maoxian, Sichuan",
        "2008-05-12T16": "[Correction] The Ms 6.9 earthquake, 20 km south-east of Maoxian, Sichuan, is withdrawn",
        "2010-04-14T01": "玉树西北约50公里发生 Ms 7.2 地震",
        "2010-04-14T02": "玉树西北约60公里发生 Ms 6.4 余震",
    }
    assert "revised from Ms 7.7 to Ms 8.1" in text_of(daemon.mails["2008-05-12T09"])
    assert "北京时间2010年4月14日 07:49" in text_of(daemon.mails["2010-04-14T01"])
    assert not {"2008-05-12T04", "2008-05-12T05", "2008-05-12T06"} & daemon.pages.keys()
    daemon.site.ok("verify")
