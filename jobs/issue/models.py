"""The methods, set to work on one catalogue with one setup. Every kind of forecast is made from these."""

import json
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property

from ...domain.dekads import DAY, to_day
from ...domain.details.rate import Listing
from ...domain.details.update import Trigger
from ...domain.events import Catalog
from ...domain.geometry import Area
from ...domain.grid import Grid
from ...domain.settings import ModelSettings
from ...methods import Forecaster, YearCache, forecasters
from ...methods.aftershock.sequences import Sequences
from ...methods.rate.fit import generic_model
from ...methods.rate.rate import RECENT, Background, Rate
from ...methods.rate.triggers import Knowledge, Triggers, surroundings
from ...methods.update.changes import watched_earthquakes
from ...methods.update.dekad import DekadMap, StoredDekad
from ...methods.update.present import Present
from ...store import entries, events, ledger, updates
from ...store.connection import Store
from ...store.entries import Entry, Provenance, Slot
from .setup import Setup, program

SILENCE = DAY  # after so long without word from any source, nothing is issued between the dekads


class Models:
    """The methods, and the stored combined forecasts that the updates build on. Nothing is made until it is needed."""

    def __init__(
        self,
        store: Store,
        catalog: Catalog,
        setup: Setup,
        year_cache: YearCache | None = None,
        world_covered_to: datetime = datetime.max,
    ) -> None:
        self.store, self.catalog, self.setup, self.settings = store, catalog, setup, setup.model_settings
        self._year_cache = {} if year_cache is None else year_cache
        self._world_covered_to = world_covered_to
        self.sequences = Sequences(catalog, self.settings)
        self._grids: dict[str, Grid] = {}
        self._triggers: dict[tuple[datetime, int], Triggers] = {}

    @classmethod
    def of_store(cls, store: Store, settings: ModelSettings) -> "Models":
        """The models on the catalogue as it stands, without geological maps."""
        return cls(store, events.catalog(store), Setup(settings, maps=[]))

    def behind(self, entry: Entry) -> "Models":
        """The models on the catalogue and the settings that a ledger entry was made with."""
        stored = ledger.setups(self.store)[entry["setup_id"]]
        is_same_setup = stored == self.setup.dumps()
        if is_same_setup and entry["catalog_state"] == events.state(self.store):
            return self
        setup = self.setup if is_same_setup else Setup.loads(*stored)
        return Models(self.store, events.catalog(self.store, entry["catalog_state"], keep=False), setup)

    @cached_property
    def forecasters(self) -> list[Forecaster]:
        """The scheduled methods, each in each of its regions."""
        return forecasters(self.catalog, self.settings, self.setup.maps, self._year_cache, self._world_covered_to)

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

    def local_inputs(self, until: datetime, since: datetime = datetime.min) -> tuple[str, str]:
        """The settings, and a digest of the earthquakes of a time that can matter in the study area."""
        near = self._near if since == datetime.min else self._near.between(since, until)
        return self.settings.stored_json(), near.digest_before(until)

    def is_silent(self, heard: datetime | None, now: datetime) -> bool:
        """Whether no source has lately been heard from, nor has reported an earthquake in or near the study area."""
        since = now - SILENCE
        return (heard is None or heard < since) and not len(self.sequences.events.between(since, now))

    def rate(self, background: Background, as_of: datetime, listing: Listing) -> Rate:
        """The rate from `as_of` on, from the earthquakes before it."""
        key = background.start, self.catalog.count_before(as_of)
        if key not in self._triggers:
            self._triggers = {key: Triggers.of(self.catalog.before(as_of), self.settings, since=background.start)}
        return Rate(background, self._triggers[key], to_day(as_of), Knowledge.of(listing))

    def present(self, dekad_map: DekadMap, as_of: datetime, listing: Listing) -> Present:
        """The figures that stand at `as_of`."""
        return Present(as_of, self.rate(dekad_map.background, as_of, listing), dekad_map, self.settings)

    @cached_property
    def all_triggers(self) -> Triggers:
        """The triggers of the whole catalogue, for hindcasts."""
        return Triggers.of(self.catalog, self.settings)

    def generic_background(self, moment: datetime) -> Background:
        """Where there is no combined forecast, there is no background, and the triggering is generic."""
        model = generic_model(self.settings, daily_count=0, sizes_ms=[self.settings.methods.gain.target_ms])
        return Background.none(model, self._study_grid, moment)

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
        """A stored combined forecast, with its background."""
        dekad = self.dekad(entry)
        (background,) = self.backgrounds([entry])
        if self.catalog.digest_before(dekad.start) == entry["catalog_digest"]:
            return DekadMap(dekad, background)
        earlier = events.catalog(self.store, entry["catalog_state"], keep=False)
        return DekadMap(dekad, background, earlier)

    def backgrounds(self, maps: Sequence[Entry]) -> list[Background]:
        """The backgrounds of some stored combined forecasts."""
        layers = updates.layers_of_many(self.store, maps, without=RECENT)
        return [self.dekad(entry).background(own) for entry, own in zip(maps, layers, strict=True)]

    def watched(self, entry: Entry, as_of: datetime) -> list[Trigger]:
        """The earthquakes before `as_of` that may prompt an update of a stored combined forecast."""
        start = entry["window_start"]
        ms_then = updates.crustal_ms_at_state(
            self.store,
            state=entry["catalog_state"],
            start=start - self.settings.updates.memory_days * DAY,
            end=start,
            max_depth_km=self.settings.magnitudes.crustal_depth_km,
        )
        return watched_earthquakes(self.catalog, self.settings, self.dekad(entry).grid, start, as_of, ms_then)

    @cached_property
    def _study_grid(self) -> Grid:
        return Grid.over(Area.of("study_area", self.settings), self.settings.methods.gain.cell_degrees)

    @cached_property
    def _near(self) -> Catalog:
        """The earthquakes that can trigger in the study area. A revision elsewhere changes none of these scores."""
        smallest_ms = min(self.settings.methods.gain.recent.min_ms, self.settings.aftershocks.count_ms)
        return surroundings(self.settings).select(self.catalog.at_least(smallest_ms))
