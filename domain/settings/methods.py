"""One settings block for each method. config.yaml explains every key."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from .areas import AreaSetting, Region
from .base import (
    Block,
    CellDegrees,
    Count,
    FilePath,
    Magnitude,
    Name,
    NonNegative,
    Positive,
    Positives,
    Seed,
    Share,
    Year,
    unique_names,
)


class SizedArea(Block):
    """An area with the smallest Ms that counts in it."""

    ms: Magnitude
    area: AreaSetting


class SourceRegion(SizedArea):
    """One of Wu's world regions of related earthquakes."""

    name: Name


class Threshold(Block):
    """The values of H_t that give an alarm and a quiet verdict."""

    alarm: Positive
    quiet: Positive | None

    @model_validator(mode="after")
    def _quiet_below_alarm(self) -> Self:
        if self.quiet is not None and self.quiet > self.alarm:
            raise ValueError("quiet must not be above alarm")
        return self


class RecentThreshold(Threshold):
    """The thresholds that hold for some days after a target."""

    within_days: Positive


class Thresholds(Block):
    """Wu's thresholds, by the time since the latest target."""

    this_dekad: Threshold
    recent: list[RecentThreshold]
    otherwise: Threshold


class ContinuousSettings(Block):
    """Wu's continuous index."""

    enabled: bool
    history_start: date
    target_ms: Annotated[list[SizedArea], Field(min_length=1)]
    aftershock_days: NonNegative
    aftershock_km: Positive
    merge_days: NonNegative
    sources: list[SourceRegion]
    cell_degrees: CellDegrees
    min_cell_events: Count
    class_days: Positive
    class_a_share: Share
    class_b_share: Share
    unclassed: Literal["nearest", "region", "skip"]
    min_targets: Count
    lookback_days: Positive
    horizon_days: Count
    alarm_days: Count
    quiet_days: Count
    months: Annotated[int, Field(ge=2)]
    thresholds: Thresholds


class Factor(Region):
    """One of Liu's factors: a region and a lag in years."""

    lag: Count
    crustal: bool = False
    ms: Magnitude | None = None


class LogicalSettings(Block):
    """Liu's logical forecast."""

    enabled: bool
    first_year: Year
    target_ms: Magnitude
    factor_ms: Magnitude
    min_years: Count
    form: Literal["pruned", "paper"]
    min_support: Count
    max_factors: Count
    max_terms: Count
    factors: Annotated[list[Factor], Field(min_length=1), AfterValidator(unique_names)]


class CycleRegion(Region):
    """A region of Song's method, with the start of its record."""

    first_year: Year
    min_ms: Magnitude
    target_ms: Magnitude
    paper_nodes: list[tuple[Year, Magnitude]] = Field(default_factory=list)
    paper_nodes_from: Year | None = None

    @model_validator(mode="after")
    def _nodes_are_dated(self) -> Self:
        if self.paper_nodes and not self.paper_nodes_from:
            raise ValueError("give paper_nodes_from, the year in which the nodes were chosen")
        return self


class CycleSettings(Block):
    """Song's periods of energy release."""

    enabled: bool
    step_years: Count
    nodes: Literal["rule", "paper"]
    node_radius_steps: Count
    dip_per_year: NonNegative
    significance: Share
    max_periods: Count
    min_repeats: Count
    autoregression_order: Count
    truncations: Count
    alarm_votes: Count
    min_steps: Annotated[int, Field(ge=8)]
    outlook_steps: Count
    surrogates: Count
    seed: Seed
    regions: Annotated[list[CycleRegion], AfterValidator(unique_names)]


class MagnitudeLine(Block):
    """A straight line."""

    slope: float
    intercept: float


class MagnitudeLines(Block):
    """Feng's three relations between a cluster's size and its main shock."""

    duration_years: MagnitudeLine
    length_km: MagnitudeLine
    area_km2: MagnitudeLine


class ClusterRegion(Region):
    """A region of Feng's method, with the link strength that joins its earthquakes."""

    link_strength: Share
    only_study_area: bool = False


class ClusterSettings(Block):
    """Feng's fuzzy clusters."""

    enabled: bool
    history_start: date
    min_ms: Magnitude
    main_shock_ms: Magnitude
    closing_ms: Magnitude | None
    time_weight: Share
    decay_per_day: Positive
    decay_per_km: Positive
    min_members: Annotated[int, Field(ge=2)]
    lookback_years: Positive
    margin_km: Positive | None
    cell_degrees: CellDegrees
    magnitude_lines: MagnitudeLines
    fitted_ms: tuple[Magnitude, Magnitude]
    regions: Annotated[list[ClusterRegion], AfterValidator(unique_names)]


class SmoothedSettings(Block):
    """The smoothed seismicity of the combined forecast."""

    history_start: date
    min_ms: Magnitude
    completeness_years: Count
    widths_km: Positives
    neighbours: Count
    adaptive_km: tuple[Positive, Positive]
    magnitude_exponent: NonNegative


class RecentSettings(Block):
    """The triggering by recent earthquakes in the combined forecast."""

    min_ms: Magnitude
    memory_years: Annotated[float, Field(ge=1)]

    @property
    def memory_days(self) -> float:
        """For how long an earthquake triggers."""
        return self.memory_years * 365.25


class FaultSettings(Block):
    """The layer of active faults."""

    file: Annotated[Literal["bundled"] | FilePath | None, Field(union_mode="left_to_right")]
    known_from: date
    band_km: Positive
    cell_degrees: CellDegrees


class DeformationSettings(Block):
    """The layer of vertical deformation."""

    file: FilePath | None
    known_from: date | None
    gradient: Positive

    @model_validator(mode="after")
    def _dated(self) -> Self:
        if self.file and not self.known_from:
            raise ValueError("give known_from, the end of the survey, so that no earlier forecast uses it")
        return self


class GainSettings(Block):
    """Wang's probability gain model, which is the combined forecast."""

    enabled: bool
    target_ms: Magnitude
    large_ms: Magnitude
    small_ms: Magnitude | None
    horizons_days: list[Count]
    cell_degrees: CellDegrees
    alarm_share: Share
    form: Literal["product", "exact"]
    rate_years: Count
    min_targets: Count
    b_value: Positive
    learn_from_year: Year
    learn_ms: Magnitude
    prior_events: Positive
    margin_degrees: NonNegative
    smoothed: SmoothedSettings
    recent: RecentSettings
    episode_years: Positive
    faults: FaultSettings
    deformation: DeformationSettings

    @model_validator(mode="after")
    def _sizes_in_order(self) -> Self:
        if not self.learn_ms <= self.target_ms < self.large_ms:
            raise ValueError("learn_ms must not be above target_ms, and large_ms must be")
        return self


class RiskAreaSettings(Block):
    """The year's risk areas."""

    enabled: bool
    target_ms: Magnitude
    first_shock_days: Positive
    first_shock_km: Positive
    area_share: Share
    min_area_km2: Positive


class MethodSettings(Block):
    """One block for each method."""

    continuous: ContinuousSettings
    logical: LogicalSettings
    cycle: CycleSettings
    cluster: ClusterSettings
    gain: GainSettings
    risk_areas: RiskAreaSettings
