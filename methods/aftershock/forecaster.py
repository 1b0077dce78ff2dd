"""The aftershock forecast of a sequence: the sums of the rate in its circle, for each window and size."""

from datetime import datetime

import numpy as np

from ...domain.dekads import DAY
from ...domain.details.aftershock import AftershockDetail
from ...domain.details.rate import Listing
from ...domain.events import Catalog, Floats
from ...domain.forecast import Forecast
from ...domain.settings import ModelSettings
from ...domain.situation import AftershockBin, AftershockWindow
from ..rate.counts import CountDistribution, Sums
from ..rate.lattice import Circle, Lattice
from ..rate.rate import Circles, Rate
from .sequences import Sequence
from .usgs import UsgsModel

# It changes when, and only when, the same inputs give another forecast.
VERSION = 2

_LEVELS = (0.025, 0.5, 0.975)
_MS_STEP = 0.1  # catalogues give Ms in tenths, so a larger earthquake is larger by at least this


class AftershockForecaster:
    """Makes the forecasts of one sequence. `events` are the earthquakes that can be aftershocks."""

    def __init__(self, sequence: Sequence, events: Catalog, settings: ModelSettings) -> None:
        self._main, self._radius_km, self._settings = sequence.main_shock, sequence.radius_km, settings.aftershocks
        self._sizes = np.array([*self._settings.forecast_ms, self._main.ms + _MS_STEP])
        self._rival = UsgsModel(self._main, sequence.aftershocks(events, np.inf), self._sizes, settings)

    def circle(self, lattice: Lattice) -> Circle:
        """The circle in which aftershocks count, in the study area or not."""
        return lattice.circle(self._main.latitude, self._main.longitude, self._radius_km, beyond_grid=True)

    def forecast(
        self,
        known: Sequence,
        as_of: datetime,
        rate: Rate,
        listing: Listing,
        dekad_forecast_id: str | None,
        circles: Circles | None = None,
    ) -> AftershockDetail:
        """The forecast from `as_of`, for the sequence as it was then `known`. Giving `circles` only saves time."""
        sums = rate.in_circles(circles or [self.circle(rate.lattice)], self._settings.windows_days)
        generic, updated = self._rival.probabilities(rate.start_day, rate.knowledge)
        return AftershockDetail(
            sequence_id=known.sequence_id,
            main_shock=self._main,
            radius_km=self._radius_km,
            strong_shocks=known.strong_shocks,
            windows=self._windows(sums, as_of),
            generic_probabilities=generic.tolist(),
            usgs_probabilities=updated.tolist(),
            dekad_forecast_id=dekad_forecast_id,
            rate=rate.model,
            listing=listing,
        )

    def _windows(self, sums: Sums, as_of: datetime) -> list[AftershockWindow]:
        probability, expected = sums.probability(self._sizes), sums.expected(self._sizes)
        low, median, high = count_quantiles(expected, probability)
        shown_ms = [*self._settings.forecast_ms, self._main.ms]
        windows = []
        for row, days in enumerate(self._settings.windows_days):
            bins = [
                AftershockBin(
                    min_ms=ms,
                    larger=column == len(shown_ms) - 1,
                    probability=float(probability[row, column]),
                    expected=float(expected[row, column]),
                    count_median=median[row][column],
                    count_low=low[row][column],
                    count_high=high[row][column],
                )
                for column, ms in enumerate(shown_ms)
            ]
            windows.append(AftershockWindow(days=days, window_end=as_of + days * DAY, bins=bins))
        return windows


def count_quantiles(expected: Floats, probability: Floats) -> list[list[list[int]]]:
    """The lower end, the median and the upper end of each count, each as a table of the shape of `expected`."""
    counts = CountDistribution(expected.ravel(), probability.ravel())
    return np.array([counts.quantiles(level).reshape(expected.shape) for level in _LEVELS]).tolist()


def ledger_forecast(detail: AftershockDetail, as_of: datetime) -> Forecast:
    """An aftershock forecast as the ledger takes it. Its window is the longest one."""
    return Forecast(
        window_start=as_of,
        window_end=detail.windows[-1].window_end,
        verdict="undecided",
        detail=detail.model_dump(mode="json"),
    )
