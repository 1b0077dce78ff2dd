"""Corrects the rate by the errors of its own earlier forecasts: for each size, for each zone, and for clustering.

Each factor is (observed + 5) / (expected + 5) over the earlier years, of which the older count less.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...domain.details.rate import RateModel
from ...domain.events import Floats, Mask
from ..rate.counts import at_least_one
from .year_statistics import YearStatistics

CLUSTER_FACTORS = np.linspace(0.4, 1.4, 21)  # those that are tried
_PRIOR_EVENTS = 5
_HALF_LIFE_YEARS = 10


def calibrated(model: RateModel, earlier: Sequence[YearStatistics], year: int, prior_events: float) -> RateModel:
    """The model with its factors for each size, as they are known on 1 January of `year`."""
    sizes = len(model.sizes_ms)
    observed = _recent_sum(earlier, year, [each.observed_by_size for each in earlier], sizes)
    expected = _recent_sum(earlier, year, [each.expected_by_size for each in earlier], sizes)
    size_factors = (observed + _PRIOR_EVENTS) / (expected + _PRIOR_EVENTS)

    # The prior is `prior_events` earthquakes that struck singly, and as expected.
    log_likelihoods = np.tile(prior_events * (np.log(CLUSTER_FACTORS) - CLUSTER_FACTORS), (sizes, 1))
    for each in earlier:
        log_likelihoods += each.cluster_log_likelihoods
    weights = np.exp(log_likelihoods - log_likelihoods.max(axis=1, keepdims=True))
    cluster_factors = weights @ CLUSTER_FACTORS / weights.sum(axis=1)

    # A larger size must stay rarer, so each factor may rise by only a part of what the number falls by.
    steps = 10 ** (0.4 * min(model.b, model.b_triggered) * np.diff(model.sizes_ms))
    for factors in (size_factors, cluster_factors):
        for size, step in enumerate(steps):
            factors[size + 1] = min(factors[size + 1], factors[size] * step)
    return replace(
        model, size_factors=size_factors.round(4).tolist(), cluster_factors=cluster_factors.round(4).tolist()
    )


def zone_factors(earlier: Sequence[YearStatistics], year: int, parts: int) -> Floats:
    """The factor on the background of each part of the area: outside every zone, then each zone.

    They only move earthquakes between the parts, since the factors for the sizes correct the total.
    """
    observed = _recent_sum(earlier, year, [each.observed_by_part for each in earlier], parts)
    expected = _recent_sum(earlier, year, [each.expected_by_part for each in earlier], parts)
    if expected.sum():
        expected *= observed.sum() / expected.sum()
    return (observed + _PRIOR_EVENTS) / (expected + _PRIOR_EVENTS)


def cluster_log_likelihoods(background: Floats, triggered: Floats, had_one: Mask, most: Floats) -> Floats:
    """For each of CLUSTER_FACTORS, the log-likelihood of which windows had an earthquake.

    The first three have the shape (windows, parts). `most`, of shape (windows, 1), is the limit on the factor.
    """
    probability = at_least_one(background, triggered, np.minimum(CLUSTER_FACTORS[:, None, None], most))
    return np.log(np.maximum(np.where(had_one, probability, 1 - probability), 1e-300)).sum(axis=(1, 2))


def _recent_sum(earlier: Sequence[YearStatistics], year: int, values: list[list[float]], length: int) -> Floats:
    weights = 0.5 ** (np.array([year - each.year for each in earlier]) / _HALF_LIFE_YEARS)
    return weights @ np.array(values, float).reshape(len(earlier), length)
