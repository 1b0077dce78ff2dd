"""Delimited text: CSV in its dialects, FDSN text, and columns set apart by spaces.

A file whose every line has the header's cells goes through pandas' C parser. Any other is read row by row,
which is slower but can say what is wrong with which line.
"""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....domain.errors import QuakecastError
from ..containers import limits
from ..containers.lines import head_of, lines_of
from ..raw_rows import RawRows
from ..reading import ReadOptions
from ..refusals import NoCatalogueError, nearest_miss
from ..tables.conventions import apply_conventions
from ..tables.headerless import infer_header
from ..tables.headers import Header, Row, find_header, has_fitting_rows
from ..tables.layouts import ISC_CSV
from ..tables.rows import raw_table
from ..values.numerals import NUMBER_FIELDS
from ..values.times import TIME_FIELDS

DELIMITERS = "\t;|,， "  # commas late, since they may be decimal

_COMMENT_MARK = re.compile(r"^ *[#%]+ +")
_JSON_KEY = re.compile(r'^\s*(?:\[|\{\s*"\w+"\s*:)\s*\{\s*"\w+"\s*:')
_FAST_DELIMITERS = ",;\t|"
_TIME_BYTES = 40
_MOST_LINES_IN_A_CELL = 20


def read_delimited(data: bytes, options: ReadOptions) -> RawRows:
    """The raw rows of a table in text, whose header shows its delimiter."""
    delimiter, header = _find_dialect(data, options)
    return raw_delimited(data, delimiter, header, options)


def raw_delimited(data: bytes, delimiter: str, header: Header, options: ReadOptions) -> RawRows:
    """The raw rows of a table in text whose delimiter and columns are known."""
    limits.check_rows(data.count(b"\n") - header.first_line)
    raw = _read_regular(data, delimiter, header)
    if raw is not None:
        limits.check_rows(len(raw.lines))
        return apply_conventions(raw, header, options)
    lines = list(lines_of(data))
    open_line = 0 if data.endswith(b"\n") else len(lines)
    return raw_table(header, split_rows(lines, delimiter), options, delimited=True, open_line=open_line)


def has_header(data: bytes, options: ReadOptions) -> bool:
    """Whether the text has a catalogue's header under some delimiter."""
    try:
        _find_dialect(data, options)
    except QuakecastError:
        return False
    return True


def split_rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    """Each row's line number and cells. A quote that is never closed spoils its own line, and not those after it."""
    index = 0
    while index < len(lines):
        line, used_lines = lines[index], 1
        if delimiter == " ":
            line = " ".join(line.split())
        if '"' not in line:
            cells = line.split(delimiter)
        else:
            cells, used_lines = _quoted_row(line, lines[index + 1 : index + _MOST_LINES_IN_A_CELL], delimiter)
        yield index + 1, cells
        index += used_lines


def _find_dialect(data: bytes, options: ReadOptions) -> tuple[str, Header]:
    """The delimiter under which a header appears or can be inferred, and that header."""
    # In a header that is written as a comment, the mark must not count as a column.
    head = [_COMMENT_MARK.sub("#", line) for line in head_of(data)]
    if any(map(_JSON_KEY.search, head)):  # its keys would pass for a header with no rows
        raise NoCatalogueError("it holds JSON, but other text comes first. Remove all that is not JSON.")
    rows_by_delimiter = {}
    refusals = []
    unconfirmed = []  # headers that no row fits: they may be prose
    for delimiter in DELIMITERS:
        rows = rows_by_delimiter[delimiter] = list(split_rows(head, delimiter))
        try:
            header = find_header(rows, options)
        except NoCatalogueError as refusal:
            refusals.append(refusal)
            continue
        if header.layout is ISC_CSV or has_fitting_rows(header, rows):
            return delimiter, header
        unconfirmed.append((delimiter, header))
    for delimiter, rows in rows_by_delimiter.items():
        if header := infer_header(rows, options):
            return delimiter, header
    if unconfirmed:
        return unconfirmed[0]
    raise nearest_miss(refusals)


def _quoted_row(line: str, following: list[str], delimiter: str) -> tuple[list[str], int]:
    """The cells of a row with quotes, and the number of lines that it takes."""
    quotes_are_closed = line.count('"') % 2 == 0
    lines = chain([line], (" " + text for text in following))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=not quotes_are_closed)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        cells_before_quote = line[: line.rfind('"')].split(delimiter)[:-1]
        return cells_before_quote or [line], 1


def _read_regular(data: bytes, delimiter: str, header: Header) -> RawRows | None:
    """The rows below the header, or None unless each is complete and its numbers are plain."""
    if delimiter not in _FAST_DELIMITERS or header.layout is ISC_CSV:
        return None
    row_count = _count_regular_rows(data, delimiter, header)
    if not row_count:
        return None
    body = io.BytesIO(data)
    for _ in range(header.first_line - 1):
        body.readline()
    labels = {name: str(column) for name, column in header.read_columns.items()}
    number_labels = [label for name, label in labels.items() if name in NUMBER_FIELDS]
    time_labels = [label for name, label in labels.items() if name in TIME_FIELDS]
    types: dict[Any, Any] = dict.fromkeys(labels.values(), object)
    types |= dict.fromkeys(number_labels, "float64")
    types |= dict.fromkeys(time_labels, f"S{_TIME_BYTES}")
    try:
        table = pd.read_csv(
            body,
            sep=delimiter,
            names=[str(column) for column in range(header.width)],
            usecols=list(labels.values()),
            dtype=types,
            na_values={label: [""] for label in number_labels},
            keep_default_na=False,
            skipinitialspace=True,
        )
        cells = {name: _widened(table[label].to_numpy()) for name, label in labels.items()}
    except ValueError:
        return None
    has_empty_row = table[number_labels].isna().all(axis=1).any()
    if len(table) != row_count or has_empty_row:
        return None
    return RawRows(header.layout, header.first_line + np.arange(row_count), cells)


def _widened(column: NDArray[Any]) -> NDArray[Any]:
    """Times are read as bytes and widened to text here, which spares making a Python string of each."""
    if column.dtype.kind != "S":
        return column
    width = max(np.strings.str_len(column).max(), 1)
    codes = np.ascontiguousarray(column).view(np.uint8).reshape(len(column), -1)
    if width == _TIME_BYTES or codes.max() > 127:
        raise ValueError("not a short time in ASCII")
    return codes[:, :width].astype(np.uint32).view(f"U{width}").ravel()


def _count_regular_rows(data: bytes, delimiter: str, header: Header) -> int:
    """The number of rows, if each has the header's cells, closes its quotes and is no comment; else 0.

    With all but their punctuation deleted, a file's lines come in only a few kinds.
    """
    mark = delimiter.encode()
    all_but_punctuation = bytes(set(range(256)) - set(mark + b'"#\n'))
    punctuation = data.translate(None, all_but_punctuation).rstrip(b"\n")
    rows = punctuation.split(b"\n")[header.first_line - 1 :]
    for row in set(rows):
        outside_quotes = b"".join(row.split(b'"')[::2])
        if row.count(b'"') % 2 or row.startswith(b"#") or outside_quotes.count(mark) != header.width - 1:
            return 0
    return len(rows)
