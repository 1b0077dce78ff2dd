"""From any format's draft to a Reading: the one place where values are read and judged."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...domain.errors import QuakecastError
from ...domain.reports import EARTHQUAKE, report_table
from .draft import Draft, Mask, Texts, each_distinct
from .numerals import read_numbers, stated_scales
from .reading import Reading, ReadOptions, Skipped
from .times import read_times, reject_untimed
from .vocabulary import event_type

_POSSIBLE = {
    "latitude": (-90, 90),
    "longitude": (-180, 360),
    "depth_km": (-10, 800),  # negative above sea level
    "magnitude": (-5, 10),
}


def interpret(draft: Draft, options: ReadOptions) -> Reading:
    """The draft's sound rows as reports, and the others as skipped. Refuses a file that is mostly bad."""
    ids = _trimmed(draft.text("source_id"))
    kinds = each_distinct(draft.text("event_type"), event_type)
    deleted = each_distinct(draft.text("status"), lambda cell: cell.strip().lower() == "deleted", bool)
    deleted |= kinds == "not existing"
    draft.reject(deleted & (ids == ""), "deleted, but with no id")
    time, updated = read_times(draft, options)
    reject_untimed(draft, np.isnat(time) & ~deleted)
    columns = {
        "source_id": ids,
        "aliases": _aliases(draft, ids),
        "time": time,
        "updated": updated,
        **_numbers(draft, ~deleted),
        "magnitude_type": _magnitude_types(draft, options),
        "place": _trimmed(draft.text("place")),
        "event_type": kinds,
        "deleted": deleted,
        "line": draft.lines,
    }
    _refuse_if_mostly_bad(draft)
    reasons = draft.faults | draft.gaps
    kept = np.delete(np.arange(len(ids)), list(reasons)) if reasons else slice(None)
    _note_other_events(draft, kinds[kept])
    if reasons and draft.numbered_by_event:
        draft.notes.append("line numbers count the file's events")
    return Reading(
        format=draft.layout.format,
        source=draft.layout.source,
        reports=report_table({name: column[kept] for name, column in columns.items()}),
        skipped=[Skipped(int(draft.lines[row]), reasons[row], ids[row]) for row in sorted(reasons)],
        notes=draft.notes,
    )


def _trimmed(cells: Texts) -> Texts:
    return np.fromiter(map(str.strip, cells), dtype=object, count=len(cells))


def _aliases(draft: Draft, ids: Texts) -> Texts:
    if "aliases" not in draft.cells:
        return draft.text("aliases")
    others = (
        ",".join(alias for alias in cell.replace(",", " ").split() if alias != own)
        for cell, own in zip(draft.cells["aliases"], ids, strict=True)
    )
    return np.fromiter(others, dtype=object, count=len(ids))


def _numbers(draft: Draft, live: Mask) -> dict[str, NDArray[Any]]:
    numbers = {}
    for name, (least, most) in _POSSIBLE.items():
        word = name.removesuffix("_km")
        values = read_numbers(draft, name) / (draft.depth_units_per_km if name == "depth_km" else 1)
        impossible = (values < least) | (values > most)
        draft.reject(live & np.isinf(values), f"{word} {{}} is not a number", name)
        draft.reject(live & impossible, f"{word} {{}} is impossible", name)
        if name in ("latitude", "longitude"):
            draft.reject(live & np.isnan(values), f"no {word}")
        numbers[name] = np.where(impossible, np.nan, values)
    longitude = numbers["longitude"]
    draft.pass_over(live & (numbers["latitude"] == 0) & (longitude == 0), "no location: 0°, 0° is a placeholder")
    draft.pass_over(live & np.isnan(numbers["magnitude"]), "no magnitude")
    # Rounded, so that 241.46 gives exactly the -118.54 of a clean file.
    return numbers | {"longitude": np.where(longitude > 180, np.round(longitude - 360, 10), longitude)}


def _magnitude_types(draft: Draft, options: ReadOptions) -> Texts:
    types = each_distinct(draft.text("magnitude_type"), str.strip)
    if (magnitudes := draft.text("magnitude")).dtype == object:
        types = np.where(types == "", stated_scales(magnitudes), types)
    assumed = options.magnitude_type or draft.layout.magnitude_type
    if assumed and (unstated := types == "").any():
        types[unstated] = assumed
        draft.notes.append(f"magnitudes of no stated type read as {assumed}")
    return types


def _refuse_if_mostly_bad(draft: Draft) -> None:
    """When most rows fail, the few that pass are likely to be misread too."""
    if 2 * len(draft.faults) > len(draft.lines):
        examples = "; ".join(f"line {draft.lines[row]}: {draft.faults[row]}" for row in sorted(draft.faults)[:3])
        raise QuakecastError(
            f"{len(draft.faults):,} of its {len(draft.lines):,} rows are bad, read as {draft.layout.format} "
            f"({examples}). Correct them or, if a column is mistaken, name it with --column FIELD=HEADER."
        )


def _note_other_events(draft: Draft, kinds: Texts) -> None:
    if others := Counter(kinds[(kinds != EARTHQUAKE) & (kinds != "")]):
        commonest = ", ".join(f"{kind} {count:,}" for kind, count in others.most_common(5))
        draft.notes.append(f"rows that are not earthquakes: {others.total():,} ({commonest})")
