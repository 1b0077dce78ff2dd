"""What the live updates said where and when earthquakes struck.

Updates overlap, since each reaches to the dekad's end. So time is cut into stretches, and each counts only for
the forecast that stood during it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import pairwise

import numpy as np

from ...domain.dekads import to_day
from ...domain.details.update import Kernel, UpdateDetail
from ...domain.events import Catalog
from ...domain.forecast import Mode
from ..rate.rate import Rate
from .dekad import StoredDekad
from .earlier import said_by_version_1
from .trials import Said, Trials

_MOMENT_DAYS = 1e-4  # the rate at a time is what a window gains by being so much longer


@dataclass(frozen=True)
class IssuedUpdate:
    """A live update, as scoring needs it."""

    mode: Mode
    issued_at: datetime
    detail: UpdateDetail
    rate: Callable[[], Rate]  # from the catalogue as it was then; not for one of version 1


def add_live_dekad(
    trials: Trials, dekad: StoredDekad, updates: Sequence[IssuedUpdate], first: datetime, last: datetime
) -> None:
    """Adds the stretches of a live dekad from `first` to `last`. Each forecast stands from its real time of issue."""
    earliest = max(dekad.start, dekad.issued_at, first)
    begins = [earliest, *(max(each.issued_at, earliest) for each in updates)]
    for update, (start, end) in zip([None, *updates], pairwise([*begins, last]), strict=True):
        end = min(end, last)
        if start >= end:
            continue
        struck, by_map = trials.struck(dekad, start, end), partial(trials.by_maps, [dekad], start, end)
        if update is None:
            said = by_map
        elif isinstance(kernel := update.detail.kernel, Kernel):
            said = partial(said_by_version_1, dekad, kernel, update.detail.triggers, start, end, struck, by_map)
        else:
            said = partial(said_by_rate, update.rate(), start, end, struck)
        trials.add([dekad], update.mode if update else dekad.mode, start, end, {None: said})


def said_by_rate(rate: Rate, start: datetime, end: datetime, struck: Catalog, ms: float) -> Said:
    """What a rate expects from start to end, both of which are after its own start."""
    first, last = (rate.in_cells(to_day(moment) - rate.start_day).expected(ms).sum() for moment in (start, end))
    cells = rate.background.grid.cells_of(struck)
    in_cells, in_fine_cells = np.zeros(len(struck)), np.zeros(len(struck))
    for row, days in enumerate((struck.day - rate.start_day).tolist()):
        fine_grid, before = rate.in_fine_cells(cells[[row]], days)
        _, after = rate.in_fine_cells(cells[[row]], days + _MOMENT_DAYS)
        daily = (after.expected(ms) - before.expected(ms)) / _MOMENT_DAYS
        fine_row, fine_column = rate.lattice.fine_place(struck[row : row + 1])
        in_cells[row] = daily.sum()
        in_fine_cells[row] = daily[(fine_grid.row == fine_row) & (fine_grid.column == fine_column)].sum()
    return Said(float(last - first), in_cells, in_fine_cells)
