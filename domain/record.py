"""The forecasts of one method, region and mode, as columns for scoring."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .dekads import to_day
from .events import Floats, Mask
from .forecast import Forecast
from .grid import Grid


@dataclass(frozen=True, eq=False)
class Record:
    """In order of `start`. Times are days since 1970."""

    forecast_id: list[str]
    start: Floats
    credit_from: Floats  # a prospective alarm earns nothing before it was issued
    end: Floats
    verdict: NDArray[np.str_]
    probability: Floats  # NaN where there is none
    value: Floats
    detail_json: list[str]
    grid: Grid | None = None
    alarm_cells: Mask = field(default_factory=lambda: np.empty((0, 0), bool))  # forecasts x cells

    @classmethod
    def of(cls, forecasts: Sequence[Forecast]) -> "Record":
        """For forecasts that are not stored."""
        start = np.array([to_day(each.window_start) for each in forecasts])
        grid = next((each.grid for each in forecasts if each.grid), None)
        nowhere = np.zeros(len(grid) if grid else 0, bool)
        return cls(
            [str(number) for number in range(len(forecasts))],
            start,
            start,
            np.array([to_day(each.window_end) for each in forecasts]),
            np.array([each.verdict for each in forecasts]),
            np.array([each.probability for each in forecasts], float),
            np.array([each.value for each in forecasts], float),
            [json.dumps(each.detail) for each in forecasts],
            grid,
            np.array([nowhere if each.alarm_cells is None else each.alarm_cells for each in forecasts]),
        )

    @cached_property
    def details(self) -> list[dict[str, Any]]:
        return [json.loads(text) for text in self.detail_json]

    @property
    def has_probabilities(self) -> bool:
        return not np.isnan(self.probability).all()

    @cached_property
    def is_alarm(self) -> Mask:
        return self.verdict == "alarm"

    @cached_property
    def alarm_share(self) -> Floats:
        """The part of the region that each forecast puts under alarm."""
        if self.grid is None:
            return self.is_alarm.astype(float)
        return np.einsum("fc,c->f", self.alarm_cells, self.grid.area_share)
