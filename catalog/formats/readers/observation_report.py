"""The observation reports (观测报告) of China's networks. Each line opens with the name of its block.

    DBO SC 2008-05-12 14:28:04.00  31.000  103.400  14 Ms    8.0  0.350 1   0  20 51 51 eq 四川汶川
    DEO C SC.200805121428.0001                      0  1.0 M

DBO is an event's origin, and DEO has its id. The other blocks hold stations, further magnitudes and phases.
"""

import re
from collections.abc import Iterator

from ..containers.lines import fixed_width, lines_of
from ..raw_rows import BEIJING_HOURS, Layout, RawRows, RawRowsBuilder
from ..reading import ReadOptions

_LAYOUT = Layout("observation report", "network", BEIJING_HOURS)

_ANY_ORIGIN = re.compile(rb'^[ "]*DBO\W[^\n]{0,12}\d{4}[-/]\d\d?[-/]\d', re.MULTILINE)
_ORIGIN = re.compile(
    r"DBO +\w* +(?P<time>\d{4}[-/]\d\d?[-/]\d\d? +[\d:.]+) +(?P<latitude>-?\d+\.\d+) +(?P<longitude>-?\d+\.\d+)"
    r"(?: +(?P<depth_km>-?[\d.]+))?"
    # The residual that follows a blank magnitude has three decimals.
    r"(?: +(?P<magnitude_type>[Mm][A-Za-z_]*(?:7(?= ))?)? *(?P<magnitude>-?\d\.\d\d?(?!\d))?)?"
    r"(?:.*? (?P<event_type>[a-z]{2})(?!\S))?(?P<place>.*)",
    re.ASCII,
)
_FIELDS = [*_ORIGIN.groupindex, "source_id"]
_EVENT_ID = re.compile(r"DEO +\w? +(?P<id>\w+\.\d{12}\S*)")
_CODES_BEFORE_PLACE = re.compile(r"^[-\d. ]*")


def is_observation_report(data: bytes) -> bool:
    """Whether the text has an origin's line. A list of stations of any length may come first."""
    return b"DBO" in data and bool(_ANY_ORIGIN.search(data))


def read_observation_report(data: bytes, options: ReadOptions) -> RawRows:
    """One raw row for each origin."""
    builder = RawRowsBuilder(_LAYOUT, _FIELDS)
    for number, line, event_id in _origins(data):
        origin = _ORIGIN.fullmatch(line)
        if not origin:
            builder.add(number, [""] * len(_FIELDS), damage="cut short, or not in the columns of a DBO line")
            continue
        cells = origin.groupdict("") | {"source_id": event_id}
        cells["place"] = _CODES_BEFORE_PLACE.sub("", cells["place"])
        if cells["event_type"] not in ("", "eq"):  # the networks' other codes are not the ISC's
            cells["event_type"] = f"network code {cells['event_type']}"
        builder.add(number, cells.values())
    return builder.build()


def _origins(data: bytes) -> Iterator[tuple[int, str, str]]:
    """Each origin's line number, its line, and the id on the line below it."""
    origin_number, origin = 0, ""
    for number, line in enumerate(lines_of(data), 1):
        text = fixed_width(line).lstrip()
        if origin and text:
            listed = _EVENT_ID.match(text)
            yield origin_number, origin, listed["id"] if listed else ""
            origin = ""
        elif _EVENT_ID.match(text):  # its origin's line is lost or damaged
            yield number, text, ""
        if text.startswith("DBO"):
            origin_number, origin = number, text
    if origin:
        yield origin_number, origin, ""
