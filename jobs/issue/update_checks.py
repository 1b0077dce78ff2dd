"""How `verify` makes an update or an aftershock forecast again."""

from collections.abc import Sequence

from ...domain.details.aftershock import AftershockDetail
from ...domain.details.update import UpdateDetail
from ...domain.errors import QuakecastError
from ...domain.events import Catalog
from ...domain.forecast import Forecast
from ...methods import Forecaster
from ...methods.aftershock import forecaster as aftershock
from ...methods.fit_cache import FitCache
from ...methods.update import forecaster as update
from ...store import updates
from ...store.connection import Store
from ...store.entries import Entry
from .recomputer import Recomputer
from .setup import Setup
from .update_models import UpdateModels


def recomputers(
    store: Store, catalog: Catalog, setup: Setup, scheduled: Sequence[Forecaster], fits: FitCache
) -> dict[str, Recomputer]:
    """The recomputer of each kind of entry, for the catalogue and the setup that the entries name.

    `fits` must start empty, because the stored cache is among the things being checked.
    """
    models = UpdateModels(store, catalog, setup.model_settings, fits)
    by_kind = {
        updates.UPDATE: Recomputer(str(update.VERSION), lambda entry: _update(models, entry)),
        updates.AFTERSHOCK: Recomputer(str(aftershock.VERSION), lambda entry: _aftershock_forecast(models, entry)),
    }
    if combined := next((each for each in scheduled if each.method == "gain"), None):
        by_kind[updates.BASE_MAP] = Recomputer(combined.full_version, lambda entry: combined.forecast(entry["as_of"]))
    return by_kind


def _update(models: UpdateModels, entry: Entry) -> Forecast:
    """Of the entry's detail it takes only the dekad's id and the reason."""
    detail = UpdateDetail.model_validate_json(entry["detail"])
    base = updates.live_entry(models.store, detail.dekad_forecast_id)
    dekad_map = models.dekad_map(base)
    triggers = models.triggers(base, entry["as_of"])
    return models.updater(dekad_map.dekad.grid).forecast(dekad_map, triggers, entry["as_of"], detail.reason)


def _aftershock_forecast(models: UpdateModels, entry: Entry) -> Forecast:
    """Of the entry's detail it takes only the time up to which the feeds had been heard."""
    as_of = entry["as_of"]
    listed_to = min(AftershockDetail.model_validate_json(entry["detail"]).listed_to, as_of)
    for sequence in models.aftershocks.open_sequences(as_of):
        if sequence.main_shock.event_id == entry["subject"]:
            return aftershock.ledger_forecast(models.aftershocks.forecast(sequence, as_of, listed_to), as_of)
    raise QuakecastError(f"{entry['subject']} was no main shock at that time")
