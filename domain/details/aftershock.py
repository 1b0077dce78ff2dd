"""What the ledger holds for an aftershock forecast."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from pydantic import BaseModel, ConfigDict

from ..dekads import to_day
from ..situation import AftershockWindow
from .rate import Listing, RateModel


@dataclass(frozen=True)
class Shock:
    """A main shock, or another earthquake of its sequence that is strong enough to be one."""

    event_id: str
    time: datetime
    latitude: float
    longitude: float
    ms: float

    @cached_property
    def day(self) -> float:
        """Its time in days since 1970."""
        return to_day(self.time)


class AftershockDetail(BaseModel):
    """An aftershock forecast's `detail`."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    sequence_id: str
    main_shock: Shock
    radius_km: float
    strong_shocks: list[Shock]  # in time order, with the main shock
    windows: list[AftershockWindow]
    generic_probabilities: list[list[float]]  # for each window and bin, by USGS's model before it is updated
    # From version 2 on.
    usgs_probabilities: list[list[float]] | None = None  # the same, updated with the aftershocks so far
    dekad_forecast_id: str | None = None  # it gave the background and the model; without one they are generic
    rate: RateModel | None = None
    listing: Listing | None = None
