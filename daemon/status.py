"""Shows the daemon's health to a person or a monitor."""

import json
from datetime import datetime

from ..domain.health import next_cycle
from ..domain.settings import Settings
from ..store import health_file
from ..store.folder import DataFolder
from .tables import printable


def show(folder: DataFolder, settings: Settings, now: datetime, as_json: bool) -> bool:
    """True when all is well."""
    health = health_file.read(folder)
    problems, upcoming = health.problems(settings, now), next_cycle(settings, now)
    if as_json:
        verdict = {"healthy": not problems, "problems": problems, "next_cycle_at": upcoming.isoformat()}
        print(json.dumps(verdict | health.model_dump(mode="json", exclude={"store_fault"}), indent=1))
        return not problems
    outbox = health.outbox
    retry = f", next attempt {_time(outbox.next_attempt_at)}" if outbox.waiting else ""
    lines = [
        ("State", ", ".join(problems).upper() or "well"),
        *((f"  {name}", text) for name, text in problems.items()),
        ("Data folder", str(folder.root)),
        ("Last cycle", _time(health.last_cycle_at)),
        ("Next cycle", _time(upcoming)),
        ("Last dekad", str(health.issued_through.date()) if health.issued_through else "none"),
        ("Coverage", _time(health.covered_to)),
        *(
            (f"  {each.name}", _time(each.covered_to) + (f"; {each.error}" if each.error else ""))
            for each in health.sources
        ),
        (
            "Outbox",
            f"{outbox.waiting} waiting, {outbox.failing} failing{retry}" if settings.email.enabled else "mail is off",
        ),
        (
            "Ledger",
            f"{health.ledger_entries} entries" + (f", last hash {health.ledger_hash}" if health.ledger_hash else ""),
        ),
        ("Last error", f"{_time(health.last_error_at)}: {health.last_error}" if health.last_error else "none"),
    ]
    print("\n".join(printable(f"{name:<12} {text}") for name, text in lines))
    return not problems


def _time(moment: datetime | None) -> str:
    return f"{moment:%Y-%m-%d %H:%M} UTC" if moment else "none"
