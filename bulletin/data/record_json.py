"""The types of `evidence` in the JSON twin. Each row is one of the view of that name (docs/reference/history.md)."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from ...domain.forecast import Mode


class Labelled(TypedDict):
    """One method in one region."""

    method: str
    region: str
    region_label: str  # in the bulletin's language
    shows_region: bool  # false when the method has only the study area, so that its name needs no region


class Scored(Labelled):
    """One method in one region and one mode. Modes are never pooled."""

    mode: Mode


class Hits(TypedDict):
    """The counts behind R, which is the share of the targets hit less the share under alarm."""

    targets: int
    hits: int
    alarm_fraction: float | None
    r_score: float | None


class Tested(Hits):
    """R with its test against chance."""

    r_critical: float | None
    r_baseline: float | None
    p_value: float | None
    p_adjusted: float | None
    skill: str


class Card(Scored, Tested):
    """A method's record under one target rule."""

    scored_from: str
    scored_to: str
    misses: int
    false_alarms: int
    area_skill: float | None
    p_timing: float | None
    standing: str  # `skill`, or "like plain smoothing", or "earlier model"
    is_present_rule: bool  # false when the present settings have other targets, or switch the method off


class EarlierRuleCard(Card):
    """The record of live forecasts under a target rule that the scorecard no longer shows."""

    target_rule: str
    setup_id: str
    forecasts: int


class TrainingFit(Labelled, Hits):
    """How a method fits the years before its first hindcast."""

    trained_from: str
    trained_to: str
    r_score_after: float | None


class Picks(Scored):
    """How often the months or zones that an alarm picked were right."""

    pick: Literal["month", "zone"]
    alarms: int
    targets: int
    first_right: int
    either_right: int
    commonest_right: int
    two_commonest_right: int


class MolchanPoint(Scored):
    """One point of a Molchan curve."""

    alarm_fraction: float
    miss_rate: float


class Calibration(Scored):
    """The mean probability of some forecasts, beside how often an earthquake was observed."""

    min_ms: float | None
    horizon: str  # "dekad", "window", or a number of days such as "91 days"
    forecasts: int
    mean_probability: float
    frequency: float


class Brier(Calibration):
    """A calibration with its Brier score."""

    brier_score: float
    brier_skill: float | None
    brier_skill_usual: float | None


class BrierScore(Brier):
    """The Brier score of the whole region, or of its zones pooled."""

    scope: Literal["whole", "zones"]


class ZoneCalibration(Brier):
    """The Brier score of one zone."""

    zone: str
    ratio: float | None


class ReliabilityBin(Calibration):
    """The calibration of the probabilities in one bin."""

    scope: Literal["whole", "zones"]
    bin_from: float
    bin_to: float


class Gain(Scored):
    """How many times higher a rate was where earthquakes struck, with its 95% interval."""

    shocks: Literal["first", "all"]
    information_gain: float | None
    gain: float | None
    gain_low: float | None
    gain_high: float | None


class InformationGain(Gain):
    """A rate grid's gain over a reference."""

    reference: str
    targets: int
    min_ms: NotRequired[float]  # in `size_gains`


class LayerGain(Gain):
    """One layer's gain over the layers before it."""

    position: int
    layer: str
    share: float | None


class NumberTest(Scored):
    """The N-test: the expected number of targets beside the observed."""

    expected: float
    observed: int
    count_low: int
    count_high: int
    p_at_least: float
    p_at_most: float
    consistent: bool


class SizeScore(Scored, Tested):
    """A rate grid's record on smaller or larger earthquakes than its own targets."""

    min_ms: float
    expected: float
    standing: str


class MagnitudeScore(Scored):
    """The error of one of a method's estimates of magnitude."""

    estimate: str
    targets: int
    bias: float
    rms_error: float
    constant_rms_error: float


class Evidence(TypedDict):
    """The record of every method."""

    scorecard: list[Card]
    earlier_rules: list[EarlierRuleCard]
    training_fits: list[TrainingFit]
    picks: list[Picks]
    molchan: list[MolchanPoint]
    brier_scores: list[BrierScore]
    zone_calibration: list[ZoneCalibration]
    reliability: list[ReliabilityBin]
    information_gain: list[InformationGain]
    layer_gains: list[LayerGain]
    number_tests: list[NumberTest]
    size_scores: list[SizeScore]
    size_gains: list[InformationGain]
    magnitude_scores: list[MagnitudeScore]
