"""Hits, misses and false alarms."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..domain.events import Catalog, Floats, Ints, Mask
from ..domain.record import Record
from ..domain.score_rows import AlarmCounts
from .details import was_running
from .r_score import critical_r, r_score
from .spans import Spans, any_between


class Trial:
    """One test of a record: its forecasts held against its targets, over the time that is covered.

    That is the time in its windows up to `covered_day`, until which the catalogue is complete. Times are days since
    1970. `counted` (forecasts,) chooses the forecasts that take part: by default, all for which the method could run.
    """

    def __init__(self, record: Record, targets: Catalog, covered_day: float, counted: Mask | None = None) -> None:
        self.record = record
        self.covered_day = covered_day
        self.counted = was_running(record) if counted is None else counted
        self.scored = Spans.joining(record.start[self.counted], record.end[self.counted]).until(covered_day)
        self.targets = targets[self.scored.holds(targets.day)]
        self.cells = record.grid.cells_of(self.targets) if record.grid else np.zeros(len(self.targets), int)
        alarms = record.is_alarm & self.counted
        self.episodes = Spans.joining(record.credit_from[alarms], record.end[alarms])

    def latest(self, day: Floats) -> Ints:
        """The row of the last forecast whose window had opened by each day."""
        return self.record.start.searchsorted(day, "right") - 1

    def covers(self, day: Floats, cell: Ints) -> Mask:
        """Whether an alarm stood at each time and place."""
        record = self.record
        if record.grid is None:
            return self.episodes.holds(day)
        row = self.latest(day)
        in_force = (day >= record.credit_from[row]) & (day < record.end[row])
        return in_force & record.alarm_cells[row, cell]

    @cached_property
    def hit(self) -> Mask:
        """Whether an alarm covered each target. Shape (targets,)."""
        return self.covers(self.targets.day, self.cells)

    @cached_property
    def days_in_force(self) -> Floats:
        """Each forecast's scored time, until the next one opens. Shape (forecasts,)."""
        record = self.record
        next_start = np.append(record.start[1:], np.inf)
        end = np.minimum(record.end, next_start).clip(max=self.covered_day)
        return np.where(self.counted, np.maximum(end - record.credit_from, 0), 0)

    @cached_property
    def alarm_fraction(self) -> float:
        """The share of the scored time under alarm; of space-time, where alarms have a place."""
        if self.record.grid is None:
            alarm_days = self.episodes.until(self.covered_day).days
        else:
            alarm_days = float(self.days_in_force @ self.record.alarm_share)
        return alarm_days / self.scored.days

    @cached_property
    def episode_hits(self) -> Ints:
        """The number of targets that each episode of alarm caught. Shape (episodes,)."""
        episode_of_hit = self.episodes.index(self.targets.day[self.hit])
        return np.bincount(episode_of_hit, minlength=len(self.episodes.start))

    @property
    def episode_outcomes(self) -> NDArray[np.str_]:
        """The outcome of each episode of alarm: hit, false_alarm or open."""
        ended = self.episodes.end <= self.covered_day
        return np.select([self.episode_hits > 0, ended], ["hit", "false_alarm"], "open")

    @property
    def outcomes(self) -> NDArray[np.str_]:
        """The outcome of each forecast. A target decides it at once; its absence only when the window is covered."""
        record = self.record
        caught = any_between(self.targets.day[self.hit], record.credit_from, record.end)
        struck = any_between(self.targets.day, record.start, record.end)
        is_quiet = record.verdict == "quiet"
        first_that_holds = {
            "hit": record.is_alarm & caught,
            "miss": is_quiet & struck,
            "open": record.end > self.covered_day,
            "false_alarm": record.is_alarm,
            "correct_quiet": is_quiet,
        }
        return np.select(list(first_that_holds.values()), list(first_that_holds), "unscored")

    def counts(self) -> AlarmCounts:
        """The hits, misses and false alarms, and the R that they make."""
        targets, hits = len(self.targets), int(self.hit.sum())
        return AlarmCounts(
            targets=targets,
            hits=hits,
            misses=targets - hits,
            false_alarms=int((self.episode_outcomes == "false_alarm").sum()),
            alarm_fraction=self.alarm_fraction if self.scored.days else None,
            r_score=r_score(hits, targets, self.alarm_fraction) if targets else None,
            r_critical=critical_r(hits, targets) if targets else None,
        )
