"""Joins two earthquakes that are one, and parts two reports that are not, on the operator's word."""

from datetime import datetime

import pandas as pd

from ...catalog.holding import is_impossible, is_named
from ...catalog.linking import link_again, unused_event_ids
from ...domain.errors import QuakecastError
from ...domain.settings import Settings
from ...store import events, join_part
from ...store.connection import Store
from .rebuild_events import rebuild


def join(store: Store, settings: Settings, first: str, second: str, now: datetime) -> tuple[int, str]:
    """Moves every report of the second earthquake to the first. Returns the batch, and what was done."""
    reports = events.live_reports(store)
    kept_id = _event_named(reports, first)
    moved_id = _event_named(reports, second)
    if kept_id == moved_id:
        raise QuakecastError(f"{first} and {second} are one earthquake already, {kept_id}.")
    both = reports[reports["event_id"].isin([kept_id, moved_id])]
    label = f"joined {moved_id} to {kept_id}"
    return _pin(store, settings, "join", label, both, both.assign(event_id=kept_id), now), label


def part(store: Store, settings: Settings, first: str, second: str, now: datetime) -> tuple[int, str]:
    """Makes the second report an earthquake of its own. Two that are apart already are recorded as different.

    Returns the batch, and what was done.
    """
    reports = events.live_reports(store)
    first_id = _event_named(reports, first)
    second_id = _event_named(reports, second)
    both = reports[reports["event_id"].isin([first_id, second_id])]
    if first_id != second_id:
        label = f"kept {first_id} and {second_id} apart"
        return _pin(store, settings, "part", label, both, both, now), label

    stays, leaves = is_named(both, [first]), is_named(both, [second])
    if leaves.sum() != 1 or (stays & leaves).any() or leaves.all():
        names = ", ".join(both["source"] + ":" + both["source_id"])
        raise QuakecastError(f"Name two different reports of {first_id}. It has: {names}.")
    if len(both) == 2 and (both["report_id"][leaves] == first_id).all():
        leaves = ~leaves  # an earthquake keeps the id of the report that it was first known by
    leaving = both[leaves].iloc[0]
    new_id = unused_event_ids(leaving["source"], pd.Index([leaving["report_id"]]), reports["event_id"]).iloc[0]
    label = f"parted {new_id} from {first_id}"
    pinned = both.assign(event_id=both["event_id"].mask(leaves, new_id))
    return _pin(store, settings, "part", label, both, pinned, now), label


def match_after_withdrawal(store: Store, settings: Settings, withdrawn_id: int, withdrawal_id: int) -> None:
    """Joins the reports that only a withdrawn import kept apart. Call it inside the withdrawal's transaction.

    If that import had doubled an earthquake, another source's report may have matched its half of the double.
    """
    reports = events.live_reports(store)
    event_ids = reports["event_id"][reports["event_id"].isin(events.events_of_batch(store, withdrawn_id))]
    if len(event_ids):
        reports = reports.assign(is_impossible=is_impossible(reports, settings))
        join_part.add(store, withdrawal_id, link_again(reports, event_ids, settings.matching))


def _event_named(reports: pd.DataFrame, name: str) -> str:
    """The event that has this id, or that has a report of this id or SOURCE:ID."""
    if (reports["event_id"] == name).any():
        return name
    named = reports[is_named(reports, [name])]
    if named.empty:
        raise QuakecastError(
            f"No earthquake or report has the id {name!r}. "
            "The views `possible_duplicates` and `reports` give them as event_id and source_id."
        )
    if named["event_id"].nunique() > 1:
        choices = " or ".join(named["source"] + ":" + named["report_id"])
        raise QuakecastError(f"Reports of different earthquakes have the id {name!r}. Write {choices}.")
    return named["event_id"].iloc[0]


def _pin(
    store: Store, settings: Settings, kind: str, label: str, before: pd.DataFrame, after: pd.DataFrame, now: datetime
) -> int:
    with store.transaction():
        batch_id = events.add_batch(store, kind, label, now)
        join_part.add(store, batch_id, after)
        rebuild(store, settings, batch_id, {*before["event_id"], *after["event_id"]})
    return batch_id
