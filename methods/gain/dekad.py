"""One dekad's layers, and the rate that they make with the triggering."""

from collections.abc import Sequence
from datetime import datetime
from functools import cached_property

import numpy as np

from ...domain.dekads import to_day
from ...domain.events import Floats, Ints
from ...domain.grid import Grid
from ..rate.counts import Sums
from ..rate.rate import ONSET, Background, OnGrid, Rate
from ..rate.triggers import Knowledge, Triggers
from .gains import exact_form, product_form
from .indicators import Indicator
from .year_statistics import Weights

_LARGEST_JUMP = 1.04  # of the background at a dekad's start


class Layers:
    """The factors that a dekad's background is the product of. Every grid has the shape (cells,)."""

    def __init__(self, start: datetime, grid: Grid, weights: Weights, indicators: Sequence[Indicator]) -> None:
        self.indicators = [indicator for indicator in indicators if start >= indicator.known_from]
        self.states: dict[str, Ints] = {indicator.name: indicator.states_at(start) for indicator in self.indicators}
        self.indicator_gains = {name: weights.state_gains[name][states] for name, states in self.states.items()}
        self.gains = {"smoothed": weights.smoothed / grid.area_share, "calibration": weights.zone_gains}
        self.gains |= self.indicator_gains
        self.combined_gain = product_form(np.ones(len(grid)), self.indicator_gains.values())

    def use_exact_form(self, targets: Floats) -> None:
        """Adds the layer by which the product of the odds ratios differs from that of the gains."""
        exact_gain = exact_form(targets, self.indicator_gains.values()) / targets
        self.gains["exact"] = exact_gain / self.combined_gain
        self.combined_gain = exact_gain


class Dekad:
    """The rate from `start` on, from the earthquakes before it. `earlier` are the layers of the dekad before."""

    def __init__(
        self,
        start: datetime,
        end: datetime,
        weights: Weights,
        layers: Layers,
        earlier: Layers,
        triggers: Triggers,
        on_grid: OnGrid,
    ) -> None:
        self.start, self.end, self.days = start, end, (end - start).days
        self.weights, self.layers = weights, layers
        # A state changes at midnight, but the earth does not. So a large change takes the whole dekad to come in.
        change = layers.combined_gain / earlier.combined_gain
        self.gains = layers.gains | {ONSET: np.clip(change, 1 / _LARGEST_JUMP, _LARGEST_JUMP) / change}
        background = Background.of_layers(weights.rate, on_grid.grid, start, end, self.gains)
        self.rate = Rate(background, triggers, to_day(start), Knowledge.at(to_day(start), triggers.settings), on_grid)

    @cached_property
    def in_cells(self) -> Sums:
        """The sums of the rate over the dekad, in each cell."""
        return self.rate.in_cells(self.days)
