"""Shows the daemon's health to a person or a monitor."""

import json
from collections.abc import Iterator
from datetime import datetime

from ..domain.health import Health, next_cycle
from ..domain.settings import Settings
from ..store import health_file
from ..store.folder import DataFolder
from .tables import printable

Line = tuple[str, str]  # a label and its text

_PRIVATE_FIELDS = {"store_fault", "last_attempt", "world_polls", "wrong_clock", "restored_at", "lost_mail_at"}


def show(folder: DataFolder, settings: Settings, now: datetime, as_json: bool) -> bool:
    """Prints the health. True when all is well."""
    health = health_file.read(folder)
    problems = health.problems(settings, now)
    if as_json:
        summary = {
            "healthy": not problems,
            "problems": problems,
            "next_cycle_at": next_cycle(settings, now).isoformat(),
            "last_poll_at": health.last_poll_at and health.last_poll_at.isoformat(),
        }
        print(json.dumps(summary | health.model_dump(mode="json", exclude=_PRIVATE_FIELDS), indent=1))
    else:
        lines = [*_state(health, problems), ("Data folder", str(folder.root)), *_details(health, settings, now)]
        print("\n".join(printable(f"{label:<12} {text}") for label, text in lines))
    return not problems


def _state(health: Health, problems: dict[str, str]) -> Iterator[Line]:
    yield "State", ", ".join(problems).upper() or "well"
    for name, text in problems.items():
        yield f"  {name}", text
    if running := health.running:
        yield "Running", f'a {running.command} since {_time(running.since)}, at the step "{running.step}"'
    for name, text in health.warnings.items():
        yield "Warning", f"{name}: {text}"


def _details(health: Health, settings: Settings, now: datetime) -> Iterator[Line]:
    yield "Last cycle", _time(health.last_cycle_at)
    yield "Next cycle", _time(next_cycle(settings, now))
    yield "Last dekad", str(health.issued_through.date()) if health.issued_through else "none"
    yield from _coverage(health)
    yield from _polls(health, settings)
    outbox = health.outbox
    retry = f", next attempt {_time(outbox.next_attempt_at)}" if outbox.waiting else ""
    counts = f"{outbox.waiting} waiting, {outbox.failing} failing{retry}"
    yield "Outbox", counts if settings.email.enabled else "mail is off"
    last_hash = f", last hash {health.ledger_hash}" if health.ledger_hash else ""
    yield "Ledger", f"{health.ledger_entries} entries{last_hash}"
    yield "Last error", f"{_time(health.last_error_at)}: {health.last_error}" if health.last_error else "none"


def _coverage(health: Health) -> Iterator[Line]:
    yield "Coverage", _time(health.covered_to)
    for source in health.sources:
        skipped = f"; rows skipped: {source.skipped_rows}" if source.skipped_rows else ""
        error = f"; {source.error}" if source.error else ""
        yield f"  {source.name}", _time(source.covered_to) + skipped + error
    is_known = "world_covered_to" in health.model_fields_set  # an older health.json lacks it
    if is_known and health.covered_to and (health.world_covered_to or datetime.min) < health.covered_to:
        yield "World", f"{_time(health.world_covered_to)}; methods that need distant earthquakes are undecided"


def _polls(health: Health, settings: Settings) -> Iterator[Line]:
    yield "Last poll", _time(health.last_poll_at) if settings.watch.enabled else "the watch is off"
    for name, poll in health.polls.items():
        if settings.watch.enabled and (poll.error or len(health.polls) > 1):
            failing = f"; failing since {_time(poll.failing_since)}: {poll.error}" if poll.error else ""
            yield f"  {name}", _time(poll.last_good_at) + failing


def _time(moment: datetime | None) -> str:
    return f"{moment:%Y-%m-%d %H:%M} UTC" if moment else "none"
