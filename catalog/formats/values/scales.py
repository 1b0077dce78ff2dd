"""Chooses one of an earthquake's magnitudes, where its file gives several and prefers none."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ....domain.events import Floats
from .numerals import number

# The methods are built on Ms. After it come the scales that saturate least.
_BEST_FIRST = [
    re.compile(r"ms(?:_?20|_?bb|z)?", re.IGNORECASE),
    re.compile(r"ms7", re.IGNORECASE),
    re.compile(r"mw[wcbr]?", re.IGNORECASE),
    re.compile(r"m[sw].*", re.IGNORECASE),  # such as Mwp, and the IDC's Ms1
    re.compile(r"mB.*"),  # broadband
    re.compile(r"ml.*", re.IGNORECASE),
    re.compile(r"mb", re.IGNORECASE),
    re.compile(r"mb.*", re.IGNORECASE),
]
_LEAST_PLACEHOLDER = 9.9
_BEIJING = ("BJI", "PEK")  # the ISC's codes for China's national network, now and before
_CHINA_LATITUDES, _CHINA_LONGITUDES = (17, 55), (72, 136)


class Magnitude(NamedTuple):
    """One of an earthquake's magnitudes, as written."""

    value: str = ""
    scale: str = ""
    author: str = ""


@lru_cache(maxsize=256)
def scale_rank(scale: str) -> int:
    """A scale's place in the order of preference, from 0. Unknown and unstated scales come last."""
    ranks = (rank for rank, pattern in enumerate(_BEST_FIRST) if pattern.fullmatch(scale.strip()))
    return next(ranks, len(_BEST_FIRST))


def is_stated(values: Floats | float) -> np.ndarray:
    """Whether magnitudes are real. Beside other scales, catalogues write 0, -9.9 or 9.9 for a missing one."""
    return np.asarray((values > 0) & (values < _LEAST_PLACEHOLDER))


def best_magnitude(magnitudes: Sequence[Magnitude], authors: Sequence[str] = ()) -> Magnitude:
    """The magnitude on the best scale: that of the first of `authors` who gives one, or else the median."""
    if len(magnitudes) == 1:
        return magnitudes[0]
    stated = [magnitude for magnitude in magnitudes if is_stated(_value(magnitude.value))]
    if not stated:
        return magnitudes[0] if magnitudes else Magnitude()
    best_rank = min(scale_rank(magnitude.scale) for magnitude in stated)
    on_best_scale = [magnitude for magnitude in stated if scale_rank(magnitude.scale) == best_rank]
    for author in filter(None, authors):
        for magnitude in on_best_scale:
            if magnitude.author == author:
                return magnitude
    on_best_scale.sort(key=lambda magnitude: _value(magnitude.value))
    return on_best_scale[(len(on_best_scale) - 1) // 2]


def best_isc_magnitude(magnitudes: Sequence[Magnitude], origin_author: str, latitude: str, longitude: str) -> Magnitude:
    """The best of the magnitudes that the ISC lists. In and near China that is Beijing's Ms, the methods' own scale.

    It is always spelled Ms, so that a conversion of the ISC's MS passes it by.
    """
    chinese = [
        magnitude
        for magnitude in magnitudes
        if magnitude.author in _BEIJING and scale_rank(magnitude.scale) == 0 and is_stated(_value(magnitude.value))
    ]
    if chinese and _is_near_china(number(latitude, "latitude"), number(longitude, "longitude")):
        return chinese[0]._replace(scale="Ms")
    return best_magnitude(magnitudes, authors=(origin_author, "ISC"))


def _is_near_china(latitude: float, longitude: float) -> bool:
    (south, north), (west, east) = _CHINA_LATITUDES, _CHINA_LONGITUDES
    return south <= latitude <= north and west <= longitude <= east


@lru_cache(maxsize=4096)
def _value(cell: str) -> float:
    return number(cell, "magnitude")
