"""Hindcasts the answers of `chance` for the places, and sets them beside what struck."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime

import numpy as np
import pandas as pd

from ...domain.dekads import DAY, to_day
from ...domain.details.aftershock import Shock
from ...domain.details.rate import Listing
from ...domain.events import Catalog, Floats
from ...domain.geometry import arc_km, distance_km, unit_vectors
from ...domain.settings.areas import Place
from ...scoring.probabilities import ProbabilitySample
from ..gain.stored import circles_round
from ..rate.lattice import Circle, Lattice
from ..rate.rate import Background, Circles, Rate
from ..rate.triggers import Knowledge, Triggers
from .present import OUTLOOK_DAYS

RADIUS_KM = 100  # as in `chance` by default
_HOUR = DAY / 24
_NEAR_KM = 200  # after a main shock, the places this near to it are asked about


class CircleHindcasts:
    """Asks about each place at the start of each dekad, and about the near ones an hour after each main shock."""

    def __init__(
        self,
        crustal: Catalog,
        triggers: Triggers,
        places: Sequence[Place],
        main_shocks: Sequence[Shock],
        listing_at: Callable[[datetime], Listing],
    ) -> None:
        self._crustal, self._triggers, self._places = crustal, triggers, places
        self._main_shocks, self._listing_at = main_shocks, listing_at
        self._touching: dict[str, list[tuple[Place, Circle]]] = {}
        self._answers: dict[tuple[str, float], list[Floats]] = defaultdict(list)

    def add(self, backgrounds: Sequence[Background], covered_to: datetime) -> None:
        """Adds one run of dekads with the same fit."""
        model, grid, lattice = backgrounds[0].model, backgrounds[0].grid, Lattice(backgrounds[0].grid)
        if grid.grid_id not in self._touching:
            self._touching[grid.grid_id] = circles_round(lattice, self._places, RADIUS_KM)
        touching = self._touching[grid.grid_id]
        latitude = np.array([place.latitude for place, _ in touching], float)
        longitude = np.array([place.longitude for place, _ in touching], float)
        start, end = backgrounds[0].start, backgrounds[-1].end
        rows = self._triggers.acting(model, to_day(start), to_day(end))
        circles = Circles(lattice, model, self._triggers, rows, [circle for _, circle in touching])
        sizes = np.array(model.sizes_ms)[:, None]
        struck = grid.select(self._crustal.between(start, end + OUTLOOK_DAYS * DAY).at_least(model.sizes_ms[0]))
        places = unit_vectors(latitude, longitude)
        is_within = arc_km(unit_vectors(struck.latitude, struck.longitude)[:, None], places) <= RADIUS_KM

        for background in backgrounds:
            occasions = [("dekad", background.start, np.ones(len(touching), bool))]
            for main in self._main_shocks:
                if background.start <= main.time + _HOUR < background.end:
                    is_near = distance_km(main.latitude, main.longitude, latitude, longitude) <= _NEAR_KM
                    occasions.append(("main shock", main.time + _HOUR, is_near))
            for occasion, moment, is_asked in occasions:
                if moment + OUTLOOK_DAYS * DAY > covered_to or not is_asked.any():
                    continue
                day = to_day(moment)
                rate = Rate(background, self._triggers, day, Knowledge.of(self._listing_at(moment)))
                sums = rate.in_circles(circles, [OUTLOOK_DAYS])
                probability, usual = sums.probability(sizes), sums.usual_probability(sizes)
                is_in_window = (struck.day >= day) & (struck.day < day + OUTLOOK_DAYS)
                for size, ms in enumerate(model.sizes_ms):
                    happened = is_within[is_in_window & struck.reaches(ms)].any(axis=0)
                    self._answers[occasion, ms].append(
                        np.array([probability[size], usual[size], happened], float)[:, is_asked]
                    )

    def scores(self) -> pd.DataFrame:
        """The rows of the view `circle_scores`."""
        rows = []
        for (occasion, ms), answers in self._answers.items():
            probability, usual, happened = np.hstack(answers)
            key = {"mode": "hindcast", "occasion": occasion, "min_ms": ms, "radius_km": RADIUS_KM, "days": OUTLOOK_DAYS}
            counts = {"expected_with_one": float(probability.sum()), "observed_with_one": int(happened.sum())}
            rows.append(key | counts | ProbabilitySample(probability, happened > 0, usual).brier())
        return pd.DataFrame(rows)
