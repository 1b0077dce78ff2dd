"""What one earthquake triggers, in time, in space and by size (Ogata, 1988 and 1998)."""

import numpy as np

from ...domain.details.rate import REFERENCE_MS, RateModel
from ...domain.events import Floats

TAPER_FROM_MS = 6.0
_LONGEST_RUPTURE_KM = 300  # so that one wrong magnitude cannot raise the rate over the whole country
_MOST_BRANCHING = 0.6


def rupture_km(ms: Floats) -> Floats:
    """The length of the rupture (Wells and Coppersmith, 1994)."""
    return 10 ** (0.59 * ms - 2.44)


def capped_rupture_km(ms: Floats) -> Floats:
    """The length of the rupture, as far as it widens the triggering."""
    return np.minimum(rupture_km(ms), _LONGEST_RUPTURE_KM)


def reach_km(ms: Floats) -> Floats:
    """How far an earthquake triggers."""
    return np.minimum(120 + 4 * capped_rupture_km(ms), 600)


def width_km(model: RateModel, ms: Floats) -> Floats:
    """The distance d within which half of an earthquake's triggering falls."""
    return np.hypot(model.width_km, model.rupture_share * capped_rupture_km(ms))


def strength(model: RateModel, ms: Floats) -> Floats:
    """An earthquake's productivity, before the decay with time."""
    return model.productivity * 10 ** (model.alpha * (ms - REFERENCE_MS))


def omori_between(first_age: Floats | float, last_age: Floats | float, c_days: float, p: float) -> Floats:
    """The integral of (age + c)^-p between two ages in days."""
    log_ratio = np.log((last_age + c_days) / (first_age + c_days))
    if abs(1 - p) < 1e-9:
        return log_ratio
    return (first_age + c_days) ** (1 - p) * np.expm1((1 - p) * log_ratio) / (1 - p)


def rectangle_shares(east_edges: Floats, north_edges: Floats) -> Floats:
    """The share of (1 + r²)^-2 / π in each rectangle between these edges, which are in units of d.

    The edges have the shapes (earthquakes, columns + 1) and (earthquakes, rows + 1), and the result has the shape
    (earthquakes, rows, columns).
    """
    x, y = east_edges[:, None, :], north_edges[:, :, None]
    root_x, root_y = np.hypot(1, x), np.hypot(1, y)
    to_corner = (x / root_x * np.arctan(y / root_x) + y / root_y * np.arctan(x / root_y)) / (2 * np.pi)
    return np.maximum(np.diff(np.diff(to_corner, axis=1), axis=2), 0)


def share_above(ms: Floats | float, b: float, taper: float) -> Floats:
    """The earthquakes of a size or more, for each one of the reference size."""
    above_taper = np.maximum(np.subtract(ms, TAPER_FROM_MS), 0)
    return 10 ** (-b * np.subtract(ms, REFERENCE_MS)) * np.exp(-taper * above_taper**2)


def usual_triggered(model: RateModel, days: Floats | float) -> Floats:
    """What the earthquakes before a window trigger in it, on average, in the study area.

    Triggering at the age t reaches into the window from the earthquakes of min(t, days) days before it.
    """
    c_days, p, within = model.c_days, model.p, np.minimum(days, model.memory_days)
    while_younger = omori_between(0, within, c_days, p - 1) - c_days * omori_between(0, within, c_days, p)
    while_older = days * omori_between(within, model.memory_days, c_days, p)
    return model.mean_productivity * (model.daily_background + model.daily_triggered) * (while_younger + while_older)


def generations(model: RateModel, days: Floats | float) -> Floats:
    """The earthquakes of all generations in a window, for each one of the first.

    Each earthquake in the window triggers n more before it ends, and those do the same: 1 + n + n² + … = 1 / (1 - n).
    The decay is nearly 1 / t, so the mean over the times of birth is the value for a time of `days` / e.
    """
    branching = model.mean_productivity * omori_between(0, np.divide(days, np.e), model.c_days, model.p)
    return 1 / (1 - np.minimum(branching, _MOST_BRANCHING))
