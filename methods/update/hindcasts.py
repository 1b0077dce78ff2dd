"""What the rate would have said where and when earthquakes struck, had each become known after some delay."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from ...domain.dekads import to_day
from ...domain.events import Catalog
from ...domain.geometry import KM_PER_DEGREE
from ..rate.counts import size_shares
from ..rate.fit import Pairs
from ..rate.kernel import generations, omori_between, strength
from ..rate.lattice import Lattice
from ..rate.rate import Background
from ..rate.triggers import Knowledge, Triggers
from .dekad import StoredDekad
from .trials import Said, Trials

RAPID_LATENCY_HOURS = 1 / 3  # what CENC's rapid list allows. `fine_gains` has it, whatever the settings


def runs_of_one_fit(dekads: Iterable[StoredDekad]) -> Iterator[list[StoredDekad]]:
    """The dekads in runs without a gap, each with one grid and one fitted model."""
    run: list[StoredDekad] = []
    for dekad in dekads:
        if run and (run[-1].end, run[-1].grid, run[-1].model) != (dekad.start, dekad.grid, dekad.model):
            yield run
            run = []
        run.append(dekad)
    if run:
        yield run


def add_hindcasts(
    trials: Trials,
    dekads: Sequence[StoredDekad],
    backgrounds: Sequence[Background],
    triggers: Triggers,
    latencies_hours: Sequence[float],
) -> None:
    """Adds one run of dekads, for each latency."""
    start, end = dekads[0].start, dekads[-1].end
    hindcast = _Hindcast(backgrounds, triggers, trials.struck(dekads[0], start, end))
    trials.add(dekads, "hindcast", start, end, {hours: partial(hindcast.said, hours / 24) for hours in latencies_hours})


class _Hindcast:
    """The rate at each moment of some dekads, from the earthquakes that are older than a delay."""

    def __init__(self, backgrounds: Sequence[Background], triggers: Triggers, struck: Catalog) -> None:
        self._triggers, self._struck = triggers, struck
        self._model = model = backgrounds[0].model
        grid = backgrounds[0].grid
        lattice = Lattice(grid)
        self._parts = lattice.fine_cells**2
        starts = [to_day(each.start) for each in backgrounds]
        ends = [to_day(each.end) for each in backgrounds]
        self._first_day, self._last_day = starts[0], ends[-1]

        self._background_total = sum(
            each.daily((first + last) / 2).sum() * (last - first)
            for each, first, last in zip(backgrounds, starts, ends, strict=True)
        )
        own = np.searchsorted(starts, struck.day, "right") - 1
        where_struck = zip(own, struck.day, grid.cells_of(struck), strict=True)
        self._background = np.array([backgrounds[row].daily(day)[cell] for row, day, cell in where_struck], float)

        rows = triggers.acting(model, self._first_day, self._last_day)
        self._inside = np.zeros(len(triggers.events))
        self._inside[rows] = lattice.shares_inside(model, triggers.events[rows])
        # An earthquake reaches a rectangle of whole cells, whose corners lie beyond its reach in km.
        corner_km = 250 + 2 * grid.degrees * KM_PER_DEGREE
        self._pairs = pairs = Pairs.of(triggers, model, struck, beyond_reach_km=corner_km)
        self._shares = lattice.shares_at(model, triggers.events[pairs.trigger], struck[pairs.struck])

    def said(self, delay_days: float, ms: float) -> Said:
        """What the rate says of the earthquakes of `ms` or more."""
        model, triggers, pairs = self._model, self._triggers, self._pairs
        of_background, of_triggered = size_shares(model, ms)
        segments = triggers.segments(model, self._first_day, self._last_day, delay_days)
        strengths = strength(model, triggers.events.ms[segments.rows]) * segments.productivity**model.sequence_weight
        decay = omori_between(segments.first_age, segments.last_age, model.c_days, model.p)
        total = (
            self._background_total * of_background + (strengths * decay) @ self._inside[segments.rows] * of_triggered
        )

        day = self._struck.day[pairs.struck]
        knowledge = Knowledge.at(day, triggers.settings, delay_days)
        age = day - triggers.events.day[pairs.trigger]
        daily = triggers.strengths(model, pairs.trigger, knowledge) * (age + model.c_days) ** -model.p * of_triggered
        in_cell, in_fine_cell = (
            np.bincount(pairs.struck, daily * shares, minlength=len(self._struck)) for shares in self._shares
        )
        background = self._background * of_background
        # The earthquakes within the delay are unknown, but they too trigger. This is the factor at a window's end.
        factor = generations(model, np.e * delay_days)
        return Said(
            float(total * factor), (background + in_cell) * factor, (background / self._parts + in_fine_cell) * factor
        )
