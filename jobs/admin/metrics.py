"""The daemon's health in Prometheus's text format."""

from collections.abc import Mapping
from datetime import UTC, datetime

from prometheus_client import CollectorRegistry, Gauge, generate_latest

from ...domain.health import Health, next_cycle
from ...domain.settings import Settings


def metrics_text(health: Health, settings: Settings, now: datetime) -> bytes:
    """The content of quakecast.prom. It gives times and not ages, which would stand still if the daemon stopped."""
    registry = CollectorRegistry()

    def count(name: str, meaning: str, value: float) -> None:
        Gauge(f"quakecast_{name}", meaning, registry=registry).set(value)

    def timestamp(name: str, meaning: str, moment: datetime | None) -> None:
        count(f"{name}_timestamp_seconds", meaning, _seconds(moment))

    def by_source(name: str, meaning: str, values: Mapping[str, float]) -> None:
        gauge = Gauge(f"quakecast_source_{name}", meaning, ["source"], registry=registry)
        for source, value in values.items():
            gauge.labels(source).set(value)

    # A poll rewrites this file. If it moved the due time on, a cycle that never ran would raise no alert.
    due_at = next_cycle(settings, health.last_cycle_at or now)
    timestamp("last_cycle", "End of the last cycle", health.last_cycle_at)
    timestamp("next_cycle", "When the next cycle is due", due_at)
    count("last_cycle_errors", "Errors in the last cycle, and in the work after it", len(health.cycle_errors))
    timestamp("issued_through", "Start of the last dekad issued", health.issued_through)
    timestamp("coverage", "Up to when the study area's catalogue is complete", health.covered_to)
    timestamp("world_coverage", "Up to when the world's catalogue is complete", health.world_covered_to)
    timestamp("last_poll", "The last good poll of any feed", health.last_poll_at)
    count("warnings", "Warnings that stand", len(health.warnings))
    count("deliveries_waiting", "Mails not yet sent", health.outbox.waiting)
    count("deliveries_failing", "Those of them that were tried", health.outbox.failing)
    count("deliveries_refused", "Addresses whose last mail was refused for good", health.outbox.refused)
    count("ledger_entries", "Entries in the hash chain", health.ledger_entries)

    coverage = {source.name: _seconds(source.covered_to) for source in health.sources}
    skipped = {source.name: source.skipped_rows for source in health.sources}
    last_polls = {name: _seconds(poll.last_good_at) for name, poll in health.polls.items()}
    failures = {name: poll.failures for name, poll in health.polls.items()}
    by_source("coverage_timestamp_seconds", "Up to when a source is complete", coverage)
    by_source("skipped_rows", "Rows of a feed that could not be stored", skipped)
    by_source("last_poll_timestamp_seconds", "The last good poll of a feed", last_polls)
    by_source("poll_failures", "Polls of a feed that have failed in a row", failures)
    return generate_latest(registry)


def _seconds(moment: datetime | None) -> float:
    return moment.replace(tzinfo=UTC).timestamp() if moment else 0
