"""The forecasts that the calendar calls for: each dekad's, each year's and each step's."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cached_property

from ...domain.dekads import from_day
from ...domain.events import Catalog
from ...domain.forecast import Forecast, forecaster_name
from ...methods import Forecaster
from ...scoring.evidence import PROBABILITY_TABLES, Case, Evidence
from ...scoring.final_day import last_horizon_day
from ...scoring.rules import RULE_TABLES, VERDICT_TABLES, RuleCase, renew_verdicts, scores_by_rule
from ...store import ledger, records, scores
from ...store.connection import Store
from ...store.entries import SCHEDULED, Entries, Entry
from ...store.scores import Part, Rows, Scored
from ...store.updates import BASE_MAP
from ..context import Context, isolated
from ..ingest.coverage import Coverage
from ..issue.forecast_run import ForecastRun
from ..issue.models import Models
from ..issue.replay import check_hindcasts, start_record
from ..score.series import Rules, RuleSeries, evidence_on
from .kind import ForecastKind, Issue, Scoring

# The scores of the windows are final once the last window has ended, unless the catalogue is revised. Those of the
# probabilities are final only once their longest horizon has ended too.
_WINDOWS = Part("windows", RULE_TABLES)
_PROBABILITIES = Part("probabilities", PROBABILITY_TABLES)


class Scheduled(ForecastKind):
    """Each is issued once, when the catalogue covers its start. `replay` stores the hindcasts."""

    names = (SCHEDULED, BASE_MAP)
    error_name = "issue due"
    follows_polls = False
    parts = (_WINDOWS, _PROBABILITIES)

    def __init__(self, models: Models) -> None:
        super().__init__(models)
        self._run: ForecastRun | None = None  # the one that issued
        self._targets: dict[tuple[str, str], Catalog] = {}  # by method and region, as the scorings find them

    def issue(self, context: Context, now: datetime) -> Issue:
        """Each forecaster's forecasts after its mark. The mark moves past those that were made."""
        until = Coverage(self.store, context.settings).by(context.clock())
        if until is None:
            return Issue()
        if not ledger.marks(self.store):
            self.errors |= start_record(self.store, context, until)
        self._run = run = ForecastRun(self.store, context, until)
        marks = ledger.marks(self.store)
        newest_mark = max(marks.values(), default=until)  # where a method that is new begins
        entries = Entries(run.provenance)
        for forecaster in run.forecasters:
            mark = marks.get(forecaster.name, newest_mark)
            last_added = run.add_forecasts(entries, forecaster, forecaster.starts(mark + timedelta.resolution, until))
            if run.has_failed(forecaster):
                marks[forecaster.name] = last_added or mark
            else:
                marks[forecaster.name] = max(mark, until)
        with self.store.transaction():
            run.keep_year_cache()
        self.errors |= run.errors
        return Issue(entries, marks)

    def hindcast(self, context: Context) -> None:
        """After an upgrade it replays. After a change of settings it says that a replay is due."""
        if self._run:
            self.errors |= check_hindcasts(self.store, context, self._run) | self._run.errors

    def version(self, entry: Entry) -> str | None:
        """That of the entry's method, with those of the methods that it uses."""
        forecaster = self._maker_of(entry)
        return forecaster.full_version if forecaster else None

    def recompute(self, entry: Entry) -> Forecast:
        """It takes nothing from the entry but its method, region and time."""
        forecaster = self._maker_of(entry)
        assert forecaster is not None  # it has a version
        return forecaster.forecast(entry["as_of"])

    def scorings(self, context: Context, covered_to: datetime) -> Iterator[Scoring]:
        """Two for each method, region and mode."""
        rules = Rules(self.store, self.models.catalog, context.settings)
        for place, forecaster in rules.present.items():
            with isolated(f"method {forecaster.name}", self.errors):
                self._targets[place] = forecaster.targets
        evidence: dict[str, Evidence] = {}
        for key, groups in records.groups(self.store).items():
            name, all_series = forecaster_name(key.method, key.region, provisional=False), []
            with isolated(f"method {name}", self.errors):
                if all_series := rules.series_of(key, groups):
                    self._targets.setdefault((key.method, key.region), all_series[0].forecaster.targets)
            if all_series:
                record = _Record(self.store, context, self.models.catalog, all_series, evidence)
                yield Scoring(name, _WINDOWS, key, record.inputs, record.window_scores)
                yield Scoring(name, _PROBABILITIES, key, record.inputs, record.probability_scores)

    def store_scores(self, context: Context, scored: Sequence[Scored]) -> None:
        """The lists of targets and of changed outcomes go with the scores, and the verdicts depend on all of them."""
        with scores.noting_changed_outcomes(self.store, context.clock()):
            scores.replace_targets(self.store, self._targets)
            super().store_scores(context, scored)
        stored = {table: scores.read(self.store, table) for table in VERDICT_TABLES}
        renew_verdicts(stored, context.settings.scoring.level)
        for table, rows in stored.items():
            scores.rewrite(self.store, table, rows)

    def _maker_of(self, entry: Entry) -> Forecaster | None:
        name = forecaster_name(entry["method"], entry["region"], entry["provisional"])
        return next((forecaster for forecaster in self.models.forecasters if forecaster.name == name), None)


class _Record:
    """The forecasts of one method, region and mode, under each target rule. They are read only if they are scored."""

    def __init__(
        self,
        store: Store,
        context: Context,
        catalog: Catalog,
        all_series: list[RuleSeries],
        evidence: dict[str, Evidence],
    ) -> None:
        """`evidence` is shared by all records, and holds a scorer for each of the settings that they have."""
        self._store, self._context, self._catalog = store, context, catalog
        self._all_series, self._evidence = all_series, evidence

    def inputs(self, until: datetime) -> object:
        inputs: list[object] = [until, self._catalog.digest_before(until)]
        for series in self._all_series:
            targets = series.forecaster.targets.before(until)
            settings = series.forecaster.model_settings.stored_json()
            inputs += [series.groups, series.is_present_rule, settings, targets.event_id.tolist()]
        return inputs

    def window_scores(self) -> tuple[Mapping[str, Rows], datetime]:
        shown, *earlier = self._all_series
        final_at = datetime.max if earlier else shown.last_window_end  # this part has all of an earlier rule
        return scores_by_rule(self._shown, [self._case(series) for series in earlier]), final_at

    def probability_scores(self) -> tuple[Mapping[str, Rows], datetime]:
        case = self._shown.case
        return self._shown.evidence.probability_scores(case), from_day(last_horizon_day(case.record))

    @cached_property
    def _shown(self) -> RuleCase:
        return self._case(self._all_series[0])

    def _case(self, series: RuleSeries) -> RuleCase:
        forecaster, record = series.forecaster, series.load(self._store)
        assert record is not None  # a series is made from stored forecasts
        settings = forecaster.model_settings.stored_json()
        if settings not in self._evidence:
            self._evidence[settings] = evidence_on(self._store, self._context, self._catalog, forecaster.model_settings)
        return RuleCase(
            case=Case(*series.key, record, forecaster.targets),
            evidence=self._evidence[settings],
            target_rule=forecaster.target_rule,
            is_present_rule=series.is_present_rule,
            setup_id=series.groups[-1].setup_id,
        )
