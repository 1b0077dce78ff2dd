"""JSON that lists one object for each event, as CENC's services do. It is read as a table, with keys for headers."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ....domain.errors import QuakecastError
from ..containers import limits
from ..raw_rows import BEIJING_HOURS, Layout, RawRows, columns_of, quoted
from ..reading import ReadOptions
from ..refusals import NoCatalogueError
from ..tables.conventions import apply_conventions
from ..tables.headers import find_header
from ..tables.rows import rows_below
from .json_values import refuse_seconds, text_of

Record = dict[str, Any]

_CENC = Layout("CENC JSON", "cenc", BEIJING_HOURS, "Ms")
_PLAIN = Layout("JSON table", "table")
_LIST_KEYS = ("data", "shuju", "rows", "list", "records", "events", "result")
_RELAY_KEY = re.compile(r"No\d+")  # Wolfx relays the rapid list as an object with the keys No1 to No50
_SUCCESS_CODES = ("0", "200")
_RAPID_LIST_KEYS = {"time", "latitude", "longitude", "depth", "magnitude", "location"}
_RAPID_LIST_ID = re.compile(r"[A-Z]{2}\.?\d{14}")
_CHINESE = re.compile(r"[\u4e00-\u9fff]")
# CENC's `eqType` holds the code of a network or of a kind of solution, some of which are the ISC's for explosions.
_NOT_EVENT_TYPES = ("eqType", "EQ_TYPE")
_DECIMALS = 4  # CENC's numbers have passed through float32: -18.700001
_MOST_KEYS = 1000


def records_in(document: Any) -> list[Record] | None:
    """The events that a document lists, at its top or under a usual key. None if it has no such list."""
    if isinstance(document, list):
        if document and not any(isinstance(item, dict) for item in document):
            return None
        return [item if isinstance(item, dict) else {} for item in document]
    if not isinstance(document, dict):
        return None
    code = text_of(document.get("code", 0))
    if code not in _SUCCESS_CODES:
        message = quoted(text_of(document.get("message") or document.get("msg")))
        raise QuakecastError(f"it is a service's error reply (code {quoted(code)}, {message}). Download it again.")
    if relayed := [item for key, item in document.items() if _RELAY_KEY.fullmatch(key) and isinstance(item, dict)]:
        # The relay's `type` says whether a solution is automatic or reviewed, and is no kind of event.
        return [{key: value for key, value in item.items() if key != "type"} for item in relayed]
    for key in _LIST_KEYS:
        if isinstance(document.get(key), list | dict):
            return records_in(document[key])
    return None


def raw_records(records: list[Record], options: ReadOptions) -> RawRows:
    """One raw row for each record."""
    limits.check_rows(len(records))
    if not records:
        return RawRows(_PLAIN, np.zeros(0, dtype=np.int64), columns_of(["time"], []))
    keys = list(dict.fromkeys(key for record in records for key in record))[:_MOST_KEYS]
    header_cells = ["" if key in _NOT_EVENT_TYPES else text_of(key) for key in keys]
    try:
        header = find_header([(0, header_cells)], options)
    except NoCatalogueError as refusal:
        present = ", ".join(quoted(key) for key in keys[:25])
        raise NoCatalogueError(
            f"its JSON has no keys for a time, latitude, longitude and magnitude, only {present or 'empty objects'}. "
            "If they have other names, give those with --column FIELD=KEY.",
            refusal.recognised,
        ) from None
    from_cenc = header.layout.source == "cenc" or _is_rapid_list(keys, records)
    layout = _CENC if from_cenc else _PLAIN
    if header.layout.utc_offset_hours is not None:  # its keys name a zone, or are those of a known table
        layout = replace(header.layout, format=layout.format, standard=False)
    header = replace(header, layout=layout)

    time_keys = {keys[header.columns[name]] for name in ("time", "updated") if name in header.columns}
    refuse_seconds(record.get(key) for record in records[:100] for key in time_keys)

    def cell(record: Record, key: str) -> str:
        value = record.get(key)
        if key in time_keys and isinstance(value, int):
            return _counted_time(value)
        if from_cenc and isinstance(value, float):
            value = round(value, _DECIMALS)
        return text_of(value)

    rows = ((number, [cell(record, key) for key in keys]) for number, record in enumerate(records, 1))
    raw = rows_below(header, rows)
    raw.numbered_by_event = True
    if "isDeleted" in keys:
        is_deleted = [record.get("isDeleted") in (1, "1", "true") for record in records]
        raw.cells["status"] = np.where(is_deleted, "deleted", raw.text("status"))
    return apply_conventions(raw, header, options)


def _is_rapid_list(keys: list[str], records: list[Record]) -> bool:
    """Its keys are too common to prove Beijing time, so its ids or its Chinese places must show it too."""
    if "shindo" in keys:  # Wolfx relays Japan's list alike, in Japanese time
        return False
    return _RAPID_LIST_KEYS.issubset(keys) and any(
        _RAPID_LIST_ID.match(text_of(record.get("id") or record.get("EventID")))
        or _CHINESE.search(text_of(record.get("location")))
        for record in records
    )


def _counted_time(count: int) -> str:
    """Milliseconds from 1970, written out. Fourteen digits are a time already: 20080512142804."""
    if abs(count) >= 10**13 or 10**7 <= count < 10**8:
        return str(count)
    return f"{np.datetime64(count, 'ms')}Z"
