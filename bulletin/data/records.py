"""Each method's record, as the bulletin and the archive state it."""

from typing import cast

from .facts import Facts, Row, Scores, key_of
from .labels import Labels
from .record_json import Card, EarlierRuleCard, Evidence

_BETTER = "better than chance"
_MODE_ORDER = ("prospective", "late", "hindcast")


def evidence(facts: Facts, labels: Labels) -> Evidence:
    """Every view of skill, labelled and ordered. A method that is switched off keeps its record."""
    views = {view: labels.ordered(rows) for view, rows in facts.evidence.items()}
    views["size_scores"] = [row | {"standing": _standing(row, facts.scores)} for row in views["size_scores"]]
    earlier_rules = _earlier_rules(facts.scores, labels)
    return cast(Evidence, {"scorecard": cards(facts.scores, labels), "earlier_rules": earlier_rules, **views})


def cards(scores: Scores, labels: Labels) -> list[Card]:
    """The scorecard, with each row's standing and whether its target rule is the present one."""
    of_earlier_rules = {
        (*key_of(row), row["mode"]) for row in scores.by_rule if row["in_scorecard"] and not row["is_present_rule"]
    }
    found = []
    for row in labels.ordered(scores.scorecard):
        is_present_rule = (*key_of(row), row["mode"]) not in of_earlier_rules
        found.append(cast(Card, row | {"standing": _standing(row, scores), "is_present_rule": is_present_rule}))
    return found


def record_of(forecast: Row, scorecard: list[Card]) -> Card | None:
    """The card that stands beside a forecast: the most nearly live one with a verdict, or else the longest.

    A card of the present target rule comes before any other.
    """

    def rank(card: Card) -> tuple[bool, bool, int]:
        has_verdict = card["p_value"] is not None
        order = _MODE_ORDER.index(card["mode"]) if has_verdict else -card["targets"]
        return not card["is_present_rule"], not has_verdict, order

    own = [card for card in scorecard if key_of(card) == key_of(forecast)]
    return min(own, key=rank, default=None)


def _earlier_rules(scores: Scores, labels: Labels) -> list[EarlierRuleCard]:
    found = []
    for row in labels.ordered(scores.by_rule):
        if not row.pop("in_scorecard"):
            found.append(cast(EarlierRuleCard, row | {"standing": _standing(row, scores)}))
    return found


def _standing(row: Row, scores: Scores) -> str:
    """The verdict as readers see it. It is qualified where "better than chance" would promise too much."""
    if row["mode"] == "hindcast" and key_of(row) in scores.replays_due:
        return "earlier model"
    is_skilled_map = row["skill"] == _BETTER and row["r_baseline"] is not None
    if is_skilled_map and row["r_score"] - row["r_baseline"] <= row["r_critical"]:
        return "like plain smoothing"
    return row["skill"]
