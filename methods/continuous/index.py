"""H_t and the rules that turn it into a verdict, a time and a place."""

from collections.abc import Sequence
from datetime import datetime
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ...domain.dekads import MONTH_DAYS
from ...domain.forecast import Verdict
from ...domain.settings.methods import Threshold, Thresholds
from .waits import Waits

MAX_INDEX = 999.0  # stands for P = 1

Window = tuple[datetime, datetime]


class Waiting(NamedTuple):
    """A source whose wait is still running."""

    waits: Waits
    age_days: float


def mean_chance(sources: Sequence[Waiting], horizon_days: float) -> float:
    """P (eq. 1)."""
    return fmean(waits.chance(age_days, horizon_days) for waits, age_days in sources)


def index_of(chance: float) -> float:
    """H_t (eq. 3)."""
    return min(chance / (1 - chance), MAX_INDEX) if chance < 1 else MAX_INDEX


def month_chances(sources: Sequence[Waiting], months: int) -> list[float]:
    """Eq. 4."""
    spans = [(MONTH_DAYS * (month + 1), MONTH_DAYS * month) for month in range(months)]
    return [fmean(waits.chance(age_days, *span) for waits, age_days in sources) for span in spans]


def zone_chances(sources: Sequence[Waiting], horizon_days: float) -> list[float]:
    """Eq. 6."""
    return np.mean([waits.zone_chances(age_days, horizon_days) for waits, age_days in sources], 0).tolist()


def two_likeliest(chances: Sequence[float]) -> list[int]:
    ranked = sorted(range(len(chances)), key=lambda index: -chances[index])
    return [index for index in ranked[:2] if chances[index] > 0]


def threshold_for(rules: Thresholds, days_since_target: float, dekad_days: float) -> Threshold:
    if days_since_target <= dekad_days:
        return rules.this_dekad
    return next((rule for rule in rules.recent if days_since_target <= rule.within_days), rules.otherwise)


def verdict_of(index: float, threshold: Threshold) -> Verdict:
    if index >= threshold.alarm:
        return "alarm"
    return "quiet" if threshold.quiet is not None and index < threshold.quiet else "undecided"


def narrowed(alarm: Window, quiet: Window) -> Window | None:
    """An alarm's window less an earlier quiet window. None when that takes nothing away, or all."""
    return (quiet[1], alarm[1]) if alarm[0] < quiet[1] < alarm[1] else None
