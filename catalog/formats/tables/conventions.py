"""What the columns of a table mean beyond their names: units, scales, false event types and false ids."""

import re

import numpy as np

from ....domain.errors import QuakecastError
from ..raw_rows import RawRows, each_distinct, quoted
from ..reading import ReadOptions
from ..values.numerals import plain
from ..values.vocabulary import SCALES, event_type, is_known_event_type
from .coordinates import join_coordinates
from .duplicate_columns import settle_duplicate_columns
from .headers import Header
from .split_times import join_times

_METRES = ("m", "米", "公尺", "meters", "metres")
_OTHER_LENGTHS = ("mi", "mile", "miles", "ft", "feet")
_KILOMETRES = ("km", "千米", "公里")
_DEGREES_AND_MINUTES = re.compile(r"(?P<degrees>-?\d{1,3})\.?(?P<minutes>[0-5]\d)|(?P<tens>-?\d{1,3}\.[0-5])")
_ROUNDED_ID = re.compile(r"\d(?:[.,]\d+)?E\+\d+")


def apply_conventions(raw: RawRows, header: Header, options: ReadOptions) -> RawRows:
    """A table's raw rows, brought into the fields that every format shares."""
    raw.has_columns = True
    if header.note:
        raw.notes.append(header.note)
    _read_units(raw, header)
    join_coordinates(raw, header)
    settle_duplicate_columns(raw, header)
    join_times(raw)
    if not raw.layout.standard or "event_type" in options.columns:
        _drop_false_event_types(raw, header, options)
    if not raw.layout.standard:
        _drop_row_numbers(raw, header, options)
        drop_rounded_ids(raw)
    if "magnitude" not in header.duplicates and (scale := header.title("magnitude").scale):
        stated = each_distinct(raw.text("magnitude_type"), str.strip)
        raw.cells["magnitude_type"] = np.where(stated == "", scale, stated)
    return raw


def drop_rounded_ids(raw: RawRows) -> None:
    """Drop ids that a spreadsheet has rounded, as to 6.1E+08, since they no longer tell events apart."""
    if any(_ROUNDED_ID.fullmatch(cell.strip()) for cell in set(raw.text("source_id"))):
        del raw.cells["source_id"]
        raw.notes.append("its ids are not used, since a spreadsheet has rounded them")


def _read_units(raw: RawRows, header: Header) -> None:
    depth_unit = header.title("depth_km").unit
    if depth_unit in _OTHER_LENGTHS:
        column = header.describe(header.columns["depth_km"])
        raise QuakecastError(f"column {column} gives depths in miles or feet. Write them in km or in metres.")
    if depth_unit in _METRES:
        raw.depth_unit = "m"
    elif depth_unit not in _KILOMETRES and not raw.layout.standard:
        raw.depth_unit = None
    for name in ("latitude", "longitude"):
        if header.title(name).unit == "度分":
            raw.cells[name] = each_distinct(raw.cells[name], _with_minute_mark)
            raw.notes.append(f"{name}s read as degrees and minutes")


def _with_minute_mark(cell: str | float) -> str:
    """Under a header that says degrees and minutes, 3106 and 31.06 are 31°06′."""
    text = plain(cell) if isinstance(cell, str) else f"{cell:g}"
    if not re.fullmatch(r"-?[\d.]+", text) or re.fullmatch(r"-?(?:\d\d?|1[0-8]\d)", text):
        return text
    match = _DEGREES_AND_MINUTES.fullmatch(text)
    if not match:
        return f"{text} (not degrees and minutes)"
    if match["tens"]:
        return match["tens"].replace(".", "°") + "0′"
    return f"{match['degrees']}°{match['minutes']}′"


def _drop_false_event_types(raw: RawRows, header: Header, options: ReadOptions) -> None:
    """A column headed `type` may hold scales or kinds of faulting, which must not make earthquakes other events."""
    cells = raw.text("event_type")
    words = {cell for cell in set(cells) if event_type(cell)}
    unknown = {word for word in words if not is_known_event_type(word)}
    if not unknown:
        return
    column = header.describe(header.columns["event_type"])
    examples = ", ".join(quoted(word.strip()) for word in sorted(unknown)[:3])
    holds_scales = any(word.strip().lower() in SCALES for word in unknown)
    if "event_type" in options.columns and (holds_scales or unknown == words):
        raise QuakecastError(
            f"column {column} holds {examples}, which are no kinds of event. Leave out --column event_type."
        )
    if holds_scales:
        raw.cells.setdefault("magnitude_type", raw.cells.pop("event_type"))
        return
    if 2 * len(unknown) > len(words):  # among other codes, one of the ISC's is there by accident
        unknown |= {word for word in words if len(word.strip()) == 2 and word.isascii()}
    raw.cells["event_type"] = each_distinct(cells, lambda cell: "" if cell in unknown else cell)
    raw.notes.append(f"words in column {column} that are no known kind of event are not used: {examples}")


def _drop_row_numbers(raw: RawRows, header: Header, options: ReadOptions) -> None:
    """Row numbers recur in the next file, where they would pass for revisions of unrelated events."""
    ids = [cell.strip() for cell in raw.text("source_id") if cell.strip()]
    if not ids or "source_id" in options.columns or not all(map(str.isdecimal, ids)):
        return
    if header.title("source_id").word == "id" or "1" in ids:
        del raw.cells["source_id"]
        column = header.columns["source_id"] + 1
        raw.notes.append(
            f"column {column} is not used, as it seems to hold row numbers; "
            f"only if an event has the same number in every export, give --column source_id={column}"
        )
