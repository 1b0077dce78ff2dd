"""Workbooks: binary .xls, .xlsx and .ods, and the XML that CENC's site serves under an .xls name."""

import io
import json
import subprocess
import sys
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice
from pathlib import Path
from xml.etree.ElementTree import Element

from ...domain.errors import QuakecastError
from . import limits
from .conventions import apply_conventions
from .draft import Draft
from .markup import split_tag, stream
from .reading import ReadOptions
from .tables import NoHeaderError, Row, draft_rows, find_header

_SHEET_DUMPER = Path(__file__).with_name("sheetdump.py")
_MOST_COLUMNS = 16_384  # Excel's own limit
_UNREADABLE = (
    "it is not a workbook that can be read: damaged, too large, locked by a password, or another kind of "
    "archive. Unpack it, or save its table as CSV."
)


def read_workbook(data: bytes, options: ReadOptions) -> Draft:
    """Read in a process of its own, since a damaged workbook can make the parser abort or take all memory."""
    if data.startswith(b"PK"):
        _check_unpacked_size(data)
    command = [sys.executable, "-P", *map(str, (_SHEET_DUMPER, limits.MAX_WORKBOOK_MEMORY_BYTES, limits.MAX_BYTES))]
    try:
        dump = subprocess.run(command, input=data, capture_output=True, check=True, timeout=limits.MAX_WORKBOOK_SECONDS)
    except subprocess.SubprocessError:
        raise QuakecastError(_UNREADABLE) from None
    return _read_sheets(map(json.loads, io.BytesIO(dump.stdout)), options)


def _check_unpacked_size(data: bytes) -> None:
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise QuakecastError(_UNREADABLE) from None
    limits.check_bytes(sum(member.file_size for member in members), "unpacked, it is")


def read_spreadsheet_xml(data: bytes, options: ReadOptions) -> Draft:
    return _read_sheets(_xml_rows(data), options)


def _xml_rows(data: bytes) -> Iterator[tuple[object, int, list[str]]]:
    for table, rows in groupby(stream(data, "Row"), key=lambda pair: pair[0]):
        line = 0
        for _, row in rows:
            namespace = split_tag(row.tag)[0]
            line = _stated(row, namespace + "Index") or line + 1
            cells: list[str] = []
            for cell in row.findall(namespace + "Cell"):
                cells += [""] * (min(_stated(cell, namespace + "Index"), _MOST_COLUMNS) - 1 - len(cells))
                value = cell.find(namespace + "Data")
                cells.append("" if value is None else "".join(value.itertext()))
                cells += [""] * min(_stated(cell, namespace + "MergeAcross"), _MOST_COLUMNS - len(cells))
            yield table, line, cells


def _stated(element: Element, attribute: str) -> int:
    """Empty rows and cells are left out of the XML, and the next one states its position."""
    text = element.get(attribute, "")
    return int(text) if text.isdecimal() and len(text) < 10 else 0


def _read_sheets(rows: Iterable[tuple[object, int, list[str]]], options: ReadOptions) -> Draft:
    """The first sheet that holds a catalogue, from rows given as sheet, line and cells."""
    draft = None
    failures = []
    for number, (_, sheet) in enumerate(groupby(rows, key=lambda row: row[0]), 1):
        body: Iterator[Row] = ((line, cells) for _, line, cells in sheet)
        head = list(islice(body, limits.MAX_TITLE_LINES + 1))
        try:
            header = find_header(head, options)
        except NoHeaderError as failure:
            failures.append(failure)
            continue
        if draft is None:
            draft = apply_conventions(draft_rows(header, chain(head, body), delimited=False), header, options)
        else:
            draft.notes.append(f"sheet {number} holds a catalogue too, and is not read; save it on its own")
    if draft is not None:
        return draft
    if failures:
        raise max(failures, key=lambda failure: failure.recognised)
    raise QuakecastError("the workbook is empty. Export the catalogue again.")
