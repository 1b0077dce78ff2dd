"""The rows below a table's header, whether from delimited text or a workbook."""

from collections.abc import Iterable, Sequence
from operator import itemgetter

from ..raw_rows import RawRows, RawRowsBuilder
from ..readers.isc_csv import raw_isc_rows
from ..reading import ReadOptions
from .conventions import apply_conventions
from .headers import Header, Row, is_comment
from .layouts import ISC_CSV


def raw_table(
    header: Header, rows: Iterable[Row], options: ReadOptions, *, delimited: bool = False, open_line: int = 0
) -> RawRows:
    """The raw rows below a header, without empty rows, comments and repeats of the header.

    In `delimited` text a wrong count of cells means that values have moved or been cut. `open_line` is a last
    line with no line end, where a download may have stopped.
    """
    body = (row for row in rows if row[0] >= header.first_line and not _is_blank_or_comment(row[1]))
    if header.layout is ISC_CSV:
        return raw_isc_rows(header, body, open_line)
    raw = rows_below(header, body, delimited=delimited, open_line=open_line)
    return apply_conventions(raw, header, options)


def rows_below(header: Header, rows: Iterable[Row], *, delimited: bool = False, open_line: int = 0) -> RawRows:
    """The header's columns of each row, as written. Repeats of the header are left out."""
    columns = header.read_columns
    pick = itemgetter(*columns.values())
    padding = [""] * (1 + max(columns.values()))
    header_values = pick(header.cells)
    needed_cells = 1 + max(column for name, column in header.columns.items() if name != "place")
    titled_cells = max([needed_cells, *(count for count, cell in enumerate(header.cells, 1) if cell.strip())])

    builder = RawRowsBuilder(header.layout, list(columns))
    for line, cells in rows:
        values = pick(cells if len(cells) >= len(padding) else [*cells, *padding])
        if values[1:] == header_values[1:] and any(header_values):  # the first may carry a byte-order mark
            continue
        damage = ""
        if delimited:
            must_be_complete = header.layout.standard or line == open_line
            if len(cells) < (titled_cells if must_be_complete else needed_cells):
                damage = f"cut short: {len(cells)} of {titled_cells} cells"
            elif len(cells) > header.width and "".join(cells[header.width :]).strip():
                damage = f"{len(cells)} cells, where the table has {header.width} columns"
        builder.add(line, values, damage)
    return builder.build()


def _is_blank_or_comment(cells: Sequence[str]) -> bool:
    return not "".join(cells).strip().strip("#") or is_comment(cells)
