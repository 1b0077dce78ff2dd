"""Works events out anew from their reports: their versions, their holds and their flags."""

import ctypes
import gc
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from math import ceil

import numpy as np
import pandas as pd

from ...catalog import flags, holding, preference
from ...catalog.holding import CompleteSpan
from ...domain.events import days_of
from ...domain.settings import Settings
from ...store import events, holds
from ...store.connection import Store
from . import completeness

# With more events than this, it is quicker to read the whole catalogue than to pick them out.
MANY_EVENTS = 5_000
# About this many reports are held in memory at a time. The bundled catalogue and a national one fit in one part.
REPORTS_IN_A_PART = 120_000


@dataclass(frozen=True)
class Rebuild:
    """What working some events out anew has found. Nothing is written until it is stored."""

    event_ids: Collection[str] | None  # None stands for all
    versions: pd.DataFrame  # the new versions of those events that changed
    holds: pd.DataFrame
    changed_times: pd.Series  # the old and new origin times of the events that changed
    span_ends: dict[str, datetime]


def rebuild(store: Store, settings: Settings, batch_id: int, event_ids: Collection[str] | None = None) -> None:
    """Brings these events, or all, into line with their reports. Call it inside a transaction."""
    part_count = ceil(events.report_count(store) / REPORTS_IN_A_PART)
    if part_count <= 1 or (event_ids is not None and len(event_ids) <= MANY_EVENTS):
        store_rebuild(store, settings, batch_id, plan_rebuild(store, settings, event_ids))
        return
    spans = completeness.complete_spans(store, settings)
    for part in events.event_id_parts(store, part_count):
        rebuilt = _worked_out(store, settings, part, spans)
        events.add_event_versions(store, batch_id, rebuilt.versions)
        holds.replace(store, rebuilt.holds, part)
    release_memory()
    holds.set_span_ends(store, _ends_of(spans))
    events.set_flags(store, flags.event_flags(events.catalog(store), settings))


def release_memory() -> None:
    """Hands back what large tables have left behind. Both Python and glibc would keep it, some hundreds of MB."""
    gc.collect()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)


def plan_rebuild(store: Store, settings: Settings, event_ids: Collection[str] | None) -> Rebuild:
    """The changes to these events, or to all, and to those that a source's completeness has newly reached."""
    spans = completeness.complete_spans(store, settings)
    if event_ids is not None:
        reached = completeness.events_to_judge_again(store, spans)
        event_ids = None if reached is None else {*event_ids, *reached}
    if event_ids is not None and len(event_ids) > MANY_EVENTS:
        event_ids = None
    if event_ids is not None and not event_ids:
        return Rebuild(event_ids, pd.DataFrame(), pd.DataFrame(), pd.Series(), _ends_of(spans))
    return _worked_out(store, settings, event_ids, spans)


def _ends_of(spans: Sequence[CompleteSpan]) -> dict[str, datetime]:
    return {span.key: span.end for span in spans}


def _worked_out(
    store: Store, settings: Settings, event_ids: Collection[str] | None, spans: Sequence[CompleteSpan]
) -> Rebuild:
    if event_ids is None:
        reports = events.live_reports(store)
    else:
        reports = events.reports_of_events(store, event_ids)
        reports = reports[~reports["deleted"]]
    impossible = reports[holding.is_impossible(reports, settings)]
    earlier_versions = events.report_history(store, impossible["report_id"].tolist()) if len(impossible) else impossible
    choice = preference.choose(reports, earlier_versions, spans, settings)

    latest = events.latest_versions(store, event_ids)
    versions = preference.changed_events(choice.earthquakes, latest)
    old_times = latest["time"][latest["event_id"].isin(versions["event_id"])]
    return Rebuild(
        event_ids=event_ids,
        versions=versions,
        holds=choice.holds,
        changed_times=pd.concat([old_times, versions["time"]]),
        span_ends=_ends_of(spans),
    )


def store_rebuild(store: Store, settings: Settings, batch_id: int, rebuilt: Rebuild) -> None:
    """Writes what was rebuilt, with its versions under the given batch."""
    if rebuilt.span_ends != holds.span_ends(store):
        holds.set_span_ends(store, rebuilt.span_ends)
    if rebuilt.event_ids is not None and not rebuilt.event_ids:
        return
    events.add_event_versions(store, batch_id, rebuilt.versions)
    holds.replace(store, rebuilt.holds, rebuilt.event_ids)
    if rebuilt.event_ids is None:
        events.set_flags(store, flags.event_flags(events.catalog(store), settings))
    elif len(rebuilt.versions):
        _refresh_flags_after(store, settings, rebuilt.changed_times)


def days_around(times: pd.Series, before: int, after: int) -> list[int]:
    """The days, counted from 1970, from `before` days before any of the times to `after` days after it."""
    days = np.unique(np.floor(days_of(times.dropna())).astype(int))
    return np.unique(days[:, None] + np.arange(-before, after + 1)).tolist()


def _refresh_flags_after(store: Store, settings: Settings, times: pd.Series) -> None:
    """A change to an earthquake can change whether those that closely follow it are first shocks."""
    window_days = int(np.ceil(settings.scoring.first_shock_days))
    nearby = events.catalog_on_days(store, days_around(times, before=window_days, after=window_days))
    follows_a_change = np.isin(np.floor(nearby.day), days_around(times, before=0, after=window_days))
    events.set_flags(store, flags.event_flags(nearby, settings)[follows_a_change])
