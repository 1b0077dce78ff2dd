"""The type of the bulletin's JSON, which holds all that the page and the mail show.

Readers rely on its keys: add to them, but never rename or remove one. Times are ISO 8601 text, in UTC.
After a change, run `python scripts/make_schema.py`.
"""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from ...domain.corrections import Correction
from ...domain.forecast import Verdict
from ...domain.history_rows import (
    BesideUsual,
    Comparison,
    EventRow,
    FalseAlarmsRow,
    IndexRow,
    OutcomeChangeRow,
    PeriodChance,
    TargetRow,
)
from ...domain.news import News
from ...domain.score_rows import OfRecord
from .map_json import MapData
from .record_json import Card, Labelled, TrackRecords


class Freshness(TypedDict):
    """How far the catalogue reached when the bulletin was made."""

    stale: bool
    offline: bool
    covered_to: str | None
    age_days: float | None
    sources: dict[str, str | None]  # the time up to which each source is complete


class ZoneChance(TypedDict):
    """The probabilities of one size in one zone."""

    zone: str | None  # None for the whole area
    numeral: str
    label: str
    ms: float
    periods: list[PeriodChance]  # the dekad first
    last: float | None  # the dekad's probability in the bulletin before
    change: Comparison | None


class SizeChance(BesideUsual):
    """The dekad's probability of one size."""

    ms: float


class PlaceChance(TypedDict):
    """The probabilities within a circle round a place."""

    name: str
    label: str
    sizes: list[SizeChance]  # the target size first


class PlaceChances(TypedDict):
    """The places of the settings that lie in the study area, the most probable first."""

    radius_km: float
    listed: list[PlaceChance]


class Near(TypedDict):
    """Where a point lies, as seen from the nearest place."""

    place: str  # its label
    distance_km: int
    direction: str  # N, NE, E and so on


class AreaName(TypedDict):
    """What a risk area or a cluster is called."""

    places: list[str]  # the labels of the places in it or next to it, from end to end
    near: Near | None  # its centre


class ShownForecast(Labelled, OfRecord):
    """A forecast in force, with its record."""

    forecast_id: str
    issued_at: str
    window_start: str
    window_end: str
    verdict: Verdict
    probability: float | None
    value: float | None
    detail: dict[str, object]  # the method's own account; domain/details/ has the types
    settings: dict[str, float]  # those of the method's settings that are single numbers
    alarm_until: str | None  # the end of an alarm that stands, which may be an earlier forecast's
    alarm_share: float | None  # of the region's area; None for a forecast that says only when
    area_names: list[AreaName]  # one for each of the detail's `areas` or `clusters`
    record: Card | None


class AlarmChange(Labelled):
    """An alarm that began or ended since the bulletin before."""

    change: Literal["began", "ended"]


class IndexPoint(IndexRow[str]):
    """One dekad's value of an index that has thresholds."""


class ShownTarget(Labelled, TargetRow[str]):
    """One method's target, and whether an alarm covered it."""

    place: str | None


class InsideMarked(Labelled):
    """Whether an earthquake fell inside what one method had marked."""

    has_area: bool  # whether the method marks an area; if not, it marks a time
    inside: bool


class ShownEarthquake(EventRow[str]):
    """An earthquake since the bulletin before."""

    converted: bool  # whether `ms` was converted from the reported magnitude
    may_be_larger: bool  # it is large and has only an mb, which saturates
    near: Near | None
    inside: bool  # the study area
    forecasts: list[InsideMarked]


class RecentEarthquakes(TypedDict):
    """The earthquakes in and near the study area since the bulletin before."""

    min_ms: float
    count: int
    listed: list[ShownEarthquake]  # the largest, in time order


class FalseAlarms(Labelled, FalseAlarmsRow[str]):
    """One method's alarms that ended with no target."""

    has_area: bool  # a method that marks an area has such an alarm in most dekads


class RevisedOutcome(Labelled, OutcomeChangeRow[str]):
    """An outcome that a revision of the catalogue changed."""


class Closed(TypedDict):
    """What was settled since the bulletin before."""

    targets: list[ShownTarget]  # without those of the year's risk areas, which are smaller
    earthquakes: list[ShownEarthquake]  # the same targets, each once
    false_alarms: list[FalseAlarms]
    revised: list[RevisedOutcome]
    revised_count: int


class ZoneName(TypedDict):
    """A zone's mark on the map, and its label."""

    numeral: str
    label: str


class Names(TypedDict):
    """Labels for the names and ids that the details use."""

    zones: dict[str, ZoneName]
    factors: dict[str, str]
    places: dict[str, str | None]  # by event_id


class BulletinProvenance(TypedDict):
    """What the bulletin was made from."""

    ledger_hash: str | None
    ledger_entries: int
    program: str
    setup_id: str
    catalog_state: int


class BulletinJson(TypedDict):
    """One edition of quakecast's bulletin."""

    id: str
    edition: int
    language: str
    rendered_at: str
    start: str  # of the dekad
    end: str
    since: str  # the start of the dekad of the bulletin before
    area: str  # the study area's label
    freshness: Freshness
    chances: list[ZoneChance]  # the first is the headline; empty without a combined forecast
    places: PlaceChances
    forecasts: list[ShownForecast]  # the combined forecast first
    failed: list[Labelled]
    outlook: ShownForecast | None  # provisional, and not scored
    changes: list[AlarmChange]
    index_series: list[IndexPoint]
    index_targets: list[ShownTarget]
    closed: Closed
    evidence: TrackRecords
    events: RecentEarthquakes
    map: MapData | None
    names: Names
    provenance: BulletinProvenance
    level: float  # of the test against chance
    correction: Correction | None
    news: NotRequired[News]  # only in latest.json
