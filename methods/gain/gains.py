"""The paper's arithmetic: gains of states, their R, and the two ways to combine them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy.special import expit, gammaln

from ...domain.events import Floats
from ...scoring.r_score import critical_r


def state_gains(observed: Floats, exposure: Floats, prior_events: float = 0) -> Floats:
    """K = P(M|A) / P(M) for each of an indicator's disjoint states (eqs. 5, 6).

    `exposure` is each state's time or area, or what the layers before it expected there. K is shrunk
    toward 1 as if `prior_events` had shown no effect, so that no state makes an earthquake impossible.
    """
    return (observed + prior_events) / (_expected(observed, exposure) + prior_events)


def earned_gains(observed: Floats, exposure: Floats, prior_events: float) -> Floats:
    """The shrunk gains, given only the weight of the evidence that the indicator has any effect at all.

    At even odds, either every gain is 1, or each is drawn from the gamma prior that `state_gains` implies.
    """
    expected, a = _expected(observed, exposure), prior_events
    log_odds = gammaln(a + observed) - gammaln(a) + a * np.log(a) - (a + observed) * np.log(a + expected) + expected
    return 1 + expit(log_odds.sum()) * (state_gains(observed, exposure, a) - 1)


def _expected(observed: Floats, exposure: Floats) -> Floats:
    return exposure * (observed.sum() / exposure.sum()) if exposure.sum() else exposure


def state_r_scores(observed: Floats, exposure: Floats) -> Floats:
    """R = hit rate - occupancy = (K - 1) P(A). The R of disjoint states add (section 2.2)."""
    return observed / observed.sum() - exposure / exposure.sum()


def indicator_skill(observed: Floats, exposure: Floats) -> dict[str, Any]:
    """The summed R of the states with a gain above 1, beside its critical value."""
    if not (observed.sum() and exposure.sum()):
        return {"r_score": None, "r_critical": None}
    scores = state_r_scores(observed, exposure)
    critical = critical_r(int(observed[scores > 0].sum()), int(observed.sum()))
    return {"r_score": round(float(scores[scores > 0].sum()), 3), "r_critical": round(critical, 3)}


def product_form(rates: Floats, gains: Iterable[Floats]) -> Floats:
    """Eq. 7."""
    for gain in gains:
        rates = rates * gain
    return rates


def exact_form(rates: Floats, gains: Iterable[Floats]) -> Floats:
    """Eq. 2: each indicator multiplies the odds by as much as its gain in rate alone would."""
    odds = prior_odds = np.expm1(rates)
    for gain in gains:
        odds = odds * np.expm1(rates * gain) / prior_odds
    return np.log1p(odds)


def mixture_weights(densities: Floats, prior: Floats) -> Floats:
    """The shares of a mixture that best explain the events, by expectation-maximisation.

    `densities` has a row for each event and a column for each part. `prior` adds events to each part.
    """
    weights = np.full(len(prior), 1 / len(prior))
    for _ in range(200):
        claimed = weights * (densities.T @ (1 / (densities @ weights))) + prior
        weights = claimed / claimed.sum()
    return weights
