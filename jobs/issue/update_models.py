"""The models of the updates and the aftershock forecasts, set to work on a store."""

import hashlib
import json
from datetime import datetime
from functools import cached_property

from ...domain.dekads import DAY
from ...domain.events import Catalog
from ...domain.geometry import Area
from ...domain.grid import Grid
from ...domain.settings import ModelSettings, Settings
from ...methods.aftershock.forecaster import AftershockForecaster
from ...methods.fit_cache import FitCache
from ...methods.gain.probability import usual_daily_rates
from ...methods.update.dekad import DekadMap, StoredDekad
from ...methods.update.forecaster import Updater
from ...methods.update.kernel import Triggers
from ...store import entries, events, updates
from ...store.connection import Store
from ...store.entries import Entry
from .setup import program

_NEAR_DEGREES = 10


class UpdateModels:
    """Both models on one catalogue, and the stored combined forecasts that the updates build on."""

    def __init__(self, store: Store, catalog: Catalog, settings: ModelSettings, fits: FitCache) -> None:
        self.store, self.catalog, self.settings, self.fits = store, catalog, settings, fits
        self.aftershocks = AftershockForecaster(catalog, settings, fits)
        self._grids: dict[str, Grid] = {}
        self._updaters: dict[str, Updater] = {}

    @classmethod
    def of_store(cls, store: Store, settings: ModelSettings) -> "UpdateModels":
        """The models on the catalogue as it stands, with the fits that the store has cached."""
        return cls(store, events.catalog(store), settings, updates.fits(store, program()))

    def fingerprint(self, settings: Settings, until: datetime, forecasts: object) -> str:
        """A digest of all that the scores of some `forecasts` up to a time depend on."""
        smallest_ms = min(settings.updates.min_ms, settings.aftershocks.count_ms)
        earthquakes = self._near.at_least(smallest_ms).digest_before(until)
        inputs = f"{program()} {settings.stored_json()} {settings.scoring} {earthquakes} {forecasts}"
        return hashlib.sha256(inputs.encode()).hexdigest()

    def updater(self, grid: Grid) -> Updater:
        """The maker of updates on a grid."""
        if grid.grid_id not in self._updaters:
            self._updaters[grid.grid_id] = Updater(self.catalog, self.settings, grid, self.fits)
        return self._updaters[grid.grid_id]

    def dekad(self, entry: Entry) -> StoredDekad:
        """A stored combined forecast, without its rates."""
        grid_id = entry["grid_id"] or ""
        if grid_id not in self._grids:
            self._grids[grid_id] = entries.load_grid(self.store, grid_id)
        return StoredDekad(
            forecast_id=entry["forecast_id"],
            mode=entry["mode"],
            issued_at=entry["issued_at"],
            start=entry["window_start"],
            end=entry["window_end"],
            expected=entry["value"] or 0,
            detail=json.loads(entry["detail"]),
            grid=self._grids[grid_id],
            rates_id=entry["rates_id"],
        )

    def dekad_map(self, entry: Entry) -> DekadMap:
        """A stored combined forecast, with its rates."""
        dekad = self.dekad(entry)
        rates, layers = updates.rates_and_layers(self.store, entry)
        usual = usual_daily_rates(dekad.detail, layers, dekad.grid, dekad.days)
        return DekadMap(dekad, daily_rates=rates / dekad.days, usual_daily_rates=usual)

    def triggers(self, entry: Entry, as_of: datetime) -> Triggers:
        """The earthquakes before `as_of` that an update adds to a stored combined forecast."""
        start = entry["window_start"]
        ms_then = updates.crustal_ms_at_state(
            self.store,
            state=entry["catalog_state"],
            start=start - self.settings.updates.memory_days * DAY,
            end=start,
            max_depth_km=self.settings.magnitudes.crustal_depth_km,
        )
        return self.updater(self.dekad(entry).grid).triggers(start, as_of, ms_then)

    @cached_property
    def _near(self) -> Catalog:
        """The earthquakes in a wide box round the study area. A revision elsewhere changes none of these scores."""
        west, south, east, north = Area.of("study_area", self.settings).bounds
        box = (south - _NEAR_DEGREES, north + _NEAR_DEGREES, west - _NEAR_DEGREES, east + _NEAR_DEGREES)
        return Area.of_boxes([box]).select(self.catalog)
