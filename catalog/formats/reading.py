"""What a caller gives a reader, and what it gets back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from ...domain.errors import QuakecastError
from .vocabulary import HEADERS

FIELDS = tuple(HEADERS)

DateOrder = Literal["dmy", "mdy"]


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about a file that the file does not say itself."""

    utc_offset_hours: float | None = None
    date_order: DateOrder | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # one of FIELDS -> a header, or a column number
    magnitude_type: str | None = None  # for rows that state none

    def check(self) -> None:
        """Refuse options that no file could be read with."""
        for name in self.columns:
            if name not in FIELDS:
                raise QuakecastError(f"--column knows no field {name!r}. Use one of: {', '.join(FIELDS)}.")
        if self.utc_offset_hours is not None and not -12 <= self.utc_offset_hours <= 14:
            raise QuakecastError(
                f"no zone is {self.utc_offset_hours:g} hours from UTC. Give --utc-offset from -12 to 14."
            )


@dataclass(frozen=True)
class Skipped:
    """A row that gave no report."""

    line: int
    reason: str
    source_id: str = ""


@dataclass(frozen=True)
class Reading:
    """Everything in one file: each of its rows is either a report or skipped."""

    format: str
    source: str  # the source's name, unless the user gives another
    reports: pd.DataFrame
    skipped: list[Skipped]
    notes: list[str]  # what was assumed

    @property
    def rows(self) -> int:
        return len(self.reports) + len(self.skipped)
