"""The Molchan diagram: the share of targets missed against the share of space-time under alarm."""

from dataclasses import dataclass

import numpy as np

from ..domain.events import Floats
from .alarms import Trial

ALARM_FRACTIONS = np.linspace(0, 1, 51)


@dataclass(frozen=True)
class Ranks:
    """For each target, the alarm fractions between which a falling threshold takes it in."""

    above: Floats
    level: Floats

    @classmethod
    def among(cls, own: Floats, scores: Floats, weights: Floats) -> "Ranks":
        order = np.argsort(-scores, kind="stable")
        falling, taken = -scores[order], np.append(0, np.cumsum(weights[order])) / weights.sum()
        return cls(taken[falling.searchsorted(-own)], taken[falling.searchsorted(-own, "right")])

    @classmethod
    def joined(cls, parts: list["Ranks"]) -> "Ranks":
        return cls(np.concatenate([p.above for p in parts]), np.concatenate([p.level for p in parts]))

    def miss_rates(self, alarm_fractions: Floats) -> Floats:
        """Targets tied at a threshold are taken in evenly."""
        taken = (alarm_fractions[:, None] - self.above) / np.maximum(self.level - self.above, 1e-12)
        return 1 - taken.clip(0, 1).mean(axis=1)

    @property
    def area_skill(self) -> float:
        """The area above the curve (Zechar and Jordan, 2008): 0.5 by chance, 1 at best."""
        return float(1 - (self.above + self.level).mean() / 2)


def trial_ranks(trial: Trial) -> Ranks:
    """By the method's own index through time, or, for danger areas, by inside and outside."""
    if trial.record.grid is not None:
        fraction = trial.alarm_fraction
        return Ranks.among(trial.hit.astype(float), np.array([1.0, 0]), np.array([fraction, 1 - fraction]))
    scores = np.nan_to_num(trial.record.value, nan=-np.inf)
    row = trial.latest(trial.targets.day)
    own = np.where(trial.targets.day >= trial.record.credit_from[row], scores[row], -np.inf)
    unspoken = max(trial.scored.days - trial.days_in_force.sum(), 0)
    return Ranks.among(own, np.append(scores, -np.inf), np.append(trial.days_in_force, unspoken))
