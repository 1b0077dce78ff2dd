"""Old catalogues differ in calendar. quakecast stores Gregorian dates throughout."""

import numpy as np
from numpy.typing import NDArray

from .events import Ints

_REFORM = np.datetime64("1582-10-15")


def julian_lag_days(times: NDArray[np.datetime64]) -> Ints:
    """Days to add to a date written in the Julian calendar; 0 from the reform of 1582 on."""
    year = (times.astype("datetime64[M]").astype(np.int64) - 2) // 12 + 1970  # years that start in March
    return np.where(times < _REFORM, year // 100 - year // 400 - 2, 0)
