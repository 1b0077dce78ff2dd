"""The update of the combined forecast: the sums of the rate over the rest of the dekad."""

from datetime import datetime

from ...domain.dekads import DAY
from ...domain.details.rate import Listing
from ...domain.details.update import Trigger, UpdateDetail
from ...domain.forecast import Forecast
from ...domain.situation import UpdateReason
from .present import Present

# It changes when, and only when, the same inputs give another update.
VERSION = 2


def forecast(
    present: Present, listing: Listing, end: datetime, watched: list[Trigger], reason: UpdateReason
) -> Forecast:
    """The update from the present moment to `end`. Its value is the expected number of targets."""
    dekad, days = present.dekad_map.dekad, (end - present.moment) / DAY
    zones = present.zone_probabilities(days)
    detail = UpdateDetail(
        dekad_forecast_id=dekad.forecast_id,
        reason=reason,
        target_ms=dekad.target_ms,
        kernel=present.rate.model,
        listing=listing,
        triggers=watched,
        zones=zones,
    )
    of_targets = next(each for each in zones if each.min_ms == dekad.target_ms)
    return Forecast(
        window_start=present.moment,
        window_end=end,
        verdict="undecided",
        probability=of_targets.probability,
        value=float(present.expected_targets(days).updated.sum()),
        detail=detail.model_dump(mode="json"),
    )
