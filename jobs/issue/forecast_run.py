"""The forecasters at work on one catalogue, for a cycle or a replay."""

import logging
from collections.abc import Iterator, Sequence
from datetime import datetime

from ...domain.dekads import new_year
from ...domain.errors import QuakecastError
from ...domain.forecast import Forecast
from ...methods import Forecaster
from ...methods.gain import Gain
from ...store import events, hindcasts
from ...store.connection import Store
from ...store.entries import Entries, Provenance, Slot
from ..context import Context, Errors, isolated
from ..ingest.coverage import Coverage
from .models import Models
from .setup import Setup, program

log = logging.getLogger(__name__)

MAPS_ERROR = "maps"

# A batch is stored once it has this many forecasts or cell rates, so that a replay's memory stays level.
_BATCH_FORECASTS = 2000
_BATCH_RATES = 1_000_000


class ForecastRun:
    """The enabled forecasters on the catalogue before `until`, and the errors that they have met."""

    def __init__(self, store: Store, context: Context, until: datetime) -> None:
        self._store = store
        self._progress = context.progress
        self.until = until
        self.errors: Errors = {}
        try:
            self.setup = Setup.read(context.settings)
        except QuakecastError as error:
            self.setup = Setup(context.settings, [])
            self.errors[MAPS_ERROR] = str(error)
        self.catalog = events.catalog(store).before(until)
        world_covered_to = Coverage(store, context.settings).world_by(context.clock()) or datetime.min
        # A year's statistics depend on the layers' states, and so on the world's coverage if that ends before it.
        covers_past_years = world_covered_to >= new_year(until.year)
        self._cache_key = program() if covers_past_years else f"{program()} {world_covered_to}"
        self._year_cache = hindcasts.year_cache(store, self._cache_key)
        self._models = Models(store, self.catalog, self.setup, self._year_cache, world_covered_to)
        self.forecasters = self._models.forecasters
        if MAPS_ERROR in self.errors:
            # Without its geological maps the combined forecast waits. The other methods need none.
            self.forecasters = [each for each in self.forecasters if not _needs_maps(each)]

    @property
    def provenance(self) -> Provenance:
        """What stands behind its forecasts. It stores the setup."""
        return self._models.provenance

    def has_failed(self, forecaster: Forecaster) -> bool:
        """Whether the forecaster has met an error in this run."""
        return f"method {forecaster.name}" in self.errors

    def add_forecasts(self, entries: Entries, forecaster: Forecaster, starts: Sequence[datetime]) -> datetime | None:
        """Adds a forecast for each start in order, until one fails. Gives the last start that was added."""
        last_added = None
        with isolated(f"method {forecaster.name}", self.errors):
            for slot, forecast in self._forecasts(forecaster, starts):
                entries.add(slot, forecast)
                last_added = slot.as_of
        return last_added

    def batches(self, forecaster: Forecaster, starts: Sequence[datetime]) -> Iterator[Entries]:
        """A forecast for each start in order, until one fails, in batches of a limited size."""
        entries = Entries(self.provenance)
        with isolated(f"method {forecaster.name}", self.errors):
            for slot, forecast in self._forecasts(forecaster, starts):
                entries.add(slot, forecast)
                if len(entries.rows) >= _BATCH_FORECASTS or entries.rate_count >= _BATCH_RATES:
                    yield entries
                    entries = Entries(self.provenance)
        yield entries

    def _forecasts(self, forecaster: Forecaster, starts: Sequence[datetime]) -> Iterator[tuple[Slot, Forecast]]:
        version = forecaster.full_version
        for start in self._progress.track(starts, forecaster.name):
            slot = Slot(
                method=forecaster.method,
                region=forecaster.region,
                provisional=forecaster.provisional,
                as_of=start,
                version=version,
                target_rule=forecaster.target_rule,
                catalog_digest=self.catalog.digest_before(start),
                world_covered_to=forecaster.world_covered_to if forecaster.world_covered_to < start else None,
            )
            yield slot, forecaster.forecast(start)

    def keep_year_cache(self) -> None:
        """Stores the combined forecast's yearly statistics for the next run."""
        hindcasts.keep_year_cache(self._store, self._cache_key, self._year_cache)


def _needs_maps(forecaster: Forecaster) -> bool:
    return isinstance(forecaster, Gain) or any(_needs_maps(each) for each in forecaster.uses)
