"""Workbooks: binary .xls, .xlsx and .ods, and the XML that CENC's site serves under an .xls name."""

import html
import io
import json
import re
from collections.abc import Iterator
from itertools import groupby
from xml.etree.ElementTree import Element

from ....domain.errors import QuakecastError
from ..containers import archives
from ..containers.convert import convert
from ..containers.markup import root_name, split_tag, stream
from ..raw_rows import RawRows
from ..reading import ReadOptions
from .sheets import SheetRow, raw_sheets

_XLS_MARK = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MOST_COLUMNS = 16_384  # Excel's own limit
_SHEET_TAG = re.compile(rb"""<(?:\w+:)?Worksheet\b(?:[^>]*?\bName=["'](?P<name>[^"']*))?""")
_ROW_TAG = re.compile(rb"<(?:\w+:)?Row\b")


def is_workbook(data: bytes) -> bool:
    """Whether the data is a binary workbook. All but .xls are zip archives with certain files in them."""
    if archives.is_zip(data):
        return not _WORKBOOK_PARTS.isdisjoint(archives.open_zip(data).namelist())
    return data.startswith(_XLS_MARK)


def read_workbook(data: bytes, options: ReadOptions) -> RawRows:
    """The raw rows of all sheets of a binary workbook."""
    lines = convert(data, "workbook")
    if lines is None:
        raise QuakecastError(
            "it is not a workbook that can be read: damaged, too large, or locked by a password. Save its table as CSV."
        )
    rows = map(json.loads, io.BytesIO(lines))
    return raw_sheets((SheetRow((sheet, name), number, cells) for sheet, name, number, cells in rows), options)


def is_spreadsheet_xml(data: bytes) -> bool:
    """Whether the text is SpreadsheetML, the XML workbook of Excel 2003."""
    return root_name(data) == "Workbook"


def read_spreadsheet_xml(data: bytes, options: ReadOptions) -> RawRows:
    """The raw rows of all sheets of a SpreadsheetML workbook."""
    return raw_sheets(_xml_rows(data), options)


def _xml_rows(data: bytes) -> Iterator[SheetRow]:
    names = _sheet_names(data)
    for position, (_, pairs) in enumerate(groupby(stream(data, "Row"), key=lambda pair: pair[0])):
        sheet = names[position] if position < len(names) else (position + 1, "")
        number = 0
        for _, row in pairs:
            namespace = split_tag(row.tag)[0]
            number = _stated_count(row, namespace + "Index") or number + 1
            yield SheetRow(sheet=sheet, number=number, cells=_xml_cells(row, namespace))


def _sheet_names(data: bytes) -> list[tuple[int, str]]:
    """The number and name of each sheet that has rows. The stream of rows does not show the elements above them."""
    sheets = list(_SHEET_TAG.finditer(data))
    ends = [*(sheet.start() for sheet in sheets[1:]), len(data)]
    return [
        (number, html.unescape((sheet["name"] or b"").decode()))
        for number, (sheet, end) in enumerate(zip(sheets, ends, strict=False), 1)
        if _ROW_TAG.search(data, sheet.end(), end)
    ]


def _xml_cells(row: Element, namespace: str) -> list[str]:
    """Empty cells are left out of the XML, and the next one states its position."""
    cells: list[str] = []
    for cell in row.findall(namespace + "Cell"):
        position = min(_stated_count(cell, namespace + "Index"), _MOST_COLUMNS)
        cells += [""] * (position - 1 - len(cells))
        value = cell.find(namespace + "Data")
        cells.append("" if value is None else "".join(value.itertext()))
        merged_cells = _stated_count(cell, namespace + "MergeAcross")
        cells += [""] * min(merged_cells, _MOST_COLUMNS - len(cells))
    return cells


def _stated_count(element: Element, attribute: str) -> int:
    text = element.get(attribute, "")
    return int(text) if text.isdecimal() and len(text) < 10 else 0
