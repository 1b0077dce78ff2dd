"""The CSV of the ISC Bulletin and ISC-EHB: an origin, then any number of magnitudes as author, type and value."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..raw_rows import RawRows, RawRowsBuilder, each_distinct
from ..tables.conventions import drop_rounded_ids
from ..tables.headers import Header, Row
from ..tables.split_times import join_times
from ..tables.titles import read_title
from ..values.scales import Magnitude, best_isc_magnitude

_PREAMBLE = re.compile(r"\s*(?:DATA_TYPE|--EVENT--|EVENTID|(?:Reviewed )?ISC[- ])", re.IGNORECASE)
_MAGNITUDE_WORDS = ("author", "type", "mag", "", "unnamed")
_CELLS_IN_A_MAGNITUDE = 3

NO_STOP_NOTE = "it has no STOP line at its end, so the download may have been cut short"


class _Row(NamedTuple):
    source_id: str = ""
    date: str = ""
    time: str = ""
    latitude: str = ""
    longitude: str = ""
    depth_km: str = ""
    event_type: str = ""
    magnitude: str = ""
    magnitude_type: str = ""


def raw_isc_rows(header: Header, rows: Iterable[Row], open_line: int) -> RawRows:
    """The raw rows below an ISC header. `open_line` is a last line with no line end, or 0."""
    first_magnitude = header.columns["magnitude"] - 2
    # Only newer files have the event's TYPE. Any later column of that name is a magnitude's.
    columns = {name: column for name, column in header.columns.items() if column < first_magnitude}
    origin_columns = {name: column for name, column in columns.items() if name in _Row._fields}
    words = [read_title(cell).word.rstrip("0123456789") for cell in header.cells]
    author_column = words.index("author")
    # The magnitudes run to the end of a row, unless a user has added columns of their own.
    added_columns = (column for column in range(first_magnitude, header.width) if words[column] not in _MAGNITUDE_WORDS)
    magnitude_columns = slice(first_magnitude, next(added_columns, None))
    builder = RawRowsBuilder(header.layout, _Row._fields)
    is_download = header.first_line > 2  # a table that starts with its header has been tidied, and needs no STOP
    has_stopped = False
    for line, cells in rows:
        first_cell = cells[0].strip()
        if first_cell == "STOP":
            has_stopped = True
        elif first_cell.isdecimal() and len(cells) >= first_magnitude:
            has_stopped = False  # after STOP come a list of agencies, and then perhaps another download
        if has_stopped or _PREAMBLE.match(first_cell):
            continue
        if len(cells) < first_magnitude:
            builder.add(line, _Row(), damage=f"cut short: {len(cells)} of at least {first_magnitude} cells")
            continue
        magnitude_cells = cells[magnitude_columns]
        origin = {name: cells[column] for name, column in origin_columns.items()}
        author = cells[author_column].strip()
        magnitude = best_isc_magnitude(_magnitudes(magnitude_cells), author, origin["latitude"], origin["longitude"])
        row = _Row(**origin, magnitude=magnitude.value, magnitude_type=magnitude.scale)
        is_cut = (is_download and line == open_line) or not _are_triples(magnitude_cells)
        builder.add(line, row, damage="cut short, or its magnitudes are out of their columns" if is_cut else "")
    raw = builder.build()
    if is_download and not has_stopped:
        raw.notes.append(NO_STOP_NOTE)
    join_times(raw)
    drop_rounded_ids(raw)
    raw.cells["source_id"] = each_distinct(raw.text("source_id"), _event_number)
    return raw


def _event_number(cell: str) -> str:
    """The ISC's ids are whole numbers, to which a spreadsheet may have added `.0` or marks between thousands."""
    return re.sub(r"[.,]0{1,2}$|[.,\s]", "", cell.strip())


def _magnitudes(cells: Sequence[str]) -> list[Magnitude]:
    triples = zip(cells[0::3], cells[1::3], cells[2::3], strict=False)
    return [
        Magnitude(value=value.strip(), scale=scale.strip(), author=author.strip())
        for author, scale, value in triples
        if value.strip()
    ]


def _are_triples(magnitude_cells: Sequence[str]) -> bool:
    """Whether the cells come in threes, but for the blanks with which a spreadsheet pads a row."""
    filled_count = max((count for count, cell in enumerate(magnitude_cells, 1) if cell.strip()), default=0)
    return any(count % _CELLS_IN_A_MAGNITUDE == 0 for count in (filled_count, len(magnitude_cells)))
