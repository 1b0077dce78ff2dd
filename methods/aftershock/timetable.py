"""When a sequence gets a new forecast, and for how long it is shown."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from ...domain.dekads import DAY
from ...domain.details.aftershock import AftershockDetail
from ...domain.settings import ModelSettings
from ...domain.settings.updates import AftershockSettings
from ..update.changes import is_much_revised
from .sequences import Sequence


@dataclass(frozen=True)
class Standing:
    """A sequence's latest forecast."""

    as_of: datetime
    detail: AftershockDetail

    def is_active(self, moment: datetime, settings: AftershockSettings) -> bool:
        """Whether the sequence is still young, or its aftershocks are still likely."""
        days = settings.max_days if self._matters(settings) else settings.min_days
        return moment < self._latest_strong + days * DAY

    def next_due(self, settings: AftershockSettings) -> datetime | None:
        """The time of the next scheduled forecast: the next step, or a day from now, so that no page grows stale."""
        tomorrow = self.as_of + DAY
        times = [self.next_step(settings), tomorrow if self.is_active(tomorrow, settings) else None]
        return min(filter(None, times), default=None)

    def next_step(self, settings: AftershockSettings) -> datetime | None:
        """The next of `reissue_hours`. The intervals widen, and start anew with each strong shock."""
        steps = (self._latest_strong + timedelta(hours=hours) for hours in settings.reissue_hours)
        step = next((each for each in steps if each > self.as_of), None)
        return step if step and self.is_active(step - timedelta.resolution, settings) else None

    @property
    def _latest_strong(self) -> datetime:
        return self.detail.strong_shocks[-1].time

    def _matters(self, settings: AftershockSettings) -> bool:
        window = min(self.detail.windows, key=lambda each: abs(each.days - settings.min_days))
        return window.bins[0].probability >= settings.min_probability


def due_since(sequence: Sequence, standing: Standing | None, now: datetime, settings: ModelSettings) -> datetime | None:
    """Since when a new forecast has been due for an open sequence, or None if none is.

    One is due for a new main shock, a new strong shock and a scheduled step. One for a strong shock that
    was much revised or deleted is due now, since a catalogue does not say when it could have been known.
    """
    if standing is None:
        return sequence.main_shock.time
    used = {each.event_id: each for each in standing.detail.strong_shocks}
    due = []
    for shock in sequence.strong_shocks:
        earlier = used.pop(shock.event_id, None)
        if earlier is None:
            due.append(shock.time)
        elif is_much_revised(earlier, shock, settings.updates):
            due.append(now)
    if used:
        due.append(now)
    step = standing.next_due(settings.aftershocks)
    if step and step <= now:
        due.append(step)
    return min(due, default=None)
