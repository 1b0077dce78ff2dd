"""What the store knows, as the jobs hand it over for a bulletin or for the archive's front page."""

from dataclasses import dataclass
from datetime import datetime
from typing import Generic, TypeVar

from ...domain.fault_names import FaultName
from ...domain.forecast import MethodRegion, Mode
from ...domain.history_rows import (
    Edition,
    EventRow,
    FalseAlarmsRow,
    HeadlineRow,
    IndexRow,
    OutcomeChangeRow,
    TargetRow,
)
from ...domain.issued import DekadForecasts, RateMap
from ...domain.places import PlaceProbabilities
from ...domain.score_rows import RuleScoreRow, ScorecardRow, SizeScoreRow, SkillViews, TestedHits
from ...domain.settings import ModelSettings
from ..figures.local_map import Basemap

Tested = TypeVar("Tested", bound=TestedHits, covariant=True)


@dataclass(frozen=True)
class Judged(Generic[Tested]):
    """A row with a test against chance, and its verdict as readers see it."""

    row: Tested
    standing: str


@dataclass(frozen=True)
class Scorecards:
    """The rows of the views `scorecard` and `scorecard_by_rule`."""

    present: list[Judged[ScorecardRow]]
    by_rule: list[Judged[RuleScoreRow]]


@dataclass(frozen=True)
class Facts:
    """All that one edition is made from."""

    edition: Edition
    issued_under: ModelSettings  # the stored settings of the forecast in the headline
    end: datetime
    since: datetime  # the dekad of the bulletin before
    offline: bool
    covered_to: datetime | None
    sources: dict[str, datetime | None]
    ledger_entries: int
    expected_regions: list[MethodRegion]  # those that the present settings ask for
    regions: list[MethodRegion]  # all that have a label, in the bulletin's order
    dekad: DekadForecasts  # in the bulletin's order
    earlier: DekadForecasts  # in force at `since`
    near_places: list[PlaceProbabilities]
    rate_map: RateMap | None
    index_series: list[IndexRow]
    index_targets: list[TargetRow]
    events: list[EventRow]
    map_since: datetime
    event_places: dict[str, str | None]
    targets: list[TargetRow]  # since the bulletin before
    false_alarms: list[FalseAlarmsRow]
    outcome_changes: list[OutcomeChangeRow]
    scorecards: Scorecards
    size_scores: list[Judged[SizeScoreRow]]
    skill_views: SkillViews
    basemap: Basemap
    fault_names: list[FaultName]

    @property
    def with_area(self) -> set[tuple[str, str]]:
        """The methods and regions whose forecasts mark an area, and not only a time."""
        return {forecast.key for forecast in (*self.dekad, *self.earlier) if forecast.cells}


@dataclass(frozen=True)
class RunningR:
    """A record's R after each of its targets."""

    times: list[datetime]
    r_scores: list[float]


@dataclass(frozen=True)
class History:
    """The record over time, for the archive's front page."""

    issued_under: ModelSettings  # the stored settings of the latest forecast
    regions: list[MethodRegion]
    target_ms: float | None  # of the probabilities
    probabilities: list[HeadlineRow]  # in time order
    earthquakes: list[TargetRow]  # their targets
    scorecards: Scorecards
    running_r: dict[tuple[str, str, Mode], RunningR]  # by method, region and mode; none before the first target
