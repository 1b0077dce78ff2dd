"""Scores the live updates, and hindcasts them at each delay."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from datetime import datetime
from itertools import groupby

import numpy as np
import pandas as pd

from ...domain.declustering import is_first_shock
from ...domain.dekads import DAY, Schedule
from ...domain.details.update import UpdateDetail
from ...domain.events import Catalog, times_of
from ...domain.geometry import Area
from ...domain.grid import Grid
from ...domain.settings import Settings
from ...methods.gain.probability import per_target
from ...methods.update.stretches import IssuedUpdate, Stretch, live_stretches
from ...scoring.updates import UpdateTrial
from ...store import ledger, updates
from ...store.updates import UPDATE, Mark
from ..context import Context
from ..issue.update_models import UpdateModels

_LIVE = "live updates"
_HINDCASTS = "update hindcasts"


def score_live_updates(models: UpdateModels, context: Context, covered_to: datetime) -> None:
    """Scores the time from the first live update to the last ended dekad, whatever the settings are by now."""
    store, settings = models.store, context.settings
    first = updates.first_issued_at(store, UPDATE)
    if first is None:
        return
    ended = [entry for entry in updates.live_maps(store) if first < entry["window_end"] <= covered_to]
    until = ended[-1]["window_end"] if ended else first
    mark = Mark(models.fingerprint(settings, until, len(ended)))
    if mark == updates.mark(store, _LIVE):
        return
    by_dekad = defaultdict(list)
    for entry in ledger.unscheduled(store, UPDATE):
        detail = UpdateDetail.model_validate_json(entry["detail"])
        by_dekad[detail.dekad_forecast_id].append(IssuedUpdate(entry["mode"], entry["issued_at"], detail))
    stretches: list[Stretch] = []
    for entry in ended:
        # After a change of schedule two dekads may overlap. No time counts twice.
        unscored_from = stretches[-1].end if stretches else first
        stretches += live_stretches(models.dekad(entry), by_dekad[entry["forecast_id"]], unscored_from)
    _replace(models, settings, stretches, latencies_hours=None, mark=mark)


def score_update_hindcasts(models: UpdateModels, context: Context, covered_to: datetime) -> None:
    """Hindcasts the updates of every dekad that has a combined hindcast, and keeps their scores."""
    store, settings = models.store, context.settings
    span = updates.hindcast_span(store)
    if span is None:
        return
    stored = updates.mark(store, _HINDCASTS)
    if stored.moment and stored.fingerprint == models.fingerprint(settings, stored.moment, span):
        return
    until = min(Schedule.of(settings.schedule).next(span[1]), covered_to)
    stretches = []
    if settings.updates.enabled and settings.methods.gain.enabled:
        grid = Grid.over(Area.of("study_area", settings), settings.methods.gain.cell_degrees)
        updater = models.updater(grid)
        for entry in context.progress.track(updates.hindcast_maps(store, grid.grid_id, until), "updates"):
            dekad = models.dekad(entry).in_brief()
            kernel, triggers = updater.kernel(dekad.start.year), updater.triggers(dekad.start, dekad.end)
            stretches.append(Stretch(dekad, "hindcast", dekad.start, dekad.end, kernel, triggers))
    mark = Mark(models.fingerprint(settings, until, span), until)
    _replace(models, settings, stretches, settings.updates.latencies_hours, mark)


def _replace(
    models: UpdateModels, settings: Settings, stretches: list[Stretch], latencies_hours: list[float] | None, mark: Mark
) -> None:
    """Stores the scores of these stretches. Live ones have no latency, since each begins at its real time of issue."""
    is_hindcast = latencies_hours is not None
    gains, targets = [], []
    for mode, group in groupby(sorted(stretches, key=lambda each: each.mode), lambda each: each.mode):
        for key, trial, struck in _trials(models, settings, list(group), latencies_hours or [None]):
            targets.append(struck.assign(mode=mode, **key))
            totals = {"expected": trial.expected, "dekad_expected": trial.dekad_expected}
            for shocks, chosen in (("first", struck["first_shock"].to_numpy()), ("all", np.ones(len(struck), bool))):
                if chosen.any():
                    gains.append({"mode": mode, "shocks": shocks} | key | totals | asdict(trial.gains(chosen)))
    store = models.store
    with store.transaction():
        updates.replace_scores(store, "update_gains", pd.DataFrame(gains), is_hindcast)
        updates.replace_scores(store, "update_targets", pd.concat(targets or [pd.DataFrame()]), is_hindcast)
        updates.set_mark(store, _HINDCASTS if is_hindcast else _LIVE, mark)


def _trials(
    models: UpdateModels, settings: Settings, stretches: list[Stretch], latencies_hours: Sequence[float | None]
) -> Iterator[tuple[dict[str, float | None], UpdateTrial, pd.DataFrame]]:
    """For each size and latency: their columns, their `UpdateTrial`, and their rows of the view `update_targets`."""
    sizes = sorted({settings.updates.learn_ms, *(each.dekad.target_ms for each in stretches)})
    crustal = models.catalog.at_least(sizes[0]).crustal(settings.magnitudes.crustal_depth_km)
    on_grid = {grid: grid.select(crustal) for grid in {each.dekad.grid for each in stretches}}
    delays_days = np.array([hours or 0 for hours in latencies_hours]) / 24

    # All of this is in units of each dekad's own targets.
    struck = [on_grid[each.dekad.grid].between(each.start, each.end) for each in stretches]
    triggered = [each.triggered(events, delays_days) for each, events in zip(stretches, struck, strict=True)]
    added_totals = np.array([total for total, _ in triggered]).T  # (latencies, stretches)
    added_rates = np.hstack([rates for _, rates in triggered])  # (latencies, earthquakes)
    days = np.array([(each.end - each.start) / DAY for each in stretches])
    map_totals = days * [each.dekad.expected / each.dekad.days for each in stretches]
    table = _struck_table(models, stretches, struck)
    stretch = table["stretch"].to_numpy()

    for min_ms in sizes:
        scale = np.array([per_target(each.dekad.detail, min_ms) for each in stretches])
        chosen = np.concatenate([events.reaches(min_ms) for events in struck])
        map_rates = (table["map_rate"].to_numpy() * scale[stretch])[chosen]
        is_first = table["event_id"].isin(_first_shock_ids(list(on_grid.values()), min_ms, settings))
        for row, hours in enumerate(latencies_hours):
            trial = UpdateTrial(
                days=float(days.sum()),
                expected=float((map_totals + added_totals[row]) @ scale),
                dekad_expected=float(map_totals @ scale),
                area_share=table["area_share"].to_numpy()[chosen],
                rate=map_rates + (added_rates[row] * scale[stretch])[chosen],
                dekad_rate=map_rates,
            )
            rows = table.assign(first_shock=is_first)[chosen].assign(daily_rate=trial.rate, dekad_daily_rate=map_rates)
            yield {"latency_hours": hours, "min_ms": min_ms}, trial, rows


def _struck_table(models: UpdateModels, stretches: list[Stretch], struck: list[Catalog]) -> pd.DataFrame:
    """A row for each earthquake that struck, with its stretch, its cell's area and the map's daily rate there."""
    stretch = np.repeat(np.arange(len(stretches)), [len(events) for events in struck])
    dekads = [stretches[row].dekad for row in stretch.tolist()]
    cells = [each.dekad.grid.cells_of(events) for each, events in zip(stretches, struck, strict=True) if len(events)]
    cells = np.concatenate(cells or [np.empty(0, int)])
    rates = updates.rates_in_cells(models.store, [dekad.rates_id for dekad in dekads], cells)
    return pd.DataFrame(
        {
            "stretch": stretch,
            "event_id": np.concatenate([events.event_id for events in struck]),
            "time": times_of(np.concatenate([events.day for events in struck])),
            "ms": np.concatenate([events.ms for events in struck]),
            "area_share": np.array([dekad.grid.area_share[cell] for dekad, cell in zip(dekads, cells, strict=True)]),
            "map_rate": rates / [dekad.days for dekad in dekads],
        }
    )


def _first_shock_ids(catalogs: list[Catalog], min_ms: float, settings: Settings) -> set[str]:
    first_ids = set()
    for catalog in catalogs:
        targets = catalog.at_least(min_ms)
        is_first = is_first_shock(targets, settings.scoring.first_shock_days, settings.scoring.first_shock_km)
        first_ids.update(targets.event_id[is_first].tolist())
    return first_ids
