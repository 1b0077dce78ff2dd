"""One catalogue file on its way into the store: read, checked for its time zone, and stored as reports."""

import hashlib
from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import pandas as pd

from ...catalog import time_zones
from ...catalog.formats import Reading, ReadOptions, Skipped, read_file
from ...catalog.incoming import IncomingReports, has_changing_ids
from ...domain.errors import QuakecastError
from ...domain.reports import is_other_than_earthquake
from ...domain.settings import Settings
from ...store import events
from ...store.connection import Store
from ...store.join_part import SMALLEST_LISTED
from .merging import plan_in_parts
from .rebuild_events import MANY_EVENTS, REPORTS_IN_A_PART, release_memory


@dataclass(frozen=True)
class CatalogFile:
    """A file that has been read, with a digest by which it is known again."""

    name: str
    digest: str
    options: ReadOptions
    reading: Reading

    @classmethod
    def read(cls, path: Path, options: ReadOptions) -> "CatalogFile":
        """Reads a file. The digest covers the options too, since they change what is read."""
        reading = read_file(path, options)
        if reading.rows > REPORTS_IN_A_PART:
            release_memory()
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256")
        digest.update(options.fingerprint().encode())
        return cls(path.name.encode(errors="replace").decode(), digest.hexdigest(), options, reading)


@dataclass(frozen=True)
class StoredFile:
    """What storing a file's reports did. Their earthquakes are still to be worked out anew."""

    batch_id: int | None  # None when it changed nothing
    event_ids: set[str] | None  # None when they are too many to list
    counts: dict[str, int]
    skipped: list[Skipped]
    large_rows: pd.DataFrame  # by report_id: source_id, line, is_added, and is_stored if it gave a new version
    denials: pd.DataFrame  # the new versions that delete a report, or call it no earthquake


def in_its_true_zone(store: Store, settings: Settings, file: CatalogFile, source: str, now: datetime) -> CatalogFile:
    """The file, if its times fit the known earthquakes. Otherwise it is refused.

    Some catalogues mark local time as UTC. Where the known earthquakes confirm the user's offset, it wins.
    """
    reading = file.reading
    largest = reading.reports["magnitude"].nlargest(time_zones.ROWS_TRIED).index.sort_values()
    incoming = _incoming(store, file, source, reading.reports.loc[largest])
    plans = [(plan.rows, plan.unclaimed) for plan in plan_in_parts(store, settings, incoming, now)]
    rows, unclaimed = (pd.concat(tables) for tables in zip(*plans, strict=True))
    hours = time_zones.wrong_zone_hours(rows, unclaimed)
    if not hours:
        return file
    if not (reading.is_marked_utc and hours == file.options.utc_offset_hours):
        direction = "later" if hours > 0 else "earlier"
        raise QuakecastError(
            f"{file.name}: its earthquakes are known already, but its times are {abs(hours):g} hours {direction}. "
            "This file or an earlier one has the wrong time zone; see --utc-offset."
        )
    offset = pd.Timedelta(hours=hours).as_unit("us")
    corrected = replace(
        reading,
        reports=reading.reports.assign(time=reading.reports["time"] - offset),
        notes=[*reading.notes, f"times read as UTC{hours:+g}, though marked as UTC: the known earthquakes confirm it"],
        warnings={subject: text for subject, text in reading.warnings.items() if subject != "--utc-offset"},
    )
    return replace(file, reading=corrected)


def store_reports(store: Store, settings: Settings, file: CatalogFile, source: str, now: datetime) -> StoredFile:
    """Stores the file's new and changed reports under a batch of their own. Call it inside a transaction."""
    batch_id = None
    event_ids: set[str] | None = set()
    counts = Counter[str]()
    skipped, large_rows, denials = [], [], []
    for plan in plan_in_parts(store, settings, _incoming(store, file, source, file.reading.reports), now):
        versions = plan.versions
        if len(versions):
            if batch_id is None:
                batch_id = events.add_batch(store, "import", file.name, now, source, file.digest)
            else:  # a row may have taken the place of one from the part before
                events.drop_versions(store, batch_id, versions["report_id"].tolist())
            events.add_reports(store, batch_id, source, versions, plan.aliases)
        is_few = event_ids is not None and len(event_ids) + len(plan.event_ids) <= MANY_EVENTS
        event_ids = {*(event_ids or ()), *plan.event_ids} if is_few else None
        counts.update(plan.counts)
        skipped += plan.skipped
        large = plan.rows.loc[plan.rows["magnitude"] >= SMALLEST_LISTED, ["source_id", "line", "is_added"]]
        large_rows.append(large.assign(is_stored=large.index.isin(versions.index)))
        denials.append(versions[versions["deleted"] | is_other_than_earthquake(versions)])
    return StoredFile(batch_id, event_ids, dict(counts), skipped, pd.concat(large_rows), pd.concat(denials))


def _incoming(store: Store, file: CatalogFile, source: str, rows: pd.DataFrame) -> IncomingReports:
    """The rows, with the first standing batch in which their file came before."""
    earlier_batches = (
        batch["batch_id"]
        for batch in events.batches(store)
        if batch["source"] == source and batch["digest"] == file.digest and batch["withdrawn_at"] is None
    )
    return IncomingReports(source, rows, first_batch=next(earlier_batches, None), ids_change=has_changing_ids(rows))
