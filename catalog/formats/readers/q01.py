"""Q01, the fixed-width format of China's unified catalogue. Its epicentres are in degrees and minutes.

    20080512142804.0 3100 10324 Ms8.0  1451151 四川汶川

After the magnitude come the depth, and five digits for the region, the precision and the agency. One exporter
writes the region alone, with no depth.
"""

import re
from typing import NamedTuple

from ..containers.lines import fixed_width, head_of, lines_of
from ..raw_rows import BEIJING_HOURS, Layout, RawRows, RawRowsBuilder
from ..reading import ReadOptions

_LAYOUT = Layout("Q01", "q01", BEIJING_HOURS, "Ms")

_RECORD = re.compile(
    r" *(?P<time>\d{14}(?:\.\d\d?)?)(?:\.null|\.)?"
    r"(?P<latitude>(?: +-?|-)\d{3,4})(?P<longitude>(?: +-?|-)\d{3,5})"
    r" *(?P<scale>[A-Za-z]{0,3}(?:7(?= ?\d\.))?) *(?P<magnitude>-?\d\.\d|(?= {3}|$))"
    r"(?P<codes>[ \d]*(?![ -~])|[ \d]{0,10})"  # a place in Latin letters may open with a number
    r"(?P<place>(?<= ).*|[^\x00-\x7f].*|)",
    re.ASCII,
)
_DATED = re.compile(r"^\s*\d{8}|\d{14}")
_DEPTH_WIDTH = 4
_CODE_DIGITS = 5


class _Row(NamedTuple):
    time: str = ""
    latitude: str = ""
    longitude: str = ""
    depth_km: str = ""
    magnitude: str = ""
    magnitude_type: str = ""
    place: str = ""


def is_q01(data: bytes) -> bool:
    """Whether a line near the top is a Q01 record."""
    return any(_RECORD.fullmatch(fixed_width(line)) for line in head_of(data))


def read_q01(data: bytes, options: ReadOptions) -> RawRows:
    """One raw row for each line below the title."""
    builder = RawRowsBuilder(_LAYOUT, _Row._fields)
    open_line = 0 if data.endswith(b"\n") else data.count(b"\n") + 1  # where a download may have stopped
    for number, line in enumerate(lines_of(data), 1):
        text = fixed_width(line)
        if record := _RECORD.fullmatch(text):
            is_cut = number == open_line and not record["place"] and len(record["codes"]) < _DEPTH_WIDTH + _CODE_DIGITS
            row = _Row(
                time=record["time"],
                latitude=_degrees(record["latitude"]),
                longitude=_degrees(record["longitude"]),
                depth_km="" if is_cut else _depth(record["codes"]),
                magnitude=record["magnitude"],
                magnitude_type="" if record["scale"] == "M" else record["scale"],
                place=record["place"],
            )
            builder.add(number, row)
        elif _DATED.search(text) or (builder.has_rows and text.strip() and not text.startswith("#")):
            builder.add(number, _Row(), damage="cut short, or not in the columns of a Q01 line")
    return builder.build()


def _degrees(cell: str) -> str:
    """Decimal degrees from degrees and two digits of minutes, which rounding may have brought to 60."""
    degrees, minutes = divmod(abs(int(cell)), 100)
    if minutes > 60:
        return f"{degrees}°{minutes}′"  # for the message that rejects it
    sign = "-" if "-" in cell else ""
    return f"{sign}{degrees + minutes / 60:.6f}"


def _depth(codes: str) -> str:
    """The depth among the digits that follow the magnitude, blank if there is none."""
    groups = codes.split()
    if groups and len(groups[0]) > _CODE_DIGITS:
        return groups[0][:-_CODE_DIGITS]
    field = codes[:_DEPTH_WIDTH]
    is_right_aligned = re.fullmatch(r" +\d+", field) and len(field) == _DEPTH_WIDTH
    is_codes_alone = len(groups) == 1 and len(groups[0]) == _CODE_DIGITS and codes.startswith(f" {groups[0]}")
    return field if is_right_aligned and not is_codes_alone else ""
