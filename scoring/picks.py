"""Scores the picks of a month and a zone that go with an alarm."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..domain.dekads import MONTH_DAYS
from ..domain.events import Ints
from .alarms import Trial


def pick_scores(trial: Trial, zone: Ints, zones: list[str]) -> Iterator[dict[str, Any]]:
    """Over the alarms that caught a target, each judged on its first. `zone` is that of each scored target.

    The rival always picks the commonest answers of these same cases, which it could only know afterwards.
    """
    record = trial.record
    cases: dict[str, list[tuple[Any, list[Any], int]]] = {"month": [], "zone": []}
    for row in np.flatnonzero(trial.outcomes == "hit").tolist():
        detail = json.loads(record.detail_json[row])  # `details` would parse those of every forecast
        first = int(trial.targets.day.searchsorted(record.credit_from[row]))
        month = int(trial.targets.day[first] - record.start[row]) // MONTH_DAYS + 1
        for kind, truth in (("month", month), ("zone", zones[zone[first]] if zone[first] >= 0 else None)):
            if picks := detail.get(f"{kind}_picks"):
                cases[kind].append((truth, picks, first))
    for kind, found in cases.items():
        commonest = [count for _, count in Counter(truth for truth, _, _ in found).most_common(2)]
        if found:
            yield {
                "pick": kind,
                "alarms": len(found),
                "targets": len({target for _, _, target in found}),
                "first_right": sum(truth == picks[0] for truth, picks, _ in found),
                "either_right": sum(truth in picks for truth, picks, _ in found),
                "commonest_right": commonest[0],
                "two_commonest_right": sum(commonest),
            }
