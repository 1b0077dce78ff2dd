"""A real store's catalogue, changed below the command line, where nothing is scored or published."""

from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timedelta

from quakecast.catalog.formats import ReadOptions
from quakecast.catalog.incoming import IncomingReports
from quakecast.domain.progress import Progress
from quakecast.domain.reports import report_table
from quakecast.jobs.ingest import held_reports, imports, merging
from quakecast.store import events
from quakecast.store.folder import DataFolder
from quakecast.store.opening import open_store
from support.worlds import TODAY, Quake, comcat_csv, settings_with

WHEN = datetime(2008, 5, 12, 6, 28, 1)
MAIN = Quake("us1", WHEN, 31.0, 103.3, 7.9, "mww")
OTHER = Quake("us2", WHEN + timedelta(3), 31.5, 104, 6.0, "mb")

USGS = {"name": "usgs", "kind": "comcat", "url": "http://127.0.0.1:9/never-asked"}


def later(quake, seconds, **changes):
    return replace(quake, time=quake.time + timedelta(seconds=seconds), **changes)


class Catalogue:
    def __init__(self, store, folder):
        self.store, self.folder, self.now = store, folder, TODAY
        self._layers = [{"sources": [USGS], "magnitudes": {"mw_offset": 0}}]
        self.configure()

    def configure(self, **values):
        self._layers.append(values)
        self.settings = settings_with(*self._layers)
        merging.follow_settings(self.store, self.settings, self.now)

    def add(self, quakes, source="usgs", write=comcat_csv, **flags):
        """Imports the earthquakes from a file."""
        return self.add_file(write(self.folder / "quakes.csv", quakes), source, **flags)

    def add_file(self, path, source=None, allow_removals=False, **options):
        file = imports.CatalogFile.read(path, ReadOptions(**options))
        with self.store.transaction():
            return imports.add_file(self.store, self.settings, file, source, self.now, allow_removals)

    def poll(self, quakes, source="usgs", ids_change=False):
        """Merges the earthquakes as a feed's reply, and returns the counts that are not zero."""
        names = ("time", "latitude", "longitude", "magnitude", "magnitude_type", "deleted")
        columns = {name: [getattr(quake, name) for quake in quakes] for name in names}
        columns |= {"source_id": [quake.id for quake in quakes], "event_type": [quake.type for quake in quakes]}
        self.now += timedelta(minutes=10)
        incoming = IncomingReports(source, report_table(columns), is_feed=True, ids_change=ids_change)
        plan = merging.plan_merge(self.store, self.settings, incoming, self.now)
        if len(plan.versions):
            with self.store.transaction():
                batch_id = events.add_batch(self.store, "feed", "a reply", self.now, source)
                merging.apply_plan(self.store, self.settings, batch_id, source, plan)
        return {what: count for what, count in plan.counts.items() if count}

    def cover(self, until, source="usgs"):
        """Records that a feed has been polled up to a time, as a cycle does."""
        with self.store.transaction():
            for selection in self.settings.feeds.selections:
                events.extend_coverage(self.store, source, until, self.now, selection.key)
            held_reports.review(self.store, self.settings, self.now)

    def withdraw(self, batch_id):
        imports.withdraw(self.store, self.settings, batch_id, self.now)

    def rows(self, sql):
        return self.store.db.execute(sql).fetchall()

    @property
    def events(self):
        """Each earthquake's id and magnitude, in time order."""
        return self.rows("SELECT event_id, magnitude FROM events ORDER BY time, event_id")

    @property
    def magnitudes(self):
        return [magnitude for _, magnitude in self.events]


@contextmanager
def open_catalogue(folder):
    with open_store(DataFolder(folder / "data"), 0, Progress()) as store:
        yield Catalogue(store, folder)
