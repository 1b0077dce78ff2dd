"""What is kept of each year's forecasts and earthquakes, and the weights that follow from all the years so far."""

import json
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...domain.details.rate import RateModel
from ...domain.events import Floats, Ints
from .gains import earned_gains, mixture_weights
from .indicators import Indicator

# By year: a digest of every input to its statistics, and the statistics as JSON. Losing this cache changes nothing.
YearCache = dict[int, tuple[str, str]]
LATEST_GRID_KEY = 0  # in place of a year: the smoothed seismicity of the last year that was fitted


@dataclass
class YearStatistics:
    """One year of dekads, each forecast with the weights of the years before it."""

    year: int
    # For each training main shock: the share of its cell in every candidate of the smoothed seismicity.
    candidate_shares: list[list[float]]
    # For each earthquake that the rate is fitted to: the smoothed share of its cell, for each km².
    background_densities: list[float]
    # The errors of the forecasts, before their correction. They are 0 for a size that the catalogue lacked.
    observed_by_size: list[float]
    expected_by_size: list[float]
    observed_by_part: list[float]
    expected_by_part: list[float]
    cluster_log_likelihoods: list[list[float]]  # for each size and each factor that is tried
    # For each indicator and state: the background's targets, and those that the layers before it expected.
    observed: dict[str, list[float]] = field(default_factory=dict)
    expected: dict[str, list[float]] = field(default_factory=dict)
    # The rate as fitted at the end of this year. None while there is nothing to fit it to.
    fitted: dict[str, Any] | None = None

    def add_states(
        self, indicator: Indicator, cell_states: Ints, rates: Floats, struck_cells: Ints, struck_weights: Floats
    ) -> None:
        """Adds one dekad to an indicator's counts. `cell_states` and `rates` have one value for each cell."""
        # State -1, where the indicator says nothing, goes into a first bin that is then dropped.
        bins, bin_count = cell_states + 1, len(indicator.states) + 1
        observed = np.bincount(bins[struck_cells], weights=struck_weights, minlength=bin_count)[1:]
        expected = np.bincount(bins, weights=rates, minlength=bin_count)[1:]
        name = indicator.name
        self.observed[name] = (observed + self.observed.get(name, 0.0)).tolist()
        self.expected[name] = (expected + self.expected.get(name, 0.0)).tolist()

    def dumps(self) -> str:
        """The statistics as JSON, for the cache."""
        return json.dumps(vars(self))

    @classmethod
    def loads(cls, text: str) -> "YearStatistics":
        """The statistics that `dumps` wrote."""
        return cls(**json.loads(text))


class StateCounts(NamedTuple):
    """The targets in each state of an indicator. Both have shape (states,)."""

    observed: Floats
    expected: Floats


@dataclass(frozen=True)
class Weights:
    """The fitted values for one year's forecasts. They rest on earlier years alone."""

    year: int
    past_targets: int  # in the last `rate_years`
    rate: RateModel
    candidate_weights: Floats  # (candidates,) of the smoothed seismicity; they sum to 1
    smoothed: Floats  # (cells,) each cell's share of the long-term rate
    zone_gains: Floats  # (cells,) the correction of that share
    state_counts: dict[str, StateCounts]  # by indicator
    state_gains: dict[str, Floats]  # by indicator: (states + 1,), the last for state -1


def fit_candidate_weights(years: list[YearStatistics], candidates: int, prior_events: float) -> Floats:
    """The weight of each candidate of the smoothed seismicity. Before the first earthquake they are equal."""
    rows = [row for year in years for row in year.candidate_shares]
    densities = np.array(rows).reshape(-1, candidates)
    return mixture_weights(densities, prior_events=np.full(candidates, prior_events / candidates))


def state_counts(years: list[YearStatistics], indicator: Indicator) -> StateCounts:
    """The observed and expected targets in each state of an indicator, over all the years."""
    observed, expected = np.zeros(len(indicator.states)), np.zeros(len(indicator.states))
    for year in years:
        if indicator.name in year.observed:
            observed += year.observed[indicator.name]
            expected += year.expected[indicator.name]
    return StateCounts(observed, expected)


def fit_state_gains(counts: StateCounts, prior_events: float) -> Floats:
    """The gain of each state. One more gain, 1, stands last, so that state -1 changes nothing."""
    return np.append(earned_gains(counts.observed, counts.expected, prior_events), 1)
