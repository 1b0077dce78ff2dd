"""A poll reads and rebuilds only what lies near its rows. That must give what the whole catalogue would."""

from datetime import timedelta

import numpy as np

from quakecast.jobs.ingest import merging, rebuild_events
from quakecast.store import events
from support.catalogue import USGS, WHEN, open_catalogue
from support.worlds import Quake

SOURCES = [
    {"name": "reviser", "kind": "file", "only_revises": True},
    USGS,
    {"name": "bureau", "kind": "file", "complete_for": [{"min_ms": 6.0, "from_year": 2000}]},
]
STATE = [
    "FROM events ORDER BY ALL",
    "SELECT event_id, source, source_id FROM reports ORDER BY ALL",
    "SELECT source, source_id, reason, needs_review FROM held_reports ORDER BY ALL",
]


def play(catalogue, seed, polls):
    """Three sources report, revise and delete twelve earthquakes, some of them seconds apart, and share their ids."""
    random = np.random.default_rng(seed)
    seconds = np.cumsum(random.choice([25, 70, 3e5, 5e6], 12))
    magnitudes = random.uniform(5, 8, 12)
    catalogue.configure(sources=SOURCES)
    for number in range(polls):
        reply = [
            Quake(
                f"q{n}",
                WHEN + timedelta(seconds=round(seconds[n] + random.normal(0, 5), 1)),
                latitude=31 + random.normal(0, 0.2),
                magnitude=9.9 if random.random() < 0.1 else round(magnitudes[n] + random.normal(0, 0.2), 1),
                type="other event" if random.random() < 0.1 else "earthquake",
                deleted=bool(random.random() < 0.15),
            )
            for n in random.choice(12, 4, replace=False)
        ]
        catalogue.poll(reply, str(random.choice(["usgs", "bureau", "reviser", "other"])))
        catalogue.cover(WHEN + timedelta(seconds=seconds[-1] * 1.2 * number / polls))
    return [catalogue.rows(sql) for sql in STATE]


def test_merging_step_by_step_equals_merging_with_the_whole_catalogue(catalogue, tmp_path, monkeypatch):
    step_by_step = play(catalogue, seed=1, polls=12)
    assert all(step_by_step)
    rebuild_events.rebuild(catalogue.store, catalogue.settings, events.state(catalogue.store) + 1)
    assert [catalogue.rows(sql) for sql in STATE] == step_by_step
    assert catalogue.store.value("SELECT max(batch_id) FROM internal.event_versions") <= events.state(catalogue.store)

    monkeypatch.setattr(merging, "MANY_EVENTS", 0)
    monkeypatch.setattr(rebuild_events, "MANY_EVENTS", 0)
    with open_catalogue(tmp_path / "whole") as whole:
        assert play(whole, seed=1, polls=12) == step_by_step
