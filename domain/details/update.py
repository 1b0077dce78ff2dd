"""What the ledger holds for an update of the combined forecast."""

from dataclasses import dataclass
from datetime import datetime

from pydantic import BaseModel, ConfigDict

from ..situation import UpdateReason, ZoneProbability
from .rate import Listing, RateModel


@dataclass(frozen=True)
class Kernel:
    """The parameters of the triggering in an update of version 1."""

    productivity: float  # K, in earthquakes of `learn_ms` or more
    alpha: float
    c_days: float
    p: float
    width_km: float
    rupture_share: float
    # The rest are settings, and are not fitted.
    min_ms: float
    learn_ms: float
    memory_days: float
    max_width_km: float
    map_c_days: float  # the Omori c with which the dekad's map holds an earthquake


@dataclass(frozen=True)
class Trigger:
    """An earthquake that is large enough to prompt an update."""

    event_id: str
    time: datetime
    latitude: float
    longitude: float
    ms: float
    mapped_ms: float | None  # the Ms with which the dekad's map holds it, if it does


class UpdateDetail(BaseModel):
    """An update's `detail`. With the dekad's layers and the catalogue it gives the rate, so no grid is stored."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    dekad_forecast_id: str
    reason: UpdateReason
    target_ms: float
    kernel: RateModel | Kernel
    listing: Listing | None = None  # from version 2 on
    triggers: list[Trigger]
    zones: list[ZoneProbability]
