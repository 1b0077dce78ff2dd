"""Renders an edition of the bulletin when there is something new to say."""

import json
import logging
from datetime import datetime

from ...bulletin import pages, prepend
from ...bulletin.data import build as bulletin_data
from ...bulletin.templating import Templates
from ...domain.corrections import Correction
from ...domain.health import overdue_dekad, staleness
from ...domain.history_rows import Edition
from ...domain.issued import ForecastInForce
from ...store import bulletins, events, facts, ledger
from ...store.connection import Store
from ..context import Context, Errors
from ..ingest.coverage import Coverage
from .archive import write_archive
from .bulletin_facts import gather_facts
from .corrections import due_correction, recompute

log = logging.getLogger(__name__)


def report(store: Store, context: Context) -> Errors:
    """Writes the bulletin of the latest dekad. An edition never changes: when it no longer holds, another follows."""
    now = events.latest_time(store, context.clock())
    covered_to = Coverage(store, context.settings).by(now)
    start = covered_to and facts.latest_start(store, covered_to)
    if not start:
        return {}
    standing = bulletins.newest(store)
    edition = _next_edition(store, context, start)
    if standing is None or standing["dekad"] < start:
        _render(store, context, edition)
    # If coverage was withdrawn, the standing edition is of a later dekad than `start`, and it stays.
    elif standing["dekad"] == start and _is_outdated(store, standing, edition):
        _render_again(store, context, edition, standing)
    _correct(store, context)
    write_archive(store, context)
    return {}


def correct_bulletin(store: Store, context: Context) -> Errors:
    """Writes a corrected edition if an earthquake that shaped the standing one was withdrawn or much revised."""
    if _correct(store, context):
        write_archive(store, context)
    return {}


def _correct(store: Store, context: Context) -> bool:
    standing = bulletins.newest(store)
    due = due_correction(store, context.settings, standing) if standing else None
    if due is None or standing is None:
        return False
    correction, forecasts = due
    edition = _next_edition(store, context, standing["dekad"])
    edition["corrects"] = standing["bulletin_id"]
    _render(store, context, edition, correction, forecasts)
    return True


def _next_edition(store: Store, context: Context, start: datetime) -> Edition:
    """What the next edition for the dekad that begins at `start` would be called, and would say of itself."""
    settings = context.settings
    now = events.latest_time(store, context.clock())
    due = overdue_dekad(settings, now)
    is_stale = staleness(Coverage(store, settings).by(now), due) is not None
    number = 1 + sum(edition["dekad"] == start for edition in bulletins.listed(store))
    return Edition(
        bulletin_id=f"{start:%Y-%m-%d}" + (f"-{number}" if number > 1 else ""),
        dekad=start,
        edition=number,
        rendered_at=now,
        language=settings.language,
        stale_in=due if is_stale else None,
        ledger_hash=ledger.head(store)[1],
        last_change_id=store.next_id("outcome_changes", "change_id") - 1,
        corrects=None,
        recomputed_at_state=None,
        checked_through_state=None,
    )


def _is_outdated(store: Store, standing: Edition, edition: Edition) -> bool:
    """Whether the language or the staleness has changed, or a scheduled forecast was issued since. Updates are not."""
    if (standing["language"], standing["stale_in"]) != (edition["language"], edition["stale_in"]):
        return True
    last_scheduled, _ = ledger.scheduled_head(store)
    return last_scheduled > bulletins.position_in_ledger(store, standing["ledger_hash"])


def _render_again(store: Store, context: Context, edition: Edition, standing: Edition) -> None:
    """A later edition of a corrected bulletin keeps the correction."""
    if standing["recomputed_at_state"] is None:
        _render(store, context, edition)
        return
    _, json_text = bulletins.content(store, standing["bulletin_id"])
    correction: Correction = json.loads(json_text)["correction"]
    start = standing["dekad"]
    forecasts = recompute(store, facts.in_force(store, start), start, correction["catalog_state"])
    _render(store, context, edition, correction, forecasts)


def _render(
    store: Store,
    context: Context,
    edition: Edition,
    correction: Correction | None = None,
    recomputed: list[ForecastInForce] | None = None,
) -> None:
    """Renders and stores an edition. With a correction, it shows the recomputed forecasts in place of the issued."""
    settings = context.settings
    earlier = next((each for each in bulletins.listed(store) if each["dekad"] < edition["dekad"]), None)
    coverage = Coverage(store, settings)
    gathered = gather_facts(store, context, edition, earlier, coverage, recomputed or ())
    if correction and recomputed:
        edition["recomputed_at_state"] = edition["checked_through_state"] = correction["catalog_state"]
    bulletin_json = bulletin_data.build(gathered, settings)
    bulletin_json["correction"] = correction
    page = pages.bulletin(bulletin_json, settings)
    if correction:
        note = Templates(settings, settings.language).render("news/correction.html.j2", b=bulletin_json, in_mail=False)
        page = prepend.into_html(page, note)
    json_text = json.dumps(bulletin_json, ensure_ascii=False)
    bulletins.add(store, edition, bulletin_data.summary(bulletin_json), page.encode(), json_text.encode())
    log.info("Rendered the bulletin %s", edition["bulletin_id"])
