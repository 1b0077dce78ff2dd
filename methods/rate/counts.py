"""The one rule from sums of the rate to expected numbers, probabilities and ranges of counts."""

from dataclasses import dataclass

import numpy as np

from ...domain.details.rate import RateModel
from ...domain.events import Floats, Ints
from .kernel import generations, share_above, usual_triggered
from .triggers import SEQUENCE_SHAPE

_Size = Floats | float
_LOG_EXCESSES = np.linspace(-14, 20, 3401)
_LOG_CLUSTER_SIZES = _LOG_EXCESSES - np.log(np.log1p(np.exp(_LOG_EXCESSES)))
_FIRST_COUNTS = 8  # most quantiles lie below this count
_MOST_COUNTS = 2**18


@dataclass(frozen=True, eq=False)
class Sums:
    """The rate summed over some areas and windows. The arrays broadcast together, and with the sizes asked for.

    `background` and `triggered` count the first generation, from the reference size. Each only grows with its area
    and its window, and so does all that follows from them.
    """

    model: RateModel
    days: Floats | float
    background: Floats
    triggered: Floats
    usual_share: Floats  # of the study area's long-term rate

    def expected(self, ms: _Size) -> Floats:
        """The expected earthquakes of that size or more, in all generations."""
        background, triggered = self.first_generation(ms)
        return (background + triggered) * generations(self.model, self.days)

    def probability(self, ms: _Size) -> Floats:
        """The probability of at least one such earthquake."""
        return at_least_one(*self.first_generation(ms), cluster_factor(self.model, ms, self.days))

    def usual_expected(self, ms: _Size) -> Floats:
        """The expected number at the long-term rate."""
        return self._usual_first_generation(ms) * generations(self.model, self.days)

    def usual_probability(self, ms: _Size) -> Floats:
        """The probability at the long-term rate. Its triggering is that of many sequences, and so is Poisson too."""
        return at_least_one(self._usual_first_generation(ms), 0, cluster_factor(self.model, ms, self.days))

    def first_generation(self, ms: _Size) -> tuple[Floats, Floats]:
        """The expected earthquakes of the background, and those that the known earthquakes trigger directly."""
        of_background, of_triggered = size_shares(self.model, ms)
        return self.background * of_background, self.triggered * of_triggered

    def _usual_first_generation(self, ms: _Size) -> Floats:
        """The mean of the first generation over all the times at which such a window might open."""
        model = self.model
        of_background, of_triggered = size_shares(model, ms)
        usual = model.daily_background * self.days * of_background + usual_triggered(model, self.days) * of_triggered
        return usual * self.usual_share


def size_shares(model: RateModel, ms: _Size) -> tuple[Floats, Floats]:
    """The earthquakes of a size or more for each one of the reference size: in the background, and among the rest."""
    factor = _by_size(model, model.size_factors, ms)
    return factor * share_above(ms, model.b, model.taper), factor * share_above(ms, model.b_triggered, model.taper)


def cluster_factor(model: RateModel, ms: _Size, days: Floats | float) -> Floats:
    """The separate clusters for each earthquake of the first generation. There are never more than earthquakes."""
    return np.minimum(_by_size(model, model.cluster_factors, ms), generations(model, days))


def at_least_one(background: Floats | float, triggered: Floats | float, clusters: Floats | float) -> Floats:
    """The probability of an earthquake. The background's clusters are Poisson, and a sequence's productivity varies."""
    log_quiet = -np.multiply(clusters, background)
    log_quiet = log_quiet - SEQUENCE_SHAPE * np.log1p(np.multiply(clusters, triggered) / SEQUENCE_SHAPE)
    return -np.expm1(log_quiet)


class CountDistribution:
    """Negative binomial counts that have these means, and these probabilities of at least one. Shapes: (counts,)."""

    def __init__(self, expected: Floats, probability: Floats) -> None:
        expected = np.maximum(expected, 1e-300)
        self._log_none = np.clip(np.log1p(-np.minimum(probability, 1 - 1e-16)), -expected, -expected * 1e-6)
        # With the variance (1 + excess) times the mean, log P(0) = -mean log(1 + excess) / excess.
        excess = np.exp(np.interp(np.log(-expected / self._log_none), _LOG_CLUSTER_SIZES, _LOG_EXCESSES))
        self._shape, self._ratio = expected / excess, excess / (1 + excess)

    def quantiles(self, level: float) -> Ints:
        """The least count whose cumulative probability reaches the level."""
        found, pending, counts = np.zeros(len(self._shape), int), np.arange(len(self._shape)), _FIRST_COUNTS
        while len(pending) and counts <= _MOST_COUNTS:
            found[pending] = (self._cumulative(pending, counts) < level).sum(axis=1)
            pending, counts = pending[found[pending] == counts], counts * 8
        return found

    def above(self, count: Ints) -> Floats:
        """The probability of more than each count."""
        found = np.zeros(len(count))
        for rows in (np.flatnonzero(count < _FIRST_COUNTS), np.flatnonzero(count >= _FIRST_COUNTS)):
            cumulative = self._cumulative(rows, int(count[rows].max(initial=0)) + 1)
            found[rows] = 1 - cumulative[np.arange(len(rows)), count[rows]]
        return np.maximum(found, 0)

    def _cumulative(self, rows: Ints, counts: int) -> Floats:
        before = np.arange(counts - 1)
        steps = np.log((self._shape[rows, None] + before) * self._ratio[rows, None] / (before + 1))
        return np.exp(np.column_stack([self._log_none[rows], steps]).cumsum(axis=1)).cumsum(axis=1)


def _by_size(model: RateModel, factors: list[float], ms: _Size) -> Floats:
    """A factor runs evenly, in its logarithm, between the model's sizes. Beyond them it is the nearest one's."""
    return np.exp(np.interp(ms, model.sizes_ms, np.log(factors)))
