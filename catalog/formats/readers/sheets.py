"""A workbook's sheets as one catalogue. China's national portal starts a new sheet every 10,000 rows."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby, islice
from typing import NamedTuple

import numpy as np

from ....domain.errors import QuakecastError
from ..containers import limits
from ..raw_rows import RawRows, quoted
from ..reading import ReadOptions
from ..refusals import NoCatalogueError, nearest_miss
from ..tables.headerless import infer_header
from ..tables.headers import Header, Row, find_header, fits_row
from ..tables.rows import raw_table
from ..values.date_spelling import split_times

_TITLE_ROWS = 5  # on a sheet that goes on from another, with no header of its own
_ROWS_TRIED = 200


class SheetRow(NamedTuple):
    """One row of a workbook."""

    sheet: tuple[int, str]  # its number from 1, and its name
    number: int  # in its sheet, from 1
    cells: list[str]


class _Lines:
    """Numbers the rows of a workbook's catalogue sheets as if they stood one below another."""

    def __init__(self) -> None:
        self.last = 0

    def of(self, rows: Iterable[Row]) -> Iterator[Row]:
        offset = self.last
        for number_in_sheet, cells in rows:
            self.last = offset + number_in_sheet
            yield self.last, cells


def raw_sheets(rows: Iterable[SheetRow], options: ReadOptions) -> RawRows:
    """The rows of the first sheet with a catalogue and of those that match it, or of the sheets that the user names."""
    parts: dict[str, RawRows] = {}
    offsets: dict[str, int] = {}
    refusals: dict[str, QuakecastError] = {}
    unnamed: list[str] = []
    unfound = set(options.sheets)
    lines = _Lines()
    header = None
    for (sheet_number, name), sheet_rows in groupby(rows, key=lambda row: row.sheet):
        sheet = f"sheet {sheet_number} ({quoted(name)})" if name else f"sheet {sheet_number}"
        unfound -= {name, str(sheet_number)}
        if options.sheets and {name, str(sheet_number)}.isdisjoint(options.sheets):
            unnamed.append(sheet)
            continue
        body: Iterator[Row] = ((row.number, row.cells) for row in sheet_rows)
        head = list(islice(body, limits.MAX_TITLE_LINES + 1))
        offset = lines.last
        try:
            own_header = _sheet_header(head, header, options)
            moved_header = replace(own_header, first_line=offset + own_header.first_line)
            raw = raw_table(moved_header, lines.of(chain(head, body)), options)
            if parts:
                _require_match(raw, next(iter(parts.values())), options)
        except QuakecastError as refusal:
            if options.sheets or not (parts or isinstance(refusal, NoCatalogueError)):
                raise QuakecastError(f"in {sheet}, {refusal}") from None
            refusals[sheet], lines.last = refusal, offset
            continue
        header, parts[sheet], offsets[sheet] = own_header, raw, offset
        limits.check_rows(sum(len(raw.lines) for raw in parts.values()))
    if unfound:
        others = ", ".join([*parts, *unnamed])
        raise QuakecastError(f"it has no sheet {quoted(min(unfound))} with rows in it, only {others}. Correct --sheet.")
    if not parts:
        misses = [refusal for refusal in refusals.values() if isinstance(refusal, NoCatalogueError)]
        raise nearest_miss([*misses, NoCatalogueError("the workbook is empty. Export the catalogue again.")])
    joined = _joined(list(parts.values()))
    _account_for_sheets(joined, offsets, refusals, unnamed)
    return joined


def _account_for_sheets(
    raw: RawRows, offsets: dict[str, int], refusals: dict[str, QuakecastError], unnamed: list[str]
) -> None:
    """Names each sheet that was read or left. One that was left and may hold earthquakes is a warning."""
    if len(offsets) > 1:
        starts = ", ".join(f"{sheet} at line {offset + 1}" for sheet, offset in offsets.items())
        raw.notes.append(f"{len(offsets)} sheets read, and their lines numbered as one: {starts}")
    elif refusals or unnamed:
        raw.notes.append(f"only {next(iter(offsets))} is read")
    raw.notes += [f"{sheet} is not read: --sheet does not name it" for sheet in unnamed]
    for sheet, refusal in refusals.items():
        if isinstance(refusal, NoCatalogueError) and not refusal.is_near_miss:
            raw.notes.append(f"{sheet} is not read: it has no catalogue's header")
        else:
            raw.warnings[sheet] = f"{sheet} is not read: {refusal} Import it by itself with --sheet"


def _sheet_header(head: Sequence[Row], previous: Header | None, options: ReadOptions) -> Header:
    """The sheet's own header, or the previous one if its first rows fit that."""
    try:
        return find_header(head, options)
    except NoCatalogueError as refusal:
        if refusal.is_near_miss:  # its columns may be in another order
            raise
        for line, cells in head[:_TITLE_ROWS]:
            if previous and fits_row(previous, cells):
                return replace(previous, first_line=line)
        if inferred := infer_header(head, options):
            return inferred
        raise


def _require_match(raw: RawRows, first: RawRows, options: ReadOptions) -> None:
    """Sheets that are read together must agree on what their rows leave unsaid."""
    has_usual_zone = options.utc_offset_hours is not None or first.layout.utc_offset_hours is not None
    lacks_zone = not has_usual_zone and _has_unzoned_times(raw) and not _has_unzoned_times(first)
    if raw.layout != first.layout or (raw.depth_unit == "m") != (first.depth_unit == "m") or lacks_zone:
        raise QuakecastError("its catalogue differs from the first one's in layout, time zone or unit of depth.")


def _has_unzoned_times(raw: RawRows) -> bool:
    parts = split_times(raw.text("time")[:_ROWS_TRIED])
    return bool((parts.readable & ~parts.zoned).any())


def _joined(parts: list[RawRows]) -> RawRows:
    """The raw rows of several sheets together."""
    names = dict.fromkeys(name for part in parts for name in part.cells)
    joined = replace(
        parts[0],
        has_sheets=True,
        lines=np.concatenate([part.lines for part in parts]),
        cells={name: np.concatenate([part.text(name) for part in parts]) for name in names},
        notes=list(dict.fromkeys(note for part in parts for note in part.notes)),
        damaged={},
        unusable={},
    )
    rows_before = 0
    for part in parts:
        joined.damaged |= {rows_before + row: reason for row, reason in part.damaged.items()}
        joined.unusable |= {rows_before + row: reason for row, reason in part.unusable.items()}
        rows_before += len(part.lines)
    return joined
