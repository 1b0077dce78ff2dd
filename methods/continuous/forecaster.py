"""Wu's forecast for each dekad, with the model refitted each 1 January."""

import math
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

import shapely

from ...domain.dekads import DAY, midnight, new_year, to_day
from ...domain.details.continuous import ContinuousDetail, RelatedEarthquake, WaitClass
from ...domain.events import Catalog, Ints
from ...domain.forecast import Forecast, Verdict
from ...domain.geometry import Area, first_holding
from ...domain.grid import Grid
from ...domain.settings import ModelSettings
from ...domain.settings.methods import Threshold
from ..forecaster import STATES, LayerForecaster
from ..no_verdict import NoVerdict, world_not_covered
from . import index
from .earthquakes import RelatedEarthquakes, find_related, find_targets
from .index import RunningWait, Window
from .model import UNCLASSED, Distribution, WaitModel


class Contribution(NamedTuple):
    """One related earthquake's part in H_t."""

    row: int  # in RelatedEarthquakes
    wait_class: WaitClass
    distribution: Distribution
    wait: RunningWait


@dataclass(frozen=True)
class Judgement:
    """A verdict, and all that it rests on."""

    verdict: Verdict
    probability: float
    threshold: Threshold
    days_since_target: float
    contributions: list[Contribution]


class Continuous(LayerForecaster):
    """Wu's method: whether a target will follow the world's recent great earthquakes, and when and where.

    After `world_covered_to` the catalogue may lack those earthquakes, so there is no verdict.
    """

    method = "continuous"
    version = 2

    def __init__(self, catalog: Catalog, model_settings: ModelSettings) -> None:
        super().__init__(catalog, model_settings, model_settings.study_area.name)
        self.settings = model_settings.methods.continuous
        self._models: dict[int, WaitModel] = {}
        self._verdicts: dict[tuple[datetime, int], Verdict] = {}  # by the start and the model's year

    def forecast(self, start: datetime) -> Forecast:
        """The forecast for the window that opens at `start`, by the model of that year's 1 January."""
        return self.forecast_with_model(start, fit_year=None)

    def in_training(self, until: datetime) -> list[Forecast]:
        """What the model of `until`'s year says of every dekad whose window ended before that year."""
        first = midnight(self.settings.history_start)
        last = new_year(until.year) - self.settings.alarm_days * DAY
        return [self.forecast_with_model(start, fit_year=until.year) for start in self.starts(first, last)]

    def forecast_with_model(self, start: datetime, fit_year: int | None) -> Forecast:
        """The verdict at `start` by the model of 1 January of `fit_year`. With a later year it is no forecast."""
        judgement = self._judgement(start, fit_year)
        if isinstance(judgement, NoVerdict):
            return judgement.forecast(*self._window(start, "undecided"))
        window = self._window(start, judgement.verdict)
        return Forecast(
            window_start=window.start,
            window_end=window.end,
            verdict=judgement.verdict,
            probability=judgement.probability,
            value=index.index_of(judgement.probability),
            detail=self._describe(window, judgement, fit_year),
        )

    @cached_property
    def area(self) -> Area:  # pyright: ignore[reportIncompatibleMethodOverride]
        """All the zones together."""
        return Area(shapely.union_all([zone.shape for zone in self._zones]))

    @cached_property
    def related(self) -> RelatedEarthquakes:
        """The earthquakes that a target may follow, over the entire catalogue."""
        return find_related(self.catalog, self.targets, self.model_settings)

    def model(self, year: int) -> WaitModel:
        """The classes and distributions that are fitted on 1 January of `year`."""
        if year not in self._models:
            # An alarm in January looks back at the verdicts of the year before. No older model is needed again.
            self._models = {each: model for each, model in self._models.items() if abs(each - year) == 1}
            self._models[year] = WaitModel(
                related=self.related,
                targets=self.targets,
                target_zone=self._target_zone,
                zone_count=len(self._zones),
                until_day=to_day(new_year(year)),
                settings=self.settings,
            )
        return self._models[year]

    def _window(self, start: datetime, verdict: Verdict) -> Window:
        days = self.settings.alarm_days if verdict == "alarm" else self.settings.quiet_days
        return Window(start, start + days * DAY)

    def _judgement(self, start: datetime, fit_year: int | None) -> Judgement | NoVerdict:
        year = fit_year or start.year
        judgement = self._judge(start, year)
        self._verdicts[start, year] = judgement.verdict
        return judgement

    def _verdict(self, start: datetime, fit_year: int | None) -> Verdict:
        """Only verdicts are kept for later use, so that a long replay stays small."""
        return self._verdicts.get((start, fit_year or start.year)) or self._judgement(start, fit_year).verdict

    def _judge(self, start: datetime, fit_year: int) -> Judgement | NoVerdict:
        if start > self.world_covered_to:
            return world_not_covered()
        settings, model, now = self.settings, self.model(fit_year), to_day(start)
        if model.target_count < settings.min_targets:
            return NoVerdict(f"{model.target_count} past targets; it needs {settings.min_targets}", could_run=False)

        past_targets = self.targets.count_before(start)
        latest_day = self._target_day(past_targets - 1)
        second_latest_day = self._target_day(past_targets - 2)
        contributions = self._contributions(model, now, latest_day, second_latest_day)
        if not contributions:
            return NoVerdict(
                f"no usable related earthquake in the last {settings.lookback_days:g} days", could_run=True
            )

        probability = index.mean_probability([each.wait for each in contributions], settings.horizon_days)
        days_since_target = now - max(latest_day, to_day(midnight(settings.history_start)))
        dekad_days = (start - self.schedule.previous(start)) / DAY
        threshold = index.threshold_for(settings.thresholds, days_since_target, dekad_days)
        return Judgement(
            verdict=index.verdict_of(index.index_of(probability), threshold),
            probability=probability,
            threshold=threshold,
            days_since_target=days_since_target,
            contributions=contributions,
        )

    def _target_day(self, row: int) -> float:
        return float(self.targets.day[row]) if row >= 0 else -math.inf

    def _contributions(
        self, model: WaitModel, now: float, latest_day: float, second_latest_day: float
    ) -> list[Contribution]:
        """The related earthquakes of the look-back that came after the second latest target (section 3.3)."""
        related, day = self.related, self.related.events.day
        first_in_lookback = day.searchsorted(now - self.settings.lookback_days)
        first_after_second_latest = day.searchsorted(second_latest_day, side="right")
        contributions = []
        for row in range(max(first_in_lookback, first_after_second_latest), day.searchsorted(now)):
            wait_class = model.class_of(int(related.cell[row]))
            if wait_class == UNCLASSED and self.settings.unclassed == "skip":
                continue
            # If a target has struck since, this earthquake now waits for its second.
            distribution = "G" if day[row] < latest_day else "F"
            waits = model.waits(related.region[row], wait_class, distribution)
            age_days = now - float(day[row])
            if waits.reaches(age_days):
                contributions.append(Contribution(row, wait_class, distribution, RunningWait(waits, age_days)))
        return contributions

    def _describe(self, window: Window, judgement: Judgement, fit_year: int | None) -> ContinuousDetail:
        events = self.related.events
        dekad_start = self.schedule.previous(window.start)
        narrowed = self._narrowed(window, judgement, fit_year) if judgement.verdict == "alarm" else None
        months = index.month_probabilities([each.wait for each in judgement.contributions], self.settings.months)
        zones = self._zone_probabilities(judgement)
        zone_names = [zone.name for zone in self.model_settings.zones]
        return ContinuousDetail(
            had_source=events.count_before(window.start) > events.count_before(dekad_start),
            days_since_target=round(judgement.days_since_target, 1),
            alarm_threshold=judgement.threshold.alarm,
            quiet_threshold=judgement.threshold.quiet,
            horizon_days=self.settings.horizon_days,
            narrowed=[moment.isoformat() for moment in narrowed] if narrowed else None,
            months=[round(probability, 4) for probability in months],
            month_picks=[month + 1 for month in index.two_most_probable(months)],
            zones={zone_names[zone]: round(probability, 4) for zone, probability in enumerate(zones)},
            zone_picks=[zone_names[zone] for zone in index.two_most_probable(zones)],
            sources=[self._describe_contribution(each) for each in judgement.contributions],
        )

    def _describe_contribution(self, contribution: Contribution) -> RelatedEarthquake:
        waits, age_days = contribution.wait
        return {
            "event_id": self.related.events.event_id[contribution.row],
            "region": self.related.region[contribution.row],
            "class": contribution.wait_class,
            "distribution": contribution.distribution,
            "age_days": round(age_days, 1),
            "chance": round(waits.probability(age_days, self.settings.horizon_days), 4),
        }

    def _zone_probabilities(self, judgement: Judgement) -> list[float]:
        """By the earthquakes from the latest target on (section 4.1). Empty if there are none."""
        since_target = [each.wait for each in judgement.contributions if each.distribution == "F"]
        return index.zone_probabilities(since_target, self.settings.horizon_days) if since_target else []

    def _narrowed(self, alarm: Window, judgement: Judgement, fit_year: int | None) -> Window | None:
        """The alarm less the last quiet window. As in example 2, one from before the latest target does not count."""
        reach_days = min(self.settings.quiet_days, judgement.days_since_target)
        earlier_starts = self.starts(alarm.start - reach_days * DAY, self.schedule.previous(alarm.start))
        for start in reversed(earlier_starts):
            if self._verdict(start, fit_year) == "quiet":
                return index.narrowed(alarm, self._window(start, "quiet"))
        return None

    @cached_property
    def _zones(self) -> list[Area]:
        return [self._area(zone.area) for zone in self.model_settings.zones]

    @cached_property
    def _target_zone(self) -> Ints:
        return first_holding(self._zones, self.targets.latitude, self.targets.longitude)

    def _state(self, moment: datetime, grid: Grid) -> int | Ints:
        return STATES.index(self._verdict(moment, fit_year=None))

    def _find_targets(self) -> Catalog:
        return find_targets(self.catalog, self.area, self.model_settings)

    def _target_settings(self) -> Any:
        settings = self.settings
        return [
            [self._corners(zone.area) for zone in self.model_settings.zones],
            [(rule.ms, self._corners(rule.area)) for rule in settings.target_ms],
            [settings.aftershock_days, settings.aftershock_km, settings.merge_days],
        ]
