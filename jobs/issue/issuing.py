"""Enters in the ledger the forecasts of every kind that are due, once, however often this runs or is cut short."""

import logging
from collections.abc import Iterable
from datetime import datetime, timedelta

from ...domain.settings import Settings
from ...store import events, ledger, updates
from ...store.connection import Store
from ..context import Context, Errors, isolated
from ..kinds import KINDS
from ..kinds.kind import ForecastKind, Issue
from .models import Models

log = logging.getLogger(__name__)


def issue_scheduled(store: Store, context: Context) -> Errors:
    """Issues the kinds that only a cycle issues, and sees that their hindcasts are those of the present model."""
    errors: Errors = {}
    _issue(store, context, [kind for kind in KINDS if not kind.follows_polls], errors)
    return errors


def issue_updates(store: Store, context: Context) -> Errors:
    """Issues the kinds that follow polls, and notes when one of them is next due."""
    errors: Errors = {}
    next_due = _issue(store, context, [kind for kind in KINDS if kind.follows_polls], errors)
    if errors:
        next_due = events.latest_time(store, context.clock()) + timedelta(
            minutes=context.settings.service.retry_minutes
        )
    with store.transaction():
        updates.set_next_due(store, next_due)
    return errors


def next_forecast_due(store: Store, settings: Settings) -> datetime | None:
    """When `issue_updates` will next have work if no earthquake is reported, as its last call found."""
    return updates.next_due(store) if settings.updates.enabled or settings.aftershocks.enabled else None


def _issue(store: Store, context: Context, kinds: Iterable[type[ForecastKind]], errors: Errors) -> datetime | None:
    """A kind that fails stops no other. Gives the time at which one of them is next due."""
    models = Models.of_store(store, context.settings)
    now = events.latest_time(store, context.clock())
    next_times = []
    for kind_class in kinds:
        kind = kind_class(models)
        with isolated(kind.error_name, errors):
            issue = kind.issue(context, now)
            _append(store, issue, events.latest_time(store, context.clock()))
            next_times.append(issue.next_due)
            kind.hindcast(context)
        errors |= kind.errors
    return min(filter(None, next_times), default=None)


def _append(store: Store, issue: Issue, issued_at: datetime) -> None:
    if issue.entries is None:
        return
    with store.transaction():
        issued = ledger.append(store, issue.entries, issued_at)
        if issue.marks:
            ledger.set_marks(store, issue.marks)
    if len(issued) == 1:
        log.info("Issued %s", issued[0])
    elif issued:
        log.info("Issued %d forecasts, up to %s", len(issued), issued[-1])
