"""The chart of observed against expected aftershocks, as shapes in pixels."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from ...domain.situation import ActiveSequence
from .picture import Point

WIDTH, HEIGHT = 480, 270
LEFT, RIGHT, TOP, BOTTOM = 58, WIDTH - 14, 10, HEIGHT - 46

_LINEAR_HOURS = 0.25  # the time axis is about linear below this, and logarithmic above
_HOUR_TICKS = (0, 1, 6, 24, 168, 720, 2160)
_COUNT_TICKS = (0, 1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000)


@dataclass(frozen=True)
class CountChart:
    """Cumulative counts since the main shock. Both axes are logarithmic, to show both an hour and a week."""

    band: list[Point]  # the outline of the 95% range
    expected: list[Point]
    observed: list[Point]  # steps, which end at the present
    hour_ticks: list[tuple[float, int]]  # x and hours
    count_ticks: list[tuple[float, int]]  # y and count


def of_sequence(sequence: ActiveSequence, moment: datetime) -> CountChart | None:
    """The chart at `moment`, or None if the sequence has no expected counts."""
    curve = sequence.expected_counts
    if not curve:
        return None

    def hours_after(time: datetime) -> float:
        return max((time - sequence.main_shock.time) / timedelta(hours=1), 0)

    last_hours = hours_after(max(curve[-1].time, moment))
    highest = max(len(sequence.aftershocks), curve[-1].count_high, curve[-1].expected, 3) * 1.15

    def x_of(hours: float) -> float:
        share = math.log1p(hours / _LINEAR_HOURS) / math.log1p(last_hours / _LINEAR_HOURS)
        return round(LEFT + share * (RIGHT - LEFT), 1)

    def y_of(count: float) -> float:
        return round(BOTTOM - math.log1p(count) / math.log1p(highest) * (BOTTOM - TOP), 1)

    def point(time: datetime, count: float) -> Point:
        return x_of(hours_after(time)), y_of(count)

    observed = [point(sequence.main_shock.time, 0)]
    for count, aftershock in enumerate(sequence.aftershocks):
        observed += [point(aftershock.time, count), point(aftershock.time, count + 1)]
    observed.append(point(moment, len(sequence.aftershocks)))
    upper = [point(each.time, each.count_high) for each in curve]
    lower = [point(each.time, each.count_low) for each in curve]
    return CountChart(
        band=upper + lower[::-1],
        expected=[point(each.time, each.expected) for each in curve],
        observed=observed,
        hour_ticks=[(x_of(hours), hours) for hours in _HOUR_TICKS if hours <= last_hours],
        count_ticks=[(y_of(count), count) for count in _COUNT_TICKS if count <= highest],
    )
