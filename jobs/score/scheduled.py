"""Scores every forecast on the catalogue as it is now known. Scores whose inputs have not changed are kept."""

import hashlib
import json
import math
from collections import defaultdict
from dataclasses import asdict
from datetime import datetime
from functools import partial

import numpy as np

from ...domain.dekads import from_day, to_day
from ...domain.events import Catalog, times_of
from ...domain.forecast import forecaster_name
from ...domain.settings import ModelSettings
from ...scoring.alarms import Trial
from ...scoring.catches import catches
from ...scoring.evidence import PROBABILITY_TABLES, WINDOW_TABLES, Case, Evidence
from ...scoring.final_day import last_horizon_day
from ...scoring.tables import Row, Tables, add_verdicts
from ...store import entries, events, records, scores
from ...store.connection import Store
from ...store.records import RecordKey
from ...store.scores import Inputs, Part
from ..context import Context, Errors
from ..ingest.coverage import Coverage
from ..issue.forecast_run import isolated
from ..issue.setup import program
from .series import Rules, RuleSeries

_LISTINGS = ("outcomes", "target_outcomes", "episodes")  # the tables that hold the forecasts of every rule
_VERDICT_TABLES = ("scorecard", "size_scores")
_RULE_TABLES = ("rule_scores", "earlier_scores")


def score(store: Store, context: Context) -> Errors:
    """Brings the targets and all scores up to date. A method that fails here stops no other."""
    errors: Errors = {}
    catalog = events.catalog(store)
    rules = Rules(store, catalog, context.settings)
    scorer = _Scorer(store, context, catalog)
    targets: dict[tuple[str, str], Catalog] = {}
    for place, forecaster in rules.present.items():
        with isolated(forecaster.name, errors):
            targets[place] = forecaster.targets

    with store.limited_memory():
        for key, groups in records.groups(store).items():
            context.progress.beat()
            is_scored = False
            with isolated(forecaster_name(key.method, key.region, provisional=False), errors):
                if all_series := rules.series_of(key, groups):
                    scorer.update(key, all_series)
                    targets.setdefault((key.method, key.region), all_series[0].forecaster.targets)
                    is_scored = True
            if not is_scored and key.mode != "hindcast":
                scorer.keep(key)  # nothing takes a live forecast out of the record, so its last scores stay

    with store.transaction(), scores.noting_changed_outcomes(store, context.clock()):
        scores.replace_targets(store, targets)
        scores.replace(store, scorer.windows)
        scores.replace(store, scorer.probabilities)
        _renew_verdicts(store, context.settings.scoring.level)
    return errors


def evidence_on(
    store: Store, context: Context, catalog: Catalog, model_settings: ModelSettings | None = None
) -> Evidence:
    """The scorer of the store's forecasts up to its coverage, with the present settings or with a forecast's own."""
    settings = context.settings
    if model_settings is not None:
        own_values = {name: getattr(model_settings, name) for name in ModelSettings.model_fields}
        settings = settings.model_copy(update=own_values)
    covered_day = to_day(_covered_to(store, context))
    return Evidence(catalog, settings, covered_day, partial(entries.load_rate_grids, store))


def _covered_to(store: Store, context: Context) -> datetime:
    return Coverage(store, context.settings).by(context.clock()) or datetime.min


class _Scorer:
    """Works out which records need new scores, and those scores, in two parts.

    The scores of the windows are final once the last window has ended, unless the catalogue is revised.
    The scores of the probabilities are final only once their longest horizon has ended too.
    """

    def __init__(self, store: Store, context: Context, catalog: Catalog) -> None:
        self._store = store
        self._context = context
        self._catalog = catalog
        self._covered_to = _covered_to(store, context)
        self._stored_inputs = scores.stored_inputs(store)
        self._evidence: dict[str, Evidence] = {}
        self.windows = Part("windows", (*WINDOW_TABLES, *_RULE_TABLES))
        self.probabilities = Part("probabilities", PROBABILITY_TABLES)

    def keep(self, key: RecordKey) -> None:
        """Leaves a record's stored scores as they are."""
        self.windows.kept.append(key)
        self.probabilities.kept.append(key)

    def update(self, key: RecordKey, all_series: list[RuleSeries]) -> None:
        """Scores the parts of a record that are out of date. If that fails, nothing of the record is added."""
        renew_windows = self._is_out_of_date(self.windows, key, all_series)
        if not (renew_windows or self._is_out_of_date(self.probabilities, key, all_series)):
            self.keep(key)
            return

        shown, *earlier = all_series
        case = self._case(shown)
        probability_tables = self._evidence_for(shown).probability_scores(case)
        probability_inputs = self._inputs(all_series, final_at=from_day(last_horizon_day(case.record)))
        if renew_windows:
            window_tables = self._window_scores(shown, case, in_scorecard=True)
            for series in earlier:
                for table, rows in self._earlier_scores(series).items():
                    window_tables[table] += rows
            final_at = datetime.max if earlier else shown.last_window_end  # this part has all of an earlier rule
            self.windows.add(key, self._inputs(all_series, final_at), window_tables)
        else:
            self.windows.kept.append(key)
        self.probabilities.add(key, probability_inputs, probability_tables)

    def _is_out_of_date(self, part: Part, key: RecordKey, all_series: list[RuleSeries]) -> bool:
        stored = self._stored_inputs.get((part.name, key))
        return stored is None or stored != self._inputs(all_series, stored.final_at)

    def _inputs(self, all_series: list[RuleSeries], final_at: datetime) -> Inputs:
        """Everything that scores depend on if they are final at that time. A replay discards the hindcasts' inputs."""
        until = min(self._covered_to, final_at)
        inputs = [
            program(),
            self._context.settings.scoring.model_dump_json(),
            until,
            self._catalog.digest_before(until),
        ]
        for series in all_series:
            targets = series.forecaster.targets.before(until)
            settings = series.forecaster.model_settings.stored_json()
            inputs += [series.groups, series.is_present_rule, settings, targets.event_id.tolist()]
        return Inputs(hashlib.sha256(repr(inputs).encode()).hexdigest(), final_at)

    def _case(self, series: RuleSeries) -> Case:
        record = series.load(self._store)
        assert record is not None  # a series is made from stored forecasts
        return Case(*series.key, record, series.forecaster.targets)

    def _evidence_for(self, series: RuleSeries) -> Evidence:
        model_settings = series.forecaster.model_settings
        stored_json = model_settings.stored_json()
        if stored_json not in self._evidence:
            self._evidence[stored_json] = evidence_on(self._store, self._context, self._catalog, model_settings)
        return self._evidence[stored_json]

    def _window_scores(self, series: RuleSeries, case: Case, in_scorecard: bool) -> Tables:
        """A series' scores of its windows, with its rule and with the forecast that caught each target."""
        tables: Tables = defaultdict(list, self._evidence_for(series).window_scores(case))
        rule = {"target_rule": series.forecaster.target_rule}
        trial = Trial(case.record, case.targets, to_day(self._covered_to))
        tables["target_outcomes"] = [row | rule for row in _described_targets(tables["target_outcomes"], trial)]
        tables["episodes"] = [row | rule for row in tables["episodes"]]
        about_rule = {
            "is_present_rule": series.is_present_rule,
            "in_scorecard": in_scorecard,
            "setup_id": series.groups[-1].setup_id,
            "forecasts": len(case.record.forecast_id),
        }
        tables["rule_scores"] = [card | rule | about_rule for card in tables["scorecard"]]
        return tables

    def _earlier_scores(self, series: RuleSeries) -> Tables:
        """The scores of a series that is not in the scorecard. Its other scores become rows of `earlier_scores`."""
        case = self._case(series)
        tables = self._window_scores(series, case, in_scorecard=False)
        tables |= self._evidence_for(series).probability_scores(case)
        del tables["scorecard"]
        kept = {table: tables.pop(table, []) for table in (*_LISTINGS, "rule_scores")}
        key = series.key._asdict() | {"target_rule": series.forecaster.target_rule}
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
    kept = {name: value if is_number[name] else None for name, value in values.items() if name not in RecordKey._fields}
    return json.dumps(kept, default=str)


def _renew_verdicts(store: Store, level: float) -> None:
    """Gives each row its verdict, which depends on the other rows of its mode, those of earlier rules included."""
    stored = {table: scores.read(store, table) for table in ("rule_scores", *_VERDICT_TABLES)}
    earlier_cards = [row for row in stored["rule_scores"] if not row["in_scorecard"]]
    add_verdicts(stored | {"scorecard": stored["scorecard"] + earlier_cards}, level)  # it changes the rows in place
    for table, rows in stored.items():
        scores.rewrite(store, table, rows)
