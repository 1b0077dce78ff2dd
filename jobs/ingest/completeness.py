"""Where each source is complete, so that an earthquake which it lacks can be held."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from ...catalog import bundled
from ...catalog.feeds.selections import watch_selection
from ...catalog.holding import CompleteSpan
from ...domain.dekads import midnight
from ...domain.events import Mask
from ...domain.geometry import Area
from ...domain.settings import Settings
from ...domain.settings.sources import Selection, Source
from ...store import events, feeds, holds
from ...store.connection import Store

# Another source's magnitude may be this much above ComCat's, which may then fall below the selection.
_MAGNITUDE_MARGIN = 0.5

# The latest time that each source has reached, by source and selection.
_Marks = dict[tuple[str, str | None], datetime]


def complete_spans(store: Store, settings: Settings) -> list[CompleteSpan]:
    """ComCat's spans, which follow its coverage, and those that the sources declare."""
    marks = {(row["source"], row["selection"]): row["covered_to"] for row in events.coverage(store)}
    spans = list(_comcat_spans(store, settings, marks))
    for source in settings.sources:
        spans += _declared_spans(store, settings, source, marks)
    return [span for span in spans if span.start < span.end]


def events_to_judge_again(store: Store, spans: Sequence[CompleteSpan]) -> set[str] | None:
    """The events that a span has reached or left since the holds were last worked out. None stands for all."""
    ends_before = holds.span_ends(store)
    if ends_before.keys() - {span.key for span in spans}:
        return None
    event_ids: set[str] = set()
    for span in spans:
        end_before = ends_before.get(span.key, span.start)
        if end_before != span.end:
            first, last = sorted([end_before, span.end])
            min_magnitude = -np.inf if span.is_declared else span.min_size - 1e-3
            event_ids.update(holds.events_of_other_sources(store, span.source, first, last, min_magnitude))
    return event_ids


def _comcat_spans(store: Store, settings: Settings, marks: _Marks) -> Iterator[CompleteSpan]:
    """Only ComCat is taken as complete unasked. Another feed may serve one region, or only recent years."""
    rule = settings.catalog.hold_additions
    first_day = datetime(rule.from_year, 1, 1)

    def span(kind: str, source: str, selection: Selection, start: datetime, covered_to: datetime) -> CompleteSpan:
        return CompleteSpan(
            key=f"{kind} {source} {selection.key}",
            source=source,
            area=Area.of_boxes([selection.box]),
            min_size=max(rule.min_magnitude, selection.min_magnitude + _MAGNITUDE_MARGIN),
            start=start,
            end=covered_to - timedelta(hours=rule.after_hours),
            is_declared=False,
        )

    if bundled_source := events.bundled_source(store):
        for selection in bundled.SELECTIONS:
            yield span("bundled", bundled_source, selection, first_day, bundled.COVERED_TO)
    feed_start = max(first_day, midnight(settings.feeds.history_start))
    last_cycles = feeds.last_polls(store)
    for source in settings.sources:
        if source.kind == "comcat" and not source.only_revises:
            for selection in source.selections or settings.feeds.selections:
                if covered_to := marks.get((source.name, selection.key)):
                    covered = span("feed", source.name, selection, feed_start, covered_to)
                    asked_at = (last_cycles.get(source.name), feeds.watched_until(store, source.name, selection.key))
                    yield from _up_to_last_polls(store, settings, source, covered, asked_at)


def _declared_spans(store: Store, settings: Settings, source: Source, marks: _Marks) -> Iterator[CompleteSpan]:
    """A declaration counts only for what the source can have reported, or it would hide the latest earthquakes.

    So it has no effect before the source's first report. Unless its last year was over when the source last
    reported, it ends with the source's coverage or last earthquake.
    """
    reach = holds.reach_of(store, source.name) if source.complete_for else None
    if reach is None:
        return
    last_earthquake, last_received = reach
    reached = max([last_earthquake, *(time for (name, _), time in marks.items() if name == source.name)])
    reached -= timedelta(hours=settings.catalog.hold_additions.after_hours)
    for number, declared in enumerate(source.complete_for):
        declared_end = datetime(declared.to_year + 1, 1, 1) if declared.to_year else datetime.max
        yield CompleteSpan(
            key=f"declared {source.name} {number}",
            source=source.name,
            area=Area.of(declared.area, settings),
            min_size=declared.min_ms,
            start=datetime(declared.from_year, 1, 1),
            end=declared_end if declared_end <= last_received else min(declared_end, reached),
            is_declared=True,
        )


@dataclass(frozen=True)
class _WatchedSpan(CompleteSpan):
    """The part of a span that lies in the box which the watch asks for."""

    watched: Area

    def holds_origin(self, reports: pd.DataFrame) -> Mask:
        is_watched = self.watched.holds(reports["latitude"].to_numpy(), reports["longitude"].to_numpy())
        return super().holds_origin(reports) & is_watched


def _up_to_last_polls(
    store: Store, settings: Settings, source: Source, covered: CompleteSpan, asked_at: Sequence[datetime | None]
) -> Iterator[CompleteSpan]:
    """A span of ComCat's coverage, carried on to when it was last asked, and near the study area to its last poll.

    A great earthquake that only a lower-ranked source reports there is held until ComCat lists it too. So it is used
    unconfirmed only while ComCat does not answer.
    """
    span = replace(covered, end=max([covered.end, *filter(None, asked_at)]))
    yield span
    selection = watch_selection(source, settings)
    watched_until = feeds.watched_until(store, source.name, feeds.WATCHED_BOX)
    if selection and watched_until:
        values = vars(span) | {"key": f"watched {selection.key} {span.key}", "end": watched_until}
        yield _WatchedSpan(**values, watched=Area.of_boxes([selection.box]))
