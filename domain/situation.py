"""The situation between two dekads: the standing update, the active aftershock sequences, and their record."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import numpy as np

from .dekads import to_day
from .events import Floats
from .forecast import Mode
from .grid import Grid
from .places import PlaceProbabilities

# Why an update was issued: an earthquake is new, was much revised or was withdrawn, its sequence was carried over
# into a new dekad, or its sequence was due a forecast.
UpdateReason = Literal["new", "revised", "withdrawn", "carried", "scheduled"]

# Why a sequence is no longer forecast under its main shock: a larger earthquake followed, the main shock
# was deleted, or a revision made it too small, too deep, or part of another sequence.
EndReason = Literal["overtaken", "withdrawn", "revised"]


@dataclass(frozen=True)
class Earthquake:
    """One earthquake, in its latest version. `place` is a source's own text, and may be empty."""

    event_id: str
    time: datetime
    latitude: float
    longitude: float
    depth_km: float | None
    magnitude: float  # as reported
    magnitude_type: str
    ms: float
    place: str
    source: str
    source_id: str = ""

    @property
    def is_automatic(self) -> bool:
        """Whether it is a solution of CENC's that nobody has reviewed yet."""
        return self.source_id.startswith("AU.")


@dataclass(frozen=True)
class ZoneProbability:
    """The probability of at least one earthquake of `min_ms` or more in a zone, over an update's window."""

    zone: str  # a zone's name, or the study area's
    min_ms: float
    probability: float
    dekad_probability: float  # by the dekad's map alone, over the same window
    usual_probability: float  # at the long-term rate, over the same window
    cause: str | None = None  # the event_id of the earthquake that adds most to it


@dataclass(frozen=True)
class Outlook:
    """The probabilities for the same days as the aftershock forecasts' week, from the same rate."""

    window_start: datetime
    window_end: datetime
    zones: list[ZoneProbability]  # for each magnitude: the study area, then each zone


@dataclass(frozen=True, eq=False)
class Update:
    """The standing update of the combined forecast, read for the time that is left of the dekad.

    The two rate grids have shape (cells,), and hold the expected targets in that window.
    """

    forecast_id: str
    mode: Mode
    as_of: datetime
    window_start: datetime  # the moment of the situation, which may be later than `as_of`
    window_end: datetime
    prompted_by: Earthquake
    reason: UpdateReason
    target_ms: float
    expected: float
    zones: list[ZoneProbability]  # for each magnitude: the study area, then each zone
    grid: Grid
    rates: Floats
    dekad_rates: Floats
    outlook: Outlook
    # These two are for the outlook's days. They take time, and so are worked out only for what is shown.
    near_places: Callable[[], list[PlaceProbabilities]]
    # From a latitude, a longitude and a distance in km: the fine cells within it, and each one's probability.
    fine_cells: Callable[[float, float, float], tuple[Grid, Floats]]
    causes: dict[str, Earthquake] = field(default_factory=dict)  # the zones' causes, by event_id


@dataclass(frozen=True)
class AftershockBin:
    """The forecast for one magnitude in one window. The counts are the median and the 95% range."""

    min_ms: float
    larger: bool  # true for "larger than the main shock"; min_ms is then the main shock's
    probability: float
    expected: float
    count_median: int
    count_low: int
    count_high: int


@dataclass(frozen=True)
class AftershockWindow:
    """One period of an aftershock forecast, from its `as_of`. The bin for a larger earthquake comes last."""

    days: float
    window_end: datetime
    bins: list[AftershockBin]


@dataclass(frozen=True)
class ExpectedCount:
    """How many aftershocks the model expected by a time, before it saw any, with the 95% range."""

    time: datetime
    expected: float
    count_low: int
    count_high: int


@dataclass(frozen=True)
class SequenceParameters:
    """The values behind an aftershock forecast, in Reasenberg and Jones's form, and the centre of its circle."""

    a: float
    a_sigma: float
    b: float
    p: float
    c_days: float
    latitude: float
    longitude: float


@dataclass(frozen=True)
class ActiveSequence:
    """An aftershock sequence and its standing forecast, which counts earthquakes within `radius_km`."""

    sequence_id: str  # the event_id of its first main shock, which lasts when a larger one overtakes it
    forecast_id: str
    mode: Mode
    as_of: datetime
    next_due: datetime | None  # None after the last scheduled forecast
    main_shock: Earthquake
    radius_km: float
    windows: list[AftershockWindow]  # a day, a week and a month
    foreshocks: list[Earthquake]  # earlier main shocks that this one overtook, and their strong aftershocks
    strong_aftershocks: list[Earthquake]  # later ones as large as a main shock must be, such as a doublet's second
    count_ms: float  # the smallest aftershock that is counted
    aftershocks: list[Earthquake]  # all those listed so far, in time order
    expected_counts: list[ExpectedCount]  # from the main shock until a week after `as_of`, to draw beside `aftershocks`
    zone: str | None  # the zone that holds the main shock
    parameters: SequenceParameters

    def expected_range(self, moment: datetime) -> tuple[int, int] | None:
        """The 95% range of the count by `moment`, read off `expected_counts`. None beyond their end."""
        curve = self.expected_counts
        if not curve or moment > curve[-1].time:
            return None
        days = [to_day(point.time) for point in curve]
        count_low = np.interp(to_day(moment), days, [point.count_low for point in curve])
        count_high = np.interp(to_day(moment), days, [point.count_high for point in curve])
        return round(count_low), round(count_high)


@dataclass(frozen=True)
class EndedSequence:
    """A main shock whose live forecasts were cut short. The forecasts stay in the record."""

    main_shock: Earthquake  # for a withdrawn one, its last version
    forecast_ms: float  # its Ms in the last forecast
    reason: EndReason
    successor: Earthquake | None  # the main shock of the sequence that it now belongs to


@dataclass(frozen=True)
class UpdateGain:
    """A row of the view `update_gains`."""

    mode: Mode
    latency_hours: float | None  # None for live updates, which count from their real time of issue
    min_ms: float
    shocks: Literal["first", "all"]
    targets: int
    gain: float
    gain_low: float | None
    gain_high: float | None
    dekad_gain: float


@dataclass(frozen=True)
class AftershockScore:
    """A row of the view `aftershock_scores`."""

    mode: Mode
    age_hours: float  # how long after the main shock the forecasts were issued
    days: float
    min_ms: float | None  # None for "larger than the main shock"
    forecasts: int
    mean_probability: float
    frequency: float
    brier_skill: float | None
    generic_brier_skill: float | None
    usgs_brier_skill: float | None = None


@dataclass(frozen=True)
class Situation:
    """All that stands at `moment` beside the dekad's own forecasts."""

    moment: datetime
    is_hindcast: bool  # worked out afterwards, and not read from the ledger
    update: Update | None  # None while the dekad's map stands unchanged
    sequences: list[ActiveSequence]  # the largest main shock first
    ended: list[EndedSequence]
    update_gains: list[UpdateGain]
    aftershock_scores: list[AftershockScore]
