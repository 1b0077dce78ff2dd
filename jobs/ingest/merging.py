"""Changes to the catalogue: each is one batch, after which the events that it touched are worked out anew."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from math import ceil

import numpy as np
import pandas as pd

from ...catalog import bundled, merge, preference
from ...catalog.identity import all_ids
from ...catalog.incoming import IncomingReports, screen
from ...catalog.merge import Plan
from ...catalog.precision import DAY_S
from ...domain.settings import Settings
from ...store import events
from ...store.connection import Store
from .rebuild_events import MANY_EVENTS, REPORTS_IN_A_PART, days_around, rebuild

_GREGORIAN_FROM = datetime(1584, 1, 1)
_MAX_JULIAN_LAG_DAYS = 11
_LEAST_ROWS_IN_A_PART = 200


def plan_merge(store: Store, settings: Settings, incoming: IncomingReports, now: datetime) -> Plan:
    """What these rows would change. A few rows are compared only with the stored reports near them."""
    screened, skipped = screen(incoming, settings.matching, now)
    aliases = events.aliases(store, incoming.source)
    if len(screened.rows) > MANY_EVENTS:
        stored = events.reports(store)
    else:
        stored = _reports_near(store, settings, screened, aliases)
    plan = merge.plan(screened, stored, aliases, settings)
    return replace(plan, skipped=skipped + plan.skipped)


def plan_in_parts(store: Store, settings: Settings, incoming: IncomingReports, now: datetime) -> Iterator[Plan]:
    """What a file's rows would change, for one span of time after another, so that no size of file fills the memory.

    The reports of each plan may be stored, in a batch begun meanwhile, before the next plan is asked for.
    """
    row_count = len(incoming.rows)
    part_count = ceil((row_count + events.report_count(store)) / REPORTS_IN_A_PART)
    part_count = min(part_count, row_count // _LEAST_ROWS_IN_A_PART)
    if part_count <= 1:
        yield plan_merge(store, settings, incoming, now)
        return
    state_before = events.state(store)
    screened, skipped = screen(incoming, settings.matching, now)
    file_ids = all_ids(screened.rows)
    for positions in np.array_split(screened.rows["time"].to_numpy().argsort(kind="stable"), part_count):
        part = replace(screened, rows=screened.rows.iloc[np.sort(positions)])
        aliases = events.aliases(store, incoming.source)
        stored = _reports_near(store, settings, part, aliases)
        own = stored[stored["source"] == incoming.source]
        is_claimed = own["source_id"].isin(file_ids) | (own["batch_id"] > state_before)
        plan = merge.plan(replace(part, claimed_ids=own["report_id"][is_claimed]), stored, aliases, settings)
        yield replace(plan, skipped=skipped + plan.skipped)
        skipped = []


def apply_plan(store: Store, settings: Settings, batch_id: int, source: str, plan: Plan) -> None:
    """Stores a plan under a batch, and works out its events anew. Call it inside a transaction."""
    events.add_reports(store, batch_id, source, plan.versions, plan.aliases)
    rebuild(store, settings, batch_id, plan.event_ids)


def follow_settings(store: Store, settings: Settings, now: datetime) -> None:
    """Works all events out anew if their settings have changed. That adds versions, so earlier states stay."""
    _follow_comcats_name(store, settings)
    rule = preference.rule_digest(settings)
    last_change = events.last_batch(store, "settings")
    if last_change is None or last_change["digest"] != rule:
        with store.transaction():
            batch_id = events.add_batch(store, "settings", "source order and magnitude rule", now, digest=rule)
            rebuild(store, settings, batch_id)


def load_bundled(store: Store, settings: Settings, now: datetime) -> None:
    """Loads the bundled catalogue once. The extract takes the ComCat source's name, so that the feed revises it."""
    if not settings.catalog.bundled or events.bundled_source(store):
        return
    comcat = settings.bundled_source_name
    parts = [
        (comcat, "the bundled ComCat extract", bundled.comcat_reports()),
        ("song", "Song's Table 1, before 1900", bundled.song_reports()),
    ]
    with store.transaction():
        for source, label, rows in parts:
            plan = plan_merge(store, settings, IncomingReports(source, rows), max(now, bundled.COVERED_TO))
            batch_id = events.add_batch(store, "bundled", label, now, source)
            apply_plan(store, settings, batch_id, source, plan)
        events.extend_coverage(store, comcat, bundled.COVERED_TO, now)


def _reports_near(store: Store, settings: Settings, incoming: IncomingReports, aliases: pd.DataFrame) -> pd.DataFrame:
    """All the reports of every event that shares an id with a row, or could match one in time."""
    matching = settings.matching
    tolerances = [*matching.across_sources, *matching.dates_only, *matching.within_source]
    # A day more on each side, since either report may give only its date.
    reach_days = ceil(max((tolerance.seconds for tolerance in tolerances), default=0) / DAY_S) + 1
    reach_days = max(reach_days, 2)  # the widest error of a time zone
    times = incoming.rows["time"]
    if (times < _GREGORIAN_FROM).any():
        reach_days += _MAX_JULIAN_LAG_DAYS

    row_ids = all_ids(incoming.rows).tolist()
    first_ids = aliases["report_id"][aliases["alias"].isin(row_ids)].tolist()
    event_ids_to_come = [f"{incoming.source}:{row_id}" for row_id in row_ids]
    days = days_around(times, before=reach_days, after=reach_days)
    event_ids = events.events_near(store, days, {*row_ids, *first_ids, *event_ids_to_come})
    return events.reports_of_events(store, event_ids)


def _follow_comcats_name(store: Store, settings: Settings) -> None:
    """Under a new name ComCat keeps its reports, or it could no longer revise and delete them."""
    old, new = events.bundled_source(store), settings.comcat_name
    if not old or not new or old in {source.name for source in settings.sources}:
        return
    if all(batch["source"] != new for batch in events.batches(store)):
        with store.transaction():
            events.rename_source(store, old, new)
