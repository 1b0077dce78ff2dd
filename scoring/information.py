"""The two tests of a rate grid: its information gain over a reference, and the N-test of its total."""

from dataclasses import dataclass

import numpy as np
import scipy

from ..domain.events import Floats
from ..domain.score_rows import GainColumns, NTest


@dataclass(frozen=True)
class InformationGain:
    """An information gain in nats for each earthquake, with its 95% interval where there are two or more."""

    mean: float
    low: float | None
    high: float | None

    def columns(self) -> GainColumns:
        """The same as the views give it."""
        return GainColumns(
            information_gain=self.mean,
            gain=float(np.exp(self.mean)),
            gain_low=None if self.low is None else float(np.exp(self.low)),
            gain_high=None if self.high is None else float(np.exp(self.high)),
        )


def information_gain(rates: Floats, reference: Floats, extra_expected: float = 0) -> InformationGain:
    """The paired t-test of Rhoades and others (2011), from two forecasts' rates where the targets struck.

    Both arrays have shape (targets,). `extra_expected` is how many more targets the forecast expected in all than
    its reference.
    """
    log_ratios = np.log(rates / reference)
    count = len(log_ratios)
    mean = float(log_ratios.mean() - extra_expected / count)
    if count < 2:
        return InformationGain(mean, low=None, high=None)
    standard_error = log_ratios.std(ddof=1) / np.sqrt(count)
    margin = float(scipy.special.stdtrit(count - 1, 0.975) * standard_error)
    return InformationGain(mean, low=mean - margin, high=mean + margin)


def n_test(expected: float, observed: int) -> NTest:
    """The N-test (Zechar and others, 2010): is the observed number of targets likely, as a Poisson count?"""
    low = int(np.ceil(scipy.special.pdtrik(0.025, expected)))
    high = int(np.ceil(scipy.special.pdtrik(0.975, expected)))
    return NTest(
        expected=expected,
        observed=observed,
        count_low=low,
        count_high=high,
        p_at_least=float(scipy.special.pdtrc(observed - 1, expected)) if observed else 1.0,
        p_at_most=float(scipy.special.pdtr(observed, expected)),
        consistent=low <= observed <= high,
    )
