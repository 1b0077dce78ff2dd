"""The methods, set to work on one catalogue with one setup. Every kind of forecast is made from these."""

import json
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from ...domain.dekads import DAY
from ...domain.events import Catalog
from ...domain.geometry import Area
from ...domain.grid import Grid
from ...domain.settings import ModelSettings
from ...methods import Forecaster, YearCache, forecasters
from ...methods.aftershock.forecaster import AftershockForecaster
from ...methods.fit_cache import FitCache
from ...methods.gain.probability import usual_daily_rates
from ...methods.update.dekad import DekadMap, StoredDekad
from ...methods.update.forecaster import Updater
from ...methods.update.kernel import Triggers
from ...store import entries, events, ledger, updates
from ...store.connection import Store
from ...store.entries import Entry, Provenance, Slot
from .setup import Setup, program

SILENCE = DAY  # after so long without word from any source, nothing is issued between the dekads
_NEAR_DEGREES = 10


@dataclass
class Caches:
    """What the methods have fitted for each year. It only saves time."""

    years: YearCache = field(default_factory=dict)
    fits: FitCache = field(default_factory=dict)


class Models:
    """The methods, and the stored combined forecasts that the updates build on. Nothing is made until it is needed."""

    def __init__(
        self, store: Store, catalog: Catalog, setup: Setup, caches: Caches, world_covered_to: datetime = datetime.max
    ) -> None:
        self.store, self.catalog, self.setup, self.settings = store, catalog, setup, setup.model_settings
        self._caches, self._world_covered_to = caches, world_covered_to
        self.aftershocks = AftershockForecaster(catalog, self.settings, caches.fits)
        self._grids: dict[str, Grid] = {}
        self._updaters: dict[str, Updater] = {}

    @classmethod
    def of_store(cls, store: Store, settings: ModelSettings) -> "Models":
        """The models on the catalogue as it stands, with the fits that the store has cached, and no geological maps."""
        return cls(store, events.catalog(store), Setup(settings, maps=[]), Caches(fits=updates.fits(store, program())))

    def keep_fits(self) -> None:
        """Stores the cache of the fits."""
        updates.keep_fits(self.store, program(), self._caches.fits)

    @cached_property
    def forecasters(self) -> list[Forecaster]:
        """The scheduled methods, each in each of its regions."""
        return forecasters(self.catalog, self.settings, self.setup.maps, self._caches.years, self._world_covered_to)

    @cached_property
    def provenance(self) -> Provenance:
        """What stands behind a forecast that is made now with these models. It stores the setup."""
        setup_id = ledger.add_setup(self.store, *self.setup.dumps())
        return Provenance(setup_id=setup_id, program=program(), catalog_state=events.state(self.store))

    def unscheduled_slot(self, kind: str, version: int, now: datetime, subject: str, due_at: datetime | None) -> Slot:
        """The place in the ledger of a forecast that answers the earthquake `subject`."""
        return Slot(
            method=kind,
            region=self.settings.study_area.name,
            as_of=now,
            version=str(version),
            catalog_digest=self.catalog.digest_before(now),
            kind=kind,
            subject=subject,
            due_at=due_at,
        )

    def local_inputs(self, until: datetime) -> tuple[str, str]:
        """The settings, and a digest of the earthquakes before `until` that can matter in the study area."""
        smallest_ms = min(self.settings.updates.min_ms, self.settings.aftershocks.count_ms)
        return self.settings.stored_json(), self._near.at_least(smallest_ms).digest_before(until)

    def is_silent(self, heard: datetime | None, now: datetime) -> bool:
        """Whether no source has lately been heard from, nor has reported an earthquake in or near the study area."""
        since = now - SILENCE
        return (heard is None or heard < since) and not len(self.aftershocks.events.between(since, now))

    def updater(self, grid: Grid) -> Updater:
        """The maker of updates on a grid."""
        if grid.grid_id not in self._updaters:
            self._updaters[grid.grid_id] = Updater(self.catalog, self.settings, grid, self._caches.fits)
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
