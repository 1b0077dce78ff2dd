"""What the store knows, as the jobs hand it over for a bulletin or for the archive's front page."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from ...domain.events import Floats
from ...domain.fault_names import FaultName
from ...domain.forecast import MethodRegion
from ...domain.settings import ModelSettings
from ...domain.settings.areas import Place
from ..figures.local_map import Basemap

# A row of a view, by column name.
Row = dict[str, Any]


@dataclass(frozen=True)
class PlaceProbabilities:
    """The dekad's probability of at least one earthquake round a place, and the usual one, for each size."""

    place: Place
    ms: list[float]
    probability: list[float]
    usual: list[float]


@dataclass(frozen=True)
class Scores:
    """The scorecard, with what is needed to qualify it."""

    scorecard: list[Row]
    by_rule: list[Row]
    replays_due: set[tuple[str, str]]  # the methods and regions whose hindcasts are those of an earlier model


@dataclass(frozen=True)
class Facts:
    """All that one edition is made from.

    A forecast is a row of `store.facts.in_force`. One with a place also has `grid`, `alarm` and `rates`.
    """

    bulletin: Row  # the edition
    issued_under: ModelSettings  # the stored settings of the forecast in the headline
    end: datetime
    since: datetime  # the dekad of the bulletin before
    offline: bool
    covered_to: datetime | None
    sources: dict[str, datetime | None]
    ledger_entries: int
    expected_regions: list[MethodRegion]  # those that the present settings ask for
    regions: list[MethodRegion]  # all that have a label, in the bulletin's order
    forecasts: list[Row]
    earlier_forecasts: list[Row]  # in force at `since`
    near_places: list[PlaceProbabilities]
    cell_probabilities: Floats | None  # of the first forecast with a rate grid; shape (cells,)
    index_series: list[Row]
    index_targets: list[Row]
    events: list[Row]
    map_since: datetime
    event_places: dict[str, str | None]
    targets: list[Row]  # since the bulletin before
    false_alarms: list[Row]
    outcome_changes: list[Row]
    scores: Scores
    evidence: dict[str, list[Row]]  # the other views of skill, by name
    basemap: Basemap
    fault_names: list[FaultName]

    @property
    def with_area(self) -> set[tuple[str, str]]:
        """The methods and regions whose forecasts mark an area, and not only a time."""
        return {key_of(row) for row in (*self.forecasts, *self.earlier_forecasts) if "grid" in row}


@dataclass(frozen=True)
class History:
    """The record over time, for the archive's front page."""

    issued_under: ModelSettings  # the stored settings of the latest forecast
    regions: list[MethodRegion]
    target_ms: float | None  # of the probabilities
    probabilities: list[Row]  # window_start, window_end, mode, probability and usual, in time order
    earthquakes: list[Row]  # their targets: time, ms and outcome
    scores: Scores
    outcomes: list[Row]  # of every target in the scorecard: method, region, mode, time and outcome, in time order


def with_probabilities(forecasts: list[Row]) -> Row | None:
    """The forecast that gives the headline: the first with probabilities by zone."""
    return next((row for row in forecasts if "chances" in row["detail"]), None)


def with_rates(forecasts: list[Row]) -> Row | None:
    """The forecast that gives the map: the first with a rate grid."""
    return next((row for row in forecasts if row.get("rates") is not None), None)


def key_of(row: Any) -> tuple[str, str]:
    """A row's method and region."""
    return row["method"], row["region"]
