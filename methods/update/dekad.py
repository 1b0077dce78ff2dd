"""A dekad's combined forecast as it was stored, which the updates build on and never change."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from ...domain.dekads import DAY
from ...domain.details.gain import GainDetail
from ...domain.details.rate import RateModel
from ...domain.events import Catalog, Floats
from ...domain.forecast import Mode
from ...domain.grid import Grid
from ..gain.stored import per_target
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
    """A dekad's forecast with its background."""

    dekad: StoredDekad
    background: Background
    earlier: Catalog | None = None  # the catalogue that it was made from, if that has changed before its start
