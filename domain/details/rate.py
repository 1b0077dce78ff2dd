"""The one rate's fitted values, and how far the feeds had listed. See docs/science/rate.md."""

from dataclasses import dataclass
from datetime import datetime

REFERENCE_MS = 5.0  # every rate and productivity counts the earthquakes from this size


@dataclass(frozen=True)
class RateModel:
    """What is fitted on 1 January, with the settings that give it meaning. It is stored with each combined forecast."""

    daily_background: float  # μ: the earthquakes a day in the study area that nothing triggers
    daily_triggered: float  # the long-term mean of the others
    productivity: float  # K, of an earthquake of the reference size
    alpha: float
    c_days: float
    p: float
    width_km: float  # d₀
    rupture_share: float  # k
    b: float  # of the background
    b_triggered: float
    taper: float  # τ
    sequence_weight: float  # g: how far a sequence's own count of aftershocks is believed
    mean_productivity: float  # of all earthquakes together, for each one of the reference size
    # The corrections by earlier errors. Each list has a value for each of `sizes_ms`.
    sizes_ms: list[float]
    size_factors: list[float]
    cluster_factors: list[float]  # θ: separate clusters for each earthquake of the first generation
    # The rest are settings.
    min_ms: float
    memory_days: float


@dataclass(frozen=True)
class Listing:
    """Up to when earthquakes were known to a forecast between two dekads."""

    known_to: datetime  # an earthquake from this time on triggers nothing
    listed_to: datetime  # a sequence is taken as quiet only up to here, since reports come late
    small_listed_to: datetime  # the same for aftershocks below `slow_listing_ms`
