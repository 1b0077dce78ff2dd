"""Whether a forecast that was made again is the one that the ledger holds."""

import json
import math
from typing import Any

import numpy as np

from ..domain.events import Floats
from ..domain.forecast import Forecast
from .entries import Entry, packed_alarm_cells

# Another processor or library may round the last digits differently.
_RELATIVE_ERROR = 1e-5
_ABSOLUTE_ERROR = 2e-6


def differing_parts(entry: Entry, stored_rates: Floats | None, again: Forecast) -> list[str]:
    """The names of the parts that differ."""
    is_same = {
        "window": (entry["window_start"], entry["window_end"]) == (again.window_start, again.window_end),
        "verdict": entry["verdict"] == again.verdict,
        "probability": _is_close(entry["probability"], again.probability),
        "value": _is_close(entry["value"], again.value),
        "detail": _is_close(json.loads(entry["detail"]), json.loads(json.dumps(again.stored_detail))),
        "place": entry["alarm_cells"] == packed_alarm_cells(again),
        "rates": _has_rates(again, stored_rates),
    }
    return [part for part, holds in is_same.items() if not holds]


def _has_rates(forecast: Forecast, stored: Floats | None) -> bool:
    if stored is None or forecast.rates is None:
        return stored is None and forecast.rates is None
    smallest_stored = np.finfo(np.float32).tiny
    return np.allclose(stored, forecast.rates, rtol=_RELATIVE_ERROR, atol=smallest_stored)


def _is_close(stored: Any, again: Any) -> bool:
    """Whether two JSON values are the same, but for the last digits of their floats."""
    if isinstance(stored, dict) and isinstance(again, dict):
        return stored.keys() == again.keys() and all(_is_close(stored[key], again[key]) for key in stored)
    if isinstance(stored, list) and isinstance(again, list):
        return len(stored) == len(again) and all(map(_is_close, stored, again))
    if isinstance(stored, float) and isinstance(again, float | int):
        return math.isclose(stored, again, rel_tol=_RELATIVE_ERROR, abs_tol=_ABSOLUTE_ERROR)
    return stored == again
