"""Xu Shaoxie's R score, as Wang and others use it."""

from collections.abc import Sequence
from itertools import accumulate

import scipy


def r_score(hits: float, targets: float, alarm_fraction: float) -> float:
    """The share of the targets that were hit, less the share of the time or space-time under alarm."""
    return hits / targets - alarm_fraction


def running_r(is_hit: Sequence[bool], alarm_fraction: float) -> list[float]:
    """The share of the targets hit so far, less the share under alarm of the whole record. It ends at R."""
    return [r_score(hits, targets, alarm_fraction) for targets, hits in enumerate(accumulate(is_hit), start=1)]


def critical_r(hits: int, targets: int, level: float = 0.025) -> float:
    """The R at which luck would give so many hits with probability `level`, if targets were independent.

    P(Binomial(n, p) >= k) is the incomplete beta function I_p(k, n - k + 1), which is solved here for the alarm
    fraction p. With no hit, no R is enough.
    """
    if not hits:
        return 0.0
    alarm_fraction = float(scipy.special.betaincinv(hits, targets - hits + 1, level))
    return r_score(hits, targets, alarm_fraction)
