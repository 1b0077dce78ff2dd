"""Checks the hash chain, and makes every live forecast again from the catalogue as it was then known."""

import json
import math
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from ...domain.errors import describe
from ...domain.events import Floats
from ...domain.forecast import Forecast, forecaster_name
from ...methods import Forecaster, YearCache, forecasters
from ...methods.fit_cache import FitCache
from ...store import entries, events, history, integrity, ledger
from ...store.connection import Store
from ...store.entries import FIRST_VERSION, SCHEDULED, Entry
from ...store.opening import open_history
from ..context import Context
from . import update_checks
from .recomputer import Recomputer
from .setup import Setup

# Another processor or library may round the last digits differently.
_RELATIVE_ERROR = 1e-5
_ABSOLUTE_ERROR = 2e-6


@dataclass
class Verification:
    """What `verify` found."""

    entries: int = 0
    last_hash: str | None = None
    recomputed: int = 0  # entries that came out the same again
    not_recomputed: Counter[str] = field(default_factory=Counter)  # by reason; their chain and inputs were checked
    before_since: int = 0  # entries of which only the chain was checked
    failures: list[str] = field(default_factory=list)


def verify(context: Context, since: datetime = datetime.min, proof: str | None = None) -> Verification:
    """Checks the ledger, and recomputes its entries from `since` on. `proof` is a hash that must be in the chain."""
    history_file = history.require(context.folder.history)
    with Store(history_file, read_only=True) as published:
        published_breaks = list(integrity.breaks(published))
        _, published_hash = ledger.head(published)

    result = Verification()
    with _store_to_check(context) as store:
        result.failures = list(integrity.breaks(store))
        result.entries, result.last_hash = ledger.head(store)
        chain = ledger.read(store)
        for what, wanted in (("the published history's last hash", published_hash), ("the hash", proof)):
            if wanted and not any((entry["hash"] or "").startswith(wanted.lower()) for entry in chain):
                result.failures.append(f"{what} {wanted} is not in the ledger")
        if not result.failures:
            chosen = [entry for entry in chain if entry["as_of"] >= since]
            result.before_since = len(chain) - len(chosen)
            _recompute(store, chosen, context, result)
    result.failures += [f"in {history_file.name}, {text}" for text in published_breaks if text not in result.failures]
    return result


@contextmanager
def _store_to_check(context: Context) -> Iterator[Store]:
    """A copy of the working file, so that the daemon need not wait. A user who cannot open it gets the history."""
    if not context.folder.is_ours:
        with open_history(context.folder) as store:
            yield store
        return
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / "copy.duckdb"
        with context.open_store() as working:
            working.copy_to(copy)
        with Store(copy, read_only=True) as store:
            yield store


def _recompute(store: Store, chain: list[Entry], context: Context, result: Verification) -> None:
    stored_setups = ledger.setups(store)
    setups = {setup_id: Setup.loads(*stored_setups[setup_id]) for setup_id in {entry["setup_id"] for entry in chain}}
    # The caches start empty, because the stored one is among the things being checked.
    year_caches: dict[datetime, YearCache] = defaultdict(dict)
    fits: FitCache = {}
    runs = [(inputs, list(run)) for inputs, run in groupby(chain, _inputs_of)]
    for (setup_id, catalog_state, world_covered_to), run in context.progress.track(runs, "recomputing"):
        catalog = events.catalog(store, catalog_state)
        setup = setups[setup_id]
        year_cache = year_caches[world_covered_to]
        scheduled = forecasters(catalog, setup.model_settings, setup.maps, year_cache, world_covered_to)
        recomputers = {forecaster.name: _scheduled_recomputer(forecaster) for forecaster in scheduled}
        recomputers |= update_checks.recomputers(store, catalog, setup, scheduled, fits)
        rates = entries.load_rates(store, (entry["rates_id"] for entry in run if entry["rates_id"]))
        for entry in run:
            context.progress.beat()
            recomputer = recomputers.get(_maker_of(entry))
            if catalog.digest_before(entry["as_of"]) != entry["catalog_digest"]:
                result.failures.append(f"{ledger.name_of(entry)}: the catalogue behind it was changed")
            elif recomputer is None:
                result.not_recomputed[f"issued by {entry['method']}, which this quakecast does not have"] += 1
            elif reason := _why_not_recomputable(entry, recomputer):
                result.not_recomputed[reason] += 1
            elif differing := _differing_parts(entry, recomputer, rates.get(entry["rates_id"] or 0)):
                result.failures.append(f"{ledger.name_of(entry)} comes out differently now, in {', '.join(differing)}")
            else:
                result.recomputed += 1


def _inputs_of(entry: Entry) -> tuple[str, int, datetime]:
    """The setup, the state of the catalogue and the world's coverage that an entry was made from."""
    return entry["setup_id"], entry["catalog_state"], entry["world_covered_to"] or datetime.max


def _scheduled_recomputer(forecaster: Forecaster) -> Recomputer:
    return Recomputer(forecaster.full_version, lambda entry: forecaster.forecast(entry["as_of"]))


def _maker_of(entry: Entry) -> str:
    """The forecaster's name for a scheduled entry, and the kind for any other."""
    kind = entry["kind"] or SCHEDULED
    return forecaster_name(entry["method"], entry["region"], entry["provisional"]) if kind == SCHEDULED else kind


def _why_not_recomputable(entry: Entry, recomputer: Recomputer) -> str | None:
    """Why today's code need not give this entry again. Both reasons rest on fields that the entry's hash covers."""
    version = entry["method_version"] or FIRST_VERSION
    if version != recomputer.version:
        maker = f"the {entry['method']} outlook" if entry["provisional"] else entry["method"]
        return f"issued by version {version} of {maker}, which is now at version {recomputer.version}"
    if failed_layers := json.loads(entry["detail"]).get("failed_layers"):
        return f"issued without {', '.join(failed_layers)}, which had failed"
    return None


def _differing_parts(entry: Entry, recomputer: Recomputer, stored_rates: Floats | None) -> list[str]:
    try:
        again = recomputer.forecast(entry)
        is_same = {
            "window": (entry["window_start"], entry["window_end"]) == (again.window_start, again.window_end),
            "verdict": entry["verdict"] == again.verdict,
            "probability": _is_close(entry["probability"], again.probability),
            "value": _is_close(entry["value"], again.value),
            "detail": _is_close(json.loads(entry["detail"]), json.loads(json.dumps(again.stored_detail))),
            "place": entry["alarm_cells"] == entries.packed_alarm_cells(again),
            "rates": _has_rates(again, stored_rates),
        }
    except Exception as error:
        return [f"everything ({describe(error)})"]
    return [part for part, holds in is_same.items() if not holds]


def _has_rates(forecast: Forecast, stored: Floats | None) -> bool:
    if stored is None or forecast.rates is None:
        return stored is None and forecast.rates is None
    smallest_stored = np.finfo(np.float32).tiny
    return np.allclose(stored, forecast.rates, rtol=_RELATIVE_ERROR, atol=smallest_stored)


def _is_close(stored: Any, again: Any) -> bool:
    """Whether two JSON values are the same, but for the last digits of their floats."""
    if isinstance(stored, dict) and isinstance(again, dict):
        return stored.keys() == again.keys() and all(_is_close(stored[key], again[key]) for key in stored)
    if isinstance(stored, list) and isinstance(again, list):
        return len(stored) == len(again) and all(map(_is_close, stored, again))
    if isinstance(stored, float) and isinstance(again, float | int):
        return math.isclose(stored, again, rel_tol=_RELATIVE_ERROR, abs_tol=_ABSOLUTE_ERROR)
    return stored == again
