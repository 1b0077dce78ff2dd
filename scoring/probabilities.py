"""Are the probabilities right? The Brier score, its skill, and reliability."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..domain.events import Floats, Mask
from ..domain.score_rows import BrierScore, ReliabilityBin

_BIN_EDGES = np.array([0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1])


@dataclass(frozen=True)
class ProbabilitySample:
    """Probabilities of one kind, with what was observed. Each array has shape (forecasts,)."""

    probability: Floats
    observed: Mask
    usual: Floats | None = None  # the probabilities at the long-term rate that were issued beside them

    @classmethod
    def pooled(cls, samples: Sequence["ProbabilitySample"]) -> "ProbabilitySample":
        """Several samples as one."""
        usual = [sample.usual for sample in samples if sample.usual is not None]
        return cls(
            probability=np.concatenate([sample.probability for sample in samples]),
            observed=np.concatenate([sample.observed for sample in samples]),
            usual=np.concatenate(usual) if len(usual) == len(samples) else None,
        )

    def brier(self) -> BrierScore:
        """The mean squared error of the probabilities, and their skill."""
        error = self._squared_error(self.probability)
        frequency = float(self.observed.mean())
        constant_error = frequency * (1 - frequency)
        usual_error = None if self.usual is None else self._squared_error(self.usual)
        return BrierScore(
            forecasts=len(self.observed),
            mean_probability=float(self.probability.mean()),
            frequency=frequency,
            brier_score=error,
            brier_skill=1 - error / constant_error if constant_error else None,
            brier_skill_usual=1 - error / usual_error if usual_error else None,
        )

    def reliability(self) -> list[ReliabilityBin]:
        """The bins that hold some of the probabilities, from low to high."""
        bin_numbers = np.digitize(self.probability, _BIN_EDGES[1:-1])
        bins = []
        for number in np.unique(bin_numbers):
            inside = bin_numbers == number
            bins.append(
                ReliabilityBin(
                    bin_from=float(_BIN_EDGES[number]),
                    bin_to=float(_BIN_EDGES[number + 1]),
                    forecasts=int(inside.sum()),
                    mean_probability=float(self.probability[inside].mean()),
                    frequency=float(self.observed[inside].mean()),
                )
            )
        return bins

    def _squared_error(self, probability: Floats) -> float:
        return float(((probability - self.observed) ** 2).mean())
