"""Is a record better than chance? Random shifts tell, and keep the clustering of the alarms and the earthquakes."""

from collections.abc import Sequence

import numpy as np

from ..domain.events import Floats
from ..domain.grid import Grid
from ..domain.score_rows import TestedHits
from ..domain.settings.models import ScoringSettings
from .alarms import Trial

BETTER = "better than chance"
NO_BETTER = "no better than chance"
TOO_FEW = "too few earthquakes to tell"
LIKE_SMOOTHING = "like plain smoothing"
EARLIER_MODEL = "earlier model"

_SHIFTS_AT_A_TIME = 100  # bounds the memory
_ROUNDING = 1e-9


def shift_p_value(trial: Trial, settings: ScoringSettings, move_places: bool = False) -> float:
    """The share of random shifts that give as high an R. One shift moves all the targets round the scored time.

    That tests timing alone. With `move_places` the targets also move along the grid's cells, which tests the places.
    """
    random = np.random.default_rng(settings.seed)
    shift_days = random.uniform(0, trial.scored.days, settings.shifts)
    grid = trial.record.grid
    if move_places and grid:
        shift_cells = random.integers(len(grid), size=settings.shifts)
        alarm_fractions = _alarm_fraction_by_shift(trial, grid)[shift_cells]
    else:
        shift_cells = np.zeros(settings.shifts, int)
        alarm_fractions = trial.alarm_fraction

    hit_rates = np.zeros(settings.shifts)
    for first in range(0, settings.shifts, _SHIFTS_AT_A_TIME):
        block = slice(first, first + _SHIFTS_AT_A_TIME)
        days = trial.scored.rotated(trial.targets.day, shift_days[block])
        cells = (trial.cells + shift_cells[block, None]) % (len(grid) if grid else 1)
        hit_rates[block] = trial.covers(days, cells).mean(axis=1)

    true_r = trial.hit.mean() - trial.alarm_fraction
    as_high = int((hit_rates - alarm_fractions >= true_r - _ROUNDING).sum())
    return (as_high + 1) / (settings.shifts + 1)


def _alarm_fraction_by_shift(trial: Trial, grid: Grid) -> Floats:
    """The alarm fraction after each possible shift along the cells. Shape (cells,).

    Cells differ in area, so the alarms' share changes as they move under the targets. All the shifts together are a
    circular correlation of each cell's time under alarm with the areas.
    """
    time_under_alarm = np.einsum("f,fc->c", trial.days_in_force, trial.record.alarm_cells) / trial.scored.days
    spectrum = np.fft.rfft(time_under_alarm) * np.fft.rfft(grid.area_share).conj()
    return np.fft.irfft(spectrum, len(grid))


def holm(p_values: Sequence[float]) -> list[float]:
    """The p-values raised so that the probability of any false claim among them stays within the level (Holm, 1979)."""
    adjusted = [1.0] * len(p_values)
    highest_so_far = 0.0
    for rank, index in enumerate(np.argsort(p_values, kind="stable").tolist()):
        tests_left = len(p_values) - rank
        highest_so_far = max(highest_so_far, p_values[index] * tests_left)
        adjusted[index] = min(highest_so_far, 1.0)
    return adjusted


def verdicts(p_values: Sequence[float | None], level: float) -> list[tuple[float | None, str]]:
    """Each record's adjusted p-value and verdict. None stands for a record with too few targets to be tested."""
    adjusted = iter(holm([p_value for p_value in p_values if p_value is not None]))
    results: list[tuple[float | None, str]] = []
    for p_value in p_values:
        if p_value is None:
            results.append((None, TOO_FEW))
        else:
            p_adjusted = next(adjusted)
            results.append((p_adjusted, BETTER if p_adjusted <= level else NO_BETTER))
    return results


def standing(row: TestedHits, is_replay_due: bool) -> str:
    """The verdict as readers see it. It is qualified where "better than chance" would promise too much.

    `is_replay_due` says that the method's hindcasts are not those of the model that runs now.
    """
    if row["mode"] == "hindcast" and is_replay_due:
        return EARLIER_MODEL
    r_score, r_baseline, r_critical = row["r_score"], row["r_baseline"], row["r_critical"]
    if row["skill"] != BETTER or r_score is None or r_baseline is None or r_critical is None:
        return row["skill"]
    return BETTER if r_score - r_baseline > r_critical else LIKE_SMOOTHING
