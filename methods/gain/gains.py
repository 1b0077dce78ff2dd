"""The arithmetic of Wang and others: the gains of states, their R, and the two ways to combine them.

An indicator divides space and time into disjoint states. `observed` and `exposure` have one value for each state:
the targets that struck in it, and its time, its area, or the targets that the layers before it expected there.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import scipy

from ...domain.events import Floats
from ...scoring.r_score import critical_r

_EM_STEPS = 200


class IndicatorSkill(NamedTuple):
    """The R of an indicator, beside the R that it must pass to be significant."""

    r_score: float
    r_critical: float


def state_gains(observed: Floats, exposure: Floats, prior_events: float = 0) -> Floats:
    """The gain K = P(M|A) / P(M) of each state (Wang, eqs. 5 and 6).

    K is shrunk toward 1 as if `prior_events` had shown no effect, so that no state makes an earthquake impossible.
    """
    expected = _expected_without_effect(observed, exposure)
    return (observed + prior_events) / (expected + prior_events)


def earned_gains(observed: Floats, exposure: Floats, prior_events: float) -> Floats:
    """The shrunk gain of each state, weighted by the probability that the indicator has any effect at all.

    Two hypotheses start at even odds. Either every gain is 1, and the counts are Poisson. Or each gain is drawn from
    a gamma distribution whose shape and rate are `prior_events`, and the counts are negative binomial.
    """
    expected = _expected_without_effect(observed, exposure)
    shape = prior_events
    log_bayes_factors = (
        scipy.special.gammaln(shape + observed)
        - scipy.special.gammaln(shape)
        + shape * np.log(shape)
        - (shape + observed) * np.log(shape + expected)
        + expected
    )
    probability_of_effect = scipy.special.expit(log_bayes_factors.sum())
    return 1 + probability_of_effect * (state_gains(observed, exposure, prior_events) - 1)


def _expected_without_effect(observed: Floats, exposure: Floats) -> Floats:
    """The observed total, shared among the states by their exposure."""
    if not exposure.sum():
        return exposure
    return exposure * (observed.sum() / exposure.sum())


def state_r_scores(observed: Floats, exposure: Floats) -> Floats:
    """The R of each state: hit rate - occupancy = (K - 1) P(A). The R of disjoint states add (Wang, section 2.2)."""
    hit_rate = observed / observed.sum()
    occupancy = exposure / exposure.sum()
    return hit_rate - occupancy


def indicator_skill(observed: Floats, exposure: Floats) -> IndicatorSkill | None:
    """The summed R of the states with a gain above 1, and its critical value. None before the first target."""
    if not (observed.sum() and exposure.sum()):
        return None
    scores = state_r_scores(observed, exposure)
    favoured = scores > 0
    critical = critical_r(hits=int(observed[favoured].sum()), targets=int(observed.sum()))
    return IndicatorSkill(r_score=float(scores[favoured].sum()), r_critical=critical)


def product_form(rates: Floats, gains: Iterable[Floats]) -> Floats:
    """The rates times the gains of independent indicators (Wang, eq. 7). Every array has one value for each cell."""
    for gain in gains:
        rates = rates * gain
    return rates


def exact_form(rates: Floats, gains: Iterable[Floats]) -> Floats:
    """The rates after each indicator has multiplied the odds of a target by its odds ratio (Wang, eq. 2).

    At a Poisson rate r the odds of at least one target are exp(r) - 1. An indicator's odds ratio is the change in
    the odds that its gain would make alone.
    """
    prior_odds = np.expm1(rates)
    odds = prior_odds
    for gain in gains:
        odds_with_this_gain = np.expm1(rates * gain)
        odds = odds * odds_with_this_gain / prior_odds
    return np.log1p(odds)


def mixture_weights(densities: Floats, prior_events: Floats) -> Floats:
    """The weights of a mixture that best explain some earthquakes, by expectation-maximisation. They sum to 1.

    `densities` (earthquakes, parts) is each part's density where each earthquake struck. `prior_events` (parts,)
    are imagined earthquakes that belong to each part for certain.
    """
    weights = np.full(len(prior_events), 1 / len(prior_events))
    for _ in range(_EM_STEPS):
        mixture = densities @ weights
        earthquakes_explained = weights * (densities.T @ (1 / mixture)) + prior_events
        weights = earthquakes_explained / earthquakes_explained.sum()
    return weights
