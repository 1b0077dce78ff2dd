"""Numbers as people write them: decimal commas, degree signs, hemispheres, units and scales."""

import math
import re
import unicodedata

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .draft import Draft, Texts, each_distinct

_UNSTATED = {"", "-", "--", "—", "/", "?", "nan", "na", "n/a", "#n/a", "null", "none", "\\n", "未知", "不详"}
_NUMBER = r"(?P<number>[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?)"
_SPELLINGS = {
    name: re.compile(pattern, re.IGNORECASE | re.ASCII)
    for name, pattern in {
        "latitude": rf"(?:n|北纬|(?P<before>s|南纬))? ?{_NUMBER} ?[°o度]? ?(?:n|(?P<after>s))?",
        "longitude": rf"(?:e|东经|(?P<before>w|西经))? ?{_NUMBER} ?[°o度]? ?(?:e|(?P<after>w))?",
        "depth_km": rf"{_NUMBER} ?(?:km|千米|公里)?",
        "magnitude": rf"(?:m|(?P<before>m[a-z]+))? ?{_NUMBER} ?(?:级|m|(?P<after>m[a-z]+))?",
    }.items()
}
NUMBER_FIELDS = tuple(_SPELLINGS)


def plain(cell: str) -> str:
    """A cell without full-width characters, typographic minus signs, odd spaces or a spreadsheet's quote."""
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-")
    return " ".join(text.split()).removeprefix("'")


def read_numbers(draft: Draft, name: str) -> NDArray[np.float64]:
    """One of NUMBER_FIELDS: NaN where it is unstated, and infinite where it is not a number."""
    cells = draft.text(name)
    if cells.dtype != object:
        return np.asarray(cells, dtype=np.float64)
    try:
        return np.asarray(pd.to_numeric(cells), dtype=np.float64)
    except (ValueError, OverflowError):
        return each_distinct(cells, lambda cell: number(cell, name), float)


def number(cell: str, name: str) -> float:
    """One cell of a field, on the terms of `read_numbers`."""
    text = plain(cell).lower()
    if text in _UNSTATED:
        return math.nan
    match = _SPELLINGS[name].fullmatch(text)
    if not match:
        return math.inf
    value = float(match["number"].replace(",", "."))
    return -abs(value) if name in ("latitude", "longitude") and _affix(match) else value


def stated_scales(magnitudes: Texts) -> Texts:
    """The scale that each magnitude carries in its own cell, as in `ML3.2`."""

    def scale(cell: str) -> str:
        match = _SPELLINGS["magnitude"].fullmatch(plain(cell))
        return _affix(match) if match else ""

    return each_distinct(magnitudes, scale)


def _affix(match: re.Match[str]) -> str:
    return match["before"] or match["after"] or ""
