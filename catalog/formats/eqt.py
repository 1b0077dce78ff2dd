"""The fixed-width .eqt format of Chinese seismology. Its fields touch, so they are cut by position."""

import re
import sys

import numpy as np

from .draft import BEIJING_HOURS, Draft, Layout, columns_of, each_distinct
from .lines import head_of, lines_of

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


def is_eqt(data: bytes) -> bool:
    return any(map(_RECORD.fullmatch, head_of(data)))


def read_eqt(data: bytes) -> Draft:
    lines, records = [], []
    for number, line in enumerate(lines_of(data), 1):
        if match := _RECORD.fullmatch(line):
            records.extend(map(sys.intern, match.groups("")))  # most values recur
        elif line.strip() and not line.startswith("#") and (records or re.match(r"[- ]*\d{8}", line)):
            records.extend(_UNREADABLE)
        else:
            continue  # empty, a comment, or a title
        lines.append(number)
    cells = columns_of(_FIELDS, records)
    draft = Draft(_LAYOUT, np.array(lines, dtype=np.int64), cells)
    draft.reject(cells["latitude"] == "", "cut short, or not in the columns of an .eqt line")
    years = each_distinct(cells["year"], _astronomical_year)
    draft.pass_over(years == "0001", "no date: year 1 is a placeholder for a year BC")
    month_days = each_distinct(cells["month_day"], lambda cell: f"-{_pairs(cell, '-')} ")
    cells["time"] = years + month_days + each_distinct(cells["clock"], lambda cell: _pairs(cell, ":"))
    for name in ("latitude", "longitude"):
        cells[name] = each_distinct(cells[name], lambda cell: re.sub(r"^0+-", "-", cell.replace(" ", "")))
    cells["depth_km"] = each_distinct(cells["depth_km"], lambda cell: re.sub(r"[ 0]*-[ 0]*1 *$", "", cell))
    cells["magnitude"] = each_distinct(cells["magnitude"], lambda cell: cell if cell.strip(" 0.") else "")
    return draft


def _pairs(digits: str, separator: str) -> str:
    """Two-digit fields, which may be padded with blanks on either side, or be all blank."""
    return separator.join(digits[start : start + 2].strip().zfill(2) for start in range(0, len(digits), 2))


def _astronomical_year(cell: str) -> str:
    """The format's minus sign means BC, which has no year 0."""
    year = int(cell.replace(" ", ""))
    return f"{year + 1:05}" if year < -1 else f"{max(year, 0):04}"
