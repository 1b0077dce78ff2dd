"""The scheduled forecasts that are in force in a dekad, and the part that each plays in its bulletin."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Generic

from typing_extensions import TypeVar

from .dekads import DAY
from .details.cluster import ClusterDetail
from .details.continuous import ContinuousDetail
from .details.gain import GainDetail
from .details.logical import OutlookDetail
from .details.risk_areas import RiskAreasDetail
from .events import Floats, Mask
from .forecast import Mode, Verdict, forecaster_name
from .grid import Grid

NOTABLE_RATIO = 1.25  # two probabilities that differ by less are "about the same"

Detail = TypeVar("Detail", bound=Mapping[str, object], default=Mapping[str, object], covariant=True)


@dataclass(frozen=True, eq=False)
class ForecastCells:
    """Where a forecast expects its targets. Each array has the shape (cells,)."""

    grid: Grid
    alarm: Mask
    rates: Floats | None  # expected targets during the window
    layers: Mapping[str, Floats]  # the factors that the issued rates are the product of

    @property
    def alarm_share(self) -> float:
        """The share of the grid's area that is under alarm."""
        return float(self.alarm @ self.grid.area_share)


@dataclass(frozen=True, eq=False)
class ForecastInForce(Generic[Detail]):
    """A forecast from the ledger. The view `forecasts` explains its columns."""

    forecast_id: str
    method: str
    region: str
    provisional: bool
    mode: Mode
    issued_at: datetime
    as_of: datetime
    window_start: datetime
    window_end: datetime
    verdict: Verdict
    probability: float | None
    value: float | None
    detail: Detail
    setup_id: str
    program: str
    catalog_state: int
    alarm_until: datetime | None  # the end of an alarm that stands, which may be an earlier forecast's
    cells: ForecastCells | None  # None for a forecast that says only when

    @property
    def key(self) -> tuple[str, str]:
        """Its method and region."""
        return self.method, self.region

    @property
    def forecaster(self) -> str:
        """The name of the forecaster that made it."""
        return forecaster_name(self.method, self.region, self.provisional)

    @property
    def days(self) -> float:
        """The length of its window."""
        return (self.window_end - self.window_start) / DAY

    @property
    def rates(self) -> Floats | None:
        """The expected targets in each cell, if it has a rate grid."""
        return self.cells.rates if self.cells else None


def had_enough_data(detail: Mapping[str, object]) -> bool:
    """Whether a detail has its method's own type. If not, it is a TooLittleData."""
    return "too_little_data" not in detail


@dataclass(frozen=True)
class DekadForecasts:
    """The forecasts in force at a dekad's start. One that had too little data plays none of the named parts."""

    forecasts: list[ForecastInForce]

    def __iter__(self) -> Iterator[ForecastInForce]:
        return iter(self.forecasts)

    @property
    def combined(self) -> ForecastInForce[GainDetail] | None:
        """The combined forecast, which gives the headline."""
        return next(iter(self._by("gain")), None)

    @property
    def index(self) -> ForecastInForce[ContinuousDetail] | None:
        """Wu's forecast, whose index has a chart."""
        return next(iter(self._by("continuous")), None)

    @property
    def risk_areas(self) -> list[ForecastInForce[RiskAreasDetail]]:
        """The year's risk areas."""
        return self._by("risk_areas")

    @property
    def clusters(self) -> list[ForecastInForce[ClusterDetail]]:
        """Feng's forecast for each of its regions."""
        return self._by("cluster")

    @property
    def logical(self) -> list[ForecastInForce[OutlookDetail]]:
        """Liu's forecasts and outlooks."""
        return self._by("logical")

    @property
    def mapped(self) -> ForecastInForce | None:
        """The forecast that gives the map: the first with a rate grid, of any method."""
        return next((each for each in self if each.rates is not None), None)

    @property
    def scored(self) -> list[ForecastInForce]:
        """All but the provisional outlooks."""
        return [each for each in self if not each.provisional]

    def _by(self, method: str) -> list[ForecastInForce[Any]]:
        return [each for each in self if each.method == method and had_enough_data(each.detail)]


@dataclass(frozen=True, eq=False)
class RateMap:
    """A forecast's rate grid, with what follows from it. Each array has the shape (cells,)."""

    forecast: ForecastInForce
    cells: ForecastCells
    rates: Floats
    probabilities: Floats  # of at least one target
    long_term_expected: float  # targets in all cells at the long-term rate
