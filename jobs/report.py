"""Renders the bulletin when there is something new to say, and keeps the archive."""

import json
import logging
from datetime import datetime
from typing import Any

from ..bulletin import data as bulletin_data
from ..bulletin import pages
from ..bulletin.data import Facts
from ..catalog import bundled
from ..domain.dekads import DAY, Schedule
from ..domain.forecast import forecaster_name
from ..domain.health import overdue_dekad, staleness
from ..store import bulletins, events, facts, ledger
from ..store.connection import Store
from ..store.folder import write_file
from .context import Context, Faults
from .coverage import Coverage

log = logging.getLogger(__name__)

_INDEX_SPAN = 4 * 365 * DAY  # of the chart of H_t
_MAP_SPAN = 90 * DAY  # of the earthquakes on the map


def report(store: Store, context: Context) -> Faults:
    """An issued bulletin never changes. When what it says no longer holds, a new edition follows it."""
    settings, now = context.settings, events.latest_time(store, context.clock())
    coverage, due = Coverage(store, settings), overdue_dekad(settings, now)
    covered_to = coverage.by(now)
    start = covered_to and facts.latest_start(store, covered_to)
    if not (covered_to and start):
        return {}
    issued = bulletins.listed(store)
    edition = {
        "dekad": start,
        "language": settings.language,
        "stale_in": due if staleness(covered_to, due) else None,
        "ledger_hash": ledger.head(store)[1],
    }
    # If coverage was withdrawn, the newest bulletin is of a later dekad than `start`, and stays the newest.
    if not issued or (issued[0]["dekad"] <= start and any(issued[0][key] != edition[key] for key in edition)):
        number = 1 + sum(row["dekad"] == start for row in issued)
        row = edition | {
            "bulletin_id": f"{start:%Y-%m-%d}" + (f"-{number}" if number > 1 else ""),
            "edition": number,
            "rendered_at": now,
            "last_change_id": store.next_id("outcome_changes", "change_id") - 1,
        }
        earlier = next((each for each in issued if each["dekad"] < start), None)
        data = bulletin_data.build(_gather(store, context, row, earlier, coverage), settings)
        page = pages.bulletin(data, settings)
        bulletins.add(
            store, row, bulletin_data.summary(data), page.encode(), json.dumps(data, ensure_ascii=False).encode()
        )
        log.info("Rendered the bulletin %s", row["bulletin_id"])
    write_archive(store, context)
    return {}


def _gather(
    store: Store, context: Context, row: dict[str, Any], earlier: dict[str, Any] | None, coverage: Coverage
) -> Facts:
    start: datetime = row["dekad"]
    schedule = Schedule.of(context.settings.schedule)
    since = earlier["dekad"] if earlier else schedule.previous(start)
    # A method that failed may have an earlier window still open. That is not this dekad's forecast.
    behind = {name for name, issued_through in ledger.marks(store).items() if issued_through < start}
    current = [
        each
        for each in facts.in_force(store, start)
        if each["as_of"] == start or forecaster_name(each["method"], each["region"], each["provisional"]) not in behind
    ]
    forecasts = [each | facts.place_of(store, each) for each in current]
    switches = [switch for each in forecasts for switch in each["detail"].get("switched_by", ())]
    targets = facts.targets_between(store, min(since, start - _INDEX_SPAN), start)
    named = [event["event_id"] for each in (*switches, {"events": targets}) for event in each["events"]]
    return Facts(
        bulletin=row,
        end=schedule.next(start),
        since=since,
        offline=context.offline,
        covered_to=coverage.by(row["rendered_at"]),
        sources={source.name: coverage.of_source(source) for source in context.settings.sources},
        ledger_entries=ledger.head(store)[0],
        forecasts=forecasts,
        earlier_forecasts=facts.in_force(store, since),
        index_series=facts.index_series(store, start - _INDEX_SPAN, start),
        events=facts.events_between(store, min(since, start - _MAP_SPAN), start),
        map_since=start - _MAP_SPAN,
        places=facts.places(store, named),
        targets=targets,
        false_alarms=facts.false_alarms_ended(store, since, start),
        outcome_changes=facts.outcome_changes(store, earlier["last_change_id"] if earlier else 0),
        evidence=facts.evidence(store),
        coast=bundled.coast(),
    )


def write_archive(store: Store, context: Context) -> None:
    """Writes the files that are missing, then latest.html and the index."""
    folder, issued = context.folder.bulletins, bulletins.listed(store)
    if not issued:
        return
    folder.mkdir(exist_ok=True)
    for row in issued:
        names = [row["bulletin_id"], *(["latest"] if row is issued[0] else [])]
        if len(names) > 1 or not all((folder / f"{names[0]}.{kind}").exists() for kind in ("html", "json")):
            page, data = bulletins.content(store, row["bulletin_id"])
            for name in names:
                write_file(folder / f"{name}.json", data)
                write_file(folder / f"{name}.html", page)
    write_file(folder / "index.html", pages.index(issued, context.settings).encode())
