"""When forecasts are due. Every time in quakecast is UTC and carries no zone."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from .settings.models import ScheduleSettings

Clock = Callable[[], datetime]

DAY = timedelta(days=1)
BEIJING_OFFSET = timedelta(hours=8)
MONTH_DAYS = 30  # as Wu counts them, in picking a month and in scoring the pick
YEAR_DAYS = 365.25
_EPOCH = datetime(1970, 1, 1)


def utc_now() -> datetime:
    """The present time in UTC, without a zone."""
    return datetime.now(UTC).replace(tzinfo=None)


def midnight(day: date) -> datetime:
    """The start of a day."""
    return datetime(day.year, day.month, day.day)


def new_year(year: int) -> datetime:
    """The start of a year."""
    return datetime(year, 1, 1)


def to_day(moment: datetime) -> float:
    """A time as days since 1970, the time axis of all arithmetic on earthquakes."""
    return (moment - _EPOCH) / DAY


def from_day(day: float) -> datetime:
    """The time that is so many days after the start of 1970."""
    return _EPOCH + timedelta(days=day)


@dataclass(frozen=True)
class Schedule:
    """The dekads (the 1st, 11th and 21st), or a strict grid of `every_days` through `anchor`."""

    every_days: int | None = None
    anchor: datetime = _EPOCH

    @classmethod
    def of(cls, settings: ScheduleSettings) -> "Schedule":
        """The schedule that the settings describe."""
        return cls(settings.every_days, midnight(settings.anchor))

    def current(self, moment: datetime) -> datetime:
        """The start of the dekad that holds `moment`."""
        if self.every_days:
            return moment - (moment - self.anchor) % timedelta(days=self.every_days)
        dekads_over = min((moment.day - 1) // 10, 2)  # the 31st belongs to the third
        return datetime(moment.year, moment.month, 1 + 10 * dekads_over)

    def next(self, moment: datetime) -> datetime:
        """The first start after `moment`."""
        longest = timedelta(days=self.every_days or 11)
        return self.current(self.current(moment) + longest)

    def previous(self, moment: datetime) -> datetime:
        """The last start before `moment`."""
        return self.current(moment - timedelta.resolution)

    def between(self, first: datetime, last: datetime) -> list[datetime]:
        """Every start from `first` to `last`, both included."""
        starts = []
        start = self.next(first - timedelta.resolution)
        while start <= last:
            starts.append(start)
            start = self.next(start)
        return starts
