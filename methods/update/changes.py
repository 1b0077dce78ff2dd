"""Decides whether the earthquakes have changed enough for a new update."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from ...domain.dekads import DAY, from_day
from ...domain.details.aftershock import Shock
from ...domain.details.update import Trigger
from ...domain.events import MAGNITUDE_TOLERANCE, Catalog
from ...domain.geometry import km_between
from ...domain.grid import Grid
from ...domain.settings import ModelSettings
from ...domain.settings.updates import UpdateSettings
from ...domain.situation import UpdateReason
from ..rate.fit import generic_model
from ..rate.lattice import Lattice
from ..rate.triggers import Triggers


@dataclass(frozen=True)
class Change:
    """The earthquake that prompts an update, and why."""

    event_id: str
    reason: UpdateReason
    ms: float
    due_at: datetime | None  # when the update could first have been issued, if that is known


def is_much_revised(before: Trigger | Shock, after: Trigger | Shock, settings: UpdateSettings) -> bool:
    """Whether two versions of an earthquake differ enough to forecast again."""
    is_resized = abs(after.ms - before.ms) >= settings.revised_ms - MAGNITUDE_TOLERANCE
    return is_resized or km_between(before, after) >= settings.revised_km


def is_unmapped(trigger: Trigger, settings: UpdateSettings) -> bool:
    """Whether the dekad's map lacks an earthquake, or holds it with a much different size."""
    return trigger.mapped_ms is None or abs(trigger.ms - trigger.mapped_ms) >= settings.revised_ms - MAGNITUDE_TOLERANCE


def leading_change(
    used: Sequence[Trigger],
    present: Sequence[Trigger],
    listed_ids: Container[str],
    now: datetime,
    settings: UpdateSettings,
) -> Change | None:
    """The largest earthquake that is new, much revised or gone since the standing update `used` its triggers.

    One that is no trigger any more, but is among the catalogue's `listed_ids`, was revised and not withdrawn.
    """
    forgotten_before = now - settings.memory_days * DAY
    before = {each.event_id: each for each in used}
    changes = []
    for trigger in present:
        earlier = before.pop(trigger.event_id, None)
        if trigger.time < forgotten_before:
            continue
        if earlier is None and is_unmapped(trigger, settings):
            changes.append(_first_use(trigger))
        elif earlier and is_much_revised(earlier, trigger, settings):
            changes.append(Change(trigger.event_id, "revised", max(earlier.ms, trigger.ms), due_at=None))
    for gone in before.values():
        reason = "revised" if gone.event_id in listed_ids else "withdrawn"
        changes.append(Change(gone.event_id, reason, gone.ms, due_at=None))
    return max(reversed(changes), key=lambda change: change.ms, default=None)


def _first_use(trigger: Trigger) -> Change:
    if trigger.mapped_ms is None:
        return Change(trigger.event_id, "new", trigger.ms, due_at=trigger.time)
    return Change(trigger.event_id, "revised", trigger.ms, due_at=None)


def watched_earthquakes(
    catalog: Catalog,
    settings: ModelSettings,
    grid: Grid,
    start: datetime,
    as_of: datetime,
    ms_then: Mapping[str, float],
) -> list[Trigger]:
    """The earthquakes before `as_of` whose report or revision prompts an update of the map from `start`.

    `ms_then` has the earlier earthquakes as they were known when the map was made.
    """
    updates = settings.updates
    lately = catalog.between(start - updates.memory_days * DAY, as_of).at_least(updates.min_ms)
    events = Triggers.of(lately, settings).events
    shares_inside = Lattice(grid).shares_inside(generic_model(settings, 1, []), events)
    found = []
    for row in np.flatnonzero(shares_inside >= updates.min_share_inside).tolist():
        ms, mapped_ms = float(events.ms[row]), ms_then.get(events.event_id[row])
        place = float(events.latitude[row]), float(events.longitude[row])
        found.append(Trigger(events.event_id[row], from_day(float(events.day[row])), *place, ms, mapped_ms))
    return found
