"""The daemon's state in brief, and what is wrong with it at a given time."""

from datetime import datetime, timedelta

from pydantic import BaseModel, ConfigDict

from .dekads import Schedule
from .settings import Settings


class _Part(BaseModel):
    model_config = ConfigDict(defer_build=True)


class SourceHealth(_Part):
    name: str
    covered_to: datetime | None
    error: str | None = None


class Outbox(_Part):
    waiting: int = 0
    failing: int = 0
    next_attempt_at: datetime | None = None
    error: str | None = None


class Health(_Part):
    last_cycle_at: datetime | None = None
    cycle_errors: list[str] = []
    issued_through: datetime | None = None
    covered_to: datetime | None = None
    sources: list[SourceHealth] = []
    outbox: Outbox = Outbox.model_construct()
    last_error: str | None = None
    last_error_at: datetime | None = None
    ledger_entries: int = 0
    ledger_hash: str | None = None
    store_fault: str | None = None  # the store could not be used, and the operators were told

    def problems(self, settings: Settings, now: datetime) -> dict[str, str]:
        """Empty when all is well."""
        if self.last_cycle_at is None:
            return {"failing" if self.cycle_errors else "overdue": self.last_error or "no cycle has run yet"}
        due = overdue_dekad(settings, now)
        found = {}
        if stale := staleness(self.covered_to, due):
            found["stale"] = stale
        if self.issued_through is None or self.issued_through < due:
            found["overdue"] = f"the forecasts due on {due:%Y-%m-%d} are not issued"
        if self.cycle_errors:
            found["failing"] = "; ".join(self.cycle_errors)
        if self.outbox.failing:
            found["delivery"] = f"{self.outbox.failing} failing; the last: {self.outbox.error}"
        return found


def due_dekad(settings: Settings, now: datetime) -> datetime:
    """The latest dekad whose forecasts can be out by now."""
    return Schedule.of(settings.schedule).current(now - _settling(settings))


def overdue_dekad(settings: Settings, now: datetime) -> datetime:
    """The latest dekad whose forecasts should be out by now."""
    return due_dekad(settings, now - timedelta(hours=settings.service.grace_hours))


def next_cycle(settings: Settings, now: datetime) -> datetime:
    """When the feeds can next be whole up to the start of a dekad, or of a year."""
    settled = now - _settling(settings)
    start = min(Schedule.of(settings.schedule).next(settled), datetime(settled.year + 1, 1, 1))
    return start + _settling(settings)


def retry_pause(failures: int, settings: Settings) -> timedelta:
    service = settings.service
    return timedelta(minutes=min(service.retry_minutes * 2 ** min(failures - 1, 30), service.max_retry_minutes))


def staleness(covered_to: datetime | None, due: datetime) -> str | None:
    if covered_to is None:
        return "no source has said up to when the catalogue is whole"
    if covered_to < due:
        return f"the catalogue is whole only up to {covered_to:%Y-%m-%d %H:%M} UTC, short of {due:%Y-%m-%d}"
    return None


def _settling(settings: Settings) -> timedelta:
    """With a minute more, for a feed whose clock is a little behind."""
    return timedelta(minutes=settings.feeds.settle_minutes + 1)
