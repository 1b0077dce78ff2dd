"""A workbook's sheets as one catalogue. China's national portal starts a new sheet every 10,000 rows."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby, islice
from typing import NamedTuple

import numpy as np

from ....domain.errors import QuakecastError
from ..containers import limits
from ..raw_rows import RawRows
from ..reading import ReadOptions
from ..refusals import NoCatalogueError, nearest_miss
from ..tables.headers import Header, Row, find_header
from ..tables.rows import raw_table
from ..values.numerals import number

_TITLE_ROWS = 5  # on a sheet that goes on from another, with no header of its own


class SheetRow(NamedTuple):
    """One row of a workbook."""

    sheet: object  # anything that differs from one sheet to the next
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
    """The rows of every sheet that has a catalogue's header, or that goes on from the sheet before."""
    parts: dict[int, RawRows] = {}
    offsets: dict[int, int] = {}
    refusals: dict[int, NoCatalogueError] = {}
    lines = _Lines()
    header = None
    for sheet, (_, sheet_rows) in enumerate(groupby(rows, key=lambda row: row.sheet), 1):
        body: Iterator[Row] = ((row.number, row.cells) for row in sheet_rows)
        head = list(islice(body, limits.MAX_TITLE_LINES + 1))
        try:
            header = _sheet_header(head, header, options)
        except NoCatalogueError as refusal:
            refusals[sheet] = refusal
            continue
        offsets[sheet] = lines.last
        moved_header = replace(header, first_line=lines.last + header.first_line)
        parts[sheet] = raw_table(moved_header, lines.of(chain(head, body)), options)
        limits.check_rows(sum(len(raw.lines) for raw in parts.values()))
    if not parts:
        empty = NoCatalogueError("the workbook is empty. Export the catalogue again.")
        raise nearest_miss([*refusals.values(), empty])

    joined = _joined(parts)
    if len(parts) > 1:
        starts = ", ".join(f"sheet {sheet} at line {offset + 1}" for sheet, offset in offsets.items())
        joined.notes.append(f"{len(parts)} sheets read, and their lines numbered as one: {starts}")
    for sheet, refusal in refusals.items():
        reason = str(refusal) if refusal.is_near_miss else "it has no catalogue's header"
        joined.notes.append(f"sheet {sheet} is not read: {reason}")
    return joined


def _sheet_header(head: Sequence[Row], previous: Header | None, options: ReadOptions) -> Header:
    """The sheet's own header, or the previous one if its first rows fit that."""
    try:
        return find_header(head, options)
    except NoCatalogueError as refusal:
        if refusal.is_near_miss:  # its columns may be in another order
            raise
        for line, cells in head[:_TITLE_ROWS]:
            if previous and _fits(cells, previous):
                return replace(previous, first_line=line)
        raise


def _fits(cells: Iterable[str], header: Header) -> bool:
    """Whether the row has an epicentre where the header has one, and some time."""
    row = [*cells, *[""] * header.width]
    has_time = any(row[header.columns[name]] for name in ("time", "date", "year") if name in header.columns)
    epicentre = [number(row[header.columns[name]], name) for name in ("latitude", "longitude")]
    return has_time and all(map(math.isfinite, epicentre))


def _joined(by_sheet: dict[int, RawRows]) -> RawRows:
    """The raw rows of several sheets together, which must agree on what their rows leave unsaid."""
    first_sheet, first = next(iter(by_sheet.items()))
    for sheet, raw in by_sheet.items():
        if raw.layout != first.layout or (raw.depth_unit == "m") != (first.depth_unit == "m"):
            raise QuakecastError(
                f"sheets {first_sheet} and {sheet} are catalogues that differ in layout, time zone or unit of depth. "
                "Save each in a file of its own."
            )
    parts = list(by_sheet.values())
    names = dict.fromkeys(name for part in parts for name in part.cells)
    joined = replace(
        first,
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
