"""Scores aftershock forecasts: Brier skill beside that of USGS's model, and whether the counts spread as forecast."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .information import n_test

_GROUP = ["mode", "age_hours", "days", "size"]
_LARGER = -1.0  # stands for "larger than the main shock" while rows are grouped


def aftershock_scores(rows: pd.DataFrame, ages_hours: Sequence[float]) -> pd.DataFrame:
    """A row of the view `aftershock_scores` for each mode, age, window and size.

    `rows` are those of the view `aftershock_forecasts`. The forecasts of one main shock overlap, so it counts once
    in each row: with its first forecast at or after that age, and before the next of `ages_hours`.
    """
    ages = np.array([0, *ages_hours], float)
    bracket = ages.searchsorted(rows["age_hours"].to_numpy(float) + 1e-6, "right") - 1
    rows = rows.assign(
        real_age_hours=rows["age_hours"],
        age_hours=ages[bracket],
        size=rows["min_ms"].where(~rows["larger"], _LARGER),
    )
    firsts = rows.sort_values("as_of", kind="stable").drop_duplicates([*_GROUP, "event_id"])
    closed = firsts[firsts["observed"].notna()]
    observed = closed["observed"].astype(float)
    happened = (observed > 0).astype(float)
    usgs_error = (closed["usgs_probability"].astype(float) - happened) ** 2
    terms = closed[_GROUP].assign(
        mean_age_hours=closed["real_age_hours"],
        mean_probability=closed["probability"],
        frequency=happened,
        brier_score=(closed["probability"] - happened) ** 2,
        generic_mean_probability=closed["generic_probability"],
        generic_brier_score=(closed["generic_probability"] - happened) ** 2,
        usgs_mean_probability=closed["usgs_probability"].astype(float),
        usgs_frequency=happened.where(usgs_error.notna()),  # forecasts of version 1 have no such rival
        usgs_brier_score=usgs_error,
        saved_error=usgs_error - (closed["probability"] - happened) ** 2,
        mean_expected=closed["expected"],
        mean_observed=observed,
        share_in_range=observed.between(closed["count_low"], closed["count_high"]).astype(float),
    )
    groups = terms.groupby(_GROUP)
    scores = groups.mean().assign(forecasts=groups.size(), saved_error_spread=groups["saved_error"].sem())
    above_range = _count_test(closed, "above_range", observed > closed["count_high"])
    several = _count_test(closed, "several", observed > 1)
    scores = scores.join([above_range, several]).reset_index()

    constant_error = _constant_error(scores["frequency"])
    usgs_constant_error = _constant_error(scores.pop("usgs_frequency"))
    return scores.assign(
        min_ms=scores["size"].where(scores["size"] != _LARGER),
        larger=scores["size"] == _LARGER,
        brier_skill=1 - scores["brier_score"] / constant_error,
        generic_brier_skill=1 - scores["generic_brier_score"] / constant_error,
        usgs_brier_skill=1 - scores["usgs_brier_score"] / usgs_constant_error,
        lead=scores["saved_error"] / usgs_constant_error,
        lead_error=scores["saved_error_spread"] / usgs_constant_error,
    )


def _constant_error(frequency: pd.Series) -> pd.Series:
    """The Brier score of the reference: the best constant probability, which is the observed frequency itself."""
    return (frequency * (1 - frequency)).where(lambda error: error > 0)


def _count_test(rows: pd.DataFrame, name: str, happened: pd.Series) -> pd.DataFrame:
    """How often something happened to the counts, how often it should have, and whether the two agree.

    They agree if the number lies in the middle 95% of a Poisson number with that mean.
    """
    probability = rows[f"{name}_probability"].astype(float)
    terms = rows[_GROUP].assign(observed=happened.astype(float).where(probability.notna()), expected=probability)
    sums = terms.groupby(_GROUP).sum(min_count=1)
    holds = [
        n_test(expected, int(observed))["consistent"] if expected > 0 else None
        for observed, expected in zip(sums["observed"], sums["expected"], strict=True)
    ]
    return pd.DataFrame({name: sums["observed"], f"{name}_expected": sums["expected"], f"{name}_holds": holds})
