"""Asks every source for what is new. One that fails stops no other."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from ...catalog.feeds.kinds import open_feed
from ...domain.errors import describe
from ...domain.settings.sources import Source
from ...store.connection import Store
from ..context import Context, Errors
from . import held_reports, sweeps
from .catch_up import catch_up
from .folders import ingest_folder
from .intake import Intake

log = logging.getLogger(__name__)

STORE_ERRORS = (duckdb.OperationalError, duckdb.FatalException)  # no later step could use the store either


def ingest(store: Store, context: Context) -> Errors:
    """Imports the dropped files and brings each feed up to date, and judges what the new coverage reaches."""
    errors: Errors = {}
    for source in context.settings.sources:
        if source.kind == "folder":
            with isolated_source(source, errors):
                ingest_folder(store, context, source)
        elif source.is_feed and not context.offline:
            feed = open_feed(source, context.settings, context.progress)
            intake = Intake(store, context.settings, feed, context.clock())
            with isolated_source(source, errors):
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


@contextmanager
def isolated_source(source: Source, errors: Errors) -> Iterator[None]:
    """Notes a source's failure in `errors` and goes on, unless it is the store that has failed."""
    try:
        yield
    except STORE_ERRORS:
        raise
    except Exception as error:
        log.debug("%s failed", source.name, exc_info=True)
        errors[source_error_name(source.name)] = describe(error)
