"""Workbooks: binary .xls, .xlsx and .ods, and the XML that CENC's site serves under an .xls name."""

import io
import json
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
    return raw_sheets((SheetRow(*json.loads(line)) for line in io.BytesIO(lines)), options)


def is_spreadsheet_xml(data: bytes) -> bool:
    """Whether the text is SpreadsheetML, the XML workbook of Excel 2003."""
    return root_name(data) == "Workbook"


def read_spreadsheet_xml(data: bytes, options: ReadOptions) -> RawRows:
    """The raw rows of all sheets of a SpreadsheetML workbook."""
    return raw_sheets(_xml_rows(data), options)


def _xml_rows(data: bytes) -> Iterator[SheetRow]:
    for table, pairs in groupby(stream(data, "Row"), key=lambda pair: pair[0]):
        number = 0
        for _, row in pairs:
            namespace = split_tag(row.tag)[0]
            number = _stated_count(row, namespace + "Index") or number + 1
            yield SheetRow(sheet=table, number=number, cells=_xml_cells(row, namespace))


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
