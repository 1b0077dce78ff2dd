"""Hits, misses and false alarms."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..domain.events import Catalog, Floats, Ints, Mask
from ..domain.record import Record
from .r_score import critical_r, r_score
from .spans import Spans


class Trial:
    """A record held against its targets, over the time that its windows and the catalogue both cover."""

    def __init__(self, record: Record, targets: Catalog, covered_day: float) -> None:
        self.record, self.covered_day = record, covered_day
        self.scored = Spans.joining(record.start, record.end).until(covered_day)
        self.targets = targets[self.scored.holds(targets.day)]
        self.cells = record.grid.cells_of(self.targets) if record.grid else np.zeros(len(self.targets), int)
        self.episodes = Spans.joining(record.credit_from[record.is_alarm], record.end[record.is_alarm])

    def latest(self, day: Floats) -> Ints:
        """The last forecast whose window opened by each day."""
        return self.record.start.searchsorted(day, "right") - 1

    def covers(self, day: Floats, cell: Ints) -> Mask:
        """Whether an alarm stood at each time and place."""
        record = self.record
        if record.grid is None:
            return self.episodes.holds(day)
        row = self.latest(day)
        return record.alarm_cells[row, cell] & (day >= record.credit_from[row]) & (day < record.end[row])

    @cached_property
    def hit(self) -> Mask:
        return self.covers(self.targets.day, self.cells)

    @cached_property
    def days_in_force(self) -> Floats:
        """For each forecast, its scored time until the next one opens."""
        record = self.record
        end = np.minimum(np.minimum(record.end, np.append(record.start[1:], np.inf)), self.covered_day)
        return np.maximum(end - record.credit_from, 0)

    @cached_property
    def alarm_fraction(self) -> float:
        if self.record.grid is None:
            return self.episodes.until(self.covered_day).days / self.scored.days
        return float(self.days_in_force @ self.record.alarm_share) / self.scored.days

    @cached_property
    def episode_hits(self) -> Ints:
        return np.bincount(self.episodes.index(self.targets.day[self.hit]), minlength=len(self.episodes.start))

    @property
    def episode_outcomes(self) -> NDArray[np.str_]:
        ended = self.episodes.end <= self.covered_day
        return np.select([self.episode_hits > 0, ended], ["hit", "false_alarm"], "open")

    @property
    def outcomes(self) -> NDArray[np.str_]:
        """Of each forecast. A target decides it at once; its absence only when the window is covered."""
        record = self.record
        day = self.targets.day if record.grid is None else self.targets.day[self.hit]
        caught = day.searchsorted(record.end) > day.searchsorted(record.credit_from)
        struck = self.targets.day.searchsorted(record.end) > self.targets.day.searchsorted(record.start)
        quiet = record.verdict == "quiet"
        cases = {
            "hit": record.is_alarm & caught,
            "miss": quiet & struck,
            "open": record.end > self.covered_day,
            "false_alarm": record.is_alarm,
            "correct_quiet": quiet,
        }
        return np.select(list(cases.values()), list(cases), "unscored")

    def counts(self) -> dict[str, float | None]:
        """The scorecard's figures. R needs a target, and the alarm fraction some scored time."""
        targets, hits = len(self.targets), int(self.hit.sum())
        return {
            "targets": targets,
            "hits": hits,
            "misses": targets - hits,
            "false_alarms": int((self.episode_outcomes == "false_alarm").sum()),
            "alarm_fraction": self.alarm_fraction if self.scored.days else None,
            "r_score": r_score(hits, targets, self.alarm_fraction) if targets else None,
            "r_critical": critical_r(hits, targets) if targets else None,
        }
