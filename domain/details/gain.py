"""The `detail` of the combined forecast. docs/science/combined.md gives the formulas."""

from typing import Any, NotRequired

from typing_extensions import TypedDict

from .scored import LayerTotal, ProbabilityRule, ZoneProbabilities


class LayerDetail(LayerTotal, total=False):
    """One layer of the combined forecast: a mixture, with `leading_shares`, or an indicator, with the rest."""

    leading_shares: dict[str, float]  # the largest parts of the mixture
    gains: dict[str, float]  # by state
    r_score: float | None  # the summed R of the states with a gain above 1; None before its first target
    r_critical: float | None
    hindsight: bool  # only in forecasts of version 1: it was weighed on earthquakes that its makers knew of
    states_now: list[str]  # the states that some cell is in


class GainDetail(TypedDict):
    """The combined forecast's own account of one dekad."""

    long_term_expected: float  # targets in the window at the long-term rate
    large_share: float  # the share of the targets that reach `large_ms`
    largest_gain: float  # the highest ratio of a cell's rate to a uniform rate
    chances: list[ZoneProbabilities]  # the targets, then the large size, then the small; the whole area leads each
    probability_rule: NotRequired[ProbabilityRule]  # from version 2 on
    layers: list[LayerDetail]  # in the order in which they multiply
    rate: NotRequired[dict[str, Any]]  # a RateModel; from version 3 on
    failed_layers: list[str]  # the methods that failed, and so have no layer
