"""Delimited text: CSV in its dialects, FDSN text, and columns set apart by spaces.

A file whose every line has the header's cells goes through pandas' C parser. Any other is read row by row,
which is slower but can say what is wrong with which line.
"""

import csv
import io
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .conventions import apply_conventions
from .draft import Draft
from .lines import head_of, lines_of
from .numerals import NUMBER_FIELDS
from .reading import ReadOptions
from .tables import Header, NoHeaderError, Row, draft_rows, find_header
from .times import TIME_FIELDS

_DELIMITERS = "\t;|,， "  # commas late, since they may be decimal
_TIME_BYTES = 40
_MOST_LINES_IN_A_CELL = 20


def read_delimited(data: bytes, options: ReadOptions) -> Draft:
    delimiter, header = _find_dialect(data, options)
    draft = _read_regular(data, delimiter, header)
    if draft is None:
        lines = list(lines_of(data))
        open_line = 0 if data.endswith(b"\n") else len(lines)
        draft = draft_rows(header, _rows(lines, delimiter), delimited=True, open_line=open_line)
    return apply_conventions(draft, header, options)


def _find_dialect(data: bytes, options: ReadOptions) -> tuple[str, Header]:
    """The delimiter under which a header appears."""
    head = head_of(data)
    failures = []
    for delimiter in _DELIMITERS:
        try:
            return delimiter, find_header(_rows(head, delimiter), options)
        except NoHeaderError as failure:
            failures.append(failure)
    raise max(failures, key=lambda failure: failure.recognised)


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    """Each row's cells. A quote that is never closed spoils its own line, and not those after it."""
    index = 0
    while index < len(lines):
        line, used = lines[index], 1
        if delimiter == " ":
            line = " ".join(line.split())
        if '"' not in line:
            cells = line.split(delimiter)
        else:
            cells, used = _quoted_row(line, lines[index + 1 : index + _MOST_LINES_IN_A_CELL], delimiter)
        yield index + 1, cells
        index += used


def _quoted_row(line: str, following: list[str], delimiter: str) -> tuple[list[str], int]:
    """The cells of a row with quotes, and the number of lines that it takes."""
    closed = line.count('"') % 2 == 0
    lines = chain([line], (" " + text for text in following))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=not closed)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        return line[: line.rfind('"')].split(delimiter)[:-1] or [line], 1  # the cells before the quote


def _read_regular(data: bytes, delimiter: str, header: Header) -> Draft | None:
    """The rows below the header, or None unless each is whole and its numbers are plain."""
    if delimiter not in ",;\t|" or not (count := _count_regular_rows(data, delimiter, header)):
        return None
    body = io.BytesIO(data)
    for _ in range(header.first_line - 1):
        body.readline()
    labels = {name: str(column) for name, column in header.columns.items()}
    numeric = [label for name, label in labels.items() if name in NUMBER_FIELDS]
    stamps = [label for name, label in labels.items() if name in TIME_FIELDS]
    types = dict.fromkeys(numeric, "float64") | dict.fromkeys(stamps, f"S{_TIME_BYTES}")
    try:
        table = pd.read_csv(
            body,
            sep=delimiter,
            names=[str(column) for column in range(header.width)],
            usecols=list(labels.values()),
            dtype=dict.fromkeys(labels.values(), object) | types,
            na_values={label: [""] for label in numeric},
            keep_default_na=False,
            skipinitialspace=True,
        )
        cells = {name: _cells(table[label].to_numpy()) for name, label in labels.items()}
    except ValueError:
        return None
    if len(table) != count or table[numeric].isna().all(axis=1).any():
        return None
    return Draft(header.layout, header.first_line + np.arange(count), cells)


def _cells(column: NDArray[Any]) -> NDArray[Any]:
    """Times are read as bytes and widened here, which spares making a Python string of each."""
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
    others = bytes(set(range(256)) - set(mark + b'"#\n'))
    rows = data.translate(None, others).rstrip(b"\n").split(b"\n")[header.first_line - 1 :]
    regular = all(
        row.count(b'"') % 2 == 0
        and not row.startswith(b"#")
        and b"".join(row.split(b'"')[::2]).count(mark) == header.width - 1
        for row in set(rows)
    )
    return len(rows) if regular else 0
