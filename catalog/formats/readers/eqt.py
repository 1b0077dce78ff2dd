"""The fixed-width .eqt format of Chinese seismology. Its fields touch, so they are cut by position."""

import re

from ..containers.lines import head_of, lines_of
from ..raw_rows import BEIJING_HOURS, Layout, RawRows, RawRowsBuilder, each_distinct
from ..reading import ReadOptions

_LAYOUT = Layout("EQT", "eqt", BEIJING_HOURS, "Ms")

# Positions are counted from the decimal points, since editors strip the blanks that lead a line.
_RECORD = re.compile(
    r" {0,8}(?P<year>-? {0,3}\d{1,4})(?P<month_day>[ \d]{4})(?P<clock>[ \d]{6})"
    r"(?P<latitude>[- \d]{3}\.[ \d]{2})(?P<longitude>[- \d]{4}\.[ \d]{2})"
    r"(?P<magnitude>[-. \d]{4}|\d\.\d$)"
    r"(?:(?P<depth_km>[- \d]{3})[ \d]{0,3}"  # then a sequence number,
    r"(?:[!-~]{1,3}(?!\S))?(?P<place>.*)|\s*)",  # and an agency's code or a place
    re.ASCII,
)
_FIELDS = list(_RECORD.groupindex)
_UNREADABLE = ("0000", *[""] * (len(_FIELDS) - 1))
_DATED = re.compile(r"^[- ]*\d{8}|\d{14}")


def is_eqt(data: bytes) -> bool:
    """Whether a line near the top is an .eqt record."""
    return any(map(_RECORD.fullmatch, head_of(data)))


def read_eqt(data: bytes, options: ReadOptions) -> RawRows:
    """One raw row for each line below any title."""
    builder = RawRowsBuilder(_LAYOUT, _FIELDS)
    for number, line in enumerate(lines_of(data), 1):
        if record := _RECORD.fullmatch(line):
            builder.add(number, record.groups(""))
        elif _DATED.search(line) or (builder.has_rows and line.strip() and not line.startswith("#")):
            builder.add(number, _UNREADABLE, damage="cut short, or not in the columns of an .eqt line")
    raw = builder.build()

    cells = raw.cells
    years = each_distinct(cells["year"], _astronomical_year)
    raw.pass_over(years == "0001", "no date: year 1 is a placeholder for a year BC")
    month_days = each_distinct(cells["month_day"], lambda cell: f"-{_pairs(cell, '-')} ")
    clocks = each_distinct(cells["clock"], lambda cell: _pairs(cell, ":"))
    cells["time"] = years + month_days + clocks
    cells["latitude"] = each_distinct(cells["latitude"], _coordinate)
    cells["longitude"] = each_distinct(cells["longitude"], _coordinate)
    cells["depth_km"] = each_distinct(cells["depth_km"], _depth)
    cells["magnitude"] = each_distinct(cells["magnitude"], _magnitude)
    return raw


def _pairs(digits: str, separator: str) -> str:
    """Two-digit fields, which may be padded with blanks on either side, or be all blank."""
    return separator.join(digits[start : start + 2].strip().zfill(2) for start in range(0, len(digits), 2))


def _astronomical_year(cell: str) -> str:
    """The format's minus sign means BC, which has no year 0."""
    year = int(cell.replace(" ", ""))
    return f"{year + 1:05}" if year < -1 else f"{max(year, 0):04}"


def _coordinate(cell: str) -> str:
    """One exporter pads with zeros ahead of the minus sign: 0-5.90."""
    return re.sub(r"^0+-", "-", cell.replace(" ", ""))


def _depth(cell: str) -> str:
    """A depth of -1 is unknown."""
    return re.sub(r"[ 0]*-[ 0]*1 *$", "", cell)


def _magnitude(cell: str) -> str:
    """A magnitude of 0.0 is unknown."""
    return cell if cell.strip(" 0.") else ""
