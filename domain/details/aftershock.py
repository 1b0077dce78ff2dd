"""What the ledger holds for an aftershock forecast."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from pydantic import BaseModel, ConfigDict

from ..dekads import to_day
from ..situation import AftershockWindow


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


@dataclass(frozen=True)
class AftershockModel:
    """The parameters of the aftershock rate before a sequence is seen; docs/science/updates.md gives the formula."""

    a: float  # the mean productivity after a main shock of Ms 6
    a_slope: float  # its change for each unit of the main shock's Ms
    a_sigma: float
    b_small: float  # Gutenberg and Richter's slope in the first half unit above `count_ms`
    b: float  # and above that
    p: float
    # The rest are settings, and are not fitted.
    alpha: float
    c_days: float
    count_ms: float
    mc_offset: float


class AftershockDetail(BaseModel):
    """An aftershock forecast's `detail`."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    sequence_id: str
    main_shock: Shock
    radius_km: float
    strong_shocks: list[Shock]  # in time order, with the main shock: each adds aftershocks of its own
    listed_to: datetime  # the aftershocks before this time were counted, and the strong ones since
    counted: int
    model: AftershockModel
    a: float  # the mean productivity of this sequence, given the count
    a_sigma: float
    windows: list[AftershockWindow]
    generic_probabilities: list[list[float]]  # for each window and bin, by the generic values alone, applied to Mw
