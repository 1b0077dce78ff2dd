"""Scores the picks of a month and a zone that go with an alarm."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ..domain.dekads import MONTH_DAYS
from ..domain.events import Ints
from ..domain.score_rows import PickScore
from .alarms import Trial
from .details import details_mentioning


class _Judged(NamedTuple):
    """One alarm's picks, beside the truth of its first target."""

    picks: Sequence[int | str]
    truth: int | str | None
    target: int


def pick_scores(trial: Trial, target_zones: Ints, zone_names: list[str]) -> list[PickScore]:
    """The scores of the picks, over the alarms that caught a target. Each alarm is judged on its first.

    `target_zones` (targets,) is the index of each scored target's zone, or -1.
    """
    record, day = trial.record, trial.targets.day
    outcomes = trial.outcomes
    months: list[_Judged] = []
    zones: list[_Judged] = []
    for row, detail in details_mentioning(record, "month_picks", "zone_picks"):
        if outcomes[row] != "hit":
            continue
        target = int(day.searchsorted(record.credit_from[row]))
        if month_picks := detail.get("month_picks"):
            month = int(day[target] - record.start[row]) // MONTH_DAYS + 1
            months.append(_Judged(month_picks, month, target))
        if zone_picks := detail.get("zone_picks"):
            zone = zone_names[target_zones[target]] if target_zones[target] >= 0 else None
            zones.append(_Judged(zone_picks, zone, target))
    scores = [_score("month", months)] if months else []
    if zones:
        scores.append(_score("zone", zones))
    return scores


def _score(kind: Literal["month", "zone"], judged: list[_Judged]) -> PickScore:
    """The rival always picks the commonest truths of these same alarms, which it could only know afterwards."""
    commonest = [count for _, count in Counter(each.truth for each in judged).most_common(2)]
    return PickScore(
        pick=kind,
        alarms=len(judged),
        targets=len({each.target for each in judged}),
        first_right=sum(each.truth == each.picks[0] for each in judged),
        either_right=sum(each.truth in each.picks for each in judged),
        commonest_right=commonest[0],
        two_commonest_right=sum(commonest),
    )
