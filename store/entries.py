"""A forecast as a row, with its grid, rates and layers stored once each under their digests."""

import hashlib
import json
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from typing import TypedDict

import numpy as np
import pandas as pd

from ..domain.events import Floats
from ..domain.forecast import Forecast, Mode, Verdict
from ..domain.grid import Grid
from .connection import ANY_OF, Store, listed

SCHEDULED = "scheduled"  # the kind of a forecast that is issued by the calendar
FIRST_VERSION = "1"  # the version of a forecast from before versions were stored

_FEW_RATE_GRIDS = 12  # DuckDB finds one id about that many times as fast as a list of them


class NewEntry(TypedDict):
    """A forecast's columns, but for those that it gets when it is stored."""

    method: str
    region: str
    provisional: bool
    kind: str | None  # None in a row of the first release, as is `method_version`
    subject: str | None
    method_version: str | None
    as_of: datetime
    window_start: datetime
    window_end: datetime
    verdict: Verdict
    probability: float | None
    value: float | None
    detail: str  # JSON
    target_rule: str
    grid_id: str | None
    alarm_cells: bytes | None  # one bit for each cell
    rates_id: int | None
    layers: str | None  # JSON: each layer's name, and the digest of its gains
    setup_id: str
    program: str
    catalog_state: int
    catalog_digest: str
    world_covered_to: datetime | None
    due_at: datetime | None


class Entry(NewEntry):
    """A row of the ledger."""

    forecast_id: str
    mode: Mode
    issued_at: datetime
    sequence: int
    previous_hash: str | None
    hash: str


@dataclass(frozen=True)
class Provenance:
    """What stands behind the forecasts of one cycle or replay."""

    setup_id: str
    program: str
    catalog_state: int


@dataclass(frozen=True, kw_only=True)
class Slot:
    """Which forecast it is, and what it was made from."""

    method: str
    region: str
    as_of: datetime  # nothing from this time on was used
    version: str
    catalog_digest: str  # of the catalogue before `as_of`
    provisional: bool = False
    target_rule: str = ""
    kind: str = SCHEDULED
    subject: str | None = None  # the earthquake that an unscheduled forecast answers
    due_at: datetime | None = None  # when it could first have been issued, if that is not `as_of`
    world_covered_to: datetime | None = None  # given only when the world's coverage ends before `as_of`


def digest(content: bytes) -> str:
    """The id under which settings or a layer's gains are stored."""
    return hashlib.sha256(content).hexdigest()[:32]


def rates_digest(rates: Floats) -> int:
    """The id under which a rate grid is stored. It is an integer, because every cell's row repeats it."""
    return int(digest(rates.astype("<f4").tobytes())[:15], 16)


def packed_alarm_cells(forecast: Forecast) -> bytes | None:
    """A forecast's alarm cells as they are stored, one bit for each. None for a forecast without a grid."""
    cells = forecast.cells_under_alarm
    return None if cells is None else np.packbits(cells).tobytes()


class Entries:
    """Forecasts on their way into the store. Each is packed as it is added."""

    def __init__(self, provenance: Provenance) -> None:
        self.rows: list[NewEntry] = []
        self._provenance = provenance
        self._grids: dict[str, Grid] = {}
        self._rates: dict[int, Floats] = {}
        self._layer_gains: dict[str, bytes] = {}

    @property
    def rate_count(self) -> int:
        """How many cells' rates it holds, which is most of its memory."""
        return sum(len(rates) for rates in self._rates.values())

    def add(self, slot: Slot, forecast: Forecast) -> None:
        """Adds a forecast. It raises ValueError if the forecast holds a number that cannot be stored or scored."""
        detail = json.dumps(forecast.stored_detail, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
        rates_id = layers = None
        if forecast.rates is not None:
            rates_id = self._add_rates(forecast.rates)
            layers = json.dumps({name: self._add_layer(gains) for name, gains in forecast.layers.items()})
        if forecast.grid:
            self._grids[forecast.grid.grid_id] = forecast.grid
        row = NewEntry(
            method=slot.method,
            region=slot.region,
            provisional=slot.provisional,
            kind=slot.kind,
            subject=slot.subject,
            method_version=slot.version,
            as_of=slot.as_of,
            window_start=forecast.window_start,
            window_end=forecast.window_end,
            verdict=forecast.verdict,
            probability=None if forecast.probability is None else float(forecast.probability),
            value=None if forecast.value is None else float(forecast.value),
            detail=detail,
            target_rule=slot.target_rule,
            grid_id=forecast.grid.grid_id if forecast.grid else None,
            alarm_cells=packed_alarm_cells(forecast),
            rates_id=rates_id,
            layers=layers,
            setup_id=self._provenance.setup_id,
            program=self._provenance.program,
            catalog_state=self._provenance.catalog_state,
            catalog_digest=slot.catalog_digest,
            world_covered_to=slot.world_covered_to,
            due_at=slot.due_at,
        )
        self.rows.append(row)

    def _add_rates(self, rates: Floats) -> int:
        if not (np.isfinite(rates).all() and rates.min() >= 0):
            raise ValueError("a forecast's rates must be finite and not negative")
        rates_id = rates_digest(rates)
        self._rates[rates_id] = rates.astype("<f4")
        return rates_id

    def _add_layer(self, gains: Floats) -> str:
        content = gains.astype("<f4").tobytes()
        map_id = digest(content)
        if map_id not in self._layer_gains:
            self._layer_gains[map_id] = zlib.compress(content, 1)
        return map_id

    def store_parts(self, store: Store) -> None:
        """Stores the grids, rates and layer gains that are not there yet."""
        if self._grids:
            self._store_grids(store)
        if self._rates:
            self._store_rates(store)
        if self._layer_gains:
            stored = store.column(
                f"SELECT map_id FROM internal.maps WHERE map_id IN {ANY_OF}", listed(self._layer_gains)
            )
            new_ids = sorted(self._layer_gains.keys() - stored)
            store.insert("maps", [{"map_id": map_id, "gains": self._layer_gains[map_id]} for map_id in new_ids])

    def _store_grids(self, store: Store) -> None:
        stored = store.column("SELECT DISTINCT grid_id FROM internal.cells")
        for grid_id, grid in self._grids.items():
            if grid_id not in stored:
                cells = pd.DataFrame({"cell": np.arange(len(grid)), "grid_row": grid.row, "grid_column": grid.column})
                store.insert("cells", cells.assign(grid_id=grid_id, degrees=grid.degrees))

    def _store_rates(self, store: Store) -> None:
        stored = set(store.column("SELECT rates_id FROM internal.rate_totals"))
        new = {rates_id: rates for rates_id, rates in self._rates.items() if rates_id not in stored}
        if not new:
            return
        sizes = [len(rates) for rates in new.values()]
        columns = {
            "rates_id": np.repeat(list(new), sizes),
            "cell": np.concatenate([np.arange(size, dtype=np.int32) for size in sizes]),
            "rate": np.concatenate(list(new.values())),
        }
        store.insert("rates", pd.DataFrame(columns, copy=False))
        totals = {"rates_id": list(new), "expected": [rates.sum(dtype=float) for rates in new.values()]}
        store.insert("rate_totals", pd.DataFrame(totals))


def forecast_id_of(row: NewEntry, mode: Mode) -> str:
    """A forecast's id: its method, region and time, and what else tells it from another of that time."""
    as_of = row["as_of"]
    is_at_midnight = row["kind"] == SCHEDULED and as_of.time() == time.min
    parts = [
        row["method"],
        row["region"],
        as_of.date().isoformat() if is_at_midnight else as_of.isoformat("T", "seconds"),
    ]
    if row["subject"]:
        parts.append(row["subject"])
    if row["provisional"]:
        parts.append("outlook")
    if mode == "hindcast":
        parts.append("hindcast")
    return ":".join(parts)


def load_grid(store: Store, grid_id: str) -> Grid:
    """A stored grid."""
    return store.kept("cells", grid_id, lambda: _read_grid(store, grid_id))


def _read_grid(store: Store, grid_id: str) -> Grid:
    cells = store.db.execute("FROM internal.cells WHERE grid_id = ? ORDER BY cell", [grid_id]).fetchnumpy()
    return Grid(
        degrees=float(np.asarray(cells["degrees"])[0]),
        row=np.asarray(cells["grid_row"], int),
        column=np.asarray(cells["grid_column"], int),
    )


def load_rates(store: Store, rates_ids: Iterable[int]) -> dict[int, Floats]:
    """Stored rate grids by id, each of shape (cells,). An id that is not stored is left out."""
    wanted = [str(int(rates_id)) for rates_id in set(rates_ids)]
    if not wanted:
        return {}
    if len(wanted) <= _FEW_RATE_GRIDS:
        sql = " UNION ALL ".join(f"FROM internal.rates WHERE rates_id = {rates_id}" for rates_id in wanted)
    else:
        sql = f"FROM internal.rates WHERE rates_id IN ({', '.join(wanted)})"
    found = store.db.execute(sql).fetchnumpy()
    ids, cell, rate = (np.asarray(found[name]) for name in ("rates_id", "cell", "rate"))
    order = np.lexsort((cell, ids))
    found_ids, first_rows = np.unique(ids[order], return_index=True)
    grids = np.split(rate[order].astype(float), first_rows)[1:]
    return dict(zip(found_ids.tolist(), grids, strict=True))


def load_layer_gains(store: Store, map_ids: Iterable[str]) -> dict[str, bytes]:
    """Stored layer gains by id, each as little-endian float32 values."""
    found = store.db.execute(f"FROM internal.maps WHERE map_id IN {ANY_OF}", [listed(set(map_ids))])
    return {map_id: zlib.decompress(gains) for map_id, gains in found.fetchall()}


def load_rate_grids(store: Store, forecast_ids: Sequence[str]) -> dict[str, tuple[Floats, dict[str, Floats]]]:
    """Each scheduled forecast's rates, and the gains of its layers by name. All have the shape (cells,)."""
    rows = store.db.execute(
        f"SELECT forecast_id, rates_id, layers FROM internal.issued WHERE forecast_id IN {ANY_OF}",
        [listed(forecast_ids)],
    ).fetchall()
    rates_ids = {forecast_id: rates_id for forecast_id, rates_id, _ in rows}
    layer_ids = {forecast_id: json.loads(layers) for forecast_id, _, layers in rows}
    rates = load_rates(store, rates_ids.values())
    gains = load_layer_gains(store, (map_id for layers in layer_ids.values() for map_id in layers.values()))
    grids = {}
    for forecast_id, rates_id in rates_ids.items():
        layers = {name: np.frombuffer(gains[map_id], "<f4") for name, map_id in layer_ids[forecast_id].items()}
        grids[forecast_id] = rates[rates_id], layers
    return grids
