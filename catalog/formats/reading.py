"""What a caller gives a reader, and what it gets back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import pandas as pd

from ...domain.errors import QuakecastError
from .values.vocabulary import HEADERS

FIELDS = tuple(HEADERS)

DateOrder = Literal["dmy", "mdy"]
DepthUnit = Literal["km", "m"]


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about a file that the file does not say itself."""

    utc_offset_hours: float | None = None
    date_order: DateOrder | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # one of FIELDS -> a header, or a column number
    magnitude_type: str | None = None  # for rows that state none
    depth_unit: DepthUnit | None = field(default=None, repr=False)  # for a table whose header states none
    sheets: tuple[str, ...] = ()  # of a workbook, by name or number; by default those that match the first

    def check(self) -> None:
        """Refuse options that no file could be read with."""
        for name in self.columns:
            if name not in FIELDS:
                raise QuakecastError(f"--column knows no field {name!r}. Use one of: {', '.join(FIELDS)}.")
        if self.utc_offset_hours is not None and not -12 <= self.utc_offset_hours <= 14:
            raise QuakecastError(
                f"no zone is {self.utc_offset_hours:g} hours from UTC. Give --utc-offset from -12 to 14."
            )

    def fingerprint(self) -> str:
        """The options as text, for the digest by which an import is known again.

        Stores hold such digests, so the text must never change. A new option appears only when it is given.
        """
        text = (
            f"ReadOptions(utc_offset_hours={self.utc_offset_hours!r}, date_order={self.date_order!r}, "
            f"encoding={self.encoding!r}, columns={self.columns!r}, magnitude_type={self.magnitude_type!r})"
        )
        if self.depth_unit:
            text += f" depth_unit={self.depth_unit}"
        if self.sheets:
            text += f" sheets={self.sheets!r}"
        return text


@dataclass(frozen=True)
class Skipped:
    """A row that gave no report, with those of its values that could be read."""

    line: int
    reason: str
    source_id: str = ""
    magnitude: float | None = None  # as written, even if it is impossible
    time: datetime | None = None  # UTC
    latitude: float | None = None
    longitude: float | None = None
    place: str = ""
    deleted: bool = False  # a deletion with no id, which cannot say which report it withdraws
    event_type: str = ""  # as in a report: empty if the row states none
    is_loss: bool = True  # not if another row, or a stored version, stands for it


@dataclass(frozen=True)
class Reading:
    """Everything in one file: each of its rows is either a report or skipped."""

    format: str
    source: str  # the source's name, unless the user gives another
    reports: pd.DataFrame
    skipped: list[Skipped]
    notes: list[str]  # what was assumed
    warnings: dict[str, str]  # by subject: a flag that was not applied, or a sheet of earthquakes that was left
    is_marked_utc: bool  # every time is UTC by its own mark or by its format, so that --utc-offset moved none
    lines_typed_by_place: list[int]  # the rows that only their place names show to be no earthquakes

    @property
    def rows(self) -> int:
        """The number of rows in the file, used or not."""
        return len(self.reports) + len(self.skipped)
