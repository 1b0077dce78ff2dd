"""The walk through the years: forecast each year with the weights so far, note what happened, and fit again."""

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, fields
from datetime import datetime
from itertools import pairwise

import numpy as np

from ...domain.declustering import decluster
from ...domain.dekads import Schedule, midnight, new_year, to_day
from ...domain.details.rate import RateModel
from ...domain.events import Catalog, Floats
from ...domain.settings import ModelSettings
from ..rate.counts import size_shares
from ..rate.kernel import generations
from ..rate.lattice import Lattice
from ..rate.rate import OnGrid, Zones
from ..rate.triggers import Triggers
from .calibration import CLUSTER_FACTORS, calibrated, cluster_log_likelihoods, zone_factors
from .dekad import Dekad, Layers
from .indicators import Indicator
from .smoothed import SmoothedSeismicity
from .training import RateTraining
from .year_statistics import (
    LATEST_GRID_KEY,
    Weights,
    YearCache,
    YearStatistics,
    fit_candidate_weights,
    fit_state_gains,
    state_counts,
)


class Model:
    """The layers of the combined forecast, and their weights for any year.

    `events` are the crustal earthquakes in and near the grid. `inputs_digest` gives a digest of every input to a
    year's statistics, to tell a stale entry of the `cache` from a good one.
    """

    def __init__(
        self,
        events: Catalog,
        triggers: Triggers,
        lattice: Lattice,
        zones: Zones,
        indicators: Sequence[Indicator],
        model_settings: ModelSettings,
        cache: YearCache,
        inputs_digest: Callable[[int], str],
    ) -> None:
        self.grid = grid = lattice.grid
        self.indicators = indicators
        self._settings = settings = model_settings.methods.gain
        self._triggers, self._lattice, self._zones = triggers, lattice, zones
        self._cache = cache
        self._inputs_digest = inputs_digest

        main_shocks = decluster(events)
        to_smooth = main_shocks.since(midnight(settings.smoothed.history_start)).at_least(settings.smoothed.min_ms)
        self.smoothed = SmoothedSeismicity(to_smooth, grid, settings.smoothed, settings.b_value)
        # Targets are too few to fit the mixture, which therefore learns from smaller earthquakes too.
        self._training_main_shocks = grid.select(main_shocks.at_least(settings.learn_ms))
        self._training = RateTraining(
            grid.select(events), events.first_day, self.smoothed.yearly_mc, triggers, lattice, model_settings
        )

        self._weights: dict[int, Weights] = {}
        self._statistics: dict[int, YearStatistics] = {}
        self._latest_candidates: dict[int, Floats] = {}
        # A replay asks for each dekad twice, to issue it and to learn from it. So those of one year are kept.
        self._kept_years: tuple[int, int] | None = None
        self._on_grid: OnGrid | None = None
        self._layers: dict[datetime, Layers] = {}
        self._dekads: dict[tuple[datetime, datetime], Dekad] = {}

    def weights(self, year: int) -> Weights:
        """The weights fitted on 1 January of `year`."""
        if year not in self._weights:
            self._weights[year] = self._fit(year, self._earlier(year))
        return self._weights[year]

    def dekad(self, start: datetime, schedule: Schedule, weights: Weights) -> Dekad:
        """The dekad that opens at `start`, under these weights."""
        if self._on_grid is None or self._kept_years != (weights.year, start.year):
            rows = self._triggers.acting(weights.rate, to_day(new_year(start.year)), to_day(new_year(start.year + 1)))
            self._on_grid = OnGrid(self._lattice, weights.rate, self._triggers, rows)
            self._kept_years, self._layers, self._dekads = (weights.year, start.year), {}, {}
        end, previous = schedule.next(start), schedule.previous(start)
        if (start, end) not in self._dekads:
            # A year's first dekad has new weights, and so follows on from no other.
            earlier = self._layers_at(previous if previous.year == start.year else start, weights)
            layers = self._layers_at(start, weights)
            self._dekads[start, end] = Dekad(start, end, weights, layers, earlier, self._triggers, self._on_grid)
        return self._dekads[start, end]

    def _layers_at(self, start: datetime, weights: Weights) -> Layers:
        if start not in self._layers:
            self._layers[start] = layers = Layers(start, self.grid, weights, self.indicators)
            if self._settings.form == "exact":
                layers.use_exact_form(self._background_targets(weights, days=10))
        return self._layers[start]

    def _background_targets(self, weights: Weights, days: float) -> Floats:
        """The targets in each cell that nothing triggers, before any indicator."""
        per_earthquake, _ = size_shares(weights.rate, self._settings.target_ms)
        return weights.rate.daily_background * per_earthquake * days * weights.smoothed * weights.zone_gains

    def _earlier(self, year: int) -> list[YearStatistics]:
        return [self._statistics_of(earlier) for earlier in range(self._settings.learn_from_year, year)]

    def _fit(self, year: int, earlier: list[YearStatistics]) -> Weights:
        prior_events = self._settings.prior_events
        candidate_weights = fit_candidate_weights(earlier, len(self.smoothed.names), prior_events)
        counts = {indicator.name: state_counts(earlier, indicator) for indicator in self.indicators}
        smoothed = self._smoothed_grid(year, candidate_weights)
        zone_gains = zone_factors(earlier, year, len(self._zones.names))[self._zones.part_of_cell]
        return Weights(
            year=year,
            past_targets=self._training.past_targets(year),
            rate=calibrated(_last_fit(earlier) or self._training.unfitted(year), earlier, year, prior_events),
            candidate_weights=candidate_weights,
            smoothed=smoothed,
            zone_gains=zone_gains / (zone_gains @ smoothed),
            state_counts=counts,
            state_gains={name: fit_state_gains(each, prior_events) for name, each in counts.items()},
        )

    def _smoothed_grid(self, year: int, candidate_weights: Floats) -> Floats:
        """The mixture of the candidates. Every cycle of a year needs the same one, so the latest is cached."""

        def work_out() -> str:
            return json.dumps((candidate_weights @ self._candidates(year)).tolist())

        return np.array(json.loads(self._cached(LATEST_GRID_KEY, last_year=year - 1, work_out=work_out)))

    def _candidates(self, year: int) -> Floats:
        """The candidates of the smoothed seismicity. They are large, so only the latest year's are kept."""
        if year not in self._latest_candidates:
            self._latest_candidates = {year: self.smoothed.candidates(year)}
        return self._latest_candidates[year]

    def _statistics_of(self, year: int) -> YearStatistics:
        """A year's statistics, from the cache where that holds them for the same inputs."""
        if year not in self._statistics:
            text = self._cached(year, last_year=year, work_out=lambda: self._evaluate_year(year).dumps())
            self._statistics[year] = YearStatistics.loads(text)
        return self._statistics[year]

    def _cached(self, key: int, last_year: int, work_out: Callable[[], str]) -> str:
        """An entry of the cache, worked out again unless it rests on the same inputs up to the end of `last_year`."""
        layer_names = [indicator.name for indicator in self.indicators]
        layout = [each.name for each in fields(YearStatistics)]
        inputs = f"{last_year} {self._inputs_digest(last_year)} {layer_names} {layout}"
        digest = hashlib.sha256(inputs.encode()).hexdigest()
        cached_digest, text = self._cache.get(key, ("", ""))
        if cached_digest != digest:
            text = work_out()
            self._cache[key] = digest, text
        return text

    def _evaluate_year(self, year: int) -> YearStatistics:
        """Forecasts a year with the weights of its 1 January, and notes where the earthquakes struck.

        It uses calendar dekads whatever the schedule, since the last must end before the next weights are fitted.
        """
        weights, grid, earlier = self.weights(year), self.grid, self._earlier(year)
        first, last = new_year(year), new_year(year + 1)
        sizes, parts = len(weights.rate.sizes_ms), len(self._zones.names)
        main_shock_cells = grid.cells_of(self._training_main_shocks.between(first, last))
        statistics = YearStatistics(
            year=year,
            candidate_shares=self._candidates(year)[:, main_shock_cells].T.tolist(),
            background_densities=(weights.smoothed / grid.cell_km2)[
                grid.cells_of(self._training.of_year(year))
            ].tolist(),
            observed_by_size=[0] * sizes,
            expected_by_size=[0] * sizes,
            observed_by_part=[0] * parts,
            expected_by_part=[0] * parts,
            cluster_log_likelihoods=np.zeros((sizes, len(CLUSTER_FACTORS))).tolist(),
        )
        dekads = [self.dekad(start, Schedule(), weights) for start, _ in pairwise(Schedule().between(first, last))]
        for dekad in dekads:
            self._note_states(dekad, statistics)
        if _last_fit(earlier):  # the errors of the generic model say nothing of the fitted one
            self._note_errors(dekads, weights, statistics)
        fitted = self._training.fitted([*earlier, statistics], before=_last_fit(earlier))
        statistics.fitted = fitted and asdict(fitted)
        return statistics

    def _note_states(self, dekad: Dekad, statistics: YearStatistics) -> None:
        """Each indicator is judged against the layers before it. A target counts by the background's part in it."""
        target_ms = self._settings.target_ms
        cells = self.grid.cells_of(self._training.events.between(dekad.start, dekad.end).at_least(target_ms))
        in_background = np.zeros(0)
        if len(cells):
            background, triggered = dekad.in_cells.first_generation(target_ms)
            in_background = background[cells] / (background + triggered)[cells]
        rates = self._background_targets(dekad.weights, dekad.days)
        for indicator in dekad.layers.indicators:
            statistics.add_states(indicator, dekad.layers.states[indicator.name], rates, cells, in_background)
            rates = rates * dekad.layers.indicator_gains[indicator.name]

    def _note_errors(self, dekads: list[Dekad], weights: Weights, statistics: YearStatistics) -> None:
        """Sets the year's forecasts for each part of the area and each size beside what struck."""
        model, zones = weights.rate, self._zones
        sums = [dekad.rate.in_zones(zones, [dekad.days]) for dekad in dekads]
        all_generations = generations(model, np.array([[dekad.days] for dekad in dekads]))
        own_zone_gains = np.ones(len(zones.names))  # a part may have no cells, as when the zones fill the area
        own_zone_gains[zones.part_of_cell] = weights.zone_gains
        starts = np.array([to_day(dekad.start) for dekad in dekads])
        events = self._training.events.between(dekads[0].start, dekads[-1].end)
        complete = [size for size, ms in enumerate(model.sizes_ms) if self._training.is_complete(ms, weights.year)]
        for size in complete:
            ms = model.sizes_ms[size]
            background, triggered = (
                _by_part(np.vstack(each)) for each in zip(*(each.first_generation(ms) for each in sums), strict=True)
            )
            struck = events.at_least(ms)
            counts = np.zeros(background.shape)
            np.add.at(
                counts,
                (starts.searchsorted(struck.day, "right") - 1, zones.part_of_cell[self.grid.cells_of(struck)]),
                1,
            )
            statistics.observed_by_size[size] = len(struck)
            statistics.expected_by_size[size] = float(
                ((background + triggered) * all_generations).sum() / model.size_factors[size]
            )
            statistics.cluster_log_likelihoods[size] = cluster_log_likelihoods(
                background, triggered, counts > 0, all_generations
            ).tolist()
            if size == complete[0]:
                uncorrected = (background / own_zone_gains + triggered) * all_generations
                statistics.observed_by_part = counts.sum(axis=0).tolist()
                statistics.expected_by_part = uncorrected.sum(axis=0).tolist()


def _last_fit(earlier: list[YearStatistics]) -> RateModel | None:
    return RateModel(**earlier[-1].fitted) if earlier and earlier[-1].fitted else None


def _by_part(in_zones: Floats) -> Floats:
    """Sums in the whole grid and in each zone, as those outside every zone and in each zone."""
    outside = np.maximum(in_zones[:, 0] - in_zones[:, 1:].sum(axis=1), 0)
    return np.column_stack([outside, in_zones[:, 1:]])
