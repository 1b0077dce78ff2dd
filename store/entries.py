"""A forecast as a row, with its grid, rates and layers stored once each under their digests."""

import hashlib
import json
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from ..domain.events import Floats
from ..domain.forecast import Forecast, Mode
from ..domain.grid import Grid
from .connection import ANY_OF, Store, listed

Entry = dict[str, Any]


@dataclass(frozen=True)
class Provenance:
    """What stands behind the forecasts of one cycle or replay."""

    setup_id: str
    program: str
    catalog_state: int


@dataclass(frozen=True)
class Slot:
    """Which forecast it is."""

    method: str
    region: str
    provisional: bool
    as_of: datetime
    target_rule: str
    catalog_digest: str


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def rates_digest(rates: Floats) -> int:
    return int(digest(rates.astype("<f4").tobytes())[:15], 16)


class Entries:
    """Forecasts on their way into the store. Each is packed as it comes, so that a long replay stays small."""

    def __init__(self, provenance: Provenance) -> None:
        self.rows: list[Entry] = []
        self._provenance = provenance
        self._grids: dict[str, Grid] = {}
        self._rates: dict[int, Floats] = {}
        self._maps: dict[str, bytes] = {}

    def add(self, slot: Slot, forecast: Forecast) -> None:
        row = vars(slot) | asdict(self._provenance)
        row |= {
            "window_start": forecast.window_start,
            "window_end": forecast.window_end,
            "verdict": forecast.verdict,
            "probability": None if forecast.probability is None else float(forecast.probability),
            "value": None if forecast.value is None else float(forecast.value),
            "detail": json.dumps(forecast.detail, ensure_ascii=False, allow_nan=False, separators=(",", ":")),
        }
        row |= dict.fromkeys(("grid_id", "alarm_cells", "rates_id", "layers"))
        if forecast.grid and forecast.alarm_cells is not None:
            self._grids[forecast.grid.grid_id] = forecast.grid
            row |= {"grid_id": forecast.grid.grid_id, "alarm_cells": np.packbits(forecast.alarm_cells).tobytes()}
        if forecast.rates is not None:
            row["rates_id"] = rates_digest(forecast.rates)
            self._rates[row["rates_id"]] = forecast.rates.astype("<f4")
            row["layers"] = json.dumps({name: self._add_map(gains) for name, gains in forecast.layers.items()})
        self.rows.append(row)

    def _add_map(self, gains: Floats) -> str:
        content = gains.astype("<f4").tobytes()
        map_id = digest(content)
        if map_id not in self._maps:
            self._maps[map_id] = zlib.compress(content, 1)
        return map_id

    def store_parts(self, store: Store) -> None:
        """Stores the grids, rates and maps that are not there yet."""

        def missing(table: str, column: str, parts: dict[Any, Any]) -> dict[Any, Any]:
            present = {key for (key,) in store.db.execute(f"SELECT DISTINCT {column} FROM internal.{table}").fetchall()}
            return {key: part for key, part in parts.items() if key not in present}

        for grid_id, grid in missing("cells", "grid_id", self._grids).items():
            cells = {"cell": np.arange(len(grid)), "grid_row": grid.row, "grid_column": grid.column}
            store.insert("cells", pd.DataFrame(cells).assign(grid_id=grid_id, degrees=grid.degrees))
        if rates := missing("rates", "rates_id", self._rates):
            sizes = [len(each) for each in rates.values()]
            cells = np.concatenate([np.arange(size, dtype=np.int32) for size in sizes])
            columns = {
                "rates_id": np.repeat(list(rates), sizes),
                "cell": cells,
                "rate": np.concatenate(list(rates.values())),
            }
            store.insert("rates", pd.DataFrame(columns, copy=False))
        store.insert(
            "maps", [{"map_id": key, "gains": gains} for key, gains in missing("maps", "map_id", self._maps).items()]
        )


def stamp(row: Entry, mode: Mode, issued_at: datetime) -> Entry:
    kinds = ["outlook"] * row["provisional"] + ["hindcast"] * (mode == "hindcast")
    forecast_id = ":".join([row["method"], row["region"], row["as_of"].date().isoformat(), *kinds])
    return row | {"forecast_id": forecast_id, "mode": mode, "issued_at": issued_at}


def load_grid(store: Store, grid_id: str) -> Grid:
    cells = store.db.execute("FROM internal.cells WHERE grid_id = ? ORDER BY cell", [grid_id]).fetchnumpy()
    return Grid(
        float(np.asarray(cells["degrees"])[0]),
        np.asarray(cells["grid_row"], int),
        np.asarray(cells["grid_column"], int),
    )


def load_rates(store: Store, rates_ids: Iterable[int]) -> dict[int, Floats]:
    wanted = ", ".join(str(int(rates_id)) for rates_id in set(rates_ids)) or "NULL"
    found = store.db.execute(f"FROM internal.rates WHERE rates_id IN ({wanted})").fetchnumpy()
    ids, cell, rate = (np.asarray(found[name]) for name in ("rates_id", "cell", "rate"))
    order = np.lexsort((cell, ids))
    keys, first = np.unique(ids[order], return_index=True)
    return dict(zip(keys.tolist(), np.split(rate[order].astype(float), first)[1:], strict=True))


def load_maps(store: Store, map_ids: Iterable[str]) -> dict[str, bytes]:
    found = store.db.execute(f"FROM internal.maps WHERE map_id IN {ANY_OF}", [listed(set(map_ids))])
    return {map_id: zlib.decompress(gains) for map_id, gains in found.fetchall()}


def load_rate_grids(store: Store, forecast_ids: Sequence[str]) -> dict[str, tuple[Floats, dict[str, Floats]]]:
    """Each forecast's rates, and the gains of its layers."""
    rows = store.db.execute(
        f"SELECT forecast_id, rates_id, layers FROM internal.issued WHERE forecast_id IN {ANY_OF}",
        [listed(forecast_ids)],
    ).fetchall()
    layers = {forecast_id: json.loads(text) for forecast_id, _, text in rows}
    rates = load_rates(store, (rates_id for _, rates_id, _ in rows))
    maps = load_maps(store, (map_id for names in layers.values() for map_id in names.values()))
    return {
        forecast_id: (
            rates[rates_id],
            {name: np.frombuffer(maps[key], "<f4") for name, key in layers[forecast_id].items()},
        )
        for forecast_id, rates_id, _ in rows
    }
