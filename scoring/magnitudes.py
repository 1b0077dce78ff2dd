"""Scores the magnitudes that a method estimated for its targets before they struck."""

from collections import defaultdict

import numpy as np

from ..domain.score_rows import MagnitudeScore
from .alarms import Trial
from .details import details_mentioning


def magnitude_scores(trial: Trial) -> list[MagnitudeScore]:
    """The errors of each kind of estimate in the record's `magnitude_checks`, against the targets' present Ms.

    A target counts once, with the first check that names it. The rival constant could only be known afterwards.
    """
    unchecked_ms = dict(zip(trial.targets.event_id, trial.targets.ms.tolist(), strict=True))
    pairs = defaultdict(list)
    for _, detail in details_mentioning(trial.record, "estimates"):
        for check in detail.get("magnitude_checks", ()):
            observed_ms = unchecked_ms.pop(check["event_id"], None)
            for name, estimated_ms in check["estimates"].items():
                if observed_ms is not None and estimated_ms is not None:
                    pairs[name].append((estimated_ms, observed_ms))

    scores = []
    for name, found in pairs.items():
        estimated, observed = np.array(found).T
        errors = estimated - observed
        scores.append(
            MagnitudeScore(
                estimate=name,
                targets=len(errors),
                bias=float(errors.mean()),
                rms_error=float(np.sqrt((errors**2).mean())),
                constant_rms_error=float(observed.std()),
            )
        )
    return scores
