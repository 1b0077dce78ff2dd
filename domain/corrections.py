"""When an earthquake counts as much revised, and what a corrected edition of a bulletin says about it."""

from typing_extensions import TypedDict

from .events import MAGNITUDE_TOLERANCE
from .geometry import km_between
from .settings.bulletin import NewsSettings
from .situation import Earthquake


class RevisedEarthquake(TypedDict):
    """An earthquake that was withdrawn, restored or much revised after a bulletin had used it."""

    event_id: str
    time: str  # ISO 8601, UTC
    latitude: float
    longitude: float
    place: str | None
    was_ms: float | None  # None when it is back after a withdrawal
    ms: float | None  # None when it is withdrawn
    moved_km: float


class Correction(TypedDict):
    """Why an edition's figures were recomputed, and so differ from the forecasts in the ledger.

    It is the key `correction` of the bulletin's JSON.
    """

    corrects: str  # the id of the edition that it replaces
    earthquakes: list[RevisedEarthquake]  # the largest, largest first
    earthquake_count: int  # of all that were revised
    issued_probability: float | None  # the headline probability as it was issued, and as it is scored
    catalog_state: int  # the last batch of the catalogue behind the recomputed figures


def is_much_revised(was: Earthquake, now: Earthquake, limits: NewsSettings) -> bool:
    """Whether two accounts of an earthquake differ enough to tell readers.

    The reported magnitude must differ as well as Ms, because a new conversion to Ms is no news of one earthquake.
    """
    is_reported_anew = now.magnitude != was.magnitude
    is_resized = is_reported_anew and abs(now.ms - was.ms) >= limits.revision_ms - MAGNITUDE_TOLERANCE
    return is_resized or km_between(was, now) >= limits.revision_km
