"""Finds a table's header, and which of its columns holds which field."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, takewhile

from ....domain.errors import QuakecastError
from ..raw_rows import Layout, quoted
from ..reading import ReadOptions
from ..refusals import NoCatalogueError
from ..values.numerals import number, plain
from .layouts import ISC_CSV, PLAIN, is_isc_header, recognise
from .titles import Title, read_title

Row = tuple[int, Sequence[str]]  # a line number, and its cells
Claims = dict[str, list[int]]  # by field, the columns that may hold it, counted from 0

_DATE_PARTS = ("year", "month", "day")
_CLOCK_PARTS = ("hour", "minute", "second")
_NO_CATALOGUE = (
    "it is in no known catalogue format, and no header names its time, latitude, longitude and magnitude. "
    "If it is a table, name those columns by header or number, with --column FIELD=HEADER."
)
_PARTS_OF_A_DEGREE = ("min", "minutes", "分", "sec", "seconds", "秒")
_COMMENT = re.compile(r"#(?!##+$|[A-Z/0]+[!?]?$|\d+$)")  # but not a spreadsheet's #### or #N/A, nor #12
_CELLS_SHOWN = 25
_ROWS_TRIED = 30  # below a line that reads like a header
_MOST_NEIGHBOURS = 3  # minutes, seconds and the hemisphere


@dataclass(frozen=True)
class Header:
    """Where a table's rows start, and what its columns are. Columns are counted from 0."""

    first_line: int
    cells: Sequence[str]  # blank for a table with no header
    columns: dict[str, int]  # by field
    layout: Layout
    duplicates: Claims = field(default_factory=dict)  # further columns with as good a claim; their values decide
    neighbours: Claims = field(default_factory=dict)  # unclaimed columns after a coordinate, which may complete it
    note: str = ""  # what was assumed of a table with no header

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.cells)

    @property
    def read_columns(self) -> dict[str, int]:
        """Every column that is read, by its key in `RawRows.cells`."""
        duplicate_columns = (column for columns in self.duplicates.values() for column in columns)
        neighbour_columns = (column for columns in self.neighbours.values() for column in columns)
        return (
            self.columns
            | {duplicate_key(column): column for column in duplicate_columns}
            | {neighbour_key(column): column for column in neighbour_columns}
        )

    def title(self, name: str) -> Title:
        """The title of a field's column, which is blank if the table lacks the field."""
        return read_title(self.cells[self.columns[name]] if name in self.columns else "")

    def describe(self, column: int) -> str:
        """A column as a message names it: `5 ('Ms')`."""
        return f"{column + 1} ({quoted(self.cells[column].strip())})"


def duplicate_key(column: int) -> str:
    """The key of a duplicate column in `RawRows.cells`."""
    return f"column {column}"


def neighbour_key(column: int) -> str:
    """The key of a coordinate's neighbouring column in `RawRows.cells`."""
    return f"neighbour {column}"


def is_comment(cells: Sequence[str]) -> bool:
    """Whether a row is a comment."""
    return bool(cells and _COMMENT.match(cells[0]))


def find_header(rows: Sequence[Row], options: ReadOptions) -> Header:
    """The row that names a time, an epicentre and a magnitude. Anything above it is a title.

    Prose may name them too. So it is the first such row that the rows below it fit, or else the first of all.
    """
    refusal = NoCatalogueError(_NO_CATALOGUE, recognised=1)
    first = in_comment = None
    for position, (line, cells) in enumerate(rows):
        if len(cells) < 3:
            continue
        if in_comment and fits_row(in_comment, cells):  # no other header has come between
            return in_comment
        if is_isc_header(cells):
            claims = _claims(cells, {})
            return Header(line + 1, cells, {name: columns[0] for name, columns in claims.items()}, ISC_CSV)
        claims = _claims(cells, options.columns)
        missing = _missing_fields(claims)
        if not missing:
            header = _header(line, cells, claims)
            first = first or header
            if has_fitting_rows(header, rows[position:]):
                if not is_comment(cells):
                    return header
                in_comment = header
            continue
        recognised = sum(1 for columns in claims.values() if columns)
        if recognised > max(refusal.recognised, len(cells) // 8):  # prose has such words too, but thinly
            refusal = NoCatalogueError(_near_miss(line, cells, missing, options), recognised)
    if first is None:
        raise refusal
    return first


def has_fitting_rows(header: Header, rows: Sequence[Row]) -> bool:
    """Whether any of the first rows below a header has the values that it names."""
    below = (cells for line, cells in rows if line >= header.first_line and not is_comment(cells))
    magnitude_column = header.columns["magnitude"]
    return any(len(cells) > magnitude_column and fits_row(header, cells) for cells in islice(below, _ROWS_TRIED))


def fits_row(header: Header, cells: Sequence[str]) -> bool:
    """Whether the row has an epicentre and a date where the header has them."""
    row = [*cells, *[""] * header.width]
    dates = (row[header.columns[name]] for name in ("time", "date", "year") if name in header.columns)
    latitude, longitude = (number(row[header.columns[name]], name) for name in ("latitude", "longitude"))
    return math.isfinite(latitude) and math.isfinite(longitude) and any(re.search(r"\d", date) for date in dates)


def _claims(cells: Sequence[str], named: Mapping[str, str]) -> Claims:
    """For each field that the row names, the columns with the best claim to it. The user's word wins."""
    chosen = {name: _named_columns(cells, header) for name, header in named.items()}
    taken = {column for columns in chosen.values() for column in columns}
    titles: dict[str, dict[int, Title]] = {}
    for column, title in enumerate(map(read_title, cells)):
        if title.field and column not in taken and not _is_part_of_coordinate(title):
            titles.setdefault(title.field, {})[column] = title
    claims = {name: _best_columns(name, by_column) for name, by_column in titles.items()} | chosen
    if claims.keys() >= set(_DATE_PARTS):
        return claims
    has_date = "date" in claims or "time" in claims
    unused = _DATE_PARTS if has_date and "hour" in claims else _DATE_PARTS + _CLOCK_PARTS
    return {name: columns for name, columns in claims.items() if name not in unused}


def _is_part_of_coordinate(title: Title) -> bool:
    """Whether a title such as `Latitude (min)` heads only the minutes or seconds of a coordinate."""
    return title.field in ("latitude", "longitude") and title.unit in _PARTS_OF_A_DEGREE


def _best_columns(name: str, titles: dict[int, Title]) -> list[int]:
    """Of the columns whose titles name one field, those to be read."""
    scale_columns = [column for column, title in titles.items() if name == "magnitude" and title.scale]
    others = {column: title for column, title in titles.items() if column not in scale_columns}
    best_rank = min((title.rank for title in others.values()), default=None)
    best = [column for column, title in others.items() if title.rank == best_rank]
    states_zones = all(others[column].utc_offset_hours is not None for column in best)
    states_units = name == "depth_km" and len({others[column].unit for column in best} - {""}) == len(best)
    if name == "place" or states_zones or states_units:  # any of them is right
        best = best[:1]
    return best + scale_columns


def _named_columns(cells: Sequence[str], header: str) -> list[int]:
    """The columns that a user's --column names. Case matters only where it tells two apart, as mb from mB."""
    wanted = plain(header)
    if wanted.isdecimal() and len(wanted) < 6:
        return [int(wanted) - 1] if 1 <= int(wanted) <= len(cells) else []
    exact = [column for column, cell in enumerate(cells) if plain(cell) == wanted]
    return exact or [column for column, cell in enumerate(cells) if plain(cell).casefold() == wanted.casefold()]


def _missing_fields(claims: Claims) -> list[str]:
    """The fields for lack of which a row is no catalogue's header."""
    missing = [] if claims.keys() & {"time", "date", "year"} else ["time"]
    missing += [name for name in ("latitude", "longitude", "magnitude") if name not in claims]
    return missing + [name for name, columns in claims.items() if not columns]


def _header(line: int, cells: Sequence[str], claims: Claims) -> Header:
    columns = {name: claimed[0] for name, claimed in claims.items()}
    if len(set(columns.values())) < len(columns):
        raise QuakecastError("one column is named for two fields. Give each --column a column of its own.")
    is_first_row = math.isfinite(number(cells[columns["latitude"]], "latitude"))  # the user gave column numbers
    if is_first_row:
        return Header(line, [""] * len(cells), columns, PLAIN, neighbours=_neighbours(claims, len(cells)))
    duplicates = {name: claimed[1:] for name, claimed in claims.items() if len(claimed) > 1}
    layout = recognise(cells, columns)
    neighbours = {} if layout.standard else _neighbours(claims, len(cells))
    return Header(line + 1, cells, columns, layout, duplicates, neighbours)


def _neighbours(claims: Claims, width: int) -> Claims:
    """For each coordinate, the columns that follow it, up to the next one that a field claims."""
    claimed = {column for columns in claims.values() for column in columns}
    neighbours = {}
    for name in ("latitude", "longitude"):
        first = claims[name][0] + 1
        following = range(first, min(first + _MOST_NEIGHBOURS, width))
        neighbours[name] = list(takewhile(lambda column: column not in claimed, following))
    return neighbours


def _near_miss(line: int, cells: Sequence[str], missing: list[str], options: ReadOptions) -> str:
    wanted = (f"{name} ({options.columns[name]!r})" if name in options.columns else name for name in missing)
    present = (quoted(cell.strip()) for cell in cells[:_CELLS_SHOWN])
    return (
        f"line {line} has no column for {', '.join(wanted)}, only {', '.join(present)}. "
        f"Name one by its header or number, with --column {missing[0]}=HEADER."
    )
