"""Stretches of time made of half-open windows."""

from dataclasses import dataclass

import numpy as np

from ..domain.events import Floats, Ints, Mask


@dataclass(frozen=True)
class Spans:
    start: Floats
    end: Floats

    @classmethod
    def joining(cls, start: Floats, end: Floats) -> "Spans":
        """Windows that overlap become one span. Those that merely touch stay apart."""
        order = np.argsort(start, kind="stable")
        order = order[end[order] > start[order]]
        start, reach = start[order], np.maximum.accumulate(end[order])
        opens = start >= np.append(-np.inf, reach)[:-1]
        return cls(start[opens], reach[np.roll(opens, -1)])

    def until(self, day: float) -> "Spans":
        begun = self.start < day
        return Spans(self.start[begun], np.minimum(self.end[begun], day))

    @property
    def days(self) -> float:
        return float((self.end - self.start).sum())

    def index(self, day: Floats) -> Ints:
        """The span that holds each day, or -1."""
        index = self.start.searchsorted(day, "right") - 1
        return np.where(day < np.append(self.end, -np.inf)[index], index, -1)

    def holds(self, day: Floats) -> Mask:
        return self.index(day) >= 0

    def rotated(self, day: Floats, by_days: Floats) -> Floats:
        """Each day moved on by each shift, round a circle made of the spans with their gaps closed."""
        before = np.append(0, np.cumsum(self.end - self.start))[:-1]
        index = self.index(day)
        moved = (day - self.start[index] + before[index] + by_days[:, None]) % self.days
        index = before.searchsorted(moved, "right") - 1
        return moved - before[index] + self.start[index]
