"""A random night at a bureau, and the laws that its mails must keep. They are judged by the mails' own words."""

import random
import re
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta

from support.bureau import MINUTE, OPERATOR, text_of
from support.comcat import span
from support.worlds import Quake

READERS = [f"reader{number}@example.org" for number in range(3)]
UNKNOWN_ADDRESS = "nobody@example.org"
# Each lies at a county seat, by which the mails name it. The second of each pair is for a doublet.
PLACES = [
    [("Lushan", "四川雅安市芦山县", 30.14, 102.93), ("Baoxing", "四川雅安市宝兴县", 30.38, 102.82)],
    [("Minxian", "甘肃定西市岷县", 34.44, 104.04), ("Tanchang", "甘肃陇南市宕昌县", 34.05, 104.39)],
    [("Mianxian", "陕西汉中市勉县", 33.15, 106.67), ("Lüeyang", "陕西汉中市略阳县", 33.33, 106.16)],
]
FATES = ["plain", "upgraded", "downgraded", "false", "doublet", "deep"]
TROUBLES = ["stale list", "stale ComCat", "CENC down", "ComCat down", "mail down", "limit", "greylist", "hang-up"]
TROUBLES += ["kill", "backup", "restore", "restore"]

_TOLD = re.compile(r"^(?:== Ms (\S+) earthquake, (.*) ==|In the same sequence: Ms (\S+) on (.*))$", re.MULTILINE)
_REVISED = re.compile(r"\((.*)\) has been revised from Ms (\S+) to Ms (\d\.\d)")
_WITHDRAWN = re.compile(r"The Ms (\S+) earthquake of .* \((.*)\) has been withdrawn")


@dataclass
class Shock:
    name: str
    time: datetime
    is_lasting: bool


class Night:
    def __init__(self, bureau, seed, polls, language="en"):
        self.bureau, self.random, self.polls = bureau, random.Random(seed), polls
        self.shocks, self.story, self._plan, self._copies = [], [], [], []
        self._states_its_time = self.random.random() < 0.5
        self._backup = bureau.site.folder / "backup0"
        bureau.site.ok("backup", self._backup)
        self._has_bad_address = self.random.random() < 0.3
        recipients = READERS + [UNKNOWN_ADDRESS] * self._has_bad_address
        sources = self.random.choice([bureau.sources, bureau.sources[::-1]])
        bureau.configure(sources=sources, language=language, places=[], email={"recipients": recipients})
        for places in self.random.sample(PLACES, 2 if polls < 8 else 3):
            self._plan_earthquake(places, self.random.choice(FATES), poll=self.random.randrange(polls - 2))

    def play(self):
        """The polls of the night, each with its troubles, and then a calm morning."""
        bureau = self.bureau
        for poll in range(self.polls):
            self._calm()
            for _, act in [step for step in self._plan if step[0] == poll]:
                act()
            self._publish()
            troubles = sorted(self.random.sample(TROUBLES, self.random.choice([0, 1, 1, 2, 3])), key=TROUBLES.index)
            self.story.append(f"{bureau.now:%H:%M} {', '.join(troubles)}")
            for trouble in troubles:
                self._cause(trouble)
            bureau.tick(0 if "kill" in troubles else 10)
        self._calm()
        bureau.cenc_lists(3.0, latitude=35.5, longitude=100.5)
        self._publish()
        for minutes in (65, 20, 310):
            bureau.tick(minutes)

    def broken_laws(self):
        """A line for each breach."""
        in_catalogue = "SELECT ms FROM events WHERE time = ?"
        sizes = {
            shock.name: next(iter(self.bureau.site.column(in_catalogue, shock.time)), None) for shock in self.shocks
        }
        for shock in self.shocks:
            if shock.is_lasting != (sizes[shock.name] is not None):
                yield f"the catalogue has {sizes[shock.name]} for {shock}"
        for reader in READERS:
            yield from (f"{reader}: {breach}" for breach in self._breaches(reader, sizes))
        status, notices = self.bureau.site.status(), self.bureau.mails(OPERATOR)
        standing = {*status["problems"], *(name for name in status["warnings"] if not name.startswith("replay"))}
        if standing != ({f"recipient {UNKNOWN_ADDRESS}"} if self._has_bad_address else set()):
            yield f"in the morning `status` shows {standing}"
        last_word = text_of(notices[-1]) if notices else "Nothing stands"
        if ("Nothing stands" in last_word) == bool(standing) or not all(name in last_word for name in standing):
            yield f"`status` shows {standing}, but the operator last heard: {last_word}"

    def _breaches(self, reader, sizes):
        known, first_mails = {}, Counter()
        for mail in self.bureau.news(reader):
            text = text_of(mail)
            corrections = [(place, was, float(ms)) for place, was, ms in _REVISED.findall(text)]
            corrections += [(place, was, None) for was, place in _WITHDRAWN.findall(text)]
            for place, was, ms in corrections:
                shock = self._shock_at(place)
                if known.get(shock.name) != float(was):
                    yield f"Ms {was} at {shock.name} is corrected, but the reader knew {known.get(shock.name)}"
                if ms is None and shock.is_lasting:
                    yield f"{shock.name} is withdrawn"
                known[shock.name] = ms
            for groups in _TOLD.findall(text):
                ms, place = filter(None, groups)
                shock = self._shock_at(place)
                is_corrected = any(shock.name in corrected for corrected, _, _ in corrections)
                if not (is_corrected or "more probable" in mail["Subject"]):
                    first_mails[shock.name] += 1
                    known[shock.name] = float(ms)
        for name, ms in sizes.items():
            if first_mails[name] > 1 or (ms and ms >= 6 and not first_mails[name]):
                yield f"{first_mails[name]} first mails for the Ms {ms} at {name}"
            if name in known and abs((known[name] or 0) - (ms or 0)) > 0.29:
                yield f"the last word on {name} is {known[name]}, and the catalogue has {ms}"

    def _shock_at(self, place):
        (shock,) = [shock for shock in self.shocks if shock.name in place]
        return shock

    def _plan_earthquake(self, places, fate, poll):
        time = self.bureau.now + poll * 10 * MINUTE + timedelta(seconds=self.random.randrange(30, 400))
        ms = self.random.choice([7.1, 7.4] if fate == "deep" else [6.3, 6.6, 7.0])
        self.story.append(f"{places[0][0]}: Ms {ms} at {time:%H:%M:%S}, {fate}")
        self._plan_reports(places[0], time, ms, fate, poll)
        if fate == "doublet":
            self._plan_reports(places[1], time + timedelta(seconds=73), round(ms - 0.2, 1), "plain", poll)

    def _plan_reports(self, place, time, ms, fate, poll):
        """CENC's automatic and reviewed solutions, and ComCat's mb and Mw, each some polls late."""
        bureau, (name, text, latitude, longitude), listed = self.bureau, place, []
        self.shocks.append(Shock(name, time, is_lasting=fate != "false"))
        where = {"latitude": latitude, "longitude": longitude, "depth_km": 550 if fate == "deep" else 10}
        first_ms = round(ms + {"upgraded": -0.6, "downgraded": 0.5}.get(fate, 0), 1)

        def plan(after, act):
            self._plan.append((min(poll + after, self.polls - 1), act))

        plan(0, lambda: listed.append(bureau.cenc_lists(first_ms, "AU", time, place=text, **where)))
        if fate == "false":
            plan(self.random.randint(1, 3), lambda: bureau.cenc.quakes.pop(listed[0].id))
            return
        plan(self.random.randint(1, 3), lambda: bureau.cenc_lists(ms, replaces=listed[0], **where))
        late = self.random.randint(1, 4)
        plan(late, lambda: bureau.comcat.add(Quake(name, time, magnitude=6.0, magnitude_type="mb", **where)))
        plan(late + 1, lambda: bureau.comcat.revise(name, magnitude=round(ms - 0.2, 1), magnitude_type="mww"))

    def _publish(self):
        bureau, cenc = self.bureau, self.bureau.cenc
        bureau.now += 9 * MINUTE
        cenc.modified_at = bureau.now if self._states_its_time else None
        self._copies.append((cenc.answer({})[1], cenc.modified_at, bureau.now))
        bureau.now -= 9 * MINUTE

    def _calm(self):
        cenc, comcat, mailroom = self.bureau.cenc, self.bureau.comcat, self.bureau.mailroom
        cenc.body = cenc.failure = comcat.failure = None
        vars(comcat).pop("_matching", None)
        mailroom.down, mailroom.hang_up, mailroom.quota = False, False, float("inf")
        mailroom.refused = {UNKNOWN_ADDRESS: "550 5.1.1 No such user"}

    def _cause(self, trouble):
        bureau, cenc, comcat, mailroom = self.bureau, self.bureau.cenc, self.bureau.comcat, self.bureau.mailroom
        body, modified_at, copied_at = self.random.choice(self._copies)
        match trouble:
            case "stale list":
                cenc.body, cenc.modified_at = body, modified_at
            case "stale ComCat":  # a cache can have only the wide queries, which are asked again and again
                matching = comcat._matching
                comcat._matching = lambda query: [
                    quake for quake in matching(query) if quake.time < copied_at or span(query) < timedelta(days=1)
                ]
            case "CENC down":
                cenc.failure = "503"
            case "ComCat down":
                comcat.failure = "503"
            case "mail down":
                mailroom.down = True
            case "limit":
                mailroom.quota = self.random.randint(0, 2)
            case "greylist":
                mailroom.refused[self.random.choice([*READERS, OPERATOR])] = "451 4.7.1 Try again later"
            case "hang-up":
                mailroom.hang_up = True
            case "kill":
                bureau.stop()
                bureau.wait(10)
                bureau.site.spawn("run", env={"KILL_AT": str(self.random.randint(1, 25))}).wait(120)
            case "backup":
                self._backup = bureau.site.folder / f"backup{len(self.story)}"
                bureau.site.ok("backup", self._backup)
            case "restore":
                bureau.stop()
                bureau.site.ok("restore", self._backup)
