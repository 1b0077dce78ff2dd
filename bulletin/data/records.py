"""Each method's record, as the bulletin and the archive state it."""

from ...domain.issued import ForecastInForce
from ...domain.score_rows import key_of, record_key_of
from .facts import Facts, Scorecards
from .labels import Labels
from .record_json import Card, EarlierRuleCard, ShownSizeScore, TrackRecords

_MODE_ORDER = ("prospective", "late", "hindcast")


def evidence(facts: Facts, labels: Labels) -> TrackRecords:
    """Every view of skill, labelled and ordered. A method that is switched off keeps its record."""
    views = facts.skill_views
    size_scores = [ShownSizeScore(**labels.labelled(each.row), standing=each.standing) for each in facts.size_scores]
    return TrackRecords(
        scorecard=cards(facts.scorecards, labels),
        earlier_rules=_earlier_rules(facts.scorecards, labels),
        training_fits=labels.shown(views["training_fits"]),
        picks=labels.shown(views["picks"]),
        molchan=labels.shown(views["molchan"]),
        brier_scores=labels.shown(views["brier_scores"]),
        zone_calibration=labels.shown(views["zone_calibration"]),
        reliability=labels.shown(views["reliability"]),
        information_gain=labels.shown(views["information_gain"]),
        layer_gains=labels.shown(views["layer_gains"]),
        number_tests=labels.shown(views["number_tests"]),
        size_scores=labels.ordered(size_scores),
        size_gains=labels.shown(views["size_gains"]),
        magnitude_scores=labels.shown(views["magnitude_scores"]),
    )


def cards(scorecards: Scorecards, labels: Labels) -> list[Card]:
    """The scorecard, with each row's standing and whether its target rule is the present one."""
    rules = [each.row for each in scorecards.by_rule]
    of_earlier_rules = {record_key_of(row) for row in rules if row["in_scorecard"] and not row["is_present_rule"]}
    found = []
    for each in scorecards.present:
        is_present_rule = record_key_of(each.row) not in of_earlier_rules
        found.append(Card(**labels.labelled(each.row), standing=each.standing, is_present_rule=is_present_rule))
    return labels.ordered(found)


def record_of(forecast: ForecastInForce, scorecard: list[Card]) -> Card | None:
    """The card that stands beside a forecast: the most nearly live one with a verdict, or else the longest.

    A card of the present target rule comes before any other.
    """

    def rank(card: Card) -> tuple[bool, bool, int]:
        has_verdict = card["p_value"] is not None
        order = _MODE_ORDER.index(card["mode"]) if has_verdict else -card["targets"]
        return not card["is_present_rule"], not has_verdict, order

    own = [card for card in scorecard if key_of(card) == forecast.key]
    return min(own, key=rank, default=None)


def _earlier_rules(scorecards: Scorecards, labels: Labels) -> list[EarlierRuleCard]:
    found = []
    for each in scorecards.by_rule:
        columns = labels.labelled(each.row)
        if not columns.pop("in_scorecard"):
            found.append(EarlierRuleCard(**columns, standing=each.standing))
    return labels.ordered(found)
