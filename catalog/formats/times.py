"""From times as written to UTC. Where the zone, or day against month, is in doubt, the user is asked."""

import re

import numpy as np
from numpy.typing import NDArray

from ...domain.errors import QuakecastError
from .datespelling import Parts, split_times
from .draft import BEIJING_HOURS, Draft, Mask, quoted
from .reading import DateOrder, ReadOptions

Times = NDArray[np.datetime64]

TIME_FIELDS = ("time", "updated")

_NO_TIME = np.datetime64("NaT", "us")
_DAY_COUNT = re.compile(r"\s*\d{5}(?:[.,]\d+)?(?: |$)")
_MICROSECONDS = 1_000_000


def read_times(draft: Draft, options: ReadOptions) -> tuple[Times, Times]:
    """Each row's origin time and time of update, NaT where a cell gives none."""
    times = {name: draft.cells[name] for name in TIME_FIELDS if name in draft.cells}
    written = {name: split_times(cells) for name, cells in times.items() if cells.dtype.kind != "M"}
    if written:
        order = options.date_order or _date_order(draft, written)
        offset_hours = _utc_offset_hours(draft, options, written.get("time"))
        for name, parts in written.items():
            times[name] = _to_utc(parts, order, offset_hours)
    if "time" in written:
        _note_vague_times(draft, written["time"], times["time"])
    if "updated" in written:
        _note_unreadable_updates(draft, times["updated"])
    return times["time"], times.get("updated", np.full(len(draft.lines), _NO_TIME))


def _date_order(draft: Draft, written: dict[str, Parts]) -> DateOrder:
    """The one order that the file's own dates allow."""
    allowed: set[DateOrder] = set()
    example = ""
    for name, parts in written.items():
        telling = (parts["unordered"] == 1) & (parts["day"] != parts["month"])
        if telling.any():
            row = telling.argmax()
            example = example or f"line {draft.lines[row]} has {quoted(draft.cells[name][row])}"
            first, second = parts["day"][telling], parts["month"][telling]
            if ((first > 12) & (first <= 31) & (second <= 12)).any():
                allowed.add("dmy")
            if ((second > 12) & (second <= 31) & (first <= 12)).any():
                allowed.add("mdy")
    if not example:
        return "dmy"  # the order makes no difference
    if len(allowed) != 1:
        doubt = "mix day first with month first" if allowed else "could be day first or month first"
        raise QuakecastError(f"its dates {doubt} ({example}). Give --date-order dmy or --date-order mdy.")
    order = allowed.pop()
    draft.notes.append(f"dates read {'day' if order == 'dmy' else 'month'} first, as only that order fits")
    return order


def _utc_offset_hours(draft: Draft, options: ReadOptions, times: Parts | None) -> float:
    """The zone of the times that name none."""
    layout, given = draft.layout, options.utc_offset_hours
    if layout.standard:
        if given:
            draft.notes.append(f"--utc-offset not applied: {layout.format} is always UTC")
        return 0.0
    hours = layout.utc_offset_hours if given is None else given
    if times is None or not (times["readable"] > times["zoned"]).any():
        return hours or 0.0
    if hours is None:
        raise QuakecastError("its times name no zone. Give --utc-offset 8 for Beijing time, or 0 for UTC.")
    zone = {0.0: "UTC", BEIJING_HOURS: "Beijing time (UTC+8)"}.get(hours, f"UTC{hours:+g}")
    draft.notes.append(f"times read as {zone}")
    return hours


def _to_utc(parts: Parts, order: DateOrder, offset_hours: float) -> Times:
    swap = (parts["unordered"] == 1) & (order == "mdy")
    month = np.maximum(np.where(swap, parts["day"], parts["month"]), 1)
    day = np.maximum(np.where(swap, parts["month"], parts["day"]), 1)
    months = ((parts["year"] - 1970) * 12 + month - 1).astype("datetime64[M]")
    dates = months.astype("datetime64[D]") + (day - 1)
    seconds = (parts["hour"].astype(np.int64) * 60 + parts["minute"]) * 60 + parts["second"]
    possible = (
        (parts["readable"] == 1)
        & (month <= 12)
        & (dates.astype("datetime64[M]") == months)
        & ((parts["year"] != 0) | (parts["month"] != 0))  # 0000-00-00 is a database's blank
        & (parts["minute"] < 60)
        & (parts["second"] <= 60)  # a leap second, or 59.96 rounded
        & (seconds <= 24 * 3600)
        & (np.abs(parts["zone_minutes"]) <= 14 * 60)
    )
    seconds -= np.where(parts["zoned"], parts["zone_minutes"] * 60, round(offset_hours * 3600))
    since_midnight = (seconds * _MICROSECONDS + parts["microsecond"]).astype("timedelta64[us]")
    return np.where(possible, dates + since_midnight, _NO_TIME)


def _note_vague_times(draft: Draft, parts: Parts, times: Times) -> None:
    for rows, assumption in [
        ((parts["month"] == 0) | (parts["day"] == 0), "with month or day 00, read as the first"),
        (parts["timed"] == 0, "with no time of day, read as 00:00"),
        (parts["year"] <= 0, "dated BC, where year 0 is 1 BC and year -1 is 2 BC"),
    ]:
        if count := np.count_nonzero(rows & ~np.isnat(times)):
            draft.notes.append(f"rows {assumption}: {count:,}")


def _note_unreadable_updates(draft: Draft, times: Times) -> None:
    if count := sum(1 for cell in draft.cells["updated"][np.isnat(times)] if cell.strip()):
        draft.notes.append(f"rows whose time of update is unreadable, and left out: {count:,}")


def reject_untimed(draft: Draft, rows: Mask) -> None:
    """Reject rows that gave no origin time, saying why."""
    cells = draft.cells["time"]
    if cells.dtype.kind != "M":
        written, day_counts = np.zeros_like(rows), np.zeros_like(rows)
        written[rows] = [bool(cell.strip()) for cell in cells[rows]]
        day_counts[rows] = [bool(_DAY_COUNT.match(cell)) for cell in cells[rows]]
        # Excel's two epochs and the modified Julian date all give five digits.
        draft.reject(day_counts, "time {} is a count of days: format its column as dates", "time")
        draft.reject(written, "time {} is not a date and time such as 2008-05-12 14:28:04", "time")
    draft.reject(rows, "no time")
