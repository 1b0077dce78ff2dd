"""Asks every source for what is new. One that fails stops no other."""

import logging

from ...catalog.feeds.kinds import open_feed
from ...store.opening import WorkingStore
from ..context import Context, Errors, isolated
from . import held_reports, sweeps
from .catch_up import catch_up
from .folders import ingest_folder
from .intake import Intake

log = logging.getLogger(__name__)


def ingest(store: WorkingStore, context: Context) -> Errors:
    """Imports the dropped files and brings each feed up to date, and judges what the new coverage reaches.

    The sources take turns, since a new feed starts from the coverage that those above it have reached.
    """
    errors: Errors = {}
    for source in context.settings.sources:
        if source.kind == "folder":
            with isolated(source_error_name(source.name), errors):
                ingest_folder(store, context, source)
        elif source.is_feed and not context.offline:
            feed = open_feed(source, context.settings, context.progress)
            intake = Intake(store, context, feed, context.clock())
            with isolated(source_error_name(source.name), errors):
                catch_up(intake)
                sweeps.sweep(intake)
                log.info("%s: %s", source.name, intake.summary())
            errors |= sweeps.long_behind(intake)
    with store.transaction():
        held_reports.review(store, context.settings, context.clock())
    return errors


def source_error_name(source_name: str) -> str:
    """The name under which a source's failure stands in the view `faults`."""
    return f"source {source_name}"
