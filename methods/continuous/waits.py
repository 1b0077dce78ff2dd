"""The distribution of waits from a source to a target: the paper's F and G."""

from bisect import bisect_right

import numpy as np

from ...domain.events import Floats, Ints, Mask


class Waits:
    """Past waits, by the Kaplan-Meier estimate. With none censored it is the paper's plain count."""

    def __init__(self, days: Floats, ended: Mask, zone: Ints, zone_count: int) -> None:
        """A wait that has not `ended` is known only to be longer than its `days`."""
        order = np.lexsort((~ended, days))
        at_risk = np.arange(len(days), 0, -1)
        survival = np.concatenate([[1.0], np.cumprod(1 - ended[order] / at_risk)])
        by_zone = np.zeros((len(days) + 1, zone_count))
        by_zone[np.arange(1, len(days) + 1), zone[order]] = -np.diff(survival)
        self._days: list[float] = days[order].tolist()
        self._survival: list[float] = survival.tolist()
        self._ended_in_zone = by_zone.cumsum(axis=0)

    def reaches(self, age_days: float) -> bool:
        """Whether any past wait lasted longer. If not, the past says nothing of a wait this old."""
        return bool(self._days) and self._days[-1] > age_days

    def chance(self, age_days: float, to_days: float, from_days: float = 0) -> float:
        """Chance that a wait already `age_days` long ends `from_days` to `to_days` from now (eqs. 1, 4)."""
        now, first, last = (self._survival[self._ended_by(age_days + d)] for d in (0, from_days, to_days))
        return (first - last) / now

    def zone_chances(self, age_days: float, horizon_days: float) -> Floats:
        """Chance that it ends within the horizon, with a target in each zone (eqs. 5, 7)."""
        now, last = self._ended_by(age_days), self._ended_by(age_days + horizon_days)
        return (self._ended_in_zone[last] - self._ended_in_zone[now]) / self._survival[now]

    def _ended_by(self, days: float) -> int:
        return bisect_right(self._days, days)
