"""Scores every kind of forecast on the catalogue as it is now known. Scores whose inputs have not changed are kept."""

import hashlib
from collections.abc import Iterable
from datetime import datetime

from ...store import scores
from ...store.connection import Store
from ...store.scores import Inputs, Scored
from ..context import Context, Errors, isolated
from ..ingest.coverage import Coverage
from ..issue.models import Models
from ..issue.setup import program
from ..kinds import KINDS
from ..kinds.kind import ForecastKind, Scoring


def score(store: Store, context: Context) -> Errors:
    """Brings all scores up to date."""
    return _score(store, context, KINDS)


def score_updates(store: Store, context: Context) -> Errors:
    """Brings the scores of the kinds that follow polls up to date."""
    return _score(store, context, [kind for kind in KINDS if kind.follows_polls])


def _score(store: Store, context: Context, kinds: Iterable[type[ForecastKind]]) -> Errors:
    errors: Errors = {}
    models = Models.of_store(store, context.settings)
    covered_to = Coverage(store, context.settings).by(context.clock()) or datetime.min
    for kind_class in kinds:
        kind = kind_class(models)
        with store.limited_memory():
            scored = _new_scores(kind, context, covered_to)
        errors |= kind.errors
        with store.transaction():
            kind.store_scores(context, scored)
    return errors


def _new_scores(kind: ForecastKind, context: Context, covered_to: datetime) -> list[Scored]:
    """What has changed in each of the kind's parts. A scoring that fails stops no other."""

    def inputs_of(scoring: Scoring, final_at: datetime) -> Inputs:
        inputs = program(), context.settings.scoring.model_dump_json(), scoring.inputs(min(covered_to, final_at))
        return Inputs(hashlib.sha256(repr(inputs).encode()).hexdigest(), final_at)

    stored_inputs = scores.stored_inputs(kind.store)
    by_part = {part.name: Scored(part) for part in kind.parts}
    for scoring in kind.scorings(context, covered_to):
        context.progress.beat()
        scored, stored = by_part[scoring.part.name], stored_inputs.get((scoring.part.name, scoring.key))
        with isolated(f"method {scoring.name}", kind.errors):
            if stored and stored == inputs_of(scoring, stored.final_at):
                scored.unchanged.append(scoring.key)
            else:
                tables, final_at = scoring.work()
                scored.add(scoring.key, inputs_of(scoring, final_at), tables)
    return list(by_part.values())
