"""Recognises a file whose times are in the wrong zone, by the known earthquakes that it matches when shifted."""

import numpy as np
import pandas as pd

from ..domain.neighbours import near_pairs
from .matching import Origins
from .precision import DAY_S, HOUR_S

ROWS_TRIED = 2_000  # the largest of a file
_MAX_SHIFT_HOURS = 26  # between the two farthest zones
_ZONE_STEP_S = 900
_TOLERANCE_S = 90
_TOLERANCE_KM = 100
_TOLERANCE_MAGNITUDE = 1.0

_MIN_MATCHES = 3
_MIN_RATIO_TO_COINCIDENCES = 4


def wrong_zone_hours(largest: pd.DataFrame, unclaimed: pd.DataFrame) -> float | None:
    """By how many hours the file's times are later than the known ones, if it matches far better when shifted.

    `largest` are its largest rows, where `is_added` marks those that matched nothing as they stand. `unclaimed` are
    the reports that none of them matched.
    """
    added = largest[largest["is_added"]]
    ours, theirs = Origins.of(added), Origins.of(unclaimed)
    reach_days = _MAX_SHIFT_HOURS / 24
    row, other = near_pairs(ours, theirs, (-reach_days, reach_days), _TOLERANCE_KM)

    later_s = (ours.day[row] - theirs.day[other]) * DAY_S
    steps = np.round(later_s / _ZONE_STEP_S)
    fits = (steps != 0) & (np.abs(later_s - steps * _ZONE_STEP_S) <= _TOLERANCE_S)
    fits &= np.abs(ours.magnitude[row] - theirs.magnitude[other]) <= _TOLERANCE_MAGNITUDE
    fits &= ~ours.is_coarse[row] & ~theirs.is_coarse[other]
    shifted = pd.DataFrame({"row": row[fits], "steps": steps[fits]}).drop_duplicates()
    matches = shifted["steps"].value_counts()
    if matches.empty:
        return None

    # Dense aftershocks match a little at every shift. Summer time may give a second true peak, so the third-best
    # shift stands for coincidence.
    coincidences = matches.iloc[2] if len(matches) > 2 else 0
    matched_unshifted = len(largest) - len(added)
    if matches.iloc[0] < max(_MIN_MATCHES, matched_unshifted, _MIN_RATIO_TO_COINCIDENCES * coincidences):
        return None
    return float(matches.index.to_numpy()[0]) * _ZONE_STEP_S / HOUR_S
