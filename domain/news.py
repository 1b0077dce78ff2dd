"""What readers are told between the dekads. `News` is the key `news` of latest.json."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Literal

from .forecast import Mode
from .geometry import km_between
from .situation import ActiveSequence, AftershockScore, Earthquake, Outlook, UpdateGain, ZoneProbability

# Two reports this close are one earthquake, whatever their ids.
_SAME_TIME = timedelta(seconds=30)
_SAME_PLACE_KM = 100

# Why a mail is sent: a main shock, one that overtakes an earlier one, a large aftershock, a much higher
# probability, a great earthquake that has no forecast, or only to correct an earlier mail.
MailReason = Literal["first", "overtaken", "aftershock", "raised", "felt", "correction"]


@dataclass(frozen=True)
class UpdateSummary:
    """The standing update of the combined forecast, without its rate grids."""

    forecast_id: str
    mode: Mode
    as_of: datetime
    window_start: datetime  # its probabilities are for the time that is left
    window_end: datetime
    prompted_by: Earthquake
    target_ms: float
    zones: list[ZoneProbability]  # for each magnitude: the study area, then each zone
    causes: dict[str, Earthquake] = field(default_factory=dict)  # the zones' causes, by event_id
    outlook: Outlook | None = None  # a mail that an earlier release queued has none

    @property
    def as_shown(self) -> "UpdateSummary":
        """Pages and mails give the outlook, so that zones and aftershocks have the same window."""
        if self.outlook is None:
            return self
        outlook = self.outlook
        return replace(self, window_start=outlook.window_start, window_end=outlook.window_end, zones=outlook.zones)


@dataclass(frozen=True)
class PlaceOutlook:
    """The probability of at least one earthquake round a place in the outlook's window, for each size."""

    name: str
    radius_km: float
    ms: list[float]
    probability: list[float]
    usual: list[float]


@dataclass(frozen=True)
class Retraction:
    """An earthquake as readers were told of it, and what it is now: None if it was withdrawn."""

    was: Earthquake
    now: Earthquake | None


@dataclass(frozen=True)
class News:
    """The present probabilities, the earthquakes behind them, and their record."""

    moment: datetime
    is_hindcast: bool
    sequences: list[ActiveSequence]  # the one that leads the page comes first
    update: UpdateSummary | None
    retractions: list[Retraction]
    update_gains: list[UpdateGain]
    aftershock_scores: list[AftershockScore]
    felt: list[Earthquake] = field(default_factory=list)  # great ones that are too deep or too far to be forecast
    places: list[PlaceOutlook] = field(default_factory=list)  # the likeliest first; mails have none


@dataclass(frozen=True)
class NewsMail:
    """One mail about one sequence. It is also the memory of what readers have been told."""

    sequence_id: str
    reason: MailReason
    subject: Earthquake  # the earthquake that the subject line names
    news: News  # with this sequence or felt earthquake alone, or neither if it has ended
    told: list[Earthquake] = field(default_factory=list)  # the large earthquakes that it reports or revises
    probability: float | None = None  # the one that a later forecast is compared with
    first_ms: float | None = None  # of the main shock in these readers' first mail. It keeps the headline's size
    may_repeat: bool = False  # a restore has lost the record of whether it was sent


def is_same_earthquake(one: Earthquake, other: Earthquake) -> bool:
    """Whether two accounts are of one earthquake. A source may delete a report and list it again under a new id."""
    if one.event_id == other.event_id:
        return True
    return abs(one.time - other.time) <= _SAME_TIME and km_between(one, other) <= _SAME_PLACE_KM


def strong_shocks(sequence: ActiveSequence) -> list[Earthquake]:
    """A sequence's main shock, its foreshocks and its strong aftershocks, in time order."""
    shocks = [*sequence.foreshocks, sequence.main_shock, *sequence.strong_aftershocks]
    return sorted(shocks, key=lambda shock: shock.time)
