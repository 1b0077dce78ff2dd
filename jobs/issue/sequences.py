"""The open sequences, each with its latest live forecast. Updates and aftershock forecasts are timed by them."""

from dataclasses import dataclass
from datetime import datetime

from ...domain.dekads import DAY
from ...domain.details.aftershock import AftershockDetail
from ...methods.aftershock.sequences import Sequence
from ...methods.aftershock.timetable import Standing, due_since
from ...store import updates
from .models import Models


@dataclass(frozen=True)
class OpenSequence:
    """A sequence as it stands."""

    sequence: Sequence
    standing: Standing | None
    is_active: bool  # its standing forecast is on the page
    due_at: datetime | None  # since when its own timetable has called for a new forecast


def open_sequences(models: Models, now: datetime) -> list[OpenSequence]:
    """The sequences that are open now, in time order."""
    settings = models.settings
    sequences = models.sequences.open_at(now) if settings.aftershocks.enabled else []
    if not sequences:
        return []
    latest = updates.latest_aftershock_forecasts(models.store, sequences[0].main_shock.time - DAY, now)
    found = []
    for sequence in sequences:
        entry = latest.get(sequence.main_shock.event_id)
        standing = Standing(entry["as_of"], AftershockDetail.model_validate_json(entry["detail"])) if entry else None
        is_active = standing is not None and standing.is_active(now, settings.aftershocks)
        found.append(OpenSequence(sequence, standing, is_active, due_since(sequence, standing, now, settings)))
    return found
