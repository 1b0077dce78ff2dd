"""The failures of the soak. Each begins as a cycle falls due."""

import random
import resource
from collections import Counter
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import ClassVar

from quakecast.domain.progress import Progress
from support.comcat import CencList, Service, as_in_2026, span
from support.mailroom import Mailroom
from support.site import Site
from support.worlds import Quake

READERS = ["a@example.org", "b@example.org"]

_FEED_FAILURES = ["503", "429 9000", "html", "cut", "empty", "down"]


class Fuse(Progress):
    """Stops the work after a set number of steps, as SIGTERM would."""

    beats_left = float("inf")

    def beat(self) -> None:
        """Stops the work, as a kill would, once the fuse has burnt down."""
        self.beats_left -= 1
        if self.beats_left < 0:
            self.beats_left = float("inf")
            self.stopping = True
        super().beat()


class Failures:
    """Deals the kinds of failure like cards, so that each comes once before any comes again."""

    # The first word of the name under which the operators must hear of a failure.
    REPORTED_AS: ClassVar = {
        "feed down": "source",
        "silent feed": "source",
        "changed format": "source",
        "heavy queries": "deletions",
        "watch outage": "watch",
        "bad rows": "skipped",
        "impossible magnitude": "held",
        "mail down": "delivery",
        "full disk": "store",
    }

    def __init__(
        self, site: Site, comcat: Service, cenc: CencList, mailroom: Mailroom, fuse: Fuse, tick: Callable[..., None]
    ) -> None:
        self.counts = Counter[str]()
        self._site, self._comcat, self._cenc, self._mailroom = site, comcat, cenc, mailroom
        self._fuse, self._tick = fuse, tick
        self._random = random.Random(1)
        self._deck: list[str] = []
        self._false_reports: list[str] = []
        self._template = site.folder / "mine" / "page.html.j2"
        self._template.parent.mkdir()
        self._kinds: dict[str, Callable[[], object]] = {
            "feed down": lambda: setattr(comcat, "failure", self._random.choice(_FEED_FAILURES)),
            "silent feed": lambda: setattr(comcat, "frozen_at", site.now - timedelta(7)),
            "heavy queries": lambda: setattr(comcat, "overloaded", as_in_2026),
            "narrow windows only": lambda: setattr(comcat, "overloaded", _is_wide_and_no_sweep),
            "changed format": lambda: setattr(cenc, "body", b'[{"when": "today"}]'),
            "watch outage": self._watch_outage,
            "revisions": self._revisions,
            "bad rows": self._bad_rows,
            "impossible magnitude": lambda: self._false_report(magnitude=9.9),
            "withdrawn earthquake": lambda: self._false_report(magnitude=7.2),
            "mail down": lambda: setattr(mailroom, "down", True),
            "unconfirmed mail": lambda: setattr(mailroom, "hang_up", True),
            "busy mailbox": lambda: mailroom.refused.update({READERS[1]: "450 Busy"}),
            "one mail a connection": lambda: setattr(mailroom, "connection_limit", (1, "450 MI:DMC")),
            "stop": lambda: setattr(fuse, "beats_left", self._random.randrange(20)),
            "broken template": lambda: self._template.write_text("{% oops %}"),
            "full disk": lambda: _limit_file_size(self._random.choice([10**4, 10**6])),
            "clock steps back": self._clock_steps_back,
            "downtime": lambda: None,
        }

    def choose(self) -> str:
        """The next kind of failure."""
        self._deck = self._deck or self._random.sample(list(self._kinds), len(self._kinds))
        kind = self._deck.pop()
        self.counts[kind] += 1
        return kind

    def begin(self, kind: str | None) -> None:
        """Starts a failure of this kind, if one is given."""
        if kind:
            self._kinds[kind]()

    def mend(self) -> None:
        """Ends every failure."""
        comcat, mailroom = self._comcat, self._mailroom
        comcat.failure, comcat.frozen_at, comcat.overloaded = None, datetime.max, lambda query: False
        self._cenc.body = None
        while self._false_reports:
            comcat.revise(self._false_reports.pop(), deleted=True)
        mailroom.down, mailroom.hang_up, mailroom.connection_limit = False, False, None
        mailroom.refused.clear()
        self._fuse.beats_left = float("inf")
        self._template.unlink(missing_ok=True)
        _limit_file_size(resource.RLIM_INFINITY)

    def forget_requests(self) -> None:
        """The stand-ins' logs would count as the daemon's memory."""
        for log in (self._comcat.requests, self._cenc.requests, self._mailroom.asked_for):
            log.clear()

    def _watch_outage(self) -> None:
        self._tick()
        self._comcat.failure = self._random.choice(_FEED_FAILURES)
        for _ in range(30):
            self._tick(self._site.now + timedelta(minutes=10))
        self._comcat.failure = None
        self._tick(self._site.now + timedelta(hours=1))

    def _revisions(self) -> None:
        """Of old earthquakes in ComCat, and of the newest one's id in the rapid list."""
        comcat, now = self._comcat, self._site.now
        old = [q for q in comcat.quakes.values() if q.id[:4] == "home" and q.time.year < 2015 and not q.deleted]
        revised, renamed, deleted, nameless = self._random.sample(old, 4)
        comcat.revise(revised.id, magnitude=round(revised.magnitude - 0.3, 1))
        comcat.revise(renamed.id, id=f"{renamed.id}n", aliases=[renamed.id])
        comcat.revise(deleted.id, deleted=True)
        comcat.revise(nameless.id, deleted=True, nameless=True)
        newest = max((q for q in self._cenc.quakes.values() if q.time < now - timedelta(10)), key=lambda q: q.time)
        self._cenc.revise(newest.id, id=f"CC.{newest.id}", time=newest.time + timedelta(seconds=1))

    def _bad_rows(self) -> None:
        moment = self._site.now - timedelta(1)
        self._comcat.add(Quake(f"nowhere-{moment:%F}", moment, None, None, 6.8))
        self._comcat.add(Quake(f"too-high-{moment:%F}", moment - timedelta(1), -25, -72, 7.4, depth_km=-12))

    def _false_report(self, magnitude: float) -> None:
        """It is in the feed for the cycle, and is deleted when the failure is mended."""
        moment = self._site.now - timedelta(1)
        self._false_reports.append(f"false-{moment:%F}")
        self._comcat.add(Quake(self._false_reports[-1], moment, magnitude=magnitude))

    def _clock_steps_back(self) -> None:
        self._tick()
        self._site.at(self._site.now - timedelta(self._random.uniform(0, 9)))


def _is_wide_and_no_sweep(query: dict[str, str]) -> bool:
    return span(query) > timedelta(40) and "updatedafter" not in query


def _limit_file_size(size: int) -> None:
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))
