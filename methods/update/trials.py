"""Holds the updates against the earthquakes that struck."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from itertools import groupby

import numpy as np
import pandas as pd

from ...domain.declustering import is_first_shock
from ...domain.dekads import DAY
from ...domain.events import Catalog, Floats, Ints, times_of
from ...domain.settings import Settings
from ...scoring.updates import UpdateTrial
from ..gain.probability import per_target
from .stretches import Stretch

StoredRates = Callable[[Sequence[int | None], Ints], Floats]  # the rate for each pair of a rate grid and a cell


def score_stretches(
    catalog: Catalog,
    settings: Settings,
    stretches: list[Stretch],
    latencies_hours: Sequence[float | None],
    stored_rates: StoredRates,
) -> dict[str, pd.DataFrame]:
    """The rows of `update_gains` and `update_targets`. Live stretches begin when issued, and have the latency None."""
    gains, targets = [], []
    for mode, group in groupby(sorted(stretches, key=lambda each: each.mode), lambda each: each.mode):
        for key, trial, struck in _trials(catalog, settings, list(group), latencies_hours, stored_rates):
            targets.append(struck.assign(mode=mode, **key))
            totals = {"expected": trial.expected, "dekad_expected": trial.dekad_expected}
            for shocks, chosen in (("first", struck["first_shock"].to_numpy()), ("all", np.ones(len(struck), bool))):
                if chosen.any():
                    gains.append({"mode": mode, "shocks": shocks} | key | totals | asdict(trial.gains(chosen)))
    return {"update_gains": pd.DataFrame(gains), "update_targets": pd.concat(targets or [pd.DataFrame()])}


def _trials(
    catalog: Catalog,
    settings: Settings,
    stretches: list[Stretch],
    latencies_hours: Sequence[float | None],
    stored_rates: StoredRates,
) -> Iterator[tuple[dict[str, float | None], UpdateTrial, pd.DataFrame]]:
    """For each size and latency: their columns, their `UpdateTrial`, and their rows of the view `update_targets`."""
    sizes = sorted({settings.updates.learn_ms, *(each.dekad.target_ms for each in stretches)})
    crustal = catalog.at_least(sizes[0]).crustal(settings.magnitudes.crustal_depth_km)
    on_grid = {grid: grid.select(crustal) for grid in {each.dekad.grid for each in stretches}}
    delays_days = np.array([hours or 0 for hours in latencies_hours]) / 24

    # All of this is in units of each dekad's own targets.
    struck = [on_grid[each.dekad.grid].between(each.start, each.end) for each in stretches]
    triggered = [each.triggered(events, delays_days) for each, events in zip(stretches, struck, strict=True)]
    added_totals = np.array([total for total, _ in triggered]).T  # (latencies, stretches)
    added_rates = np.hstack([rates for _, rates in triggered])  # (latencies, earthquakes)
    days = np.array([(each.end - each.start) / DAY for each in stretches])
    map_totals = days * [each.dekad.expected / each.dekad.days for each in stretches]
    table = _struck_table(stored_rates, stretches, struck)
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


def _struck_table(stored_rates: StoredRates, stretches: list[Stretch], struck: list[Catalog]) -> pd.DataFrame:
    """A row for each earthquake that struck, with its stretch, its cell's area and the map's daily rate there."""
    stretch = np.repeat(np.arange(len(stretches)), [len(events) for events in struck])
    dekads = [stretches[row].dekad for row in stretch.tolist()]
    cells = [each.dekad.grid.cells_of(events) for each, events in zip(stretches, struck, strict=True) if len(events)]
    cells = np.concatenate(cells or [np.empty(0, int)])
    rates = stored_rates([dekad.rates_id for dekad in dekads], cells)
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
