"""The rows of the history that a bulletin tells of: its editions, earthquakes, past forecasts and their outcomes."""

from datetime import datetime
from typing import Generic, Literal, NotRequired

from typing_extensions import TypedDict

from .forecast import Mode, Verdict
from .score_rows import OfRecord, OfRegion, Time

Comparison = Literal["higher", "lower", "same"]


class BesideUsual(TypedDict):
    """The probability of at least one crustal earthquake, beside that at the long-term rate."""

    probability: float
    usual: float
    against_usual: Comparison


class PeriodChance(BesideUsual):
    """The probability within some days from the dekad's start."""

    days: int


class Headline(PeriodChance):
    """The dekad's probability in the whole area."""

    ms: float


class EditionSummary(TypedDict):
    """An edition's line in the archive."""

    start: str
    end: str
    area: NotRequired[str]  # the first release did not store it
    chance: Headline | None


class Edition(TypedDict):
    """One edition of a dekad's bulletin, without its page. The migrations explain the columns."""

    bulletin_id: str
    dekad: datetime
    edition: int
    rendered_at: datetime
    language: str
    stale_in: datetime | None
    ledger_hash: str | None
    last_change_id: int
    corrects: str | None
    recomputed_at_state: int | None
    checked_through_state: int | None


class ListedEdition(Edition):
    """An edition with its line of the archive's index."""

    summary: EditionSummary


class EventRow(TypedDict, Generic[Time]):
    """An earthquake, in its latest version."""

    event_id: str
    time: Time
    latitude: float
    longitude: float
    depth_km: float | None
    magnitude: float  # as reported
    magnitude_type: str | None
    ms: float
    place: str | None  # in the source's words
    source: str
    source_id: str | None


class IndexRow(TypedDict, Generic[Time]):
    """One dekad's value of an index that has thresholds."""

    window_start: Time
    window_end: Time
    verdict: Verdict
    value: float | None
    alarm_threshold: float | None
    quiet_threshold: float | None


class HeadlineRow(TypedDict):
    """One dekad's probability of a target in the whole area."""

    window_start: datetime
    window_end: datetime
    mode: Mode
    ms: float
    probability: float
    usual: float


class TargetRow(OfRecord, Generic[Time]):
    """A row of the view `target_outcomes`: one method's target, and whether an alarm covered it."""

    event_id: str
    time: Time
    ms: float
    outcome: Literal["hit", "miss"]
    forecast_id: str | None
    lead_days: float | None
    target_rule: str | None


class FalseAlarmsRow(OfRegion, Generic[Time]):
    """One method's alarms that ended with no target."""

    episodes: int
    since: Time
    until: Time


class OutcomeChangeRow(OfRecord, Generic[Time]):
    """An outcome that a revision of the catalogue changed."""

    forecast_id: str
    window_start: Time
    was: str
    outcome: str
