"""From times as written to UTC. Where the zone or the order of day and month is unclear, the user is asked."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....domain.errors import QuakecastError
from ....domain.events import Floats, Mask
from ..raw_rows import BEIJING_HOURS, RawRows
from ..reading import DateOrder, ReadOptions
from .date_spelling import TimeParts, split_times

Times = NDArray[np.datetime64]

TIME_FIELDS = ("time", "updated")

_NO_TIME = np.datetime64("NaT", "us")
_DAY_COUNT = re.compile(r"\s*\d{5}(?:[.,]\d+)?(?: |$)")
_MICROSECONDS_PER_SECOND = 1_000_000
_DAY_SECONDS = 86_400


@dataclass(frozen=True)
class RowTimes:
    """The times of raw rows in UTC, NaT where a cell gives none. Each array has shape (rows,)."""

    origin: Times
    precision_s: Floats  # how much later the true origin time may be, by its spelling; 0 if it has seconds
    updated: Times
    is_marked_utc: bool  # every origin time is UTC by its own mark or by its format


def read_times(raw: RawRows, options: ReadOptions) -> RowTimes:
    """Each row's origin time, its precision, and the time of its last update."""
    times = {name: raw.cells[name] for name in TIME_FIELDS if name in raw.cells}
    written = {name: split_times(cells) for name, cells in times.items() if cells.dtype.kind != "M"}
    if written:
        order = options.date_order or _date_order(raw, written)
        offset_hours = _utc_offset_hours(raw, options, written.get("time"))
        for name, parts in written.items():
            times[name] = _to_utc(parts, order, offset_hours)
    precision_s = np.zeros(len(raw.lines))
    if "time" in written:
        precision_s = _precision_s(written["time"])
        _note_vague_times(raw, written["time"], times["time"])
    if "updated" in written:
        _note_unreadable_updates(raw, times["updated"])
    never_updated = np.full(len(raw.lines), _NO_TIME)
    if options.date_order and not any(parts.unordered.any() for parts in written.values()):
        raw.not_applied("--date-order", "it has no date such as 01/02/2024")
    fixed_hours = _fixed_offsets_hours(raw, written.get("time"))
    is_marked_utc = len(fixed_hours) > 0 and bool((fixed_hours == 0).all())
    if options.utc_offset_hours is not None:
        _warn_of_other_zones(raw, fixed_hours, options.utc_offset_hours)
    return RowTimes(times["time"], precision_s, times.get("updated", never_updated), is_marked_utc)


def reject_untimed(raw: RawRows, rows: Mask) -> None:
    """Reject rows that gave no origin time, saying why."""
    cells = raw.cells["time"]
    if cells.dtype.kind != "M":
        is_written, is_day_count = np.zeros_like(rows), np.zeros_like(rows)
        is_written[rows] = [bool(cell.strip()) for cell in cells[rows]]
        # Excel's two epochs and the modified Julian date all give five digits.
        is_day_count[rows] = [bool(_DAY_COUNT.match(cell)) for cell in cells[rows]]
        raw.reject(is_day_count, "time {} is a count of days: format its column as dates", "time")
        raw.reject(is_written, "time {} is not a date and time such as 2008-05-12 14:28:04", "time")
    raw.reject(rows, "no time")


def _date_order(raw: RawRows, written: dict[str, TimeParts]) -> DateOrder:
    """The one order of day and month that the file's own dates allow."""
    proofs: dict[DateOrder, str] = {}  # a date that fits only this order
    example = ""
    for name, parts in written.items():
        order_matters = parts.unordered & (parts.day != parts.month)
        if not order_matters.any():
            continue
        example = example or raw.example(order_matters, name)
        first, second = parts.day, parts.month
        only_day_first = order_matters & (first > 12) & (first <= 31) & (second <= 12)
        only_month_first = order_matters & (second > 12) & (second <= 31) & (first <= 12)
        if only_day_first.any():
            proofs.setdefault("dmy", raw.example(only_day_first, name))
        if only_month_first.any():
            proofs.setdefault("mdy", raw.example(only_month_first, name))
    if not example:
        return "dmy"  # the order makes no difference
    if not proofs:
        raise QuakecastError(
            f"its dates could be day first or month first ({example}). Give --date-order dmy or --date-order mdy."
        )
    if len(proofs) > 1:  # either flag would misread some of them
        raise QuakecastError(
            f"its dates mix day first with month first ({'; '.join(proofs.values())}). "
            "Write them all in one order, such as 2008-05-12."
        )
    (order,) = proofs
    raw.notes.append(f"dates read {'day' if order == 'dmy' else 'month'} first, as only that order fits")
    return order


def _utc_offset_hours(raw: RawRows, options: ReadOptions, origins: TimeParts | None) -> float:
    """The zone of the times that name none, in hours east of UTC."""
    layout, given = raw.layout, options.utc_offset_hours
    if layout.standard:
        return 0.0
    hours = layout.utc_offset_hours if given is None else given
    needs_zone = origins is not None and (origins.readable & ~origins.zoned).any()
    if not needs_zone:
        return hours or 0.0
    if hours is None:
        raise QuakecastError("its times name no zone. Give --utc-offset 8 for Beijing time, or 0 for UTC.")
    zone = {0.0: "UTC", BEIJING_HOURS: "Beijing time (UTC+8)"}.get(hours, f"UTC{hours:+g}")
    raw.notes.append(f"times read as {zone}")
    return hours


def _fixed_offsets_hours(raw: RawRows, origins: TimeParts | None) -> Floats:
    """For each readable origin time, the zone that its own mark or its format fixes; NaN where the user's counts."""
    if origins is None:  # counts from 1970
        return np.zeros(len(raw.lines))
    unmarked_hours = 0 if raw.layout.standard else np.nan
    return np.where(origins.zoned, origins.zone_minutes / 60, unmarked_hours)[origins.readable]


def _warn_of_other_zones(raw: RawRows, fixed_hours: Floats, given_hours: float) -> None:
    count = np.count_nonzero(~np.isnan(fixed_hours) & (fixed_hours != given_hours))
    if count and raw.layout.standard:
        raw.not_applied("--utc-offset", f"{raw.layout.format} is always UTC")
    elif count:
        raw.not_applied(
            "--utc-offset",
            f"{count:,} of its times state their own zone, as by a final Z, and are read in that. "
            "If that is wrong, remove it from them, and import the file in place of this one",
        )


def _to_utc(parts: TimeParts, order: DateOrder, offset_hours: float) -> Times:
    is_month_first = parts.unordered & (order == "mdy")
    month = np.maximum(np.where(is_month_first, parts.day, parts.month), 1)
    day = np.maximum(np.where(is_month_first, parts.month, parts.day), 1)
    months = ((parts.year - 1970) * 12 + month - 1).astype("datetime64[M]")
    dates = months.astype("datetime64[D]") + (day - 1)
    clock_seconds = (parts.hour.astype(np.int64) * 60 + parts.minute) * 60 + parts.second
    possible = (
        parts.readable
        & (month <= 12)
        & (dates.astype("datetime64[M]") == months)
        & ((parts.year != 0) | (parts.month != 0))  # 0000-00-00 is a database's blank
        & (parts.minute < 60)
        & (parts.second <= 60)  # a leap second, or 59.96 rounded
        & (clock_seconds <= _DAY_SECONDS)
        & (np.abs(parts.zone_minutes) <= 14 * 60)
    )
    zone_seconds = np.where(parts.zoned, parts.zone_minutes * 60, round(offset_hours * 3600))
    microseconds = (clock_seconds - zone_seconds) * _MICROSECONDS_PER_SECOND + parts.microsecond
    return np.where(possible, dates + microseconds.astype("timedelta64[us]"), _NO_TIME)


def _precision_s(parts: TimeParts) -> Floats:
    """The length of the smallest unit that each time states, or 0 for seconds."""
    coarsest_first = [
        (parts.month == 0, 366 * _DAY_SECONDS),
        (parts.day == 0, 31 * _DAY_SECONDS),
        (~parts.has_hour, _DAY_SECONDS),
        (~parts.has_minute, 3600),
        (~parts.has_second, 60),
    ]
    conditions, seconds = zip(*coarsest_first, strict=True)
    return np.select(conditions, seconds, default=0.0)


def _note_vague_times(raw: RawRows, parts: TimeParts, times: Times) -> None:
    for rows, assumption in [
        ((parts.month == 0) | (parts.day == 0), "with month or day 00, read as the first"),
        (~parts.has_hour, "with no time of day, read as 00:00"),
        (parts.year <= 0, "dated BC, where year 0 is 1 BC and year -1 is 2 BC"),
    ]:
        if count := np.count_nonzero(rows & ~np.isnat(times)):
            raw.notes.append(f"rows {assumption}: {count:,}")


def _note_unreadable_updates(raw: RawRows, times: Times) -> None:
    unread_cells = raw.cells["updated"][np.isnat(times)]
    if count := sum(1 for cell in unread_cells if cell.strip()):
        raw.notes.append(f"rows whose time of update is unreadable, and left out: {count:,}")
