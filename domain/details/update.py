"""What the ledger holds for an update of the combined forecast."""

from dataclasses import dataclass
from datetime import datetime

from pydantic import BaseModel, ConfigDict

from ..situation import UpdateReason, ZoneProbability


@dataclass(frozen=True)
class Kernel:
    """The parameters of the short-term triggering; docs/science/updates.md gives the formula."""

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
    """An earthquake whose triggering an update adds to the dekad's map."""

    event_id: str
    time: datetime
    latitude: float
    longitude: float
    ms: float
    mapped_ms: float | None  # the Ms with which the dekad's map holds it, if it does


class UpdateDetail(BaseModel):
    """An update's `detail`. With the dekad's stored rates it gives the rate in every cell, so no grid is stored."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    dekad_forecast_id: str
    reason: UpdateReason
    target_ms: float
    kernel: Kernel
    triggers: list[Trigger]
    zones: list[ZoneProbability]
