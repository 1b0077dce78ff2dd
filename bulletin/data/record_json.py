"""The types of `evidence` in the bulletin's JSON. Each row is one of the view of that name, with its region's label."""

from typing import NotRequired

from typing_extensions import TypedDict

from ...domain import score_rows as rows


class Labelled(rows.OfRegion):
    """One method in one region."""

    region_label: str  # in the bulletin's language
    shows_region: bool  # false when the method has only the study area, so that its name needs no region


class Card(Labelled, rows.ScorecardRow[str]):
    """A method's record under one target rule."""

    standing: str  # `skill`, or "like plain smoothing", or "earlier model"
    is_present_rule: bool  # false when the present settings have other targets, or switch the method off


class EarlierRuleCard(Card, rows.RuleColumns):
    """The record of live forecasts under a target rule that the scorecard no longer shows."""


class ShownSizeScore(Labelled, rows.SizeScoreRow):
    """A rate grid's record on smaller or larger earthquakes than its own targets."""

    standing: str


class ShownTrainingFit(Labelled, rows.TrainingFitRow[str]):
    """How a method fits the years before its first hindcast."""


class ShownPicks(Labelled, rows.PickRow):
    """How often the months or zones that an alarm picked were right."""


class ShownMolchanPoint(Labelled, rows.MolchanRow):
    """One point of a Molchan curve."""


class ShownBrierScore(Labelled, rows.BrierRow):
    """The Brier score of the whole region, or of its zones pooled."""


class ShownZoneCalibration(Labelled, rows.ZoneCalibrationRow):
    """The Brier score of one zone."""


class ShownReliabilityBin(Labelled, rows.ReliabilityRow):
    """The calibration of the probabilities in one bin."""


class ShownInformationGain(Labelled, rows.InformationGainRow):
    """How many times higher than a reference a rate grid was where its targets struck."""

    min_ms: NotRequired[float]  # in `size_gains`


class ShownLayerGain(Labelled, rows.LayerGainRow):
    """One layer's gain over the layers before it."""


class ShownNumberTest(Labelled, rows.NumberTestRow):
    """The N-test: the expected number of targets beside the observed."""


class ShownMagnitudeScore(Labelled, rows.MagnitudeRow):
    """The error of one of a method's estimates of magnitude."""


class TrackRecords(TypedDict):
    """The record of every method."""

    scorecard: list[Card]
    earlier_rules: list[EarlierRuleCard]
    training_fits: list[ShownTrainingFit]
    picks: list[ShownPicks]
    molchan: list[ShownMolchanPoint]
    brier_scores: list[ShownBrierScore]
    zone_calibration: list[ShownZoneCalibration]
    reliability: list[ShownReliabilityBin]
    information_gain: list[ShownInformationGain]
    layer_gains: list[ShownLayerGain]
    number_tests: list[ShownNumberTest]
    size_scores: list[ShownSizeScore]
    size_gains: list[ShownInformationGain]
    magnitude_scores: list[ShownMagnitudeScore]
