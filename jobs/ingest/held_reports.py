"""Keeps the holds up to date as coverage moves, and words them for the operators."""

from datetime import datetime

import numpy as np

from ...catalog.holding import Reason, magnitude_limits
from ...domain.settings import Settings
from ...store import events
from ...store.connection import Store
from ...store.holds import HeldReport
from .rebuild_events import plan_rebuild, store_rebuild


def review(store: Store, settings: Settings, now: datetime) -> None:
    """Judges the earthquakes that a source's coverage has newly reached. Call it inside a transaction."""
    rebuilt = plan_rebuild(store, settings, event_ids=())
    if len(rebuilt.versions):
        events.add_batch(store, "review", "reports held or released as coverage moved", now)
    store_rebuild(store, settings, events.state(store), rebuilt)


def describe_hold(report: HeldReport, settings: Settings) -> str:
    """What is held, why, and how to settle it."""
    size = f"{report.magnitude_type or 'M'} {report.magnitude:g}"
    where = f"{report.latitude:.2f}, {report.longitude:.2f}"
    if report.place:
        where = f"{report.place} ({where})"
    return (
        f"{report.source}'s {size} of {report.time} UTC at {where} is held out of `events`: {_why(report, settings)}. "
        f'If it is true, add "{report.source_id}" to the setting catalog.accept; if it is false, to catalog.reject.'
    )


def _why(report: HeldReport, settings: Settings) -> str:
    if report.reason == Reason.IMPOSSIBLE:
        (limit,) = magnitude_limits(np.array([report.latitude]), np.array([report.longitude]), settings)
        return (
            f"no magnitude above {limit:g} is believed there (catalog.max_magnitude). "
            "An earlier version or another source's report stands in for it, if there is one"
        )
    if report.reason == Reason.ONLY_REVISES:
        return f"{report.source} only revises, and no other source reports it"
    if report.reason == Reason.DECLARED_COMPLETE:
        return f"{report.complete_source} is declared complete there, and lacks it"
    source = report.complete_source
    return f"{source} is complete at that size and time, and lacks it. The hold ends by itself if {source} lists it"
