"""Sorts the stored forecasts into series that can be scored: one method, region, mode and target rule each."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, partial

from ...domain.configuration.load import stored_model_settings
from ...domain.dekads import to_day
from ...domain.events import Catalog
from ...domain.record import Record
from ...domain.settings import ModelSettings
from ...methods import Forecaster, forecasters
from ...scoring.evidence import Evidence
from ...store import entries, ledger, records
from ...store.connection import Store
from ...store.records import RecordKey, SetupGroup
from ..context import Context
from ..ingest.coverage import Coverage


@dataclass(frozen=True)
class RuleSeries:
    """The forecasts of one method, region and mode that were issued under one target rule."""

    key: RecordKey
    forecaster: Forecaster  # on today's catalogue, with settings that give the rule
    groups: list[SetupGroup]  # in order of their last forecast
    is_present_rule: bool

    @property
    def last_window_end(self) -> datetime:
        """When the last of its windows ends."""
        return max(group.last_window_end for group in self.groups)

    def load(self, store: Store, first: datetime = datetime.min, last: datetime = datetime.max) -> Record | None:
        """Its forecasts from `first` to `last`, or None if it has none then."""
        return records.load(store, self.key, [group.setup_id for group in self.groups], first, last)


class Rules:
    """The target rule of each stored forecast, worked out from the settings that it was issued with.

    The digest that is stored with a forecast is not used, since what goes into it differs between releases.
    """

    def __init__(self, store: Store, catalog: Catalog, model_settings: ModelSettings) -> None:
        self._store = store
        self._catalog = catalog
        self.present = self._scored_forecasters(model_settings)
        self._by_settings = {model_settings.stored_json(): self.present}

    def series_of(self, key: RecordKey, groups: list[SetupGroup]) -> list[RuleSeries]:
        """The series that are scored, first the one for the scorecard.

        Live forecasts are scored under every rule. The scorecard has the present rule if any of them were issued
        under it, and otherwise the latest. Hindcasts are scored only under the present rule. The list is empty
        for a method that this program does not have.
        """
        present = self.present.get((key.method, key.region))
        groups_by_rule: dict[str, list[SetupGroup]] = defaultdict(list)
        forecaster_by_rule: dict[str, Forecaster] = {}
        for group in sorted(groups, key=lambda group: group.last_as_of):
            if forecaster := self._forecasters_of(group.setup_id).get((key.method, key.region)):
                groups_by_rule[forecaster.target_rule].append(group)
                forecaster_by_rule[forecaster.target_rule] = forecaster
        found = []
        for rule, rule_groups in groups_by_rule.items():
            if present and present.target_rule == rule:
                found.append(RuleSeries(key, present, rule_groups, is_present_rule=True))
            elif key.mode != "hindcast":
                found.append(RuleSeries(key, forecaster_by_rule[rule], rule_groups, is_present_rule=False))
        return sorted(found, key=lambda each: (each.is_present_rule, each.groups[-1].last_as_of), reverse=True)

    def _forecasters_of(self, setup_id: str) -> dict[tuple[str, str], Forecaster]:
        settings, _ = self._setups[setup_id]
        if settings not in self._by_settings:
            self._by_settings[settings] = self._scored_forecasters(stored_model_settings(settings))
        return self._by_settings[settings]

    def _scored_forecasters(self, model_settings: ModelSettings) -> dict[tuple[str, str], Forecaster]:
        everyone = forecasters(self._catalog, model_settings)
        return {(each.method, each.region): each for each in everyone if not each.provisional}

    @cached_property
    def _setups(self) -> dict[str, tuple[str, str]]:
        return ledger.setups(self._store)


def present_records(
    store: Store, forecaster: Forecaster, first: datetime = datetime.min, last: datetime = datetime.max
) -> dict[str, Record]:
    """By mode, the stored forecasts from `first` to `last` that share the forecaster's method, region and rule."""
    rules = Rules(store, forecaster.catalog, forecaster.model_settings)
    found = {}
    for key, groups in records.groups(store).items():
        if (key.method, key.region) != (forecaster.method, forecaster.region):
            continue
        for series in rules.series_of(key, groups):
            if series.is_present_rule and (record := series.load(store, first, last)):
                found[key.mode] = record
    return found


def evidence_on(
    store: Store, context: Context, catalog: Catalog, model_settings: ModelSettings | None = None
) -> Evidence:
    """The scorer of the store's forecasts up to its coverage, with the present settings or with a forecast's own."""
    settings = context.settings
    if model_settings is not None:
        own_values = {name: getattr(model_settings, name) for name in ModelSettings.model_fields}
        settings = settings.model_copy(update=own_values)
    covered_day = to_day(Coverage(store, context.settings).by(context.clock()) or datetime.min)
    return Evidence(catalog, settings, covered_day, partial(entries.load_rate_grids, store))
