"""A draft is a file's rows as written: sorted into fields, but not yet interpreted or checked."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Texts = NDArray[np.object_]
Mask = NDArray[np.bool_]

BEIJING_HOURS = 8.0  # fixed: China's catalogues ignore the summer time of 1986-91 and local mean time


@dataclass(frozen=True)
class Layout:
    """What a format implies about rows that do not say."""

    format: str
    source: str
    utc_offset_hours: float | None = None
    magnitude_type: str = ""
    standard: bool = False  # written by a service to a specification: always UTC, and every row whole


def standard_layout(name: str, source: str) -> Layout:
    return Layout(name, source, utc_offset_hours=0.0, standard=True)


@dataclass
class Draft:
    """Rows on their way to a Reading. Each step may reject some; a row keeps the first reason given."""

    layout: Layout
    lines: NDArray[np.int64]
    cells: dict[str, NDArray[Any]]  # by field: text, or numbers and times where the format has those
    notes: list[str] = field(default_factory=list)
    depth_units_per_km: float = 1.0
    numbered_by_event: bool = False  # JSON and XML may be all on one line
    faults: dict[int, str] = field(default_factory=dict)  # by row: damage, which counts against the file
    gaps: dict[int, str] = field(default_factory=dict)  # by row: what the source itself does not know

    def text(self, name: str) -> Texts:
        """A field's cells, all blank if the file lacks it."""
        return self.cells[name] if name in self.cells else np.full(len(self.lines), "", dtype=object)

    def reject(self, rows: Mask, reason: str, name: str | None = None) -> None:
        """Mark rows as damaged. `{}` in the reason stands for the row's cell in the named field."""
        for row in np.flatnonzero(rows).tolist():
            if row not in self.gaps:
                self.faults.setdefault(row, reason.format(quoted(self.cells[name][row])) if name else reason)

    def pass_over(self, rows: Mask, reason: str) -> None:
        """Mark rows as sound but of no use."""
        for row in np.flatnonzero(rows).tolist():
            if row not in self.faults:
                self.gaps.setdefault(row, reason)


def quoted(cell: object) -> str:
    """A cell as a message shows it: short, and with no control characters."""
    if isinstance(cell, float):
        return f"{cell:g}"
    text = str(cell)
    return repr(text if len(text) <= 40 else text[:40] + "…")


def each_distinct(cells: Texts, convert: Callable[[str], Any], dtype: type = object) -> NDArray[Any]:
    """Convert a column at the cost of its distinct values, which in a catalogue are few."""
    codes, distinct = pd.factorize(cells)
    return np.array([convert(cell) for cell in distinct], dtype=dtype)[codes]


def columns_of(names: list[str], cells: list[str]) -> dict[str, Texts]:
    """Cells listed row after row, turned into one array a field."""
    return dict(zip(names, np.array(cells, dtype=object).reshape(-1, len(names)).T, strict=True))
