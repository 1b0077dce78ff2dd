"""The settings of the updates and the aftershock forecasts. config.yaml explains every key."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from .base import Block, Magnitude, NonNegative, Positive, Positives, Share


def _rising(values: list[float]) -> list[float]:
    if any(later <= earlier for earlier, later in pairwise(values)):
        raise ValueError("each value must be above the one before")
    return values


RisingPositives = Annotated[Positives, AfterValidator(_rising)]


class GenericTriggering(Block):
    """The values of the short-term triggering before anything is learned."""

    productivity: Positive
    alpha: Positive
    c_days: Positive
    p: Positive
    width_km: Positive
    rupture_share: Positive


class UpdateSettings(Block):
    """The block `updates`."""

    enabled: bool
    min_ms: Magnitude
    learn_ms: Magnitude
    generic: GenericTriggering
    prior_spread: Annotated[float, Field(gt=0, le=3)]
    memory_days: Positive
    min_share_inside: Share
    revised_ms: Positive
    revised_km: Positive
    latencies_hours: RisingPositives

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min_ms > self.learn_ms:
            raise ValueError("min_ms must not be above learn_ms")
        return self


class GenericAftershocks(Block):
    """The generic values of USGS's model, which the aftershock forecasts are scored beside."""

    a: Annotated[float, Field(ge=-5, le=0)]
    a_sigma: Annotated[float, Field(ge=0.1, le=1.5)]
    b: Annotated[float, Field(ge=0.3, le=3)]
    p: Annotated[float, Field(ge=0.5, le=2)]
    c_days: Positive


class AftershockSettings(Block):
    """The block `aftershocks`."""

    enabled: bool
    main_shock_ms: Magnitude
    margin_km: Annotated[float, Field(ge=0, le=200)]
    forecast_ms: Annotated[list[Magnitude], Field(min_length=1), AfterValidator(_rising)]
    windows_days: RisingPositives
    radius_ruptures: Positive
    radius_km: tuple[Positive, Positive]
    count_ms: Magnitude
    listing_hours: NonNegative
    slow_listing_ms: Magnitude
    slow_listing_hours: NonNegative
    mc_offset: float
    generic: GenericAftershocks
    reissue_hours: RisingPositives
    min_days: Positive
    max_days: Positive
    min_probability: Share
    hindcast_delay_minutes: Positive
    hindcast_hours: RisingPositives

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.count_ms > min(self.main_shock_ms, *self.forecast_ms):
            raise ValueError("count_ms must not be above main_shock_ms or any forecast_ms")
        if self.min_days > self.max_days:
            raise ValueError("min_days must not be above max_days")
        if self.radius_km[0] > self.radius_km[1]:
            raise ValueError("radius_km is the least radius and then the greatest")
        return self
