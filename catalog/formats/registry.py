"""The table of formats. A file goes to the first reader that recognises its content, since names mislead."""

from collections.abc import Callable
from typing import NamedTuple

from .raw_rows import RawRows
from .readers.delimited import read_delimited
from .readers.eqt import is_eqt, read_eqt
from .readers.isf import is_isf, read_isf
from .readers.json_text import is_json, read_json
from .readers.ndk import is_ndk, read_ndk
from .readers.observation_report import is_observation_report, read_observation_report
from .readers.parquet import is_parquet, read_parquet
from .readers.q01 import is_q01, read_q01
from .readers.quakeml import is_quakeml, read_quakeml
from .readers.workbooks import is_spreadsheet_xml, is_workbook, read_spreadsheet_xml, read_workbook
from .readers.zmap import is_zmap, read_zmap
from .reading import ReadOptions


class Reader(NamedTuple):
    """One format: a quick test of a file's content, and the function that gives its raw rows."""

    recognises: Callable[[bytes], bool]
    read: Callable[[bytes, ReadOptions], RawRows]


# These get the file's bytes, once it is unpacked.
BINARY_READERS = [
    Reader(is_workbook, read_workbook),
    Reader(is_parquet, read_parquet),
]

# These get valid UTF-8, with every line ended by a line feed.
TEXT_READERS = [
    Reader(is_quakeml, read_quakeml),
    Reader(is_spreadsheet_xml, read_spreadsheet_xml),
    Reader(is_json, read_json),
    Reader(is_isf, read_isf),
    Reader(is_ndk, read_ndk),
    Reader(is_observation_report, read_observation_report),
    Reader(is_q01, read_q01),
    Reader(is_eqt, read_eqt),
    Reader(is_zmap, read_zmap),
    Reader(lambda data: True, read_delimited),  # last: layouts.py tells one agency's table from another's
]
