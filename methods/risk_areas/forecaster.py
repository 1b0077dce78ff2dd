"""The forecast of each 1 January: the areas in which the combined forecast expects the most over the year."""

from datetime import datetime
from typing import Any

import numpy as np

from ...domain.declustering import is_first_shock
from ...domain.dekads import new_year
from ...domain.details.risk_areas import RiskAreasDetail
from ...domain.events import Catalog
from ...domain.forecast import Forecast
from ..forecaster import Forecaster
from ..gain import Gain
from ..not_running import not_running
from .areas import describe_area, draw_areas


class RiskAreas(Forecaster):
    """The year's risk areas. They are drawn on the grid of the `combined` forecast, and fit nothing of their own."""

    method = "risk_areas"

    def __init__(self, combined: Gain) -> None:
        super().__init__(combined.catalog, combined.model_settings, combined.region)
        self.settings = combined.model_settings.methods.risk_areas
        self.uses = [combined]
        self._combined = combined

    def starts(self, first: datetime, last: datetime) -> list[datetime]:
        """Each 1 January from `first` to `last`."""
        return [new_year(year) for year in range(first.year, last.year + 1) if new_year(year) >= first]

    def forecast(self, start: datetime) -> Forecast:
        """The risk areas of the year that begins at `start`."""
        settings, grid = self.settings, self._combined.grid
        end = new_year(start.year + 1)
        if reason := self._combined.shortage(start):
            return not_running(start, end, reason)

        rates = self._combined.rate_at(start).in_cells((end - start).days).expected(settings.target_ms)
        areas = draw_areas(grid, rates, settings.area_share, settings.min_area_km2)
        if not areas:
            reason = f"no area of {settings.min_area_km2:g} km² fits into {settings.area_share:.0%} of the study area"
            return not_running(start, end, reason)

        alarm_cells = np.zeros(len(grid), bool)
        alarm_cells[np.concatenate(areas)] = True
        detail = RiskAreasDetail(
            target_ms=settings.target_ms,
            area_share=round(float(grid.area_share[alarm_cells].sum()), 4),
            areas=[describe_area(number, grid, rates, cells) for number, cells in enumerate(areas, start=1)],
        )
        return Forecast(
            window_start=start,
            window_end=end,
            verdict="alarm",
            value=len(areas),
            detail=detail,
            grid=grid,
            alarm_cells=alarm_cells,
        )

    def _find_targets(self) -> Catalog:
        settings = self.settings
        earthquakes = self._combined.grid.select(self._crustal(settings.target_ms))
        return earthquakes[is_first_shock(earthquakes, settings.first_shock_days, settings.first_shock_km)]

    def _target_settings(self) -> Any:
        settings = self.settings
        grid = [self._corners("study_area"), self._combined.settings.cell_degrees]
        return [*grid, settings.target_ms, settings.first_shock_days, settings.first_shock_km]
