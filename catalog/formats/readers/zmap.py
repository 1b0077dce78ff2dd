"""ZMAP's table of numbers with no header. Its year may be decimal, and columns of errors may follow the tenth."""

import math
import re
from collections.abc import Sequence

from ..containers.lines import head_of
from ..raw_rows import Layout, RawRows
from ..reading import ReadOptions
from ..tables.headers import Header
from ..tables.titles import read_title
from .delimited import DELIMITERS, raw_delimited, read_delimited, split_rows

_LAYOUT = Layout("ZMAP", "zmap")  # the format names no time zone

# The columns in their order, each with the range by which the format is told from other tables of numbers.
_COLUMNS = {
    "longitude": (-180, 360),
    "latitude": (-90, 90),
    "year": (0, 2200),
    "month": (0, 12),
    "day": (0, 31),
    "magnitude": (-5, 10),
    "depth_km": (-math.inf, math.inf),
    "hour": (0, 24),
    "minute": (0, 60),
    "second": (0, 61),
}
_WHOLE_NUMBERS = ("month", "day", "hour", "minute")
_NUMBER = re.compile(r"\d[\d.]*(?:e[-+]?\d+)?", re.IGNORECASE)
_LEAST_COLUMNS = 7
_ROWS_TRIED = 20


def is_zmap(data: bytes) -> bool:
    """Whether the first rows are numbers in ZMAP's order, with no header above them."""
    return _find_dialect(data) is not None


def read_zmap(data: bytes, options: ReadOptions) -> RawRows:
    """The raw rows of a ZMAP table. A user who names columns knows of another order, and has their way."""
    dialect = _find_dialect(data)
    if options.columns or dialect is None:
        return read_delimited(data, options)
    delimiter, header = dialect
    return raw_delimited(data, delimiter, header, options)


def _find_dialect(data: bytes) -> tuple[str, Header] | None:
    head = head_of(data)
    first = next((index for index, line in enumerate(head) if _is_row(line)), None)
    if first is None or any(map(_names_latitude, head[:first])):
        return None
    lines = [line for line in head[first:] if _is_row(line)][:_ROWS_TRIED]
    for delimiter in DELIMITERS:
        rows = [cells for _, cells in split_rows(lines, delimiter)]
        fitting = [cells for cells in rows if _fits(cells)]
        if 2 * len(fitting) > len(rows):
            width = max(map(len, fitting))
            filled = max(count for cells in fitting for count, cell in enumerate(cells, 1) if cell.strip())
            columns = {name: column for column, name in enumerate(_COLUMNS) if column < filled}
            return delimiter, Header(first + 1, [""] * width, columns, _LAYOUT)
    return None


def _is_row(line: str) -> bool:
    """A row may have a damaged cell or two, and must not then be passed over as a title."""
    numbers = _NUMBER.findall(line)
    words = re.findall(r"[^\W\d_]+", _NUMBER.sub(" ", line).lower().replace("nan", ""))
    return len(numbers) >= _LEAST_COLUMNS - 1 and len(words) <= 2 and not line.lstrip().startswith(("# ", "% "))


def _names_latitude(line: str) -> bool:
    """Such a line is a header, which may give another order."""
    return any(read_title(word).field == "latitude" for word in re.split(r"[\s,;|，]+", line))


def _fits(cells: Sequence[str]) -> bool:
    try:
        values = [float(cell.replace(",", ".").strip() or "nan") for cell in cells]
    except ValueError:
        return False
    if len(values) < _LEAST_COLUMNS or any(map(math.isnan, values[:4])):
        return False
    for (name, (least, most)), value in zip(_COLUMNS.items(), values, strict=False):
        if math.isnan(value):
            continue
        if not least <= value <= most or (name in _WHOLE_NUMBERS and not value.is_integer()):
            return False
    return True
