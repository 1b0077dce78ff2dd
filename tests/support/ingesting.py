"""Runs the ingest of a site without the rest of the cycle, which costs far more."""

from quakecast.jobs.ingest.coverage import Coverage
from quakecast.jobs.ingest.sources import ingest


class Ingester:
    """It holds the site's working store open, and reads from that."""

    def __init__(self, site, store):
        self.site, self.store = site, store

    def run(self, moment=None):
        """The errors of one ingest."""
        return ingest(self.store, self.site.at(moment or self.site.now).context())

    def ok(self, moment=None):
        errors = self.run(moment)
        assert errors == {}, errors

    def rows(self, sql):
        return self.store.db.execute(sql).fetchall()

    def events(self, where="true"):
        return self.rows(f"SELECT event_id, source_id, magnitude FROM events WHERE {where} ORDER BY ALL")

    @property
    def coverage(self):
        return Coverage(self.store, self.site.context().settings)
