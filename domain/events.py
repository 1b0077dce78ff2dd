"""The Catalog: earthquakes as columns of arrays, in time order."""

import hashlib
from bisect import bisect_right
from dataclasses import dataclass, fields
from datetime import datetime
from functools import cached_property
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .dekads import to_day

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

# 6.8 + 0.2 is 7.0, whatever binary fractions make of it.
MAGNITUDE_TOLERANCE = 1e-6
SATURATING_MB = 6.0  # from about this size mb understates an earthquake


def days_of(times: Any) -> Floats:
    """A column of times as days since 1970. Unlike `to_day`, it also takes years BC."""
    return np.asarray(times, "datetime64[us]").astype(np.int64) / 86_400e6


def times_of(days: Floats) -> NDArray[np.datetime64]:
    """Days since 1970 as times, to the millisecond."""
    return np.round(np.asarray(days) * 86_400e3).astype("datetime64[ms]").astype("datetime64[us]")


def years_of(times: NDArray[np.datetime64]) -> Ints:
    """The calendar year of each time."""
    return times.astype("datetime64[Y]").astype(np.int64) + 1970


@dataclass(frozen=True, eq=False)
class Catalog:
    """Earthquakes in time order. Every field is an array of shape (earthquakes,)."""

    event_id: NDArray[np.object_]
    day: Floats  # days since 1970
    latitude: Floats
    longitude: Floats
    depth_km: Floats  # NaN when unknown
    magnitude: Floats  # as reported
    ms: Floats

    def __len__(self) -> int:
        return len(self.day)

    def __getitem__(self, rows: slice | Mask | Ints) -> "Catalog":
        if isinstance(rows, np.ndarray) and rows.dtype == bool:
            rows = np.arange(len(self))[rows]  # once, and not again for each column
        return Catalog(*(getattr(self, column.name)[rows] for column in fields(self)))

    def count_before(self, moment: datetime) -> int:
        """The number of earthquakes strictly before a time."""
        return int(self.day.searchsorted(to_day(moment)))

    def before(self, moment: datetime) -> "Catalog":
        """The earthquakes strictly before a time."""
        return self[: self.count_before(moment)]

    def since(self, moment: datetime) -> "Catalog":
        """The earthquakes from a time on."""
        return self[self.count_before(moment) :]

    def between(self, start: datetime, end: datetime) -> "Catalog":
        """The earthquakes from `start` up to, but not including, `end`."""
        return self[self.count_before(start) : self.count_before(end)]

    @property
    def first_day(self) -> float:
        """The day of the first earthquake. The time before it is unknown, not quiet."""
        return float(self.day[0]) if len(self) else np.inf

    def reaches(self, ms: float | Floats) -> Mask:
        """Whether each earthquake has at least this Ms, which is one value or one for each."""
        return self.ms >= ms - MAGNITUDE_TOLERANCE

    def at_least(self, ms: float) -> "Catalog":
        """The earthquakes of at least this Ms."""
        return self[self.reaches(ms)]

    def crustal(self, max_depth_km: float) -> "Catalog":
        """The earthquakes that are no deeper than this, or of unknown depth."""
        return self[~(self.depth_km > max_depth_km)]

    @cached_property
    def year(self) -> Ints:
        """The calendar year of each earthquake."""
        return years_of(times_of(self.day))

    @cached_property
    def _rows(self) -> Floats:
        depth_km = np.nan_to_num(self.depth_km, nan=-999)
        return np.column_stack([self.day, self.latitude, self.longitude, depth_km, self.ms]).astype("<f8")

    @cached_property
    def _partial_digests(self) -> list[tuple[int, Any]]:
        """The hashes of the first so many earthquakes, in order of that count."""
        return [(0, hashlib.sha256())]

    def digest_before(self, moment: datetime) -> str:
        """A digest of all that a forecast at `moment` could use.

        Each digest continues from an earlier one, so that a replay hashes every earthquake once.
        """
        count = self.count_before(moment)
        position = bisect_right(self._partial_digests, count, key=itemgetter(0))
        hashed, digest = self._partial_digests[position - 1]
        if hashed < count:
            digest = digest.copy()
            digest.update(self._rows[hashed:count].tobytes())
            self._partial_digests.insert(position, (count, digest))
        return digest.hexdigest()
