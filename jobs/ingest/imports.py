"""Adds catalogue files, and withdraws them again."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise

import pandas as pd

from ...catalog.formats import Skipped
from ...domain.dekads import DAY
from ...domain.errors import QuakecastError
from ...domain.settings import Settings
from ...store import events, holds, join_part
from ...store.connection import Store
from ...store.holds import HeldReport
from ...store.join_part import PossibleDuplicate
from . import held_reports, import_checks
from .catalog_file import CatalogFile, in_its_true_zone, store_reports
from .coverage import Coverage
from .join_part import match_after_withdrawal
from .rebuild_events import rebuild

_WITHDRAWABLE_KINDS = ("import", "join", "part")
_REMOVALS_NAMED = 5


@dataclass(frozen=True)
class Imported:
    """What the import of one file did."""

    file: CatalogFile
    source: str
    counts: dict[str, int]
    skipped: list[Skipped]
    warnings: dict[str, str]  # by subject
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
    with store.limited_memory():
        file = in_its_true_zone(store, settings, file, source, now)
        merged = store_reports(store, settings, file, source, now)
        skipped = sorted(file.reading.skipped + merged.skipped, key=lambda skip: skip.line)
        warnings = file.reading.warnings | import_checks.lost_rows(file.name, file.reading, skipped, settings)
        batch_id = merged.batch_id
        if batch_id is None:
            return Imported(file=file, source=source, counts=merged.counts, skipped=skipped, warnings=warnings)

        held_before = set(holds.held_reports(store))
        rebuild(store, settings, batch_id, merged.event_ids)
        if merged.counts["added"]:
            join_part.add_listings(store, batch_id, source, merged.large_rows.index[~merged.large_rows["is_stored"]])
        # A mark in a place name cannot be a misread column, so its removals need no confirming.
        denials = merged.denials[~merged.denials["line"].isin(file.reading.lines_typed_by_place)]
        removed = _removed_earthquakes(store, batch_id, denials, batch_id - 1 if state_before is None else state_before)
        if removed and not allow_removals:
            raise QuakecastError(_refusal_to_remove(file, removed))
        warnings |= import_checks.lowered_targets(store, settings, file.name, batch_id)
        warnings |= import_checks.steady_differences(store, settings, source, batch_id)
        return Imported(
            file=file,
            source=source,
            counts=merged.counts,
            skipped=skipped,
            warnings=warnings,
            batch_id=batch_id,
            removed=removed,
            held=[report for report in holds.held_reports(store) if report not in held_before],
            possible_duplicates=_possible_duplicates(store, source, merged.large_rows),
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


def _removed_earthquakes(store: Store, batch_id: int, denials: pd.DataFrame, state_before: int) -> list[str]:
    """The known earthquakes that the batch has deleted or has given another type, the largest first."""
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


def _possible_duplicates(store: Store, source: str, rows: pd.DataFrame) -> list[tuple[int, PossibleDuplicate]]:
    added = rows[rows["is_added"]]
    if added.empty:
        return []
    line_of = dict(zip(added["source_id"].tolist(), added["line"].tolist(), strict=True))
    return [
        (line_of[pair.source_id], pair)
        for pair in join_part.possible_duplicates(store, source)
        if pair.source_id in line_of
    ]
