"""A dekad's combined forecast as it was stored, which the updates build on and never change."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from ...domain.dekads import DAY, to_day
from ...domain.details.gain import GainDetail
from ...domain.details.rate import RateModel
from ...domain.events import Floats
from ...domain.forecast import Mode
from ...domain.grid import Grid
from ..gain.stored import per_target, triggered_in
from ..rate.counts import Sums
from ..rate.rate import Background


@dataclass(frozen=True, eq=False)
class StoredDekad:
    """One stored combined forecast, without its rates."""

    forecast_id: str
    mode: Mode
    issued_at: datetime
    start: datetime
    end: datetime
    expected: float  # targets in the whole grid and window
    detail: GainDetail
    grid: Grid
    rates_id: int | None = None

    @property
    def days(self) -> float:
        """The length of its window."""
        return (self.end - self.start) / DAY

    @property
    def magnitudes(self) -> list[float]:
        """The sizes for which it gives probabilities, from the smallest."""
        return sorted({each["ms"] for each in self.detail["chances"]})

    @property
    def target_ms(self) -> float:
        """The size that its rates count."""
        return self.detail["chances"][0]["ms"]

    @cached_property
    def model(self) -> RateModel | None:
        """The fitted values of the rate. A forecast from before version 3 has none."""
        return RateModel(**self.detail["rate"]) if "rate" in self.detail else None

    def per_target(self, ms: float) -> float:
        """The number of earthquakes of `ms` or more for each target, in the whole area."""
        return per_target(self.detail, ms)

    def background(self, layers: Mapping[str, Floats]) -> Background:
        """Its background, from its stored layers."""
        if self.model is None:
            raise ValueError(f"{self.forecast_id} is of an earlier model, and has no background")
        return Background.of_layers(self.model, self.grid, self.start, self.end, layers)


@dataclass(frozen=True, eq=False)
class DekadMap:
    """A dekad's forecast with its background, and with the expected targets in each cell as they were issued."""

    dekad: StoredDekad
    background: Background
    rates: Floats

    def alone(self, start_day: float, days: float, cell_shares: Floats | None = None) -> Sums:
        """The sums by this map alone: in each cell, or in areas that hold these shares (areas, cells) of the cells.

        Its triggering is taken as even over the dekad. After that it fades, as by Omori's law with the map's age.
        """
        dekad, background = self.dekad, self.background
        first, last = start_day - to_day(dekad.start), start_day + days - to_day(dekad.start)
        within = (min(last, dekad.days) - min(first, dekad.days)) / dekad.days
        after = np.log(max(last, dekad.days) / max(first, dekad.days))
        triggered = triggered_in(self.rates, background, dekad.target_ms) * (within + after)
        usual_share = background.usual_share
        if cell_shares is not None:
            triggered, usual_share = cell_shares @ triggered, cell_shares @ usual_share
        return Sums(background.model, days, background.within(start_day, days, cell_shares), triggered, usual_share)
