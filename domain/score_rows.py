"""The scores, and the rows of the views that hold them. store/sql/views says what each column means.

scoring/ works out the columns, store/ reads the rows, and the bulletin's JSON adds labels to them.
"""

from datetime import datetime
from typing import Generic, Literal

from typing_extensions import TypedDict, TypeVar

from .forecast import Mode

# A row's times are datetimes, except in JSON, where they are ISO 8601 text.
Time = TypeVar("Time", datetime, str, default=datetime)

Shocks = Literal["first", "all"]
Scope = Literal["whole", "zones"]


class OfRegion(TypedDict):
    """One method in one region."""

    method: str
    region: str


class OfRecord(OfRegion):
    """One method in one region and one mode. Modes are never pooled."""

    mode: Mode


def key_of(row: OfRegion) -> tuple[str, str]:
    """A row's method and region."""
    return row["method"], row["region"]


def record_key_of(row: OfRecord) -> tuple[str, str, Mode]:
    """A row's method, region and mode."""
    return row["method"], row["region"], row["mode"]


class Hits(TypedDict):
    """The counts behind R, which is the share of the targets hit less the share under alarm."""

    targets: int
    hits: int
    alarm_fraction: float | None  # None with no scored time
    r_score: float | None  # None with no target


class AlarmCounts(Hits):
    """The scorecard's counts."""

    misses: int
    false_alarms: int
    r_critical: float | None


class TestedHits(OfRecord, Hits):
    """R with its test against chance."""

    r_critical: float | None
    r_baseline: float | None
    p_value: float | None
    p_adjusted: float | None
    skill: str


class ScorecardRow(TestedHits, AlarmCounts, Generic[Time]):
    """A row of the view `scorecard`."""

    scored_from: Time
    scored_to: Time
    area_skill: float | None
    p_timing: float | None


class RuleColumns(TypedDict):
    """The target rule that some forecasts were issued under."""

    target_rule: str
    setup_id: str
    forecasts: int


class RuleScoreRow(ScorecardRow, RuleColumns):
    """A row of the view `scorecard_by_rule`."""

    is_present_rule: bool
    in_scorecard: bool


class SizeScoreRow(TestedHits):
    """A row of the view `size_scores`: a rate grid's record on smaller or larger earthquakes than its own targets."""

    min_ms: float
    expected: float


class TrainingFitRow(OfRegion, Hits, Generic[Time]):
    """A row of the view `training_fits`: how a method fits the years before its first hindcast."""

    trained_from: Time
    trained_to: Time
    r_score_after: float | None


class PickScore(TypedDict):
    """How often the months or zones that an alarm picked were right."""

    pick: Literal["month", "zone"]
    alarms: int
    targets: int
    first_right: int
    either_right: int
    commonest_right: int
    two_commonest_right: int


class PickRow(OfRecord, PickScore):
    """A row of the view `picks`."""


class MolchanPoint(TypedDict):
    """One point of a Molchan curve."""

    alarm_fraction: float
    miss_rate: float


class MolchanRow(OfRecord, MolchanPoint):
    """A row of the view `molchan`."""


class ObservedFrequency(TypedDict):
    """The mean of some probabilities, beside how often an earthquake was observed."""

    forecasts: int
    mean_probability: float
    frequency: float


class BrierScore(ObservedFrequency):
    """The scores of some probabilities. A skill is the share of a reference's squared error that they save."""

    brier_score: float
    brier_skill: float | None  # against always giving `frequency`
    brier_skill_usual: float | None  # against the usual probabilities


class ReliabilityBin(ObservedFrequency):
    """The probabilities in one range."""

    bin_from: float
    bin_to: float


class OfProbabilities(OfRecord):
    """A record's probabilities of one size and period."""

    min_ms: float | None
    horizon: str  # "dekad", "window", or a number of days such as "91 days"


class BrierRow(OfProbabilities, BrierScore):
    """A row of the view `brier_scores`: the whole region, or its zones pooled."""

    scope: Scope


class ZoneCalibrationRow(OfProbabilities, BrierScore):
    """A row of the view `zone_calibration`."""

    zone: str
    ratio: float | None


class ReliabilityRow(OfProbabilities, ReliabilityBin):
    """A row of the view `reliability`."""

    scope: Scope


class GainColumns(TypedDict):
    """An information gain as the views give it: in nats, and as a ratio of rates with its 95% interval."""

    information_gain: float
    gain: float
    gain_low: float | None
    gain_high: float | None


class ReferenceGain(GainColumns):
    """A rate grid's gain over a reference."""

    shocks: Shocks
    reference: str
    targets: int


class InformationGainRow(OfRecord, ReferenceGain):
    """A row of the view `information_gain`."""


class SizeGainRow(InformationGainRow):
    """A row of the view `size_gains`."""

    min_ms: float


class LayerGain(GainColumns):
    """One layer's gain over the layers before it."""

    shocks: Shocks
    position: int
    layer: str
    share: float | None


class LayerGainRow(OfRecord, LayerGain):
    """A row of the view `layer_gains`."""


class NTest(TypedDict):
    """The result of an N-test: the expected number of targets beside the observed."""

    expected: float
    observed: int
    count_low: int  # the 95% range of a Poisson count
    count_high: int
    p_at_least: float  # the Poisson probability of at least `observed`
    p_at_most: float
    consistent: bool  # whether `observed` lies in the range


class NumberTestRow(OfRecord, NTest):
    """A row of the view `number_tests`."""


class MagnitudeScore(TypedDict):
    """The error of one of a method's estimates of magnitude."""

    estimate: str
    targets: int
    bias: float  # the mean of the estimate less the target's Ms
    rms_error: float
    constant_rms_error: float  # of always giving the mean Ms of these same targets


class MagnitudeRow(OfRecord, MagnitudeScore):
    """A row of the view `magnitude_scores`."""


class SkillViews(TypedDict):
    """The rows of the views of skill that hold no verdict, by the view's name."""

    training_fits: list[TrainingFitRow]
    picks: list[PickRow]
    molchan: list[MolchanRow]
    brier_scores: list[BrierRow]
    zone_calibration: list[ZoneCalibrationRow]
    reliability: list[ReliabilityRow]
    information_gain: list[InformationGainRow]
    layer_gains: list[LayerGainRow]
    number_tests: list[NumberTestRow]
    size_gains: list[SizeGainRow]
    magnitude_scores: list[MagnitudeRow]
