"""The combined forecast for outside judges: the yardstick, and the files that pyCSEP reads."""

import json
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from ...domain.dekads import from_day, to_day
from ...domain.details.gain import GainDetail
from ...domain.errors import QuakecastError
from ...domain.events import Catalog
from ...domain.record import Record
from ...domain.settings import Settings
from ...methods import forecasters
from ...methods.gain import Gain
from ...scoring import csep
from ...scoring.tables import Tables
from ...store import entries, events, history
from ...store.folder import write_file
from ...store.opening import open_history
from ..context import Context
from ..ingest.coverage import Coverage
from .series import evidence_on, present_records


class Yardstick(NamedTuple):
    """The scores of the combined hindcasts, on two choices of targets."""

    as_reported: Tables  # targets chosen by the magnitude that their source gives
    on_ms: Tables  # the forecast's own targets


class _StoredGrid(NamedTuple):
    """One forecast of a record that has a rate grid."""

    record: Record
    row: int
    is_live: bool


def yardstick(context: Context, first: datetime, last: datetime) -> Yardstick:
    """Scores the combined hindcasts that were issued from `first` to `last`."""
    with open_history(context.folder) as store:
        catalog = events.catalog(store)
        combined = _combined(catalog, context.settings)
        records = present_records(store, combined, first, last)
        record = records.get("hindcast")
        if record is None or record.grid is None:
            raise QuakecastError(f"There is no combined hindcast from {first:%Y-%m-%d} on. Run `quakecast replay`.")
        unconverted = replace(catalog, ms=catalog.magnitude)
        evidence = evidence_on(store, context, catalog)
        return Yardstick(
            as_reported=evidence.grid_scores(record, _combined(unconverted, context.settings).targets),
            on_ms=evidence.grid_scores(record, combined.targets),
        )


def export_csep(context: Context, folder: Path, moment: datetime | None) -> str:
    """Writes one dekad's forecast, a uniform one of the same total, its targets and our scores. Returns its id."""
    settings = context.settings
    with open_history(context.folder) as store:
        combined = _combined(events.catalog(store), settings)
        records = present_records(store, combined)
        record, row, _ = _grid_at(records, moment)
        forecast_id = record.forecast_id[row]
        rates, _ = entries.load_rate_grids(store, [forecast_id])[forecast_id]
        covered_to = Coverage(store, settings).by(context.clock())

    grid = record.grid
    assert grid is not None
    detail: GainDetail = json.loads(record.detail_json[row])
    start, end = from_day(record.start[row]), from_day(record.end[row])
    targets = combined.targets.between(start, end)
    summary = {
        "forecast_id": forecast_id,
        "window": [start.isoformat(), end.isoformat()],
        "window_is_covered": bool(covered_to and covered_to >= end),
        **csep.scores(grid, rates, targets),
    }
    uniform = csep.uniform_rates(grid, rates)
    folder.mkdir(parents=True, exist_ok=True)
    write_file(folder / "forecast.dat", csep.grid_file(grid, rates, detail["large_share"], settings))
    write_file(folder / "uniform.dat", csep.grid_file(grid, uniform, detail["large_share"], settings))
    write_file(folder / "catalog.csv", csep.catalog_file(targets, grid, map(history.inert, targets.event_id)))
    write_file(folder / "scores.json", json.dumps(summary, indent=1).encode())
    return forecast_id


def _combined(catalog: Catalog, settings: Settings) -> Gain:
    for forecaster in forecasters(catalog, settings):
        if isinstance(forecaster, Gain):
            return forecaster
    raise QuakecastError("The combined forecast is switched off (methods.gain.enabled).")


def _grid_at(records: dict[str, Record], moment: datetime | None) -> _StoredGrid:
    """The rate grid whose window holds the moment, or else the latest. A live one goes before a hindcast."""
    found = []
    for mode, record in records.items():
        wanted = record.has_rates
        if moment is not None:
            wanted = wanted & (record.start <= to_day(moment)) & (to_day(moment) < record.end)
        found += [_StoredGrid(record, row, is_live=mode != "hindcast") for row in wanted.nonzero()[0].tolist()]
    if not found:
        raise QuakecastError("There is no combined forecast" + (f" for {moment:%Y-%m-%d}." if moment else " yet."))
    return max(found, key=lambda each: (each.record.start[each.row], each.is_live))
