"""The phrases, dates and numbers of one language."""

import re
import string
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any

from markupsafe import Markup

from ..domain.dekads import BEIJING_OFFSET
from ..domain.yaml_files import overlay, read_yaml

BUILT_IN = Path(__file__).parents[1] / "templates"
NOTHING = "–"

# Under these keys a missing phrase is its own name, so that a new method, layer or state needs no wording.
_NAMED_BY_DEFAULT = ("methods", "layers", "states", "source_names")
# A method may leave out these phrases of its own.
_EMPTY_BY_DEFAULT = ("about", "quiet_note")
# Control characters, line separators, and the marks that turn the direction of text.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]+")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")


class _Phrase(string.Formatter):
    """In a phrase, `{time!b}` turns a time in UTC, as `clock` writes it, into Beijing time."""

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        if conversion != "b":
            return super().convert_field(value, conversion)
        try:
            return f"{_time(value) + BEIJING_OFFSET:%Y-%m-%d %H:%M}"
        except ValueError:  # a user's template may give it in a form of its own
            return f"{value} UTC" if value != NOTHING else value


class Wording:
    """The phrases of templates/wording/, with a user's own laid over them. Dates may be ISO text, as in JSON."""

    def __init__(self, language: str, own_folder: Path | None = None) -> None:
        self.language = language
        self._phrases = _built_in_phrases(language)
        own_file = own_folder / "wording" / f"{language}.yaml" if own_folder else None
        if own_file and own_file.exists():
            self._phrases = overlay(self._phrases, read_yaml(own_file))

    def say(self, key: str, /, **values: Any) -> str:
        """The phrase under a dotted key, as plain text. The value `n` chooses between the forms `one` and `other`."""
        phrase = self._phrase(key)
        if isinstance(phrase, dict):
            phrase = phrase["one" if values["n"] == 1 else "other"]
        return _Phrase().format(phrase, **{name: _as_text(value) for name, value in values.items()})

    def is_place_name(self, text: str | None) -> bool:
        """Whether a source's text names an earthquake as these readers know it, as CENC's does for Chinese ones."""
        return self.language == "zh" and is_chinese(text or "")

    def reason(self, english: str) -> str:
        """A method's reason for giving no verdict, in this language if the wording has it under `reasons`."""
        translation = self._phrases["reasons"].get(_NUMBER.sub("#", english))
        return translation.format(*_NUMBER.findall(english)) if translation else english

    def date(self, moment: str | datetime | None, form: str = "full") -> str:
        """A day, in one of the forms under `dates`."""
        if moment is None:
            return NOTHING
        day = _time(moment)
        return self.say(f"dates.{form}", year=day.year, month=self._phrases["months"][day.month - 1], day=day.day)

    def when(self, moment: datetime) -> str:
        """A date and a time of day, in the readers' time: Beijing time in Chinese, and else UTC."""
        local = self._local(moment)
        key = "news.when_in_beijing" if self.language == "zh" else "news.when"
        return self.say(key, date=self.date(local), time=f"{local:%H:%M}")

    def local_date(self, moment: str | datetime) -> str:
        """The day on which something happened, in the readers' time."""
        return self.date(self._local(moment))

    def local_clock(self, moment: str) -> str:
        """A time to the minute, in the readers' time."""
        return clock(self._local(moment).isoformat())

    def last_day(self, end: str | datetime, form: str = "full") -> str:
        """The last day of a window that does not include its end."""
        return self.date(_time(end) - timedelta.resolution, form)

    def span(self, start: str | datetime, end: str | datetime) -> str:
        """A window that does not include its end, by its first and last day."""
        first, last = _time(start), _time(end) - timedelta.resolution
        if first.year != last.year:
            shared = "none"
        elif first.month != last.month:
            shared = "year"
        else:
            shared = "month"
        return self.say(
            f"dates.span_same_{shared}",
            first=self.date(first, f"from_same_{shared}"),
            last=self.date(last, f"to_same_{shared}"),
        )

    def one_in(self, probability: float) -> str:
        """A probability as "1 in 13". Past even odds that would mislead, so it turns to tenths."""
        tenths = round(probability * 10)
        if probability < 0.0001:
            return self.say("odds.tiny")
        if probability > 0.95:
            return self.say("odds.nearly_sure")
        if probability > 0.55:
            return self.say("odds.tenths", tenths=tenths)
        two_digits = float(f"{1 / probability:.2g}")
        if probability > 0.25:
            return self.say("odds.one_in_few", odds=f"{two_digits:g}", tenths=tenths)
        return self.say("odds.one_in", odds=f"{two_digits:,.0f}")

    def _local(self, moment: str | datetime) -> datetime:
        return _time(moment) + (BEIJING_OFFSET if self.language == "zh" else timedelta())

    def _phrase(self, key: str) -> Any:
        parts = key.split(".")
        phrase = self._phrases
        try:
            for part in parts:
                phrase = phrase[part]
        except KeyError:
            if parts[0] in _NAMED_BY_DEFAULT:
                return key.partition(".")[2]
            if parts[-1] in _EMPTY_BY_DEFAULT:
                return ""
            raise
        return phrase


@cache
def _built_in_phrases(language: str) -> Any:
    folder = BUILT_IN / "wording"
    phrases = read_yaml(folder / f"{language}.yaml")
    for subject in sorted(folder.glob(f"*.{language}.yaml")):
        phrases = overlay(phrases, read_yaml(subject))
    return phrases


def _time(moment: str | datetime) -> datetime:
    return datetime.fromisoformat(str(moment))


def _as_text(value: Any) -> Any:
    """What a macro gives is escaped already. The phrase will be escaped in its turn, and once is enough."""
    if isinstance(value, Markup):
        return value.unescape()
    return one_line(value) if isinstance(value, str) else value


def is_chinese(text: str) -> bool:
    """Whether a text has a Chinese character."""
    return any("\u4e00" <= letter <= "\u9fff" for letter in text)


def one_line(text: str) -> str:
    """The text with a space for each run of control characters."""
    return _CONTROLS.sub(" ", text)


def clock(moment: str | None) -> str:
    """A time to the minute."""
    return f"{_time(moment):%Y-%m-%d %H:%M}" if moment else NOTHING


def percent(share: float | None) -> str:
    """A share with about two digits. It is never rounded to certainty or to nothing."""
    if share is None:
        return NOTHING
    if 0.995 <= share < 1:
        return ">99%"
    if 0 < share < 0.0001:
        return "<0.01%"
    if share == 0 or share >= 0.0995:
        return f"{share:.0%}"
    return f"{share:.1%}" if share >= 0.00995 else f"{share:.2%}"


def as_probability(value: float) -> str:
    """A forecast's probability as a percentage. One that is stored as 1 is only rounded, for none is certain."""
    return percent(min(value, 0.999))


def fine_percent(share: float) -> str:
    """A share with two digits, however small it is, as one cell's probability may be."""
    if share <= 0 or share >= 0.001:
        return percent(share)
    exponent = int(f"{share * 100:.1e}".partition("e")[2])
    return f"{share:.{1 - exponent}%}"


def fixed(number: float | None, digits: int = 2) -> str:
    """A number with this many decimals."""
    return NOTHING if number is None else f"{number:,.{digits}f}".replace("-", "−")


def signed(number: float | None) -> str:
    """A number with its sign and two decimals."""
    return NOTHING if number is None else f"{number:+z.2f}".replace("-", "−")
