"""One cell of a header: the field that it names, and what it says about zone, unit and scale."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ..raw_rows import BEIJING_HOURS
from ..values.numerals import plain
from ..values.vocabulary import HEADERS, SCALES

# Each known word's field, and its rank among that field's words.
_MEANINGS = {word: (name, rank) for name, words in HEADERS.items() for rank, word in enumerate(words)}
_MEANINGS |= dict.fromkeys(SCALES, ("magnitude", len(HEADERS["magnitude"])))

_IN_BRACKETS = re.compile(r"[(\[【].*?[)\]】]")
_ZONE = re.compile(
    r"(?P<beijing>北京[时時][间間]?|beijing(?: time)?|bjt)"
    r"|(?:utc|gmt|\but\b|世界[时時][间間]?|[国國][际際][时時][间間]?)"
    r" ?(?:(?P<hours>[-+]\d\d?)(?::?(?P<minutes>[0-5]\d))?)?"
)
_UNITS = ["km", "m", "meters", "metres", "deg", "degrees", "n", "e", "千米", "公里", "米", "度", "度分", "local"]
_TRAILING_UNIT = re.compile(f"(?:{'|'.join([*_UNITS, *SCALES])})$")
_LONGEST = 200


@dataclass(frozen=True)
class Title:
    """What one header cell says."""

    word: str  # without case, spaces, punctuation or units
    unit: str  # in the same form; for a magnitude, its scale
    utc_offset_hours: float | None

    @property
    def field(self) -> str | None:
        """The field that it names, if any."""
        return _MEANINGS[self.word][0] if self.word in _MEANINGS else None

    @property
    def rank(self) -> tuple[bool, int]:
        """Among titles of one field, the lowest has the best claim. A time that names its zone comes first."""
        return self.utc_offset_hours is None, _MEANINGS[self.word][1]

    @property
    def scale(self) -> str:
        """The scale in a title such as `Mw` or `震级(ML)`, in its usual spelling; empty if there is none."""
        return SCALES.get(self.word) or SCALES.get(self.unit, "")


@lru_cache(maxsize=1024)
def read_title(cell: str) -> Title:
    """The title in a header cell."""
    text = plain(cell[:_LONGEST]).lower()
    zone = _ZONE.search(text)
    word = _letters(_ZONE.sub("", _IN_BRACKETS.sub("", text)))
    if zone and not word:
        word = "time"
    unit = _letters("".join(_IN_BRACKETS.findall(text)))
    suffix = _TRAILING_UNIT.search(word)
    if word not in _MEANINGS and suffix and word[: suffix.start()] in _MEANINGS:
        word, unit = word[: suffix.start()], suffix[0]
    return Title(word=word, unit=unit, utc_offset_hours=_offset_hours(zone) if zone else None)


def _offset_hours(zone: re.Match[str]) -> float:
    if zone["beijing"]:
        return BEIJING_HOURS
    hours = float(zone["hours"] or 0)
    fraction = int(zone["minutes"] or 0) / 60
    return hours - fraction if hours < 0 else hours + fraction


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text)
