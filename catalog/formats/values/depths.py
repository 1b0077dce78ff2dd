"""Depths in kilometres. An earthquake is never lost for its depth alone: a bad depth becomes unknown."""

import numpy as np

from ....domain.errors import QuakecastError
from ....domain.events import Floats, Mask
from ..raw_rows import RawRows, each_distinct
from ..reading import ReadOptions
from .numerals import is_grouped, read_numbers, states_metres

_SHALLOWEST_KM = -10  # negative above sea level
_DEEPEST_KM = 800
_PLACEHOLDERS = (-9999, -999, -99.9, -99, 999, 999.9, 9999, 99999)  # what catalogues write for an unknown depth
_PLACEHOLDER_HEIGHTS = (-1, -9, -9.9)  # the same, but within the possible range
_METRES_PER_KM = 1000


def read_depths_km(raw: RawRows, options: ReadOptions) -> Floats:
    """Each row's depth in km, NaN where it is unknown or impossible; shape (rows,)."""
    written = read_numbers(raw, "depth_km")
    in_metres = _rows_in_metres(raw, options)
    depths_km = np.where(in_metres, written / _METRES_PER_KM, written)
    if not raw.layout.standard:
        depths_km[_placeholder_heights(raw, written)] = np.nan
    is_bad = (depths_km < _SHALLOWEST_KM) | (depths_km > _DEEPEST_KM)
    if in_metres.any() and raw.text("depth_km").dtype == object:
        is_bad |= in_metres & each_distinct(raw.text("depth_km"), is_grouped, bool)
    if not is_bad.any():
        return depths_km
    if raw.depth_unit is None and options.depth_unit is None:
        _refuse_metres(raw, depths_km)
    if not raw.layout.standard:
        _refuse_if_most_are_bad(raw, written, is_bad)
    raw.notes.append(
        f"rows kept with no depth, since theirs is impossible or unreadable: {np.count_nonzero(is_bad):,} "
        f"({raw.example(is_bad, 'depth_km')})"
    )
    return np.where(is_bad, np.nan, depths_km)


def _placeholder_heights(raw: RawRows, written: Floats) -> Mask:
    """The rows whose depth, such as -1, means "unknown". Among as many other heights above sea level it is true."""
    is_suspect = np.isin(written, _PLACEHOLDER_HEIGHTS)
    is_height = (written < 0) & ~is_suspect & ~np.isin(written, _PLACEHOLDERS)
    count = np.count_nonzero(is_suspect)
    if count <= np.count_nonzero(is_height):
        return np.zeros_like(is_suspect)
    example = raw.example(is_suspect, "depth_km")
    raw.notes.append(f"rows kept with no depth, since theirs is a placeholder: {count:,} ({example})")
    return is_suspect


def _rows_in_metres(raw: RawRows, options: ReadOptions) -> Mask:
    """A cell's own unit comes first, then the header's or the format's, then the user's."""
    if options.depth_unit and "depth_km" not in raw.cells:
        raw.not_applied("--depth-unit", "it has no column of depths")
    elif options.depth_unit and raw.depth_unit and options.depth_unit != raw.depth_unit:
        raw.not_applied("--depth-unit", f"the file gives its depths in {raw.depth_unit}")
    usual_is_metres = (raw.depth_unit or options.depth_unit) == "m"
    if usual_is_metres and not raw.layout.standard:
        raw.notes.append("depths read as metres")
    cells = raw.text("depth_km")
    if cells.dtype != object or not raw.has_columns:
        return np.full(len(cells), usual_is_metres)
    in_metres = each_distinct(cells, lambda cell: states_metres(cell, otherwise=usual_is_metres), bool)
    if options.depth_unit and (in_metres != usual_is_metres).any():
        raw.not_applied(
            "--depth-unit", f"some depths state their unit ({raw.example(in_metres != usual_is_metres, 'depth_km')})"
        )
    return in_metres


def _refuse_metres(raw: RawRows, depths_km: Floats) -> None:
    """Refuse depths that are possible only as metres. One or two such values among many are mistakes."""
    is_stated = np.isfinite(depths_km) & (depths_km != 0) & ~np.isin(depths_km, _PLACEHOLDERS)
    fits_metres = is_stated & (depths_km > _DEEPEST_KM) & (depths_km <= _DEEPEST_KM * _METRES_PER_KM)
    share = np.count_nonzero(fits_metres) / max(np.count_nonzero(is_stated), 1)
    distinct_values = len(np.unique(depths_km[fits_metres]))
    if share >= 0.5:
        raise QuakecastError(
            f"its depths seem to be in metres ({raw.example(fits_metres, 'depth_km')}). Give --depth-unit m."
        )
    if share > 0.1 and distinct_values > 2:
        raise QuakecastError(
            f"{share:.0%} of its depths are possible only as metres ({raw.example(fits_metres, 'depth_km')}). "
            "If all are in metres, give --depth-unit m. If the file mixes units, correct it."
        )


def _refuse_if_most_are_bad(raw: RawRows, written: Floats, is_bad: Mask) -> None:
    """Such a column is not what it was taken for, and the other columns may be mistaken too."""
    is_stated = ~np.isnan(written) & ~np.isin(written, _PLACEHOLDERS)
    is_wrong = is_bad & is_stated
    wrong_count = np.count_nonzero(is_wrong)
    if wrong_count > 1 and 2 * wrong_count > np.count_nonzero(is_stated):
        raise QuakecastError(
            f"most of its depths are impossible or unreadable ({raw.example(is_wrong, 'depth_km')}). "
            "Write them in km, positive downwards, and with no mark between thousands."
        )
