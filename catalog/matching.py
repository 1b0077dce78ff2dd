"""Tells which reports are of one earthquake, by time, distance and magnitude."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..domain.calendars import julian_lag_days
from ..domain.events import Floats, Ints, days_of, years_of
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


def match(new: pd.DataFrame, known: pd.DataFrame, group: pd.Series, tolerances: list[Tolerance]) -> Ints:
    """For each new report, the row of `known` that is the same earthquake by any of the tolerances, or -1.

    The closest pairs are taken first, and each `group` of known rows (an earthquake) is taken once.
    So the two shocks of a doublet that both sides list stay two.
    """
    found, taken = [-1] * len(new), set()
    if len(new) and len(known):
        groups, pairs = group.tolist(), sorted(pair for each in tolerances for pair in _fitting(new, known, each))
        for _, row, other in pairs:
            if found[row] < 0 and groups[other] not in taken:
                found[row] = other
                taken.add(groups[other])
    return np.array(found, int)


def _fitting(new: pd.DataFrame, known: pd.DataFrame, limit: Tolerance) -> Iterator[tuple[float, int, int]]:
    """The misfit and the two rows of every pair within the tolerance."""
    times = new["time"].to_numpy("datetime64[us]")
    rows = np.flatnonzero(years_of(times) < (limit.before_year or np.inf))
    new, lag = new.iloc[rows], np.abs(julian_lag_days(times[rows] - np.timedelta64(10, "D")))
    here, there = _Points.of(new), _Points.of(known)
    reach = lag + (limit.seconds + _MINUTE_SECONDS) / _DAY_SECONDS
    i, j = near_pairs(here, there, (-reach, reach), limit.km)

    after = (here.day[i] - there.day[j]) * _DAY_SECONDS
    # A time cut to the minute stands for any second of it.
    cut_new, cut_known = _whole_minute(new)[i], _whole_minute(known)[j]
    apart = np.abs(after - after.clip(-_MINUTE_SECONDS * cut_new, _MINUTE_SECONDS * cut_known))
    apart = np.minimum(apart, np.abs(apart - lag[i] * _DAY_SECONDS))
    distance = arc_km(
        unit_vectors(here.latitude[i], here.longitude[i]), unit_vectors(there.latitude[j], there.longitude[j])
    )
    size = np.abs(new["magnitude"].to_numpy()[i] - known["magnitude"].to_numpy()[j])
    misfits = np.array([apart / limit.seconds, distance / limit.km, size / limit.magnitude])
    fits = (misfits <= 1 + 1e-9).all(axis=0)
    return zip((misfits[:, fits] ** 2).sum(axis=0).tolist(), rows[i[fits]].tolist(), j[fits].tolist(), strict=True)


def _whole_minute(reports: pd.DataFrame) -> Ints:
    times = reports["time"].to_numpy("datetime64[us]")
    return (times == times.astype("datetime64[m]")).astype(int)
