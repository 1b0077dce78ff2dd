"""Parts of a cycle, for tests of the ledger and the scores that need no bulletin."""

from quakecast.jobs.ingest import merging
from quakecast.jobs.ingest.sources import ingest
from quakecast.jobs.issue.issuing import issue_scheduled
from quakecast.jobs.score.renewing import score


def issue_and_score(site, moment=None):
    """Ingests, issues the scheduled forecasts, scores and publishes. Gives the errors."""
    context = site.at(moment or site.now).context()
    with context.open_store() as store:
        merging.follow_settings(store, context.settings, site.now)
        errors = ingest(store, context) | issue_scheduled(store, context) | score(store, context)
        store.copy_to(context.folder.history, read_only=True)
    return errors
