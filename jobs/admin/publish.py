"""Shows the store to the outside: the history, health.json and the Prometheus file."""

from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from typing import Any

from ...domain.dekads import Schedule
from ...domain.health import Health, Outbox, PollHealth, SourceHealth
from ...domain.settings import Settings
from ...store import events, feeds, health_file, journal, ledger, seen_rows
from ...store.connection import Store
from ...store.folder import write_file
from ..context import Context
from ..ingest.coverage import Coverage
from ..ingest.sources import source_error_name
from ..issue.issuing import next_forecast_due
from ..mail import deliver, notices
from ..mail.mailing_list import waiting
from ..report.news import next_news_due
from ..report.news_mails import next_check
from . import warnings
from .metrics import metrics_text


def publish(store: Store, context: Context, **changes: Any) -> Health:
    """Replaces the three files. `changes` are the fields of the health that the store does not know."""
    events.bind_events_as_of(store)
    store.copy_to(context.folder.history, read_only=True)
    return publish_health(store, context, **changes)


def publish_change(store: Store, context: Context) -> None:
    """Publishes what a command has changed. The daemon follows with a cycle."""
    seen_rows.forget(context.folder)
    publish(store, context, last_attempt=None)


def publish_health(store: Store, context: Context, **changes: Any) -> Health:
    """Replaces the health with what the store shows. The quiet polls, which only health.json knows, are kept."""
    from_store, by_cycle = _health_in_store(store, context), feeds.last_polls(store)

    def renewed(health: Health) -> Health:
        polls = poll_states(health.polls, by_cycle, context)
        world_polls = poll_states(health.world_polls, by_cycle, context)
        return health.changed(**from_store | changes, polls=polls, world_polls=world_polls)

    return change_health(context, renewed)


def change_health(context: Context, change: Callable[[Health], Health]) -> Health:
    """Replaces health.json and the Prometheus file with what `change` makes of the present health."""
    with health_file.locked(context.folder):
        health = change(health_file.read(context.folder))
        health_file.write(context.folder, health)
        write_file(context.folder.metrics, metrics_text(health, context.settings, context.clock()))
    return health


def poll_states(
    watched: Mapping[str, PollHealth], by_cycle: Mapping[str, datetime], context: Context
) -> dict[str, PollHealth]:
    """How each feed has answered the watch. A cycle that reached the feed counts as a good poll."""
    states = {}
    for source in context.settings.sources:
        state, polled_at = watched.get(source.name, PollHealth()), by_cycle.get(source.name)
        if state.tried_at and state.tried_at > context.clock():
            state = PollHealth()  # it was noted under a clock that has since stepped back
        if context.offline:
            state = PollHealth(last_good_at=state.last_good_at)  # no poll will ever clear its error
        if polled_at and (state.tried_at or datetime.min) <= polled_at <= context.clock():
            state = PollHealth.good(polled_at)
        if source.is_feed:
            states[source.name] = state
    return states


def _health_in_store(store: Store, context: Context) -> dict[str, Any]:
    """The fields of the health that the store shows."""
    settings, now = context.settings, context.clock()
    coverage = Coverage(store, settings)
    cycle, failure = journal.last_finished(store, "cycle"), journal.last_failure(store)
    newest = max(ledger.marks(store).values(), default=None)
    refusals = notices.refusals(store, settings)
    entries, ledger_hash = ledger.head(store)
    mailed = warnings.of_catalogue(store, settings, now) | warnings.of_disk(store, context.folder) | refusals
    health = Health(
        last_cycle_at=cycle.finished_at if cycle else None,
        cycle_errors=_cycle_errors(store, cycle),
        issued_through=newest and Schedule.of(settings.schedule).current(newest),
        covered_to=coverage.complete_to,
        world_covered_to=coverage.world_complete_to,
        sources=_sources(store, settings, coverage),
        next_update_at=_next_update(store, context, now),
        outbox=_outbox(store, settings, refused=len(refusals)),
        warnings=mailed | warnings.replays_due(store),
        last_error=failure.error if failure else None,
        last_error_at=failure.finished_at if failure else None,
        ledger_entries=entries,
        ledger_hash=ledger_hash,
    )
    return {name: getattr(health, name) for name in health.model_fields_set}


def _cycle_errors(store: Store, cycle: journal.FinishedRun | None) -> list[str]:
    """Those of the last cycle, and those of the latest work after a poll if that came later."""
    watch = journal.last_finished(store, "watch")
    runs = [cycle, watch] if cycle and watch and watch.run_id > cycle.run_id else [cycle]
    lines = [line for run in runs if run and run.error for line in run.error.splitlines()]
    return list(dict.fromkeys(lines))


def _sources(store: Store, settings: Settings, coverage: Coverage) -> list[SourceHealth]:
    errors, skipped = journal.open_errors(store), feeds.skipped_counts(store)
    return [
        SourceHealth(
            name=source.name,
            covered_to=coverage.of_source(source),
            error=errors.get(source_error_name(source.name)),
            skipped_rows=skipped.get(source.name, 0),
        )
        for source in settings.sources
    ]


def _next_update(store: Store, context: Context, now: datetime) -> datetime | None:
    """When the watch has work even if no feed has news. Work that has just failed waits a while."""
    settings = context.settings
    after_restore = next_check(health_file.read(context.folder), settings, now)
    due_at = min(filter(None, (next_forecast_due(store, settings), next_news_due(store), after_restore)), default=None)
    if due_at is not None and due_at <= now:
        return now + timedelta(minutes=settings.watch.every_minutes)
    return due_at


def _outbox(store: Store, settings: Settings, refused: int) -> Outbox:
    unsent = waiting(store, settings)
    failing = [row for row in unsent if row["attempts"]]
    return Outbox(
        waiting=len(unsent),
        failing=len(failing),
        refused=refused,
        next_attempt_at=min((deliver.next_attempt(row, settings) for row in unsent), default=None),
        error=f"{failing[-1]['recipient']}: {failing[-1]['error'] or 'cut short'}" if failing else None,
    )
