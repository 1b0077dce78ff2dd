"""Gathers every score of a record into rows for the history.

What a record is scored on follows from what its forecasts hold, and never from the name of its method:

    a verdict      hits, misses, false alarms, R, and the test against chance
    alarm cells    the same by place, beside the baseline
    a probability  Brier score and reliability
    a rate grid    information gain and the N-test

domain/details/scored.py lists the keys of `detail` that add more.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..domain.declustering import is_first_shock
from ..domain.dekads import from_day
from ..domain.events import Catalog, Floats, Ints, Mask
from ..domain.geometry import Area, first_holding
from ..domain.grid import Grid
from ..domain.record import Record
from ..domain.score_rows import LayerGain, ReferenceGain, Shocks
from ..domain.settings import Settings
from .alarms import Trial
from .baseline import PlainSmoothing
from .chance import shift_p_value
from .details import listed_probabilities, other_sizes, target_ms
from .information import n_test
from .layers import LayerPart, layer_parts, layer_totals
from .magnitudes import magnitude_scores
from .molchan import trial_ranks
from .picks import pick_scores
from .rate_grids import GridLoader, GridTrial
from .samples import target_samples, zone_samples
from .tables import Row, Tables, add_verdicts, molchan_rows, outcome_tables, probability_tables

# The tables that `window_scores` fills, and those that `probability_scores` fills.
WINDOW_TABLES = (
    "outcomes",
    "target_outcomes",
    "episodes",
    "scorecard",
    "picks",
    "molchan",
    "information_gain",
    "layer_gains",
    "number_tests",
    "size_scores",
    "size_gains",
    "magnitude_scores",
)
PROBABILITY_TABLES = ("brier_scores", "reliability", "zone_calibration")


@dataclass(frozen=True)
class Case:
    """What is scored as one: the forecasts of a method, region and mode, and the targets that they were for."""

    method: str
    region: str
    mode: str
    record: Record
    targets: Catalog  # over the whole catalogue

    def labelled(self, tables: Tables) -> Tables:
        """The tables with this case's method, region and mode in every row."""
        label = {"method": self.method, "region": self.region, "mode": self.mode}
        return {table: [label | row for row in rows] for table, rows in tables.items()}


class Evidence:
    """Scores records on a catalogue that is complete up to `covered_day`, in days since 1970."""

    def __init__(self, catalog: Catalog, settings: Settings, covered_day: float, load_grids: GridLoader) -> None:
        self._catalog = catalog
        self._settings = settings
        self.covered_day = covered_day
        self._load_grids = load_grids
        self._baselines: dict[str, PlainSmoothing] = {}
        self._selections: dict[tuple[str, float], Catalog] = {}
        self._zones = [Area.of(zone.area, settings) for zone in settings.zones]
        self._zone_names = [zone.name for zone in settings.zones]

    def of(self, cases: Iterable[Case]) -> Tables:
        """Every score of all the cases, with their verdicts."""
        tables: Tables = defaultdict(list)
        for case in cases:
            for table, rows in (self.window_scores(case) | self.probability_scores(case)).items():
                tables[table] += rows
        add_verdicts(tables, self._settings.scoring.level)
        return tables

    def window_scores(self, case: Case) -> Tables:
        """The scores that need no earthquake after the record's last window. `add_verdicts` completes them."""
        record = case.record
        trial = Trial(record, case.targets, self.covered_day)
        tables = outcome_tables(trial)
        target_zones = first_holding(self._zones, trial.targets.latitude, trial.targets.longitude)
        tables["picks"] = [dict(score) for score in pick_scores(trial, target_zones, self._zone_names)]
        tables["magnitude_scores"] = [dict(score) for score in magnitude_scores(trial)]

        if record.grid is not None and record.has_rates.any():
            grids = GridTrial(trial, self._load_grids, self._baseline(record.grid))
            tables |= self._rate_grid_tables(grids, case.targets)
            tables |= self._other_size_tables(case, record.grid)
            ranks = grids.ranks
        else:
            ranks = trial_ranks(trial) if len(trial.targets) else None

        card = _scored_period(trial) | self._alarm_scores(trial) | self._tests_against_chance(trial)
        if ranks:
            card["area_skill"] = ranks.area_skill
            tables["molchan"] = molchan_rows(ranks)
        return case.labelled(tables | {"scorecard": [card]})

    def probability_scores(self, case: Case) -> Tables:
        """The scores of the record's probabilities, whose horizons may reach past its last window."""
        record = case.record
        if not record.has_probabilities:
            return {}
        listed = listed_probabilities(record)
        samples = target_samples(record, case.targets, self.covered_day, listed)
        samples |= zone_samples(record, listed, partial(self._earthquake_days, case), self.covered_day)
        return case.labelled(probability_tables(samples, case.region))

    def grid_scores(self, record: Record, targets: Catalog) -> Tables:
        """The scores of rate grids on any choice of targets, with R for the alarm that they carry."""
        assert record.grid is not None
        trial = Trial(record, targets, self.covered_day)
        grids = GridTrial(trial, self._load_grids, self._baseline(record.grid))
        return self._rate_grid_tables(grids, targets) | {"scorecard": [self._alarm_scores(trial)]}

    def _alarm_scores(self, trial: Trial) -> Row:
        grid = trial.record.grid
        r_baseline = self._baseline(grid).r_score(trial) if grid and len(trial.targets) else None
        return {**trial.counts(), "r_baseline": r_baseline}

    def _tests_against_chance(self, trial: Trial) -> Row:
        scoring = self._settings.scoring
        if len(trial.targets) < scoring.min_targets:
            return {}
        if trial.record.grid is None:
            p_timing = shift_p_value(trial, scoring)
            return {"p_timing": p_timing, "p_value": p_timing}
        # Shifts in time alone cannot judge alarms with a place. A target that is moved later lands on alarms that
        # it has itself drawn there, or has closed.
        return {"p_value": shift_p_value(trial, scoring, move_places=True)}

    def _rate_grid_tables(self, grids: GridTrial, all_targets: Catalog) -> Tables:
        tables: Tables = {"number_tests": [], "information_gain": [], "layer_gains": []}
        if grids.expected:
            tables["number_tests"].append(dict(n_test(grids.expected, len(grids.targets))))
        totals = layer_totals(grids)
        for shocks, chosen in self._first_and_all_shocks(grids, all_targets).items():
            tables["information_gain"] += _gain_rows(grids, shocks, chosen)
            if totals:
                tables["layer_gains"] += _layer_rows(layer_parts(grids, totals, chosen), shocks)
        return tables

    def _other_size_tables(self, case: Case, grid: Grid) -> Tables:
        """The scores of the rate grids and their alarms on each other size that the forecasts give a rate for."""
        tables: Tables = {"size_scores": [], "size_gains": []}
        for min_ms, per_target in other_sizes(case.record).items():
            earthquakes = self._earthquakes(case, min_ms)
            trial = Trial(case.record, earthquakes, self.covered_day, counted=~np.isnan(per_target))
            grids = GridTrial(trial, self._load_grids, self._baseline(grid), per_target)
            size = {"min_ms": min_ms}
            scores = self._alarm_scores(trial) | self._tests_against_chance(trial)
            tables["size_scores"].append(size | {"expected": grids.expected} | scores)
            for shocks, chosen in self._first_and_all_shocks(grids, earthquakes).items():
                tables["size_gains"] += [size | row for row in _gain_rows(grids, shocks, chosen)]
        return tables

    def _first_and_all_shocks(self, grids: GridTrial, all_targets: Catalog) -> dict[Shocks, Mask]:
        """The two choices among the scored targets, as far as they hold any. Earlier targets can precede a shock."""
        scoring = self._settings.scoring
        is_first = is_first_shock(all_targets, scoring.first_shock_days, scoring.first_shock_km)
        first_shock_ids = set(all_targets.event_id[is_first])
        choices: dict[Shocks, Mask] = {
            "first": np.array([event_id in first_shock_ids for event_id in grids.targets.event_id], bool),
            "all": np.ones(len(grids.targets), bool),
        }
        return {shocks: chosen for shocks, chosen in choices.items() if chosen.any()}

    def _earthquake_days(self, case: Case, zone: str | None, min_ms: float) -> Floats | None:
        """The days of the earthquakes that a probability of `min_ms` in a zone, or in the whole region, is of."""
        if zone is not None and zone not in self._zone_names:
            return None
        events = self._earthquakes(case, min_ms)
        if zone is None:
            return events.day
        return events.day[self._zones_of(events, case.record.grid) == self._zone_names.index(zone)]

    def _earthquakes(self, case: Case, min_ms: float) -> Catalog:
        """A case's targets from `min_ms` on. Below their own size, it is every crustal earthquake in its grid."""
        own_ms = target_ms(case.record)
        if own_ms is None or min_ms >= own_ms:
            return case.targets.at_least(min_ms)
        if case.record.grid is None:
            raise ValueError(f"it gives a probability of Ms {min_ms:g}, below its targets, but has no grid to count in")
        return self._crustal_in(case.record.grid, min_ms)

    def _zones_of(self, events: Catalog, grid: Grid | None) -> Ints:
        """The zone of each earthquake, or -1. On a grid it is the zone of its cell's centre, as for the forecast."""
        if grid is None:
            return first_holding(self._zones, events.latitude, events.longitude)
        cells = grid.cells_of(events)
        return first_holding(self._zones, grid.latitude[cells], grid.longitude[cells])

    def _baseline(self, grid: Grid) -> PlainSmoothing:
        if grid.grid_id not in self._baselines:
            settings = self._settings.scoring.baseline
            events = self._crustal_in(grid, settings.min_ms)
            self._baselines[grid.grid_id] = PlainSmoothing(events, grid, settings)
        return self._baselines[grid.grid_id]

    def _crustal_in(self, grid: Grid, min_ms: float) -> Catalog:
        key = grid.grid_id, min_ms
        if key not in self._selections:
            crustal = self._catalog.at_least(min_ms).crustal(self._settings.magnitudes.crustal_depth_km)
            self._selections[key] = grid.select(crustal)
        return self._selections[key]


def _scored_period(trial: Trial) -> Row:
    """The first and last moment of the scored time. With none, both are the start of the first window."""
    spans = trial.scored
    if spans.days:
        first_day, last_day = spans.start[0], spans.end[-1]
    else:
        first_day = last_day = trial.record.start[0]
    return {"scored_from": from_day(first_day), "scored_to": from_day(last_day)}


def _gain_rows(grids: GridTrial, shocks: Shocks, chosen: Mask) -> list[Row]:
    """The information gain over each reference."""
    rows = []
    for name in grids.references:
        columns = grids.gain(name, chosen).columns()
        rows.append(dict(ReferenceGain(shocks=shocks, targets=int(chosen.sum()), reference=name, **columns)))
    return rows


def _layer_rows(parts: list[LayerPart], shocks: Shocks) -> list[Row]:
    """Each layer's part in the information gain over a uniform rate."""
    total = sum(part.gain.mean for part in parts)
    rows = []
    for position, part in enumerate(parts):
        share = part.gain.mean / total if total else None
        columns = part.gain.columns()
        rows.append(dict(LayerGain(shocks=shocks, position=position, layer=part.layer, share=share, **columns)))
    return rows
