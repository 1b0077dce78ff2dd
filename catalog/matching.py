"""Tells which reports are of one earthquake, by time, distance and magnitude."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..domain.calendars import julian_lag_days
from ..domain.events import Floats, Ints, days_of
from ..domain.geometry import arc_km, unit_vectors
from ..domain.neighbours import near_pairs
from ..domain.settings.models import Tolerance

_DAY_SECONDS = 86_400
_MINUTE_SECONDS = 60


class _Points(NamedTuple):
    day: Floats
    latitude: Floats
    longitude: Floats

    @classmethod
    def of(cls, reports: pd.DataFrame) -> "_Points":
        return cls(days_of(reports["time"]), reports["latitude"].to_numpy(), reports["longitude"].to_numpy())


def match(new: pd.DataFrame, known: pd.DataFrame, group: pd.Series, eras: list[Tolerance]) -> Ints:
    """For each new report, the row of `known` that is the same earthquake, or -1.

    The closest pairs are taken first, and each `group` of known rows (an earthquake) is taken once.
    So the two shocks of a doublet that both sides list stay two.
    """
    times = new["time"].to_numpy("datetime64[us]")
    year = times.astype("datetime64[Y]").astype(np.int64) + 1970
    era = np.array([each.before_year or np.inf for each in eras]).searchsorted(year, "right")
    seconds, km, magnitude = np.array([(each.seconds, each.km, each.magnitude) for each in eras])[era].T
    lag = np.abs(julian_lag_days(times - np.timedelta64(10, "D")))
    here, there = _Points.of(new), _Points.of(known)
    reach = lag + (seconds + _MINUTE_SECONDS) / _DAY_SECONDS
    i, j = near_pairs(here, there, (-reach, reach), km)

    after = (here.day[i] - there.day[j]) * _DAY_SECONDS
    # A time cut to the minute stands for any second of it.
    cut_new, cut_known = (_whole_minute(table) for table in (new, known))
    apart = np.abs(after - after.clip(-_MINUTE_SECONDS * cut_new[i], _MINUTE_SECONDS * cut_known[j]))
    apart = np.minimum(apart, np.abs(apart - lag[i] * _DAY_SECONDS))
    distance = arc_km(unit_vectors(*here[1:])[i], unit_vectors(*there[1:])[j])
    size = np.abs(new["magnitude"].to_numpy()[i] - known["magnitude"].to_numpy()[j])
    misfits = np.array([apart / seconds[i], distance / km[i], size / magnitude[i]])
    fitting = np.flatnonzero((misfits <= 1 + 1e-9).all(axis=0))
    best_first = fitting[np.argsort((misfits[:, fitting] ** 2).sum(axis=0), kind="stable")]

    found, groups, taken = [-1] * len(new), group.tolist(), set()
    for row, other in zip(i[best_first].tolist(), j[best_first].tolist(), strict=True):
        if found[row] < 0 and groups[other] not in taken:
            found[row] = other
            taken.add(groups[other])
    return np.array(found, int)


def _whole_minute(reports: pd.DataFrame) -> Ints:
    times = reports["time"].to_numpy("datetime64[us]")
    return (times == times.astype("datetime64[m]")).astype(int)
