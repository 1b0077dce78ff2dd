"""ISF and IMS1.0 bulletins, as the ISC writes them: for each event, a block of origins and a block of magnitudes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ..containers.lines import fixed_width, head_of, lines_of
from ..raw_rows import RawRows, RawRowsBuilder, standard_layout
from ..reading import ReadOptions
from ..values.scales import Magnitude, best_isc_magnitude
from .isc_csv import NO_STOP_NOTE

_LAYOUT = standard_layout("ISF bulletin", "isc")

_ORIGIN_HEADER = re.compile(r"\s*Date\s+Time\s+Err\s+RMS\s+Latitude\s+Longitude\s+Smaj", re.IGNORECASE)
_MAGNITUDE_HEADER = re.compile(r"\s*Magnitude\s+Err\s+Nsta", re.IGNORECASE)
_EVENT = re.compile(r"\s*Event\s+(?P<id>\S*\d\S*)\s*(?P<region>.*)", re.IGNORECASE)
_ORIGIN = re.compile(r"\d{4}/\d\d/\d\d ")
# A value after < or > is only a bound.
_MAGNITUDE = re.compile(
    r"(?:(?P<scale>[A-Za-z][^\s<>]*)(?:\s+|(?=[<>])))?(?P<bound>[<>])?\s*(?P<value>-?\d+\.\d+)(?P<rest>\s.*|)"
)
_AUTHOR = re.compile(r"[A-Za-z]\S*")

# The columns of an origin line, counted from 0. The specification counts from 1.
_TIME = slice(0, 22)
_LATITUDE = slice(36, 44)
_LONGITUDE = slice(45, 54)
_DEPTH = slice(71, 76)
_BLANK_COLUMNS = (23, 35, 44, 70)  # none follows the longitude: its flag and the error ellipse may touch it
_TAIL = slice(110, None)  # flags of one letter, the event's type, the author; some writers shift these
_TYPE_AND_AUTHOR = re.compile(r"(?: +[a-z](?!\S))*(?: +(?P<event_type>[a-z]{2})(?!\S))? *(?P<author>\S*)")


class _Row(NamedTuple):
    source_id: str
    place: str
    time: str
    latitude: str
    longitude: str
    depth_km: str
    event_type: str
    magnitude: str
    magnitude_type: str


@dataclass
class _Event:
    line: int
    source_id: str
    region: str
    origin: str = ""  # the line marked as prime, or else the last, where the ISC puts its prime
    has_prime: bool = False
    magnitudes: list[Magnitude] = field(default_factory=list)
    is_cut: bool = False


def is_isf(data: bytes) -> bool:
    """Whether the text has the header of an ISF origin block."""
    return any(_ORIGIN_HEADER.match(fixed_width(line)) for line in head_of(data))


def read_isf(data: bytes, options: ReadOptions) -> RawRows:
    """One raw row for each event: its prime origin, and its best magnitude."""
    builder = RawRowsBuilder(_LAYOUT, _Row._fields)
    for event in _events(data):
        origin = event.origin
        event_type, author = _type_and_author(origin)
        magnitude = best_isc_magnitude(event.magnitudes, author, origin[_LATITUDE], origin[_LONGITUDE])
        row = _Row(
            source_id=event.source_id,
            place=event.region,
            time=origin[_TIME].rstrip("f "),  # f marks a fixed value
            latitude=origin[_LATITUDE],
            longitude=origin[_LONGITUDE],
            depth_km=origin[_DEPTH],
            event_type=event_type,
            magnitude=magnitude.value,
            magnitude_type=magnitude.scale,
        )
        builder.add(event.line, row, damage=_damage(event))
    raw = builder.build()
    if data.rfind(b"STOP") < data.rfind(b"Smaj"):
        raw.notes.append(NO_STOP_NOTE)
    return raw


def _events(data: bytes) -> Iterator[_Event]:
    event = None
    block = ""  # "origins", "magnitudes", or empty in one that is not read, such as the phases
    last_origin = text = ""
    for number, line in enumerate(lines_of(data), 1):
        text = fixed_width(line).lstrip()
        if title := _EVENT.fullmatch(text):
            if event:
                yield event
            event, block = _Event(number, title["id"], title["region"]), "origins"
        elif not event or not text:
            continue
        elif text.startswith("("):  # a comment on the line above
            if text.upper().startswith("(#PRIME") and block == "origins":
                event.origin, event.has_prime = last_origin, True
        elif _ORIGIN_HEADER.match(text):
            if event.origin:  # the next event has lost its title, and must not pass for this one
                yield event
                event = _Event(number, "", "")
            block = "origins"
        elif _MAGNITUDE_HEADER.match(text):
            block = "magnitudes"
        elif block == "origins" and _ORIGIN.match(text):
            last_origin = text
            if not event.has_prime:
                event.origin = text
        elif block == "magnitudes" and (match := _MAGNITUDE.fullmatch(text)):
            if not match["bound"]:
                event.magnitudes.append(_magnitude(match))
        else:
            block = ""
    if event:
        event.is_cut = bool(block) and not data.endswith(b"\n") and not text[-1:].isdecimal()
        yield event


def _type_and_author(origin: str) -> tuple[str, str]:
    match = _TYPE_AND_AUTHOR.match(origin[_TAIL])
    return (match["event_type"] or "", match["author"]) if match else ("", "")


def _magnitude(match: re.Match[str]) -> Magnitude:
    author = _AUTHOR.search(match["rest"])
    return Magnitude(value=match["value"], scale=match["scale"] or "", author=author[0] if author else "")


def _damage(event: _Event) -> str:
    """Why an event's values cannot be trusted, or nothing."""
    if event.is_cut:
        return "cut short"
    if not event.origin:
        return "no origin"
    is_aligned = all(event.origin[column : column + 1].strip() == "" for column in _BLANK_COLUMNS)
    return "" if is_aligned and len(event.origin) > _LATITUDE.start else "its origin is not in the columns of ISF"
