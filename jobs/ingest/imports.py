"""Adds catalogue files, and withdraws them again."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import pandas as pd

from ...catalog.formats import Reading, ReadOptions, Skipped, read_file
from ...catalog.incoming import IncomingReports, has_changing_ids
from ...catalog.merge import Plan
from ...catalog.time_zones import wrong_zone_hours
from ...domain.dekads import DAY
from ...domain.errors import QuakecastError
from ...domain.reports import is_other_than_earthquake
from ...domain.settings import Settings
from ...store import events, holds, join_part
from ...store.connection import Store
from ...store.holds import HeldReport
from ...store.join_part import PossibleDuplicate
from . import held_reports, merging
from .coverage import Coverage
from .join_part import match_after_withdrawal
from .rebuild_events import rebuild

_WITHDRAWABLE_KINDS = ("import", "join", "part")
_REMOVALS_NAMED = 5


@dataclass(frozen=True)
class CatalogFile:
    """A file that has been read, with a digest by which it is known again."""

    name: str
    digest: str
    reading: Reading

    @classmethod
    def read(cls, path: Path, options: ReadOptions) -> "CatalogFile":
        """Reads a file. The digest covers the options too, since they change what is read."""
        reading = read_file(path, options)
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256")
        digest.update(options.fingerprint().encode())
        return cls(name=path.name.encode(errors="replace").decode(), digest=digest.hexdigest(), reading=reading)


@dataclass(frozen=True)
class Imported:
    """What the import of one file did."""

    file: CatalogFile
    source: str
    counts: dict[str, int]
    skipped: list[Skipped]
    batch_id: int | None = None  # None when it changed nothing
    removed: list[str] = field(default_factory=list)  # the known earthquakes that it took out, in words
    held: list[HeldReport] = field(default_factory=list)  # the reports, of any source, that it caused to be held
    possible_duplicates: list[tuple[int, PossibleDuplicate]] = field(default_factory=list)  # each with its line


def add_file(
    store: Store,
    settings: Settings,
    file: CatalogFile,
    source: str | None,
    now: datetime,
    allow_removals: bool = False,
    state_before: int | None = None,
) -> Imported:
    """Merges a file into the catalogue. Call it inside a transaction, which a refusal must roll back.

    When several files come together, `state_before` is the state before the first. An earthquake that only one of
    them has added was not known, so another may remove it unasked.
    """
    if source is None and file.reading.source == "usgs":
        source = events.bundled_source(store) or settings.comcat_name
    source = source or file.reading.source
    rows = file.reading.reports
    incoming = IncomingReports(
        source, rows, first_batch=_first_import(store, file, source), ids_change=has_changing_ids(rows)
    )
    plan = merging.plan_merge(store, settings, incoming, now)
    _refuse_wrong_zone(file, plan)
    skipped = sorted(file.reading.skipped + plan.skipped, key=lambda skip: skip.line)
    if plan.versions.empty:
        return Imported(file=file, source=source, counts=plan.counts, skipped=skipped)

    held_before = set(holds.held_reports(store))
    batch_id = events.add_batch(store, "import", file.name, now, source, file.digest)
    merging.apply_plan(store, settings, batch_id, source, plan)
    if plan.rows["is_added"].any():
        join_part.add_listings(store, batch_id, source, plan.rows[~plan.rows.index.isin(plan.versions.index)])
    removed = _removed_earthquakes(store, batch_id, plan, batch_id - 1 if state_before is None else state_before)
    if removed and not allow_removals:
        raise QuakecastError(_refusal_to_remove(file, removed))
    return Imported(
        file=file,
        source=source,
        counts=plan.counts,
        skipped=skipped,
        batch_id=batch_id,
        removed=removed,
        held=[report for report in holds.held_reports(store) if report not in held_before],
        possible_duplicates=_possible_duplicates(store, source, plan),
    )


def declare_complete(
    store: Store, settings: Settings, imported: Sequence[Imported], until: datetime | None, now: datetime
) -> datetime | None:
    """Extends coverage on the operator's word: to `until`, or else to the files' last earthquake."""
    names = ", ".join(each.file.name for each in imported)
    reports = pd.concat([each.file.reading.reports for each in imported])
    past_times = reports["time"][reports["time"].between(datetime.min, now)]
    times: list[datetime] = sorted(past_times.dt.to_pydatetime())
    if not times:
        raise QuakecastError(f"{names}: with no earthquake in it, it cannot show that any time is complete.")
    until = until or times[-1]
    if until > now:
        raise QuakecastError(f"{names}: it cannot be complete until {until:%Y-%m-%d %H:%M}, which is in the future.")

    coverage = Coverage(store, settings)
    since = coverage.complete_to or times[-1]
    for before, after in pairwise([since, *(time for time in times if since < time < until), until]):
        if after - before > settings.catalog.max_gap_days * DAY:
            raise QuakecastError(
                f"{names}: it has no earthquake from {before:%Y-%m-%d} to {after:%Y-%m-%d}, so it is not taken as "
                "complete. Import that time first, or raise catalog.max_gap_days if it was truly quiet."
            )
    latest = imported[-1]
    scope = coverage.scope_of(latest.source, reports, until)
    if coverage.is_extended_by(scope, until):
        batch_id = latest.batch_id
        if batch_id is None:
            batch_id = events.add_batch(store, "import", latest.file.name, now, latest.source, latest.file.digest)
        events.extend_coverage(store, latest.source, until, now, selection=scope, batch_id=batch_id)
        held_reports.review(store, settings, now)
    return Coverage(store, settings).complete_to


def withdraw(store: Store, settings: Settings, batch_id: int, now: datetime) -> str:
    """Makes the catalogue what it would be without an import, a join or a part, and returns that batch's label.

    The earlier states of the catalogue stay as they were.
    """
    batch = next((batch for batch in events.batches(store) if batch["batch_id"] == batch_id), None)
    if batch is None or batch["kind"] not in _WITHDRAWABLE_KINDS:
        raise QuakecastError(
            f'Batch {batch_id} is not an import, a join or a part. List them with: quakecast query "FROM batches"'
        )
    if batch["withdrawn_at"]:
        raise QuakecastError(f"Batch {batch_id} ({batch['label']}) is already withdrawn.")
    if later_id := join_part.overriding_batch(store, batch_id):
        raise QuakecastError(f"Batch {later_id} has since joined or parted the same reports. Withdraw that one first.")
    with store.transaction():
        events.withdraw(store, batch_id, now)
        label = f"withdrew batch {batch_id}, {batch['label']}"
        withdrawal_id = events.add_batch(store, "withdrawal", label, now, batch["source"])
        match_after_withdrawal(store, settings, batch_id, withdrawal_id)
        rebuild(store, settings, withdrawal_id)
    return batch["label"]


def _first_import(store: Store, file: CatalogFile, source: str) -> int | None:
    """The first standing batch in which this file came before."""
    for batch in events.batches(store):
        if batch["source"] == source and batch["digest"] == file.digest and batch["withdrawn_at"] is None:
            return batch["batch_id"]
    return None


def _refuse_wrong_zone(file: CatalogFile, plan: Plan) -> None:
    if hours := wrong_zone_hours(plan.rows, plan.unclaimed):
        direction = "later" if hours > 0 else "earlier"
        raise QuakecastError(
            f"{file.name}: its earthquakes are known already, but its times are {abs(hours):g} hours {direction}. "
            "This file or an earlier one has the wrong time zone; see --utc-offset."
        )


def _removed_earthquakes(store: Store, batch_id: int, plan: Plan, state_before: int) -> list[str]:
    """The known earthquakes that the batch has deleted or has given another type, the largest first."""
    denials = plan.versions[plan.versions["deleted"] | is_other_than_earthquake(plan.versions)]
    if denials.empty:
        return []
    is_known = denials["event_id"].isin(events.catalog(store, state_before).event_id)
    latest = events.latest_versions(store, denials["event_id"][is_known].tolist())
    removed = latest[latest["deleted"] & (latest["batch_id"] == batch_id)].sort_values("magnitude", ascending=False)
    verdicts = denials["event_type"].mask(denials["deleted"], "deleted")
    verdict_of = dict(zip(denials["event_id"], verdicts, strict=True))
    return [
        f"{event_id} (M{magnitude:g} of {day}) as {verdict_of[event_id]!r}"
        for event_id, magnitude, day in zip(
            removed["event_id"], removed["magnitude"], removed["time"].to_numpy("datetime64[D]"), strict=True
        )
    ]


def _refusal_to_remove(file: CatalogFile, removed: list[str]) -> str:
    named = ", ".join(removed[:_REMOVALS_NAMED])
    if len(removed) > _REMOVALS_NAMED:
        named += f" and {len(removed) - _REMOVALS_NAMED:,} more"
    count = "1 known earthquake" if len(removed) == 1 else f"{len(removed):,} known earthquakes"
    return (
        f"{file.name}: it would remove {count} from `events`, since it marks {named}. Check that its column of "
        "event types is read correctly. To confirm the removal, import it with --allow-removals."
    )


def _possible_duplicates(store: Store, source: str, plan: Plan) -> list[tuple[int, PossibleDuplicate]]:
    added = plan.rows[plan.rows["is_added"]]
    if added.empty or plan.unclaimed.empty:
        return []
    line_of = dict(zip(added["source_id"].tolist(), added["line"].tolist(), strict=True))
    return [
        (line_of[pair.source_id], pair)
        for pair in join_part.possible_duplicates(store, source)
        if pair.source_id in line_of
    ]
