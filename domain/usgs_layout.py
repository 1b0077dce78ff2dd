"""An aftershock forecast in the JSON layout of USGS's operational aftershock forecasts."""

from datetime import datetime, timedelta
from typing import Any

from .events import MAGNITUDE_TOLERANCE
from .situation import ActiveSequence, AftershockWindow

_EPOCH = datetime(1970, 1, 1)
_LABELS: dict[float, str] = {1: "1 Day", 7: "1 Week", 30: "1 Month", 365: "1 Year"}
_NEVER = -1  # USGS's nextForecastTime when no further forecast is planned


def usgs_json(sequence: ActiveSequence) -> dict[str, Any]:
    """The standing forecast of a sequence. Times are in milliseconds since 1970, and magnitudes are Ms."""
    windows = sequence.windows
    before_issue = [each.ms for each in sequence.aftershocks if each.time < sequence.as_of]
    sizes = [each.min_ms for each in windows[0].bins if not each.larger]
    return {
        "creationTime": _milliseconds(sequence.as_of),
        "expireTime": _milliseconds(windows[-1].window_end),
        "nextForecastTime": _milliseconds(sequence.next_due) if sequence.next_due else _NEVER,
        "advisoryTimeFrame": _label(windows[len(windows) // 2]),
        "template": "Mainshock",
        "injectableText": "",
        "observations": [
            {"magnitude": size, "count": sum(ms >= size - MAGNITUDE_TOLERANCE for ms in before_issue)} for size in sizes
        ],
        "model": {
            "name": "Reasenberg-Jones (1989) aftershock model, learned and updated by quakecast (magnitudes are Ms)",
            "reference": "https://earthquake.usgs.gov/data/oaf/background.php",
            "parameters": _parameters(sequence),
        },
        "forecast": [_window(sequence.as_of, window) for window in windows],
    }


def _parameters(sequence: ActiveSequence) -> dict[str, Any]:
    values = sequence.parameters
    return {
        "a": values.a,
        "aSigma": values.a_sigma,
        "b": values.b,
        "p": values.p,
        "c": values.c_days,
        "magMain": sequence.windows[0].bins[-1].min_ms,
        "Mc": sequence.count_ms,
        "Mcat": sequence.count_ms,
        "regionType": "circle",
        "regionCenterLat": values.latitude,
        "regionCenterLon": values.longitude,
        "regionRadius": sequence.radius_km,
    }


def _window(start: datetime, window: AftershockWindow) -> dict[str, Any]:
    *bins, larger = window.bins
    return {
        "timeStart": _milliseconds(start),
        "timeEnd": _milliseconds(window.window_end),
        "label": _label(window),
        "bins": [
            {
                "magnitude": each.min_ms,
                "probability": each.probability,
                "median": each.count_median,
                "p95minimum": each.count_low,
                "p95maximum": each.count_high,
            }
            for each in bins
        ],
        "aboveMainshockMag": {"magnitude": larger.min_ms, "probability": larger.probability},
    }


def _label(window: AftershockWindow) -> str:
    return _LABELS.get(window.days, f"{window.days:g} Days")


def _milliseconds(moment: datetime) -> int:
    return (moment - _EPOCH) // timedelta(milliseconds=1)
