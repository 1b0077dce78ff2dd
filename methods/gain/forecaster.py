"""The combined forecast for each dekad: the one rate, summed in each cell and zone."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from ...domain.declustering import decluster
from ...domain.dekads import new_year
from ...domain.details.gain import GainDetail
from ...domain.details.scored import ProbabilityRule, SizeRule, ZoneProbabilities
from ...domain.events import Catalog, Floats
from ...domain.forecast import Forecast, GeologicalMap
from ...domain.grid import Grid
from ...domain.settings import ModelSettings
from ..forecaster import Forecaster, LayerForecaster
from ..not_running import not_running
from ..rate.counts import Sums
from ..rate.lattice import Lattice
from ..rate.rate import RECENT, Rate, Zones
from ..rate.triggers import Triggers
from .dekad import Dekad
from .description import LayerDescriptions
from .gains import product_form
from .indicators import LayerError, episode_indicator, map_indicator, method_indicator
from .model import Model
from .training import sizes_ms
from .year_statistics import YearCache


class Gain(Forecaster):
    """The combined forecast. `layer_forecasters` are the other methods, and `maps` the geological maps."""

    method = "gain"
    version = 3

    def __init__(
        self,
        catalog: Catalog,
        model_settings: ModelSettings,
        layer_forecasters: Sequence[LayerForecaster],
        maps: Sequence[GeologicalMap],
        year_cache: YearCache,
    ) -> None:
        super().__init__(catalog, model_settings, model_settings.study_area.name)
        self.settings = model_settings.methods.gain
        self._layer_forecasters = layer_forecasters
        self._maps = maps
        self._year_cache = year_cache
        self._failed_layers: list[str] = []
        self._built_model: Model | None = None
        self._descriptions: dict[int, LayerDescriptions] = {}

    @cached_property
    def grid(self) -> Grid:
        """The cells of the study area."""
        return Grid.over(self._area("study_area"), self.settings.cell_degrees)

    def forecast(self, start: datetime) -> Forecast:
        """The forecast for the dekad that opens at `start`, with the weights of its 1 January."""
        return self._forecast(start, fit_year=start.year)

    def in_training(self, until: datetime) -> list[Forecast]:
        """What the weights of `until`'s year say of the years that they were fitted on."""
        last = self.schedule.previous(new_year(until.year))
        starts = self.starts(new_year(self.settings.learn_from_year), last)
        return [replace(self._forecast(start, fit_year=until.year), rates=None, layers={}) for start in starts]

    def rate_at(self, start: datetime) -> Rate:
        """The rate from the start of a dekad on, from the earthquakes before it."""
        return self._dekad(start, fit_year=start.year).rate

    def shortage(self, start: datetime) -> str | None:
        """Why no forecast can be made at `start`, or None if one can."""
        return self._shortage(self._dekad(start, fit_year=start.year))

    def _forecast(self, start: datetime, fit_year: int) -> Forecast:
        settings, grid = self.settings, self.grid
        dekad = self._dekad(start, fit_year)
        if reason := self._shortage(dekad):
            return not_running(start, dekad.end, reason)

        weights, sums = dekad.weights, dekad.in_cells
        rates = sums.expected(settings.target_ms)
        uniform = replace(sums, usual_share=grid.area_share).usual_expected(settings.target_ms)
        layer_gains: dict[str, Floats] = {**dekad.gains, RECENT: rates / product_form(uniform, dekad.gains.values())}
        if fit_year not in self._descriptions:
            self._descriptions[fit_year] = LayerDescriptions(self._model, weights)
        horizons_days = [dekad.days, *sorted({days for days in settings.horizons_days if days > dekad.days})]
        in_zones = dekad.rate.in_zones(self._zones, horizons_days)
        rule = _rule(in_zones, horizons_days, settings.target_ms)
        probabilities = self._zone_probabilities(in_zones, horizons_days)
        detail = GainDetail(
            long_term_expected=float(uniform.sum()),
            large_share=round(rule["sizes"][-1]["per_target"], 4),
            largest_gain=round(float((rates / uniform).max()), 1),
            chances=probabilities,
            probability_rule=rule,
            layers=self._descriptions[fit_year].of_dekad(uniform, layer_gains, dekad.layers.states),
            failed_layers=list(self._failed_layers),
            rate=dict(vars(weights.rate)),
        )
        return Forecast(
            window_start=start,
            window_end=dekad.end,
            verdict="alarm",
            probability=probabilities[0]["probability"][0],
            value=float(rates.sum()),
            detail=detail,
            grid=grid,
            alarm_cells=grid.top(rates, settings.alarm_share),
            rates=rates,
            layers=layer_gains,
        )

    def _dekad(self, start: datetime, fit_year: int) -> Dekad:
        """A dekad's rate grid. A method that fails loses its layer; its own forecast gives the error."""
        while True:
            try:
                return self._model.dekad(start, self.schedule, self._model.weights(fit_year))
            except LayerError as error:
                self._failed_layers.append(error.layer)
                self._built_model = None
                self._descriptions = {}

    def _shortage(self, dekad: Dekad) -> str | None:
        settings, past_targets = self.settings, dekad.weights.past_targets
        if past_targets >= settings.min_targets:
            return None
        return f"{past_targets} targets in {settings.rate_years} years; it needs {settings.min_targets}"

    def _zone_probabilities(self, in_zones: Sums, horizons_days: list[int]) -> list[ZoneProbabilities]:
        """The probabilities of the whole area and of each zone, for each size and horizon, beside the usual ones."""
        # Readers take the first row as the headline, so the targets lead and the small size comes last.
        sizes = sorted(sizes_ms(self.settings), key=lambda ms: ms < self.settings.target_ms)
        by_size = np.array(sizes)[:, None, None]
        now = in_zones.probability(by_size).transpose(0, 2, 1).round(6).tolist()
        usual = in_zones.usual_probability(by_size).transpose(0, 2, 1).round(6).tolist()
        return [
            ZoneProbabilities(
                zone=name, ms=ms, days=horizons_days, probability=now[size][zone], usual=usual[size][zone]
            )
            for size, ms in enumerate(sizes)
            for zone, name in enumerate(self._zones.names)
        ]

    @property
    def _model(self) -> Model:
        if self._built_model is None:
            self._built_model = self._build_model()
        return self._built_model

    def _build_model(self) -> Model:
        settings, grid = self.settings, self.grid
        working = [each for each in self._layer_forecasters if each.name not in self._failed_layers]
        indicators = [
            *(map_indicator(geological_map, settings) for geological_map in self._maps),
            episode_indicator(decluster(self.targets), grid, settings),
            *(method_indicator(forecaster, grid) for forecaster in working),
        ]
        smallest_ms = min(
            settings.smoothed.min_ms, self.model_settings.updates.learn_ms, settings.learn_ms, *sizes_ms(settings)
        )
        surroundings = self._area("study_area").widened(settings.margin_degrees + settings.cell_degrees)
        return Model(
            events=surroundings.select(self._crustal(smallest_ms)),
            triggers=Triggers.of(self.catalog, self.model_settings),
            lattice=Lattice(grid),
            zones=self._zones,
            indicators=indicators,
            model_settings=self.model_settings,
            cache=self._year_cache,
            inputs_digest=self._inputs_digest,
        )

    def _inputs_digest(self, year: int) -> str:
        """A digest of every input to `year`'s statistics, to tell a stale cache from a good one."""
        end = new_year(year + 1)
        return f"{self.catalog.digest_before(end)} {min(self.world_covered_to, end)} {self._settings_and_maps}"

    @cached_property
    def _settings_and_maps(self) -> str:
        return f"{self.model_settings.stored_json()} {self._maps}"

    @cached_property
    def _zones(self) -> Zones:
        return Zones(self.model_settings, self.grid)

    def _find_targets(self) -> Catalog:
        return self.grid.select(self._crustal(self.settings.target_ms))

    def _target_settings(self) -> Any:
        zones = [(zone.name, self._corners(zone.area)) for zone in self.model_settings.zones]
        return [self._corners("study_area"), zones, self.settings.target_ms, self.settings.cell_degrees]


def _rule(in_zones: Sums, horizons_days: list[int], target_ms: float) -> ProbabilityRule:
    """How the sizes and the probabilities stand to the expected targets, in the whole area."""
    sizes_ms = in_zones.model.sizes_ms
    by_size = np.array(sizes_ms)[:, None, None]
    expected, probability = in_zones.expected(by_size)[..., 0], in_zones.probability(by_size)[..., 0]
    per_target = (expected[:, 0] / expected[sizes_ms.index(target_ms), 0]).round(6).tolist()
    factors = (-np.log1p(-np.minimum(probability, 1 - 1e-12)) / expected).round(4).tolist()
    sizes = [
        SizeRule(ms=ms, per_target=per_target[size], cluster_factor=factors[size]) for size, ms in enumerate(sizes_ms)
    ]
    return ProbabilityRule(days=horizons_days, earned_weight=[1.0] * len(horizons_days), sizes=sizes)
