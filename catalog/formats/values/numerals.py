"""Numbers as people write them: decimal commas, fractions, degrees and minutes, hemispheres, units and marks."""

import math
import re
import unicodedata

import numpy as np
import pandas as pd

from ....domain.events import Floats
from ..raw_rows import RawRows, Texts, each_distinct

NUMBER_FIELDS = ("latitude", "longitude", "depth_km", "magnitude")

_UNSTATED = {"", "-", "--", "---", "—", "/", "?", "nan", "na", "n/a", "#n/a", "null", "none", "\\n", "未知", "不详"}

_UNSIGNED = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)"
_NUMBER = rf"(?P<number>[-+]?{_UNSIGNED}(?:e[-+]?\d+)?)"
# Old catalogues give magnitudes in quarters: 6¾, 6 3/4, and 63/4 where the small digits were lost.
_FRACTION = r"(?:[ +]?(?P<numerator>[13])/(?P<denominator>[24]))?"
_DEGREES = r"[°o度d:]"
_MINUTES = rf"(?P<minutes>{_UNSIGNED}) ?['′’分m:]?"
_SECONDS = rf"(?<![\d.,])(?P<seconds>{_UNSIGNED}) ?(?:[\"”秒]|''|′′)?"
_ANGLE = rf"{_NUMBER}(?:(?: ?{_DEGREES} ?|[ -]){_MINUTES}(?: ?{_SECONDS})?| ?[°o度])?"

_SPELLINGS = {
    name: re.compile(pattern, re.IGNORECASE | re.ASCII)
    for name, pattern in {
        "latitude": rf"(?:n|北纬|(?P<before>s|南纬))? ?{_ANGLE} ?(?:n|(?P<after>s))?",
        "longitude": rf"(?:e|东经|(?P<before>w|西经))? ?{_ANGLE} ?(?:e|(?P<after>w))?",
        # A letter says how a depth was fixed: f and d at the ISC, g and n at the USGS.
        "depth_km": rf"{_NUMBER} ?(?:(?P<km>km|千米|公里)|(?P<metres>m|米)|[fdgn])?",
        "magnitude": rf"(?:m|(?P<before>m[a-z]+|ms7(?=[ =:])))?[ =:]*{_NUMBER}{_FRACTION} ?"
        r"(?:级|m|\(?(?P<after>m[a-z]+7?)\)?)?",
    }.items()
}
# Marks of uncertainty leave the value as it is: (6.5), ~6.5, 6.5?, 6.5*, 10±2.
_MARKED = re.compile(r"[~≈约]? ?[(\[]?(?P<value>.*?\d.*?)[)\]]? ?(?:[*?+#]+|左右|(?:±|\+/?-) ?[\d.,]*(?: ?km)?)?")
_GROUPED = re.compile(r"\d,\d{3}(?!\d)")
_SMALL_FRACTION = re.compile(r"(?<=\d)(?=[¼½¾])")
_LONGEST = 60


def plain(cell: str) -> str:
    """A cell without full-width characters, typographic minus signs, odd spaces or a spreadsheet's quote."""
    text = unicodedata.normalize("NFKC", _SMALL_FRACTION.sub(" ", cell))
    text = text.replace("−", "-").replace("–", "-").replace("\N{FRACTION SLASH}", "/")
    return " ".join(text.split()).removeprefix("'")


def read_numbers(raw: RawRows, name: str) -> Floats:
    """The values of one of NUMBER_FIELDS: NaN where unstated, infinite where not a number; shape (rows,)."""
    return numbers_in(raw.text(name), name)


def numbers_in(cells: Texts, name: str) -> Floats:
    """The values of cells that are written as the named field is, on the terms of `read_numbers`."""
    if cells.dtype != object:
        return np.asarray(cells, dtype=np.float64)
    try:
        return np.asarray(pd.to_numeric(cells), dtype=np.float64)
    except (ValueError, OverflowError):
        return each_distinct(cells, lambda cell: number(cell, name), float)


def number(cell: str, name: str) -> float:
    """The value of one cell of a field, on the terms of `read_numbers`."""
    text = plain(cell)
    if text.lower() in _UNSTATED:
        return math.nan
    match = _match(text, name)
    if not match:
        return math.inf
    if name in ("latitude", "longitude"):
        return _degrees(match)
    value = _decimal(match["number"])
    if name == "magnitude" and match["numerator"]:
        if not match["number"].isdecimal():
            return math.inf
        value += int(match["numerator"]) / int(match["denominator"])
    return value


def stated_scales(magnitudes: Texts) -> Texts:
    """The scale that each magnitude carries in its own cell, as in `ML3.2`; shape (rows,)."""

    def scale(cell: str) -> str:
        match = _match(plain(cell), "magnitude")
        return _affix(match) if match else ""

    return each_distinct(magnitudes, scale)


def states_metres(depth: str, *, otherwise: bool) -> bool:
    """Whether a depth's own unit is metres, as in `8500 m`. A cell with no unit gives `otherwise`."""
    match = _match(plain(depth), "depth_km")
    if match and (match["km"] or match["metres"]):
        return bool(match["metres"])
    return otherwise


def is_grouped(cell: str) -> bool:
    """Whether a comma could mark either thousands or decimals, as in `14,000`."""
    return bool(_GROUPED.search(cell))


def _match(text: str, name: str) -> re.Match[str] | None:
    if len(text) > _LONGEST:
        return None
    spelling = _SPELLINGS[name]
    if match := spelling.fullmatch(text):
        return match
    marked = _MARKED.fullmatch(text)
    return spelling.fullmatch(marked["value"]) if marked else None


def _decimal(text: str | None) -> float:
    return float(text.replace(",", ".")) if text else 0.0


def _degrees(match: re.Match[str]) -> float:
    """Decimal degrees, negative to the south and west."""
    degrees = abs(_decimal(match["number"]))
    if match["minutes"]:
        minutes, seconds = _decimal(match["minutes"]), _decimal(match["seconds"])
        if not degrees.is_integer() or minutes >= 60 or seconds >= 60:
            return math.inf
        degrees = round(degrees + minutes / 60 + seconds / 3600, 6)
    is_negative = match["number"].startswith("-") or bool(_affix(match))
    return -degrees if is_negative else degrees


def _affix(match: re.Match[str]) -> str:
    return match["before"] or match["after"] or ""
