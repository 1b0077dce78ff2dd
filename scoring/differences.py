"""Whether two versions of one forecast differ enough that readers must be told."""

import numpy as np

from ..domain.issued import NOTABLE_RATIO, ForecastInForce

_MATERIAL_RATE_SHARE = 0.05  # of a map's expected earthquakes that appear, vanish or move


def differs_materially(shown: ForecastInForce, corrected: ForecastInForce) -> bool:
    """Whether the verdict has changed, or the map has, or for a forecast without a map, its probability."""
    if shown.verdict != corrected.verdict:
        return True
    if shown.rates is not None and corrected.rates is not None:
        changed_rate = np.abs(corrected.rates - shown.rates).sum()
        return bool(changed_rate > _MATERIAL_RATE_SHARE * shown.rates.sum())
    lower, higher = sorted((shown.probability or 0, corrected.probability or 0))
    return higher > lower * NOTABLE_RATIO
