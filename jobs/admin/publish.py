"""Shows the store to the outside: the history, health.json and the Prometheus file."""

from datetime import datetime, timedelta

from ...domain.dekads import Schedule
from ...domain.health import CycleAttempt, Health, Outbox, PollHealth, SourceHealth
from ...domain.settings import Settings
from ...store import events, feeds, health_file, journal, ledger, outbox, seen_rows
from ...store.connection import Store
from ...store.folder import write_file
from ..context import Context
from ..ingest.coverage import Coverage
from ..ingest.sources import source_error_name
from ..issue.updates import next_update_due
from ..mail import deliver
from ..report.news import next_news_due
from . import warnings
from .metrics import metrics_text


def publish(store: Store, context: Context, attempt: CycleAttempt | None = None) -> Health:
    """Replaces the three files. Without `attempt`, as after an import, the daemon follows with a cycle."""
    seen_rows.forget(context.folder)
    events.bind_events_as_of(store)
    store.copy_to(context.folder.history, read_only=True)
    health = health_of(store, context).model_copy(update={"last_attempt": attempt})
    write_health(context, health)
    return health


def write_health(context: Context, health: Health) -> None:
    """Replaces health.json and the Prometheus file. Call it under the folder's lock."""
    health_file.write(context.folder, health)
    write_file(context.folder.metrics, metrics_text(health, context.settings, context.clock()))


def health_of(store: Store, context: Context) -> Health:
    """The health that the store shows, with the quiet polls that only health.json knows."""
    settings, now = context.settings, context.clock()
    coverage = Coverage(store, settings)
    cycle, failure = journal.last_finished(store, "cycle"), journal.last_failure(store)
    newest = max(ledger.marks(store).values(), default=None)
    refusals = deliver.refusals(store, settings)
    entries, ledger_hash = ledger.head(store)
    return Health(
        last_cycle_at=cycle.finished_at if cycle else None,
        cycle_errors=_cycle_errors(store, cycle),
        issued_through=newest and Schedule.of(settings.schedule).current(newest),
        covered_to=coverage.complete_to,
        world_covered_to=coverage.world_complete_to,
        sources=_sources(store, settings, coverage),
        polls=poll_states(store, context),
        next_update_at=_next_update(store, settings, now),
        outbox=_outbox(store, settings, refused=len(refusals)),
        warnings=warnings.of_catalogue(store, settings, now) | warnings.replays_due(store) | refusals,
        last_error=failure.error if failure else None,
        last_error_at=failure.finished_at if failure else None,
        ledger_entries=entries,
        ledger_hash=ledger_hash,
    )


def poll_states(store: Store, context: Context) -> dict[str, PollHealth]:
    """How each feed has answered the watch. A cycle that reached the feed counts as a good poll."""
    watched, by_cycle = health_file.read(context.folder).polls, feeds.last_polls(store)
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


def _next_update(store: Store, settings: Settings, now: datetime) -> datetime | None:
    """When the watch has work even if no feed has news. Work that has just failed waits a while."""
    due_at = min(filter(None, (next_update_due(store, settings), next_news_due(store))), default=None)
    if due_at is not None and due_at <= now:
        return now + timedelta(minutes=settings.watch.every_minutes)
    return due_at


def _outbox(store: Store, settings: Settings, refused: int) -> Outbox:
    unsent = outbox.unsent(store) if settings.email.enabled else []
    failing = [row for row in unsent if row["attempts"]]
    return Outbox(
        waiting=len(unsent),
        failing=len(failing),
        refused=refused,
        next_attempt_at=min((deliver.next_attempt(row, settings) for row in unsent), default=None),
        error=f"{failing[-1]['recipient']}: {failing[-1]['error'] or 'cut short'}" if failing else None,
    )
