"""Global CMT's ndk: five lines for each earthquake.

The time and place are those of the hypocentre on line 1. The centroid on line 3 may lie tens of seconds and
kilometres from what other catalogues give.
"""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from ..containers.lines import fixed_width, head_of, lines_of
from ..raw_rows import RawRows, RawRowsBuilder, standard_layout
from ..reading import ReadOptions

_LAYOUT = standard_layout("Global CMT ndk", "gcmt")

_HYPOCENTRE = re.compile(
    r"[A-Za-z]{0,4}\s*(?P<date>\d{4}/\d\d/\d\d)\s+(?P<clock>[ \d]?\d:[ \d]\d:[ \d]\d(?:\.\d*)?)\s+"
    r"(?P<latitude>\S+)\s+(?P<longitude>\S+)\s+(?P<depth_km>\S+)\s+\S+\s+\S+\s*(?P<place>.*)"
)
_DATED = re.compile(r"\d{4}/\d\d/\d\d +\d+:")
_CENTROID = "CENTROID:"
_LINES_IN_A_RECORD = 5
_NUMBERS_ON_LAST_LINE = 16  # three principal axes, the scalar moment, and two nodal planes
_MOMENT_POSITION = 9


class _Row(NamedTuple):
    source_id: str = ""
    time: str = ""
    latitude: str = ""
    longitude: str = ""
    depth_km: str = ""
    magnitude: str = ""
    magnitude_type: str = "Mw"
    place: str = ""


def is_ndk(data: bytes) -> bool:
    """Whether the text has both a hypocentre's line and a centroid's."""
    lines = [fixed_width(line).lstrip() for line in head_of(data)]
    return any(line.startswith(_CENTROID) for line in lines) and any(map(_HYPOCENTRE.fullmatch, lines))


def read_ndk(data: bytes, options: ReadOptions) -> RawRows:
    """One raw row for each record, whose magnitude is Mw from its scalar moment."""
    builder = RawRowsBuilder(_LAYOUT, _Row._fields)
    for line, record in _records(data):
        hypocentre = _HYPOCENTRE.fullmatch(record[0])
        magnitude = _moment_magnitude(record)
        if not hypocentre or magnitude is None:
            builder.add(line, _Row(), damage="cut short, or not the five lines of an ndk record")
            continue
        row = _Row(
            source_id=record[1].split()[0],
            time=hypocentre["date"] + " " + hypocentre["clock"].replace(" ", "0"),
            latitude=hypocentre["latitude"],
            longitude=hypocentre["longitude"],
            depth_km=hypocentre["depth_km"],
            magnitude=f"{magnitude:.2f}",
            place=hypocentre["place"],
        )
        builder.add(line, row)
    return builder.build()


def _records(data: bytes) -> Iterator[tuple[int, list[str]]]:
    """Each record's first line number and its lines. One opens at every date, so a lost line spoils no other."""
    first_line, record = 0, []
    for number, line in enumerate(lines_of(data), 1):
        text = fixed_width(line).lstrip()
        is_title = not first_line and not _DATED.search(text) and not text.startswith(_CENTROID)
        if not text or text.startswith("#") or is_title:
            continue
        if record and (_DATED.search(text) or len(record) == _LINES_IN_A_RECORD):
            yield first_line, record
            record = []
        if not record:
            first_line = number
        record.append(text)
    if record:
        yield first_line, record


def _moment_magnitude(record: list[str]) -> float | None:
    """Mw = 2/3 (log10 M0 - 16.1), with M0 in dyne-cm, as Global CMT computes it. None for a damaged record."""
    if len(record) != _LINES_IN_A_RECORD or not record[2].startswith(_CENTROID):
        return None
    exponent = re.match(r"\d\d(?=[\s-])", record[3])
    numbers = re.findall(r"(?<![A-Za-z\d.])\d+(?:\.\d+)?", record[4])  # not the version, such as V10
    if not exponent or len(numbers) != _NUMBERS_ON_LAST_LINE:
        return None
    moment = float(numbers[_MOMENT_POSITION])
    if moment == 0:
        return None
    return 2 / 3 * (math.log10(moment) + int(exponent[0]) - 16.1)
