"""Which column holds which field, and what a header says about zones, units and scales."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from ...domain.errors import QuakecastError
from .draft import BEIJING_HOURS, quoted
from .numerals import plain
from .vocabulary import HEADERS, SCALES

_MEANINGS = {word: (name, rank) for name, words in HEADERS.items() for rank, word in enumerate(words)}
_MEANINGS |= dict.fromkeys(SCALES, ("magnitude", len(HEADERS["magnitude"])))
_ASIDE = re.compile(r"[(\[【].*?[)\]】]")
_ZONE = re.compile(
    r"(?P<beijing>北京时间?|beijing(?: time)?|bjt)"
    r"|(?:utc|gmt|\but\b|世界时间?|国际时间?) ?(?:(?P<hours>[-+]\d\d?)(?::?(?P<minutes>[0-5]\d))?)?"
)
_UNIT = re.compile(r"(?:km|m|deg|degrees|n|e|千米|公里|米|度|local|" + "|".join(SCALES) + ")$")
_DATE_PARTS = ("year", "month", "day")
_CLOCK_PARTS = ("hour", "minute", "second")


@dataclass(frozen=True)
class Title:
    """One header cell, understood."""

    word: str  # without case, spaces, punctuation or units
    unit: str
    utc_offset_hours: float | None


@lru_cache(maxsize=1024)
def understand(cell: str) -> Title:
    text = plain(cell[:200]).lower()
    hours = None
    if zone := _ZONE.search(text):
        hours = BEIJING_HOURS if zone["beijing"] else float(zone["hours"] or 0)
        hours += int(zone["minutes"] or 0) / (-60 if hours < 0 else 60)
    word = _letters(_ZONE.sub("", _ASIDE.sub("", text))) or ("time" if zone else "")
    unit = _letters("".join(_ASIDE.findall(text)))
    if word not in _MEANINGS and (suffix := _UNIT.search(word)) and word[: suffix.start()] in _MEANINGS:
        word, unit = word[: suffix.start()], suffix[0]
    return Title(word, unit, hours)


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text)


def candidates(cells: Sequence[str], named: Mapping[str, str]) -> dict[str, list[int]]:
    """For each field that the row names, the columns with the best claim to it. The user's word wins."""
    chosen = {name: _named_columns(cells, header) for name, header in named.items()}
    taken = {column for columns in chosen.values() for column in columns}
    claims: dict[str, dict[tuple[bool, int], list[int]]] = {}
    for column, title in enumerate(map(understand, cells)):
        if title.word in _MEANINGS and column not in taken:
            name, rank = _MEANINGS[title.word]
            claims.setdefault(name, {}).setdefault((title.utc_offset_hours is None, rank), []).append(column)
    found = {name: ranked[min(ranked)] for name, ranked in claims.items()} | chosen
    if not found.keys() >= set(_DATE_PARTS):
        spare = _DATE_PARTS if "date" in found and "time" not in found else _DATE_PARTS + _CLOCK_PARTS
        found = {name: columns for name, columns in found.items() if name not in spare}
    return found


def _named_columns(cells: Sequence[str], header: str) -> list[int]:
    wanted = plain(header).casefold()
    if wanted.isdecimal() and len(wanted) < 6:
        return [int(wanted) - 1] if 1 <= int(wanted) <= len(cells) else []
    return [column for column, cell in enumerate(cells) if plain(cell).casefold() == wanted]


def lacking(found: Mapping[str, list[int]]) -> list[str]:
    """The fields without which a row is no catalogue's header."""
    dated = [] if found.keys() & {"time", "date", "year"} else ["time"]
    needed = [name for name in ("latitude", "longitude", "magnitude") if name not in found]
    return dated + needed + [name for name, columns in found.items() if not columns]


def settle(cells: Sequence[str], found: Mapping[str, list[int]]) -> dict[str, int]:
    """One column a field. A tie, such as Ms beside Mw, is for the user to break."""
    for name, columns in found.items():
        if len(columns) > 1 and name != "place":
            rivals = " and ".join(f"{column + 1} ({quoted(cells[column].strip())})" for column in columns[:4])
            raise QuakecastError(
                f"columns {rivals} could each be the {name}. Choose one, as in --column {name}={columns[0] + 1}."
            )
    settled = {name: columns[0] for name, columns in found.items()}
    if len(set(settled.values())) < len(settled):
        raise QuakecastError("one column is named for two fields. Give each --column a column of its own.")
    return settled
