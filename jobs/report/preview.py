"""`preview`: the page as it would have stood at a past moment. It only reads the data folder."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path

from ...bulletin import pages, prepend
from ...bulletin.data import build as bulletin_data
from ...bulletin.news import lead, newsworthy
from ...domain.dekads import Schedule, new_year
from ...domain.errors import QuakecastError
from ...domain.history_rows import Edition
from ...store import facts
from ...store.connection import Store
from ...store.folder import write_file
from ...store.opening import open_history
from ..context import Context
from ..ingest.coverage import Coverage
from ..issue.replay import replay
from .basemap import basemap
from .bulletin_facts import gather_facts
from .live_forecasts import hindcast
from .news import gather_news


def write_preview(context: Context, file: Path, at: datetime | None) -> datetime:
    """Writes the page of `at` to `file`, and gives that moment. With no time, it is the last that the data reaches."""
    if file.resolve().is_relative_to(context.folder.root.resolve()):
        raise QuakecastError(f"{file} is inside the data folder, which preview does not change. Choose another file.")
    if file.is_dir():
        raise QuakecastError(f"{file} is a folder. Name a file, such as {file / 'preview.html'}.")
    with open_history(context.folder) as history:
        moment = _covered_moment(history, context, at)
        start = Schedule.of(context.settings.schedule).current(moment)
        with _with_forecasts(history, context, start) as store:
            page = _page(store, context, start, moment)
    write_file(file, page.encode())
    return moment


def _covered_moment(store: Store, context: Context, at: datetime | None) -> datetime:
    """Beyond the catalogue's coverage a page would take missing data for quiet, so that is refused."""
    coverage, now = Coverage(store, context.settings), context.clock()
    covered_to = coverage.by(now)
    if covered_to is None:
        raise QuakecastError("The catalogue is not known to be complete for any time. Run `quakecast run` first.")
    # The watch keeps the catalogue up to date until the next dekad, which needs a cycle.
    dekad_end = Schedule.of(context.settings.schedule).next(covered_to) - timedelta(minutes=1)
    covered_to = max(covered_to, min(coverage.heard_until or covered_to, now, dekad_end))
    if at and at > covered_to:
        raise QuakecastError(
            f"The catalogue reaches only to {covered_to:%Y-%m-%dT%H:%M} UTC. Give an earlier time with --at."
        )
    return at or covered_to


@contextmanager
def _with_forecasts(history: Store, context: Context, start: datetime) -> Iterator[Store]:
    """The history, or if it has no forecasts for that dekad, a temporary copy in which they are hindcast."""
    if facts.latest_start(history, start) == start:
        yield history
        return
    # The longest window is a step of the energy cycle, and the replay must reach back to its beginning.
    first = new_year(max(start.year - context.settings.methods.cycle.step_years, 1))
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / "preview.duckdb"
        shutil.copyfile(history.path, copy)
        with Store(copy) as store:
            errors = replay(store, context, first, start)
            if errors or facts.latest_start(store, start) != start:
                reasons = "; ".join(f"{name}: {message}" for name, message in errors.items()) or "no method has any"
                raise QuakecastError(f"No forecast can be made for {start:%Y-%m-%d}: {reasons}.")
            yield store


def _page(store: Store, context: Context, start: datetime, moment: datetime) -> str:
    settings = context.settings
    last_change_id = store.next_id("outcome_changes", "change_id") - 1
    edition = Edition(
        bulletin_id=f"{start:%Y-%m-%d}",
        dekad=start,
        edition=1,
        rendered_at=moment,
        language=settings.language,
        stale_in=None,
        ledger_hash=None,
        last_change_id=last_change_id,
        corrects=None,
        recomputed_at_state=None,
        checked_through_state=None,
    )
    # With this as the edition before, the page tells of no revised outcome, for those all came later.
    earlier = edition.copy()
    earlier["dekad"] = Schedule.of(settings.schedule).previous(start)
    gathered = gather_facts(store, context, edition, earlier, Coverage(store, settings))
    page = pages.bulletin(bulletin_data.build(gathered, settings), settings, in_archive=False)
    situation = hindcast(store, context, moment)
    news = gather_news(store, settings, situation)
    if newsworthy.leads_the_page(news):
        news = newsworthy.with_places(news, situation.update, settings.bulletin.place_radius_km)
        page = prepend.into_html(page, lead.lead(news, situation.update, basemap(settings), settings))
    return prepend.into_html(page, lead.preview_note(moment, settings))
