"""Tables with several columns for one field: a column for each magnitude scale, or a column that repeats another."""

import re

import numpy as np

from ....domain.errors import QuakecastError
from ....domain.events import Mask
from ..raw_rows import RawRows, Texts, as_text, each_distinct, quoted
from ..values.numerals import numbers_in, plain
from ..values.scales import is_stated, scale_rank
from ..values.vocabulary import SCALES, is_known_event_type
from .headers import Header, duplicate_key
from .titles import read_title

# Two columns of numbers repeat each other if they differ by no more than rounding would make them.
_ROUNDING = {"latitude": 0.02, "longitude": 0.02, "depth_km": 0.51, "magnitude": 0.051}
_LAST_RANK = 1000

ByColumn = dict[int, Texts]


def settle_duplicate_columns(raw: RawRows, header: Header) -> None:
    """Leave one column for each field in `raw`. Refuses duplicates that disagree, unless a rule chooses."""
    for name, duplicate_columns in header.duplicates.items():
        cells = {header.columns[name]: as_text(raw.cells[name])}
        cells |= {column: raw.cells.pop(duplicate_key(column)) for column in duplicate_columns}
        if name == "magnitude":
            _choose_magnitudes(raw, header, cells)
        elif name == "event_type":
            _sort_out_types(raw, header, cells)
        else:
            raw.cells[name] = _one_of_repeats(raw, header, name, cells)


def _one_of_repeats(raw: RawRows, header: Header, name: str, cells: ByColumn) -> Texts:
    """The first column, with its blanks filled from the others."""
    (first_column, chosen), *others = cells.items()
    for column, other in others:
        is_blank = _is_blank(chosen)
        differs = ~is_blank & ~_is_blank(other) & ~_agree(chosen, other, name)
        differs[list(raw.damaged)] = False
        if differs.any():
            row = int(differs.argmax())
            raise QuakecastError(
                f"columns {header.describe(first_column)} and {header.describe(column)} could each be the {name}, "
                f"but on line {raw.lines[row]} they hold {quoted(chosen[row])} and {quoted(other[row])}. "
                f"Give the number of the right one, with --column {name}=NUMBER."
            )
        chosen = np.where(is_blank, other, chosen)
    return chosen


def _is_blank(cells: Texts) -> Mask:
    return each_distinct(cells, lambda cell: not cell.strip(), bool)


def _agree(first: Texts, second: Texts, name: str) -> Mask:
    same_text = each_distinct(first, plain) == each_distinct(second, plain)
    if name not in _ROUNDING:
        return same_text
    return same_text | np.isclose(numbers_in(first, name), numbers_in(second, name), rtol=0, atol=_ROUNDING[name])


def _sort_out_types(raw: RawRows, header: Header, cells: ByColumn) -> None:
    """Of several columns headed `type`, some may hold kinds of event and others scales."""
    by_field: dict[str, ByColumn] = {}
    for column, column_cells in cells.items():
        words = {cell.strip().lower() for cell in set(column_cells)}
        if words & SCALES.keys():
            by_field.setdefault("magnitude_type", {})[column] = column_cells
        elif any(map(is_known_event_type, words)):
            by_field.setdefault("event_type", {})[column] = column_cells
    del raw.cells["event_type"]
    for name, field_cells in by_field.items():
        if name not in raw.cells:
            raw.cells[name] = _one_of_repeats(raw, header, name, field_cells)


def _choose_magnitudes(raw: RawRows, header: Header, cells: ByColumn) -> None:
    """Each row's magnitude: the catalogue's own choice if it has a column for that, else its best scale."""
    scales = {column: scale for column in cells if (scale := _scale_as_written(header.cells[column]))}
    magnitudes, types = _best_scales(cells, scales, row_count=len(raw.lines))
    unscaled = {column: cells[column] for column in cells if column not in scales}
    if unscaled:
        own_choices = _one_of_repeats(raw, header, "magnitude", unscaled)
        keeps_own = ~np.isnan(numbers_in(own_choices, "magnitude"))
        magnitudes = np.where(keeps_own, own_choices, magnitudes)
        types = np.where(keeps_own, raw.text("magnitude_type"), types)
    else:
        order = ", ".join(sorted(scales.values(), key=scale_rank))
        raw.notes.append(f"each row's magnitude is the first that it has of: {order}")
    raw.cells["magnitude"], raw.cells["magnitude_type"] = magnitudes, types


def _best_scales(cells: ByColumn, scales: dict[int, str], row_count: int) -> tuple[Texts, Texts]:
    """Each row's cell on the best scale that it has a value on, and that scale; blank if it has none."""
    magnitudes = np.full(row_count, "", dtype=object)
    types = np.full(row_count, "", dtype=object)
    best_ranks = np.full(row_count, np.inf)
    best_values = np.full(row_count, np.nan)
    for column, scale in scales.items():
        values = numbers_in(cells[column], "magnitude")
        is_microearthquake = (values < 0) & (values > -5)  # or a placeholder, so it counts only if it is alone
        ranks = np.select(
            [is_stated(values) | np.isinf(values), is_microearthquake], [scale_rank(scale), _LAST_RANK], np.nan
        )
        # Headers in capitals make mb and mB alike. Of the two, the larger is the less saturated.
        is_better = (ranks < best_ranks) | ((ranks == best_ranks) & (values > best_values))
        magnitudes[is_better], types[is_better] = cells[column][is_better], scale
        best_ranks[is_better], best_values[is_better] = ranks[is_better], values[is_better]
    return magnitudes, types


def _scale_as_written(cell: str) -> str:
    """The scale in a title, in the title's own case, since mB is not mb."""
    scale = read_title(cell).scale
    spellings = re.findall(scale, plain(cell).replace(" ", ""), re.IGNORECASE) if scale else []
    return spellings[-1] if spellings else scale
