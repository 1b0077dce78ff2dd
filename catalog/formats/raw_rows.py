"""A file's rows as they are written: sorted into fields, but not yet interpreted or checked."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...domain.events import Mask
from .containers import limits
from .reading import DepthUnit

Texts = NDArray[np.object_]

BEIJING_HOURS = 8.0  # fixed: China's catalogues ignore the summer time of 1986-91 and local mean time
_LONGEST_QUOTE = 40


@dataclass(frozen=True)
class Layout:
    """A format's name and default source, and what it implies about rows that do not say."""

    format: str
    source: str
    utc_offset_hours: float | None = None
    magnitude_type: str = ""
    standard: bool = False  # written by a service to a specification: always UTC, and no cell is left off


def standard_layout(name: str, source: str) -> Layout:
    """The layout of a format whose specification fixes UTC."""
    return Layout(name, source, utc_offset_hours=0.0, standard=True)


@dataclass
class RawRows:
    """Rows on their way to a Reading. Each step may reject some; a row keeps the first reason given."""

    layout: Layout
    lines: NDArray[np.int64]  # each row's line in the file; shape (rows,)
    cells: dict[str, NDArray[Any]]  # by field: text, or numbers and times where the format has those; shape (rows,)
    notes: list[str] = field(default_factory=list)
    warnings: dict[str, str] = field(default_factory=dict)  # as in a Reading
    depth_unit: DepthUnit | None = "km"  # None where neither the format nor a header states it
    has_columns: bool = False  # a table, whose columns the user can name
    has_sheets: bool = False
    numbered_by_event: bool = False  # JSON and XML may be all on one line
    damaged: dict[int, str] = field(default_factory=dict)  # reasons by row; these rows count against the file
    unusable: dict[int, str] = field(default_factory=dict)  # reasons by row; the source itself lacks a value

    def text(self, name: str) -> Texts:
        """A field's cells, all blank if the file lacks it."""
        if name in self.cells:
            return self.cells[name]
        return np.full(len(self.lines), "", dtype=object)

    def reject(self, rows: Mask, reason: str, name: str | None = None) -> None:
        """Mark rows as damaged. `{}` in the reason stands for the row's cell in the named field."""
        for row in np.flatnonzero(rows).tolist():
            if row in self.unusable or row in self.damaged:
                continue
            self.damaged[row] = reason.format(quoted(self.cells[name][row])) if name else reason

    def pass_over(self, rows: Mask, reason: str) -> None:
        """Mark rows as undamaged but of no use."""
        for row in np.flatnonzero(rows).tolist():
            if row not in self.damaged:
                self.unusable.setdefault(row, reason)

    def not_applied(self, flag: str, reason: str) -> None:
        """Warn that a flag which the user gave had no effect."""
        self.warnings[flag] = f"{flag} not applied: {reason}"

    def example(self, rows: Mask, name: str) -> str:
        """The first of these rows, as a message cites it: `line 7 has '14000'`."""
        row = int(rows.argmax())
        return f"line {self.lines[row]} has {quoted(self.cells[name][row])}"


class RawRowsBuilder:
    """Collects raw rows one by one, within the limit on rows."""

    def __init__(self, layout: Layout, fields: Sequence[str]) -> None:
        self._layout = layout
        self._fields = fields
        self._lines: list[int] = []
        self._cells: list[str] = []
        self._distinct: dict[str, str] = {}  # most values recur, and are kept once
        self._damaged: dict[int, str] = {}

    @property
    def has_rows(self) -> bool:
        """Whether any row has been added."""
        return bool(self._lines)

    def add(self, line: int, cells: Iterable[str], damage: str = "") -> None:
        """Add a row, with one cell for each field. `damage` is the reason why it cannot be used, if there is one."""
        if damage:
            self._damaged[len(self._lines)] = damage
        self._lines.append(line)
        self._cells.extend(self._distinct.setdefault(cell, cell) for cell in cells)
        limits.check_rows(len(self._lines))

    def build(self) -> RawRows:
        """The raw rows so far."""
        lines = np.array(self._lines, dtype=np.int64)
        return RawRows(self._layout, lines, columns_of(self._fields, self._cells), damaged=self._damaged)


def quoted(cell: object) -> str:
    """A cell as a message shows it: short, and with no control characters."""
    if isinstance(cell, float):
        return f"{cell:g}"
    text = str(cell)
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "…"
    return repr(text)


def as_text(cells: NDArray[Any]) -> Texts:
    """A column as text. The fast reader of CSV gives columns of numbers as floats."""
    if cells.dtype.kind == "f":
        return np.where(np.isnan(cells), "", cells.astype(str)).astype(object)
    return cells.astype(object)


def each_distinct(cells: Texts, convert: Callable[[str], Any], dtype: type = object) -> NDArray[Any]:
    """A column with each cell converted, at the cost of its distinct values, which in a catalogue are few."""
    codes, distinct = pd.factorize(cells)
    converted = np.array([convert(cell) for cell in distinct], dtype=dtype)
    return converted[codes]


def columns_of(names: Sequence[str], cells: list[str]) -> dict[str, Texts]:
    """One array for each field, from cells that are listed row after row."""
    table = np.array(cells, dtype=object).reshape(-1, len(names))
    return dict(zip(names, table.T, strict=True))
