"""From any format's raw rows to a Reading: the one place where values are read and judged."""

import math
from collections import Counter
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...domain.errors import QuakecastError
from ...domain.events import Floats, Mask
from ...domain.reports import EARTHQUAKE, report_table
from .raw_rows import RawRows, Texts, each_distinct
from .reading import Reading, ReadOptions, Skipped
from .values.depths import read_depths_km
from .values.numerals import read_numbers, stated_scales
from .values.times import RowTimes, read_times, reject_untimed
from .values.vocabulary import event_type, event_type_in_place

_POSSIBLE = {"latitude": (-90, 90), "longitude": (-180, 360), "magnitude": (-5, 10)}
_EXAMPLES = 3

Columns = dict[str, NDArray[Any]]


def interpret(raw: RawRows, options: ReadOptions, *, tolerated_rows: int = 0) -> Reading:
    """The good rows as reports, and the others as skipped.

    Refuses rows of which most are damaged, if they number more than `tolerated_rows`.
    """
    times = read_times(raw, options)
    columns = _read_columns(raw, times, options)
    is_typed_by_place = _type_by_place(columns)
    if len(raw.damaged) > tolerated_rows:
        _refuse_if_mostly_damaged(raw)
    columns["depth_km"] = read_depths_km(raw, options)

    reasons = raw.damaged | raw.unusable
    skipped = _skipped(columns, reasons)
    columns["magnitude"] = _only_possible(columns["magnitude"], "magnitude")
    if reasons:
        kept = np.delete(np.arange(len(raw.lines)), list(reasons))
        columns = {name: column[kept] for name, column in columns.items()}
    _note_other_events(raw, columns["event_type"])
    if reasons and raw.numbered_by_event:
        raw.notes.append("line numbers count the file's events")
    return Reading(
        format=raw.layout.format,
        source=raw.layout.source,
        reports=report_table(columns),
        skipped=skipped,
        notes=raw.notes,
        warnings=raw.warnings,
        is_marked_utc=times.is_marked_utc,
        lines_typed_by_place=raw.lines[is_typed_by_place].tolist(),
    )


def _read_columns(raw: RawRows, times: RowTimes, options: ReadOptions) -> Columns:
    """Every column of a report but the depth. Rows that lack what a report needs are marked in `raw`."""
    ids = _trimmed(raw.text("source_id"))
    event_types = each_distinct(raw.text("event_type"), event_type)
    deleted = each_distinct(raw.text("status"), lambda cell: cell.strip().lower() == "deleted", bool)
    deleted |= event_types == "not existing"
    if deleted.any():
        ids = np.where(deleted & (ids == ""), each_distinct(raw.text("aliases"), _first_alias), ids)
        # ComCat sends many of these. Its time and place may be those of a real earthquake that it duplicated.
        raw.pass_over(deleted & (ids == ""), "deleted, but with no id")
    live = ~deleted

    reject_untimed(raw, live & np.isnat(times.origin))
    latitude, longitude = _epicentres(raw, live)
    magnitude = _checked_numbers(raw, "magnitude", live)
    raw.pass_over(live & np.isnan(magnitude), "no magnitude")
    return {
        "source_id": ids,
        "aliases": _aliases(raw, ids),
        "time": times.origin,
        "time_precision_s": times.precision_s,
        "updated": times.updated,
        "latitude": latitude,
        "longitude": longitude,
        "magnitude": magnitude,
        "magnitude_type": _magnitude_types(raw, options),
        "place": _trimmed(raw.text("place")),
        "event_type": event_types,
        "deleted": deleted,
        "line": raw.lines,
    }


def _type_by_place(columns: Columns) -> Mask:
    """Gives their type to the rows whose place names mark them as no earthquakes, and returns those rows."""
    marked_types = each_distinct(columns["place"], event_type_in_place)
    types = columns["event_type"]
    is_marked = (marked_types != "") & ((types == "") | (types == EARTHQUAKE))
    columns["event_type"] = np.where(is_marked, marked_types, types)
    return is_marked


def _trimmed(cells: Texts) -> Texts:
    return np.fromiter(map(str.strip, cells), dtype=object, count=len(cells))


def _listed_ids(cell: str) -> list[str]:
    return cell.replace(",", " ").split()


def _first_alias(cell: str) -> str:
    return next(iter(_listed_ids(cell)), "")


def _aliases(raw: RawRows, ids: Texts) -> Texts:
    """Each row's ids other than its own, separated by commas."""
    if "aliases" not in raw.cells:
        return raw.text("aliases")
    aliases = (
        ",".join(alias for alias in _listed_ids(cell) if alias != own_id)
        for cell, own_id in zip(raw.cells["aliases"], ids, strict=True)
    )
    return np.fromiter(aliases, dtype=object, count=len(ids))


def _epicentres(raw: RawRows, live: Mask) -> tuple[Floats, Floats]:
    """Latitudes, and longitudes from -180 to 180, in degrees; NaN where impossible."""
    latitude = _checked_numbers(raw, "latitude", live)
    raw.reject(live & np.isnan(latitude), "no latitude")
    longitude = _checked_numbers(raw, "longitude", live)
    raw.reject(live & np.isnan(longitude), "no longitude")
    is_placeholder = live & (latitude == 0) & (longitude == 0)
    raw.pass_over(is_placeholder, "no location: 0°, 0° is a placeholder")

    latitude = np.where(is_placeholder, np.nan, _only_possible(latitude, "latitude"))
    longitude = np.where(is_placeholder, np.nan, _only_possible(longitude, "longitude"))
    # Rounded, so that 241.46 gives exactly the -118.54 of a clean file.
    return latitude, np.where(longitude > 180, np.round(longitude - 360, 10), longitude)


def _checked_numbers(raw: RawRows, name: str, live: Mask) -> Floats:
    """A field's numbers as written. A live row whose value is impossible is rejected."""
    values = read_numbers(raw, name)
    least, most = _POSSIBLE[name]
    raw.reject(live & np.isinf(values), name + " {} is not a number", name)
    raw.reject(live & ((values < least) | (values > most)), name + " {} is impossible", name)
    return values


def _only_possible(values: Floats, name: str) -> Floats:
    least, most = _POSSIBLE[name]
    return np.where((values >= least) & (values <= most), values, np.nan)


def _magnitude_types(raw: RawRows, options: ReadOptions) -> Texts:
    """Each row's own type, else the one in its magnitude's cell, else the user's, else the format's."""
    types = each_distinct(raw.text("magnitude_type"), str.strip)
    magnitudes = raw.text("magnitude")
    if magnitudes.dtype == object:
        types = np.where(types == "", stated_scales(magnitudes), types)
    assumed = options.magnitude_type or raw.layout.magnitude_type
    is_unstated = types == ""
    if assumed and is_unstated.any():
        types[is_unstated] = assumed
        raw.notes.append(f"magnitudes of no stated type read as {assumed}")
    elif options.magnitude_type and (types != options.magnitude_type).any():
        raw.not_applied("--magnitude-type", "every row states its own type")
    return types


def _skipped(columns: Columns, reasons: dict[int, str]) -> list[Skipped]:
    """The rows that have a reason to be skipped, in their order."""
    rows = sorted(reasons)
    values = {name: column[rows].tolist() for name, column in columns.items()}
    for name in _POSSIBLE:
        values[name] = [value if math.isfinite(value) else None for value in values[name]]
    # numpy gives an integer for a year BC, which datetime cannot hold.
    times = [time if isinstance(time, datetime) else None for time in values["time"]]
    return [
        Skipped(
            line=values["line"][index],
            reason=reasons[row],
            source_id=values["source_id"][index],
            magnitude=values["magnitude"][index],
            time=times[index],
            latitude=values["latitude"][index],
            longitude=values["longitude"][index],
            place=values["place"][index],
            deleted=values["deleted"][index],
            event_type=values["event_type"][index],
        )
        for index, row in enumerate(rows)
    ]


def _refuse_if_mostly_damaged(raw: RawRows) -> None:
    """When most rows fail, the few that pass are likely to be misread too."""
    if 2 * len(raw.damaged) <= len(raw.lines):
        return
    first_rows = sorted(raw.damaged)[:_EXAMPLES]
    examples = "; ".join(f"line {raw.lines[row]}: {raw.damaged[row]}" for row in first_rows)
    if raw.has_columns and not raw.layout.standard:
        advice = "Correct them or, if a column is mistaken, name it with --column FIELD=HEADER."
    else:
        advice = "Correct them, or get the file again from its source."
    raise QuakecastError(
        f"{len(raw.damaged):,} of its {len(raw.lines):,} rows are bad, read as {raw.layout.format} "
        f"({examples}). {advice}"
    )


def _note_other_events(raw: RawRows, event_types: Texts) -> None:
    others = Counter(event_types[(event_types != EARTHQUAKE) & (event_types != "")])
    if others:
        commonest = ", ".join(f"{kind} {count:,}" for kind, count in others.most_common(5))
        raw.notes.append(f"types other than earthquake: {commonest}")
