"""Delimited text: CSV in its dialects, FDSN text, and columns set apart by spaces.

A file whose every line has the header's cells goes through pandas' C parser. Any other is read row by row,
which is slower but can say what is wrong with which line.
"""

import csv
import io
from collections.abc import Iterator
from itertools import chain

import numpy as np
import pandas as pd

from . import limits
from .conventions import apply_conventions
from .draft import Draft
from .numerals import NUMBER_FIELDS
from .reading import ReadOptions
from .tables import Header, NoHeaderError, Row, draft_rows, find_header

_DELIMITERS = ",;\t|， "
_HEAD_BYTES = 2**18
_MOST_LINES_IN_A_CELL = 20


def read_delimited(data: bytes, options: ReadOptions) -> Draft:
    delimiter, header = _find_dialect(data, options)
    body = io.BytesIO(data)
    for _ in range(header.first_line - 1):
        body.readline()
    draft = _read_regular(data, body.tell(), delimiter, header)
    if draft is None:
        lines = data.decode().split("\n")
        draft = draft_rows(header, _rows(lines, delimiter), delimited=True, open_line=len(lines))
    return apply_conventions(draft, header, options)


def _find_dialect(data: bytes, options: ReadOptions) -> tuple[str, Header]:
    """The delimiter under which a header appears."""
    head = data[:_HEAD_BYTES].decode(errors="ignore").split("\n")[: limits.MAX_TITLE_LINES + 1]
    failures = []
    first_rows = "".join(head[-20:])
    for delimiter in sorted(_DELIMITERS, key=lambda mark: (mark == " ", mark not in first_rows, mark == ",")):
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
        if '"' not in line or (delimiter == "|" and not line.startswith('"')):  # FDSN text has no quoting
            cells = line.split(delimiter)
        else:
            cells, used = _quoted_row(line, lines[index + 1 : index + _MOST_LINES_IN_A_CELL], delimiter)
        yield index + 1, cells
        index += used


def _quoted_row(line: str, following: list[str], delimiter: str) -> tuple[list[str], int]:
    """The cells of a row with quotes, and the number of lines that it takes."""
    closed = line.count('"') % 2 == 0
    lines = chain([line], following)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=not closed)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        return line[: line.rfind('"')].split(delimiter)[:-1] or [line], 1


def _read_regular(data: bytes, start: int, delimiter: str, header: Header) -> Draft | None:
    """The rows from `start`, or None unless each is whole and its numbers are plain."""
    if delimiter not in ",;\t|" or not (count := _count_regular_rows(data, start, delimiter, header.width)):
        return None
    body = io.BytesIO(data)
    body.seek(start)
    numeric = [column for name, column in header.columns.items() if name in NUMBER_FIELDS]
    try:
        table = pd.read_csv(
            body,
            sep=delimiter,
            header=None,
            usecols=list(header.columns.values()),
            dtype=dict.fromkeys(header.columns.values(), object) | dict.fromkeys(numeric, np.float64),
            na_values={column: [""] for column in numeric},
            keep_default_na=False,
            skipinitialspace=True,
        )
    except ValueError:
        return None
    cells = {name: table[column].to_numpy() for name, column in header.columns.items()}
    if len(table) != count or table[numeric].isna().all(axis=1).any():
        return None
    return Draft(header.layout, header.first_line + np.arange(count), cells)


def _count_regular_rows(data: bytes, start: int, delimiter: str, width: int) -> int:
    """The number of lines, if each has `width` cells and closes its quotes; else 0."""
    text = np.frombuffer(data, dtype=np.uint8)[start:]
    ends = np.flatnonzero(text == ord("\n"))
    if not data.endswith(b"\n"):
        ends = np.append(ends, len(text))
    quotes = np.flatnonzero(text == ord('"'))
    quotes_before = np.searchsorted(quotes, ends)
    if (quotes_before % 2).any() or data.find(b"\n#", max(start - 1, 0)) >= 0:
        return 0
    marks = np.flatnonzero(text == ord(delimiter))
    within_quotes = np.searchsorted(marks, quotes[1::2]) - np.searchsorted(marks, quotes[::2])
    between_cells = np.searchsorted(marks, ends) - np.append(0, within_quotes.cumsum())[quotes_before // 2]
    return len(ends) if (np.diff(between_cells, prepend=0) == width - 1).all() else 0
