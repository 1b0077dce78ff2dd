"""The scores of a method whose live forecasts were issued under more than one target rule."""

import json
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np

from ..domain.events import times_of
from .alarms import Trial
from .catches import catches
from .evidence import WINDOW_TABLES, Case, Evidence
from .tables import Row, Tables, add_verdicts

RULE_TABLES = (*WINDOW_TABLES, "rule_scores", "earlier_scores")  # those that `scores_by_rule` fills
VERDICT_TABLES = ("rule_scores", "scorecard", "size_scores")
_LISTINGS = ("outcomes", "target_outcomes", "episodes")  # the tables that hold the forecasts of every rule
_WHOSE = ("method", "region", "mode")


@dataclass(frozen=True)
class RuleCase:
    """The forecasts that were issued under one target rule, with the scorer that has their settings."""

    case: Case
    evidence: Evidence
    target_rule: str
    is_present_rule: bool
    setup_id: str


def scores_by_rule(shown: RuleCase, earlier: Sequence[RuleCase]) -> Tables:
    """The scores of the windows of the rule in the scorecard, and all the scores of the other rules."""
    tables = _window_scores(shown, in_scorecard=True)
    for rule_case in earlier:
        for table, rows in _earlier_scores(rule_case).items():
            tables[table] += rows
    return tables


def renew_verdicts(stored: Tables, level: float) -> None:
    """Gives each row its verdict, which depends on the other rows of its mode, those of earlier rules included."""
    earlier_cards = [row for row in stored["rule_scores"] if not row["in_scorecard"]]
    add_verdicts(stored | {"scorecard": stored["scorecard"] + earlier_cards}, level)  # it changes the rows in place


def _window_scores(rule_case: RuleCase, in_scorecard: bool) -> Tables:
    """The scores of its windows, with its rule and with the forecast that caught each target."""
    case, evidence = rule_case.case, rule_case.evidence
    tables: Tables = defaultdict(list, evidence.window_scores(case))
    rule = {"target_rule": rule_case.target_rule}
    trial = Trial(case.record, case.targets, evidence.covered_day)
    tables["target_outcomes"] = [row | rule for row in _described_targets(tables["target_outcomes"], trial)]
    tables["episodes"] = [row | rule for row in tables["episodes"]]
    about_rule = {
        "is_present_rule": rule_case.is_present_rule,
        "in_scorecard": in_scorecard,
        "setup_id": rule_case.setup_id,
        "forecasts": len(case.record.forecast_id),
    }
    tables["rule_scores"] = [card | rule | about_rule for card in tables["scorecard"]]
    return tables


def _earlier_scores(rule_case: RuleCase) -> Tables:
    """The scores of a rule that is not in the scorecard. Its other scores become rows of `earlier_scores`."""
    case = rule_case.case
    tables = _window_scores(rule_case, in_scorecard=False) | rule_case.evidence.probability_scores(case)
    del tables["scorecard"]
    kept = {table: tables.pop(table, []) for table in (*_LISTINGS, "rule_scores")}
    key = {name: getattr(case, name) for name in _WHOSE} | {"target_rule": rule_case.target_rule}
    kept["earlier_scores"] = [
        key | {"view_name": table, "score": _as_json(row)} for table, rows in tables.items() for row in rows
    ]
    return kept


def _described_targets(outcomes: list[Row], trial: Trial) -> list[Row]:
    """The rows of `target_outcomes`, with each target's time and size, and the forecast that caught it."""
    targets = trial.targets
    sizes = dict(zip(targets.event_id, targets.ms.tolist(), strict=True))
    times = dict(zip(targets.event_id, times_of(targets.day), strict=True))
    caught_by = catches(trial)
    described = []
    for row in outcomes:
        event_id = row["event_id"]
        catch = asdict(caught_by[event_id]) if event_id in caught_by else {}
        described.append(row | {"time": times[event_id], "ms": sizes[event_id]} | catch)
    return described


def _as_json(row: Row) -> str:
    """A row of scores as JSON, without the columns that say whose it is."""
    values = {name: value.item() if isinstance(value, np.generic) else value for name, value in row.items()}
    is_number = {name: not isinstance(value, float) or math.isfinite(value) for name, value in values.items()}
    kept = {name: value if is_number[name] else None for name, value in values.items() if name not in _WHOSE}
    return json.dumps(kept, default=str)
