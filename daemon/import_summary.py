"""What `import` prints."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime

from ..catalog.formats import Skipped
from ..domain.reports import is_other_than_earthquake
from ..domain.settings import Settings
from ..jobs.admin.changes import ImportRequest
from ..jobs.ingest.held_reports import describe_hold
from ..jobs.ingest.imports import Imported
from ..store.join_part import PossibleDuplicate
from .tables import printable

_SKIPS_OF_A_KIND = 5
_LINES_OF_A_LIST = 10


def import_summary(
    files: Sequence[Imported],
    covered_to: datetime | None,
    request: ImportRequest,
    settings: Settings,
    all_skipped: bool,
) -> Iterator[str]:
    """The lines that account for every row of the files, and say what the operator should check."""
    for imported in files:
        lines = [
            *_account(imported),
            *_skipped_rows(imported.skipped, all_skipped),
            *_removals(imported, needs_flag=request.dry_run and not request.allow_removals),
            *_holds(imported, settings),
            *_possible_duplicates(imported),
            *(f"  WARNING: {text}" for text in imported.warnings.values()),
        ]
        yield from map(printable, lines)
        if imported.batch_id and not request.dry_run:
            yield f"  To take it back: quakecast withdraw {imported.batch_id}"
    if covered_to:
        yield f"The catalogue counts as complete up to {covered_to:%Y-%m-%d %H:%M} UTC."
    if request.dry_run:
        yield "This was a dry run: nothing was changed."


def _account(imported: Imported) -> Iterator[str]:
    reading = imported.file.reading
    counts = imported.counts | {"skipped": len(imported.skipped)}
    in_words = ", ".join(f"{number:,} {what}" for what, number in counts.items())
    yield f"{imported.file.name}: {reading.format}, as source {imported.source}"
    yield f"  {reading.rows:,} rows read: {in_words}"
    for note in reading.notes:
        yield f"  Note: {note}"
    if others := int(is_other_than_earthquake(reading.reports).sum()):
        yield f"  Note: {others:,} rows are not earthquakes; they are kept, but stay out of `events`"


def _skipped_rows(skipped: Sequence[Skipped], all_skipped: bool) -> Iterator[str]:
    lines_by_kind: dict[str, list[str]] = {}
    for skip in skipped:
        reason_without_values = re.sub(r"'.*'|[-\d.]+", "", skip.reason)
        lines_by_kind.setdefault(reason_without_values, []).append(f"  line {skip.line}: {skip.reason}")
    for lines in lines_by_kind.values():
        limit = len(lines) if all_skipped else _SKIPS_OF_A_KIND
        yield from _shortened(lines, limit, "like these (--all-skipped lists them)")


def _removals(imported: Imported, needs_flag: bool) -> Iterator[str]:
    lines = [f"  Removed from `events`: {earthquake}" for earthquake in imported.removed]
    yield from _shortened(lines, _LINES_OF_A_LIST, "known earthquakes")
    if lines and needs_flag:
        yield "  Since it removes known earthquakes, the real import needs --allow-removals"


def _holds(imported: Imported, settings: Settings) -> Iterator[str]:
    lines = [f"  Held: {describe_hold(report, settings)}" for report in imported.held if report.needs_review]
    yield from _shortened(lines, _LINES_OF_A_LIST, "large ones")
    if imported.held:
        count = "1 report" if len(imported.held) == 1 else f"{len(imported.held):,} reports"
        yield f'  This import holds {count} out of `events`. To list all: quakecast query "FROM held_reports"'


def _possible_duplicates(imported: Imported) -> Iterator[str]:
    pairs = imported.possible_duplicates
    lines = [
        f"  Check line {line}: it was added, but may be {pair.known_event_id}, which is {_offset(pair)}"
        for line, pair in pairs
    ]
    yield from _shortened(lines, _LINES_OF_A_LIST, 'in: quakecast query "FROM possible_duplicates"')
    if pairs:
        line, first = pairs[0]
        yield f"  If line {line} is that earthquake: quakecast join {first.known_event_id} {first.event_id}"


def _offset(pair: PossibleDuplicate) -> str:
    """Where the known earthquake lies from the added one."""
    seconds = abs(pair.seconds_later)
    apart = f"{seconds:.0f} s" if seconds < 600 else f"{seconds / 3600:.1f} hours"
    direction = "earlier" if pair.seconds_later > 0 else "later"
    return f"{apart} {direction} and {pair.km_apart:.0f} km away"


def _shortened(lines: list[str], limit: int, what: str) -> Iterator[str]:
    yield from lines[:limit]
    if len(lines) > limit:
        yield f"    and {len(lines) - limit:,} more {what}"
