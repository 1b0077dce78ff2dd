"""Xu Shaoxie's R score, as Wang and others use it."""

from scipy.special import betaincinv


def r_score(hits: float, targets: float, alarm_fraction: float) -> float:
    return hits / targets - alarm_fraction


def critical_r(hits: int, targets: int, chance: float = 0.025) -> float:
    """The R at which so many hits would come by luck with the given chance, if targets were independent.

    P(Binomial(n, p) >= k) is the incomplete beta function I_p(k, n - k + 1). With no hit, no R is enough.
    """
    return hits / targets - float(betaincinv(hits, targets - hits + 1, chance)) if hits else 0.0
