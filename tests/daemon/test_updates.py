"""Live updates and aftershock forecasts, from a feed to the ledger, the views, `verify` and `chance`."""

import json
import re
from datetime import datetime, timedelta

import numpy as np
import pytest

from quakecast.domain.usgs_layout import usgs_json
from quakecast.jobs.admin.publish import publish_change
from quakecast.jobs.ingest.sources import ingest
from quakecast.jobs.issue.issuing import issue_updates, next_forecast_due
from quakecast.jobs.report.live_forecasts import present
from quakecast.jobs.score.renewing import score_updates
from support.asking import ask
from support.worlds import ROOT, Quake

DAY, HOUR, MINUTE = timedelta(days=1), timedelta(hours=1), timedelta(minutes=1)
T = datetime(2020, 1, 6, 3)
PLACE = {"latitude": 35.25, "longitude": 100.75}


@pytest.fixture
def calm(site, feed):
    """The small country with no later earthquake of its own, so that a test's are the only news."""
    for quake in list(feed.quakes.values()):
        if quake.id.startswith(("home", "belt")) and quake.time > site.now:
            del feed.quakes[quake.id]
    return site


def poll(site, moment):
    """Asks the feed and issues what is due. Gives the new entries about the tests' place, and the situation."""
    context = site.at(moment).context()
    with context.open_store() as store:
        before = store.value("SELECT coalesce(max(sequence), 0) FROM internal.ledger")
        assert ingest(store, context) == issue_updates(store, context) == issue_updates(store, context) == {}
        new = store.db.execute(
            """SELECT kind, subject, mode, detail ->> 'reason' FROM internal.unscheduled
               WHERE sequence > ? AND subject NOT SIMILAR TO '(home|belt).*' ORDER BY sequence""",
            [before],
        ).fetchall()
        due = next_forecast_due(store, context.settings)
        assert due is None or due > moment
        situation = present(store, context.settings, moment)
        assert score_updates(store, context) == {}
        publish_change(store, context)
    return new, situation


def ours(sequences):
    return [each for each in sequences if not each.main_shock.event_id.startswith(("home", "belt"))]


def test_a_foreshock_a_main_shock_a_revision_and_a_deletion(calm, feed):
    feed.add(Quake("fore", T, magnitude=5.6, **PLACE))
    new, situation = poll(calm, T + 15 * MINUTE)
    assert new == [("update", "fore", "prospective", "new"), ("aftershock", "fore", "prospective", None)]
    assert ours(situation.sequences)[0].next_due == T + HOUR
    assert poll(calm, T + 30 * MINUTE)[0] == []

    feed.add(Quake("main", T + 2 * HOUR, magnitude=7.0, place="<b>here</b>", **PLACE))
    feed.add(Quake("after", T + 2.2 * HOUR, magnitude=5.0, **PLACE))
    new, situation = poll(calm, T + 2.5 * HOUR)
    assert new == [("update", "main", "prospective", "new"), ("aftershock", "main", "prospective", None)]
    (sequence,), (ended,) = ours(situation.sequences), situation.ended
    assert (sequence.sequence_id, sequence.main_shock.place, sequence.zone) == ("fore", "<b>here</b>", "west")
    assert [[q.event_id for q in each] for each in (sequence.foreshocks, sequence.aftershocks)] == [["fore"], ["after"]]
    assert (ended.main_shock.event_id, ended.reason, ended.successor.event_id) == ("fore", "overtaken", "main")
    update = situation.update
    assert update.expected == pytest.approx(calm.value("SELECT arg_max(expected, as_of) FROM updates"))
    rise = update.rates - update.dekad_rates
    assert (update.grid.latitude[rise.argmax()], update.grid.longitude[rise.argmax()]) == (35.25, 100.75)

    exported = json.loads(json.dumps(usgs_json(sequence)))
    assert (exported["creationTime"], exported["nextForecastTime"]) == (1578288600000, 1578290400000)
    assert exported["expireTime"] == exported["forecast"][2]["timeEnd"] == 1578288600000 + 30 * 86_400_000
    assert exported["observations"] == [{"magnitude": m, "count": n} for m, n in ((5, 1), (6, 0), (7, 0))]
    # The keys that USGS_ForecastHolder in opensha-oaf reads with no default.
    assert (exported["template"], exported["injectableText"]) == ("Mainshock", "")
    assert exported.keys() >= {"creationTime", "expireTime", "advisoryTimeFrame", "observations", "model", "forecast"}
    assert exported["model"].keys() >= {"name", "reference", "parameters"} and "Mc" in exported["model"]["parameters"]
    assert exported["forecast"][0].keys() >= {"timeStart", "timeEnd", "label", "bins", "aboveMainshockMag"}
    assert [each["label"] for each in exported["forecast"]] == ["1 Day", "1 Week", "1 Month"]
    week = exported["forecast"][1]
    assert [(b["magnitude"], b["probability"], b["p95minimum"], b["p95maximum"]) for b in week["bins"]] == calm.rows(
        """SELECT min_ms, probability, count_low, count_high FROM aftershock_forecasts
           WHERE event_id = 'main' AND days = 7 AND NOT larger ORDER BY min_ms"""
    )
    assert week["aboveMainshockMag"]["magnitude"] == 7
    assert 0.7 < week["aboveMainshockMag"]["probability"] / week["bins"][2]["probability"] < 0.9  # Ms 7.1 or more

    # Within the same second, so that the two forecasts would share an id.
    feed.revise("main", magnitude=6.5)
    new, revised = poll(calm, T + 2.5 * HOUR + timedelta(milliseconds=500))
    assert new == [("update", "main", "prospective", "revised"), ("aftershock", "main", "prospective", None)]
    assert revised.update.expected < update.expected and revised.update.forecast_id != update.forecast_id

    feed.revise("main", deleted=True)
    new, situation = poll(calm, T + 4 * HOUR)
    assert new == [("update", "main", "prospective", "withdrawn"), ("aftershock", "fore", "prospective", None)]
    assert [each.main_shock.event_id for each in ours(situation.sequences)] == ["fore"]
    assert [(each.main_shock.event_id, each.reason, each.forecast_ms) for each in situation.ended] == [
        ("main", "withdrawn", 6.5)
    ]

    # This dekad has only a hindcast. A replay replaces that, and the updates still verify.
    calm.at("2020-01-14T12:00").ok("run")
    calm.ok("replay", "--from", "2020-01-01", "--to", "2020-01-01")
    entries = calm.value("SELECT count(*) FROM ledger")
    assert f"{entries} entries" in (verified := calm.ok("verify")) and f"{entries} came out the same" in verified
    assert calm.value("SELECT count(*) FROM forecasts WHERE method IN ('update', 'aftershock')") == 0

    # The withdrawn main shock's forecasts stay in the record. None takes credit for what struck before it.
    assert calm.rows(
        """SELECT event_id, observed FROM aftershock_forecasts
           WHERE event_id IN ('fore', 'main') AND mode = 'prospective' AND days = 7 AND min_ms = 5 ORDER BY as_of"""
    ) == [("fore", 1), ("main", 0), ("main", 0), ("fore", 0)]
    assert calm.value("SELECT count(observed) FROM aftershock_forecasts WHERE event_id = 'fore' AND days = 30") == 0


def test_a_catch_up_issues_one_late_forecast_and_earns_nothing_for_the_time_it_missed(calm, feed):
    feed.add(Quake("eve", datetime(2020, 1, 10, 23), magnitude=6.5, **PLACE))
    feed.add(Quake("timely", datetime(2020, 1, 11, 9), magnitude=6.0, **PLACE))
    feed.add(Quake("missed", datetime(2020, 1, 13), 35.25, 107.25, magnitude=7.0))
    feed.add(Quake("in the dark", datetime(2020, 1, 13, 2), 35.25, 107.25, magnitude=6.0))
    feed.add(Quake("seen", datetime(2020, 1, 17), 35.25, 107.25, magnitude=6.0))
    calm.at("2020-01-11T01:00").ok("run")
    assert calm.rows("SELECT event_id, mode, reason FROM updates WHERE as_of >= '2020-01-11'") == [
        ("eve", "prospective", "new"),  # by the poll, on the ended dekad's map
        ("eve", "prospective", "carried"),
    ]
    new, _ = poll(calm, datetime(2020, 1, 16))
    assert new == [("update", "missed", "late", "new"), *[("aftershock", e, "late", None) for e in ("eve", "missed")]]
    assert calm.rows("FROM updates WHERE window_start != issued_at") == []

    calm.configure(updates={"enabled": False}, aftershocks={"enabled": False})  # no setting erases the record
    calm.at("2020-01-21T06:00").ok("run")
    found = calm.rows(
        """SELECT event_id, mode, daily_rate / dekad_daily_rate FROM update_targets
           WHERE min_ms = 6 AND latency_hours IS NULL AND time > '2020-01-11' ORDER BY time"""
    )
    assert [(event_id, mode, ratio > 2) for event_id, mode, ratio in found] == [
        ("timely", "prospective", True),
        ("missed", "prospective", False),
        ("in the dark", "prospective", False),
        ("seen", "late", True),
    ]
    # The late update stood until its dekad ended, and its target is `seen`.
    ((expected, gain),) = calm.rows(
        "SELECT expected, gain FROM update_gains WHERE mode = 'late' AND min_ms = 6 AND shocks = 'all'"
    )
    late = calm.rows("SELECT expected, window_end - window_start FROM updates WHERE mode = 'late'")
    days = sum(window / DAY for _, window in late)
    assert expected == pytest.approx(sum(each for each, _ in late), rel=1e-5)
    area_share = np.cos(np.radians(35.25)) / (16 * np.cos(np.radians(np.arange(30.25, 36, 0.5))).sum())
    rate = calm.value("SELECT daily_rate FROM update_targets WHERE event_id = 'seen' AND min_ms = 6")
    assert gain == pytest.approx(rate / (expected / days * area_share))


def test_a_doublet_across_a_dekads_start_and_a_main_shock_that_is_revised_away(calm, feed):
    eve = datetime(2020, 1, 10, 22)
    feed.add(Quake("first", eve, magnitude=6.5, **PLACE))
    assert [kind for kind, *_ in poll(calm, eve + 10 * MINUTE)[0]] == ["update", "aftershock"]

    # The twin is reported only after the new map was made without it.
    calm.at("2020-01-11T01:00").ok("run")
    feed.add(Quake("twin", eve + HOUR, magnitude=6.5, updated=eve + 4 * HOUR, **PLACE))
    new, situation = poll(calm, eve + 4.5 * HOUR)
    assert new == [("update", "twin", "prospective", "new"), ("aftershock", "first", "prospective", None)]
    assert [each.event_id for each in ours(situation.sequences)[0].strong_aftershocks] == ["twin"]
    triggers = json.loads(calm.value("SELECT arg_max(detail -> 'triggers', as_of) FROM updates"))
    assert {each["event_id"]: each["mapped_ms"] for each in triggers}.items() >= {"first": 6.5, "twin": None}.items()
    asked = ask(calm, "--near", "33,104", "--radius-km", 1000, "--days", (situation.update.window_end - calm.now) / DAY)
    assert asked["expected"] == pytest.approx(situation.update.expected)

    feed.revise("first", magnitude=5.0)
    new, situation = poll(calm, eve + 5 * HOUR)
    assert new == [("update", "first", "prospective", "revised"), ("aftershock", "twin", "prospective", None)]
    assert [(each.main_shock.event_id, each.reason) for each in situation.ended] == [("first", "revised")]

    # With both gone, the update falls below the map, which holds the first.
    feed.revise("first", deleted=True)
    feed.revise("twin", depth_km=200)
    new, situation = poll(calm, eve + 6 * HOUR)
    assert new == [("update", "twin", "prospective", "revised")] and ours(situation.sequences) == []
    assert situation.update.rates.max() < situation.update.dekad_rates.max() / 2
    assert f"{calm.value('SELECT count(*) FROM ledger')} came out the same" in calm.ok("verify")

    calm.configure(updates={"enabled": False})
    assert "Updates are switched off" in ask(calm, "--near", "33,104")["notes"][0]


def test_nothing_is_issued_while_no_source_is_heard_from(calm, feed):
    feed.add(Quake("main", T, magnitude=7.0, **PLACE))
    poll(calm, T + HOUR)
    context = calm.at(T + 3 * DAY).context()
    with context.open_store() as store:
        entries = store.value("SELECT count(*) FROM ledger")
        assert issue_updates(store, context) == {}
        assert store.value("SELECT count(*) FROM ledger") == entries
        assert next_forecast_due(store, context.settings) == T + 3.25 * DAY
    assert poll(calm, T + 3.25 * DAY)[0] == [
        ("update", "main", "late", "scheduled"),
        ("aftershock", "main", "late", None),
    ]


def test_the_hindcasts_share_their_targets_and_maps_with_the_ten_day_scores(demo):
    scheduled = demo.rows(
        """SELECT shocks, targets, gain FROM information_gain
           WHERE method = 'gain' AND mode = 'hindcast' AND reference = 'uniform' ORDER BY shocks"""
    )
    for hours in (1, 6, 24):
        assert demo.rows(
            """SELECT shocks, targets, dekad_gain FROM update_gains
               WHERE mode = 'hindcast' AND min_ms = 6 AND latency_hours = ? ORDER BY shocks""",
            hours,
        ) == [(shocks, targets, pytest.approx(gain, rel=2e-3)) for shocks, targets, gain in scheduled]
    assert demo.rows(
        "SELECT shocks, targets, dekad_gain FROM update_gains WHERE min_ms = 5 AND latency_hours = 1 ORDER BY shocks"
    ) == [
        (shocks, targets, pytest.approx(gain, rel=2e-3))
        for shocks, targets, gain in demo.rows(
            "SELECT shocks, targets, gain FROM size_gains WHERE min_ms = 5 AND reference = 'uniform' ORDER BY shocks"
        )
    ]
    assert demo.column("SELECT DISTINCT latency_hours * 60 FROM fine_gains ORDER BY 1") == [20, 60, 360, 1440]
    assert demo.column("SELECT DISTINCT latency_hours FROM update_targets ORDER BY 1") == [1, 6, 24]
    assert demo.column("SELECT DISTINCT age_hours FROM aftershock_scores ORDER BY 1") == [0, 1, 24, 168]
    counts = demo.rows(
        """SELECT f.observed, count(e.event_id) FROM aftershock_forecasts f LEFT JOIN events e
           ON e.time >= window_start AND e.time < window_end AND e.ms >= 5 AND coalesce(e.depth_km, 0) <= 70
              AND 6371 * acos(least(1, sin(radians(e.latitude)) * sin(radians(f.latitude)) + cos(radians(e.latitude))
                  * cos(radians(f.latitude)) * cos(radians(e.longitude - f.longitude)))) <= radius_km
           WHERE min_ms = 5 AND days = 7 AND year(as_of) = 2008 GROUP BY forecast_id, f.observed"""
    )
    assert all(ours == by_sql for ours, by_sql in counts) and max(counts)[0] > 10


def test_each_query_in_the_manual_gives_an_answer(demo):
    queries = re.findall(r"```sql\n(.*?)```", (ROOT / "docs" / "science" / "updates.md").read_text(), re.DOTALL)
    assert len(queries) >= 4 and all(demo.rows(sql) for sql in queries)
