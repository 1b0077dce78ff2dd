"""Checks the hash chain, and makes every live forecast again from the catalogue as it was then known."""

import json
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from itertools import groupby
from pathlib import Path

from ...domain.errors import describe
from ...domain.events import Floats
from ...methods import YearCache
from ...store import entries, events, history, integrity, ledger
from ...store.comparison import differing_parts
from ...store.connection import Store
from ...store.entries import FIRST_VERSION, SCHEDULED, Entry
from ...store.opening import open_history
from ..context import Context
from ..kinds import KINDS
from ..kinds.kind import ForecastKind
from .models import Models
from .setup import Setup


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
    runs = [(inputs, list(run)) for inputs, run in groupby(chain, _inputs_of)]
    for (setup_id, catalog_state, world_covered_to), run in context.progress.track(runs, "recomputing"):
        catalog = events.catalog(store, catalog_state)
        models = Models(store, catalog, setups[setup_id], year_caches[world_covered_to], world_covered_to)
        kinds = {name: kind(models) for kind in KINDS for name in kind.names}
        rates = entries.load_rates(store, (entry["rates_id"] for entry in run if entry["rates_id"]))
        for entry in run:
            context.progress.beat()
            if catalog.digest_before(entry["as_of"]) != entry["catalog_digest"]:
                result.failures.append(f"{ledger.name_of(entry)}: the catalogue behind it was changed")
            else:
                _check(entry, kinds.get(entry["kind"] or SCHEDULED), rates.get(entry["rates_id"] or 0), result)


def _inputs_of(entry: Entry) -> tuple[str, int, datetime]:
    """The setup, the state of the catalogue and the world's coverage that an entry was made from."""
    return entry["setup_id"], entry["catalog_state"], entry["world_covered_to"] or datetime.max


def _check(entry: Entry, kind: ForecastKind | None, stored_rates: Floats | None, result: Verification) -> None:
    """Every reason for not recomputing an entry rests on fields that its hash covers."""
    issued_by, version = entry["method_version"] or FIRST_VERSION, kind.version(entry) if kind else None
    if kind is None or version is None:
        result.not_recomputed[f"issued by {entry['method']}, which this quakecast does not have"] += 1
    elif issued_by != version:
        maker = f"the {entry['method']} outlook" if entry["provisional"] else entry["method"]
        result.not_recomputed[f"issued by version {issued_by} of {maker}, which is now at version {version}"] += 1
    elif failed_layers := json.loads(entry["detail"]).get("failed_layers"):
        result.not_recomputed[f"issued without {', '.join(failed_layers)}, which had failed"] += 1
    else:
        _compare(entry, kind, stored_rates, result)


def _compare(entry: Entry, kind: ForecastKind, stored_rates: Floats | None, result: Verification) -> None:
    try:
        again = kind.recompute(entry)
        differing = differing_parts(entry, stored_rates, again) if again else None
    except Exception as error:
        differing = [f"everything ({describe(error)})"]
    if differing is None:
        result.not_recomputed["entered by a person"] += 1
    elif differing:
        result.failures.append(f"{ledger.name_of(entry)} comes out differently now, in {', '.join(differing)}")
    else:
        result.recomputed += 1
