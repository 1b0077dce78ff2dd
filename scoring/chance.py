"""Could luck have done as well? Shifts keep the clustering of both the alarms and the earthquakes."""

from collections.abc import Sequence

import numpy as np

from ..domain.events import Floats
from ..domain.settings.models import ScoringSettings
from .alarms import Trial

BETTER, NO_BETTER, TOO_FEW = "better than chance", "no better than chance", "too few earthquakes to tell"


def shift_p_value(trial: Trial, settings: ScoringSettings, move_places: bool = False) -> float:
    """How often R is as high with all the targets moved round the scored time by one random step.

    That tests timing alone. With `move_places` they also move along the grid's cells, which tests the map.
    """
    random = np.random.default_rng(settings.seed)
    days = trial.scored.rotated(trial.targets.day, random.uniform(0, trial.scored.days, settings.shifts))
    cells, alarm_fraction, grid = trial.cells, trial.alarm_fraction, trial.record.grid
    if move_places and grid:
        steps = random.integers(len(grid), size=settings.shifts)
        cells = (cells + steps[:, None]) % len(grid)
        # Cells differ in area, so the alarms' share changes as they move under the targets.
        alarmed = np.einsum("f,fc->c", trial.days_in_force, trial.record.alarm_cells) / trial.scored.days
        moved = np.fft.irfft(np.fft.rfft(alarmed) * np.fft.rfft(grid.area_share).conj(), len(grid))
        alarm_fraction = moved[steps]
    by_luck: Floats = trial.covers(days, cells).mean(axis=1) - alarm_fraction
    as_high = int((by_luck >= trial.hit.mean() - trial.alarm_fraction - 1e-9).sum())
    return (as_high + 1) / (settings.shifts + 1)


def holm(p_values: Sequence[float]) -> list[float]:
    """P-values raised so that the chance of any false claim among them stays within the level (Holm, 1979)."""
    adjusted, floor = [1.0] * len(p_values), 0.0
    for rank, index in enumerate(np.argsort(p_values, kind="stable").tolist()):
        floor = adjusted[index] = min(max(floor, p_values[index] * (len(p_values) - rank)), 1.0)
    return adjusted


def verdicts(p_values: Sequence[float | None], level: float) -> list[tuple[float | None, str]]:
    """Each method's adjusted p-value and verdict. None stands for one with too few targets to be tested."""
    adjusted = iter(holm([p_value for p_value in p_values if p_value is not None]))
    results = [None if p_value is None else next(adjusted) for p_value in p_values]
    return [(p, TOO_FEW if p is None else BETTER if p <= level else NO_BETTER) for p in results]
