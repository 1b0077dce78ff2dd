"""The feeds' clients and the ingest, against loopback stand-ins."""

import json
from datetime import datetime, timedelta
from itertools import pairwise

import pandas as pd
import pytest

from quakecast.catalog.feeds.checks import allowed_silence
from quakecast.catalog.feeds.http import FeedError
from quakecast.catalog.feeds.kinds import open_feed
from quakecast.domain.configuration.load import load_settings
from quakecast.domain.progress import Progress
from quakecast.jobs.admin import warnings
from quakecast.jobs.ingest import merging
from support.comcat import CencList, Service, as_in_2026, span
from support.ingesting import Ingester
from support.worlds import ROOT, Quake, plain_csv, settings_with

NEXT = datetime(2020, 1, 11, 1)
SETTLED = timedelta(minutes=30)
YEAR = timedelta(days=365.25)


@pytest.fixture
def ingester(site):
    with site.context().open_store() as store:
        yield Ingester(site, store)


def old_quakes(feed):
    return [quake for quake in feed.quakes.values() if quake.id.startswith("home") and quake.time.year < 2010]


def rank_first(ingester, feed, source):
    ingester.site.configure(sources=[source, {"name": "usgs", "kind": "comcat", "url": feed.url}])
    merging.follow_settings(ingester.store, ingester.site.context().settings, ingester.site.now)


# ---- Catching up ----


def test_coverage_rests_on_the_recent_days_and_sweeps_ask_for_changes_of_all_years(ingester, feed):
    ingester.ok(NEXT)
    recent, _, revised, _, deleted, _ = feed.requests
    assert (recent["starttime"], recent["endtime"]) == ("2019-10-07T11:30:00", "2020-01-11T01:00:00")
    assert not {"updatedafter", "includedeleted"} & set(recent) and "includedeleted" not in revised
    assert (revised["starttime"], revised["updatedafter"]) == ("1970-01-01T00:00:00", "2019-12-22T12:00:00")
    assert deleted["includedeleted"] == "true"
    assert ingester.coverage.complete_to == ingester.coverage.world_complete_to == NEXT - SETTLED


def test_a_window_over_the_limit_is_split_and_loses_no_event_on_a_boundary(ingester, feed):
    for number in range(300):
        feed.add(Quake(f"swarm{number}", datetime(2020, 1, 6) + number * timedelta(minutes=20), -25, -72, 5.6))
    feed.limit = 100
    ingester.ok(NEXT)
    assert len(ingester.events("event_id LIKE 'swarm%'")) == 300
    answered = [query for query in feed.requests if feed.answer(query)[0] == 200 and query["minmagnitude"] == "4.5"]
    windows = [(query["starttime"], query["endtime"]) for query in answered if "updatedafter" not in query]
    assert len(windows) > 4 and all(before[1] == after[0] for before, after in pairwise(windows))


def test_a_long_backfill_narrows_its_window_and_advances_over_several_runs(ingester, feed):
    for year in range(1971, 2020, 2):
        feed.add(Quake(f"fiji{year}", datetime(year, 1, 1), -20, 178, 4.5))
    feed.add(Quake("past the date line", datetime(1990, 6, 1), -20, -178, 4.5))
    feed.add(Quake("outside the box", datetime(1990, 6, 1), -20, -160, 4.5))
    selections = [
        {"min_magnitude": 5.5, "box": [-90, 90, -180, 180]},
        {"min_magnitude": 4, "box": [-30, -10, 170, 190]},
    ]
    ingester.site.configure(feeds={"selections": selections})
    covered_to = ingester.coverage.complete_to

    feed.overloaded = lambda query: as_in_2026(query) or ("minlatitude" in query and query["endtime"] > "2001")
    assert "HTTP 504" in ingester.run(NEXT)["source usgs"]
    assert len(ingester.events("magnitude = 4.5")) == 15 + 1  # 1971 to 1999
    assert ingester.coverage.complete_to == covered_to
    assert ingester.coverage.of_selection("usgs", "M4 -30,-10,170,190") is None

    feed.overloaded = as_in_2026
    feed.requests.clear()
    ingester.ok(NEXT)
    backfill = [query for query in feed.requests if "minlatitude" in query and "updatedafter" not in query]
    assert backfill[0]["starttime"] > "1999" and max(map(span, backfill)) < 20 * YEAR
    assert len(ingester.events("magnitude = 4.5")) == 25 + 1
    assert ingester.coverage.complete_to == NEXT - SETTLED


@pytest.mark.parametrize("failure", ["503", "504", "slow"])
def test_an_overloaded_service_is_asked_for_less_and_not_for_the_same_again(ingester, feed, failure):
    ingester.site.configure(feeds={"timeout_seconds": 1 if failure == "slow" else 60})
    feed.failures = [failure]
    ingester.run(NEXT)
    assert span(feed.requests[1]) < span(feed.requests[0]) / 2
    assert ingester.coverage.complete_to == NEXT - SETTLED


def test_temporary_failures_are_retried_within_one_run(ingester, feed):
    feed.failures = ["429 1", "502", None, "cut", "html"]
    ingester.ok(NEXT)
    assert feed.requests[0] == feed.requests[2] != feed.requests[3] == feed.requests[5]


def test_a_failing_feed_stores_nothing_and_a_later_run_recovers(ingester, feed):
    causes = {
        "down": "cannot connect",
        "429 9000": "asks for a pause of 9000 s",
        "503": "HTTP 503; tried 3 times",
        "404": "HTTP 404",
        "html": "web page",
        "cut": "cut short",
        "cut unmarked": "JSON",
        "empty": "no earthquake at all",
        "204": "no earthquake at all",
    }
    before = ingester.events(), ingester.coverage.complete_to
    feed.add(Quake("new", datetime(2020, 1, 8), magnitude=7))
    for failure, cause in causes.items():
        feed.failures, feed.failure = [None], failure  # the first selection succeeds
        assert cause in ingester.run(NEXT)["source usgs"], failure
        assert (ingester.events(), ingester.coverage.complete_to) == before, failure
    feed.failure = None
    ingester.ok()
    assert ingester.events("event_id = 'new'")


@pytest.mark.parametrize(
    ("failure", "cause"),
    [
        ("slow", "no answer for 0.5 s"),
        ("dripping", "no complete reply within 1 s"),
        ("dripping headers", "no complete reply within 1 s"),
    ],
)
def test_a_server_that_never_finishes_is_given_up(feed, failure, cause):
    limits = {"timeout_seconds": 0.5} if failure == "slow" else {}
    source = {"name": "usgs", "kind": "comcat", "url": feed.url} | limits
    settings = settings_with({"sources": [source], "feeds": {"deadline_seconds": 60 if limits else 1}})
    feed.failure = failure
    with pytest.raises(FeedError, match=cause):
        open_feed(settings.sources[0], settings, Progress()).probe(NEXT)
    assert len(feed.requests) == 1


# ---- Revisions and deletions ----


def test_revisions_changed_ids_merges_and_deletions_reach_old_events(ingester, feed):
    old = old_quakes(feed)
    revised, renamed, deleted, explosion, survivor, merged = (quake.id for quake in old[:6])
    count = len(ingester.events())
    ingester.site.at(NEXT)
    feed.revise(revised, magnitude=7.7)
    feed.revise(renamed, id="new id", aliases=[renamed])
    feed.revise(deleted, deleted=True)
    feed.revise(explosion, type="nuclear explosion")
    feed.revise(survivor, aliases=[merged])
    del feed.quakes[merged]
    ingester.ok()
    now = {row[0]: row[1:] for row in ingester.events("time < '2020-01-05 12:00'")}
    assert (now[revised][1], now[renamed][0], len(now)) == (7.7, "new id", count - 3)
    assert not {deleted, explosion, merged, "new id"} & set(now)
    assert ingester.rows("SELECT count(*) FROM events_as_of('2020-01-10')") == [(count,)]
    versions = f"SELECT deleted FROM event_versions WHERE event_id = '{deleted}' ORDER BY known_at"
    assert ingester.rows(versions) == [(False,), (True,)]

    # The old id drops out of the list, and is then reported deleted: the earthquake stays.
    ingester.site.at(NEXT + timedelta(1))
    feed.revise("new id", aliases=[], magnitude=6.66)
    feed.add(Quake(renamed, old[1].time, deleted=True, updated=ingester.site.now))
    ingester.ok()
    assert ingester.events(f"event_id = '{renamed}'") == [(renamed, "new id", 6.66)]


def test_a_deletion_needs_no_id_and_is_believed_only_if_the_earthquake_is_really_gone(ingester, feed):
    gone, duplicated, stubbed = old_quakes(feed)[:3]
    count = len(ingester.events())
    ingester.site.at(NEXT)
    feed.revise(gone.id, deleted=True, nameless=True)
    feed.add(Quake("duplicate", duplicated.time, duplicated.latitude, duplicated.longitude))
    feed.revise("duplicate", deleted=True, nameless=True)
    feed.quakes["stub"] = Quake(stubbed.id, stubbed.time, deleted=True, updated=NEXT)
    ingester.ok()
    left = {row[0] for row in ingester.events("time < '2020-01-05 12:00'")}
    assert len(left) == count - 1 and gone.id not in left
    assert ingester.rows("FROM skipped_rows") == []


def test_sweeps_that_fail_hold_nothing_up_resume_and_are_an_error_only_when_long_behind(ingester, feed):
    early, late, deleted = old_quakes(feed)[:3]
    early.time, late.time = datetime(1975, 1, 1), datetime(2005, 1, 1)
    ingester.site.at(NEXT)
    feed.revise(early.id, magnitude=7.71)
    feed.revise(late.id, magnitude=7.72)
    feed.revise(deleted.id, deleted=True)
    feed.overloaded = lambda query: as_in_2026(query) or ("updatedafter" in query and query["endtime"] > "1990")
    ingester.ok()
    assert ingester.coverage.complete_to == NEXT - SETTLED
    assert [row[2] for row in ingester.events("magnitude IN (7.71, 7.72)")] == [7.71]

    feed.overloaded = as_in_2026
    feed.requests.clear()
    ingester.ok(NEXT + timedelta(59))
    assert next(query for query in feed.requests if "updatedafter" in query)["starttime"] > "1985"
    assert [span(query).days for query in feed.requests if "includedeleted" in query] == [365]
    assert len(ingester.events("magnitude IN (7.71, 7.72)")) == 2

    assert list(ingester.run(NEXT + timedelta(61))) == ["deletions usgs"]
    assert ingester.events(f"event_id = '{deleted.id}'")
    feed.overloaded = lambda query: False
    ingester.ok()
    assert not ingester.events(f"event_id = '{deleted.id}'")


def test_a_recent_event_that_vanishes_or_shrinks_is_noticed_without_any_sweep(ingester, feed):
    now = ingester.site.now
    gone, shrunk = [q.id for q in feed.quakes.values() if q.id[:3] == "far" and datetime(2019, 11, 1) < q.time < now][
        :2
    ]
    ingester.site.at(NEXT)
    feed.overloaded = lambda query: "updatedafter" in query
    feed.revise(gone, deleted=True)
    feed.revise(shrunk, magnitude=5.1)
    feed.add(Quake("small", datetime(2020, 1, 7), -25, -72, 5.1))
    ingester.ok()
    assert ingester.events(f"event_id IN ('{gone}', '{shrunk}', 'small')") == [(shrunk, shrunk, 5.1)]


def test_a_touch_that_changes_no_value_makes_no_version(ingester, feed):
    versions = ingester.rows("SELECT count(*) FROM event_versions")
    ingester.site.at(ingester.site.now + timedelta(seconds=1))
    feed.revise("home0")
    ingester.ok()
    assert ingester.rows("SELECT count(*) FROM event_versions") == versions


def test_a_reply_that_lost_many_events_deletes_none(ingester, feed):
    before = ingester.events()
    feed.quakes = {key: quake for key, quake in feed.quakes.items() if not key.startswith("far")}
    assert "no longer lists" in ingester.run(NEXT)["source usgs"]
    assert ingester.events() == before
    ingester.site.configure(feeds={"max_vanished_share": 1})
    ingester.ok()
    assert len(ingester.events("time < '2020-01-05 12:00'")) < len(before)


def test_when_comcat_merges_two_ids_another_sources_report_stays_with_the_survivor(site, feed, tmp_path):
    first = Quake("a", datetime(2020, 1, 7, 1, 2, 3), magnitude=7.1)
    second = Quake("b", datetime(2020, 1, 7, 1, 2, 7), magnitude=7.2)
    feed.add(first)
    feed.add(second)
    with site.context().open_store() as store:
        Ingester(site, store).ok(NEXT)
    site.ok("import", plain_csv(tmp_path / "china.csv", [second]))
    site.at(NEXT + timedelta(1))
    del feed.quakes["b"]
    feed.revise("a", aliases=["b"])
    with site.context().open_store() as store:
        ingester = Ingester(site, store)
        ingester.ok()
        assert [row[1:] for row in ingester.events("time::DATE = '2020-01-07' AND magnitude > 7")] == [("a", 7.1)]


# ---- Bad rows and silence ----


def test_a_bad_depth_costs_no_earthquake_and_other_bad_rows_are_logged_counted_and_warned_of(ingester, feed, caplog):
    def standing():
        return list(warnings.skipped_rows(ingester.store, ingester.site.context().settings, ingester.site.now).values())

    caplog.set_level("INFO", "quakecast")
    feed.add(Quake("high", datetime(2020, 1, 6), magnitude=7.4, depth_km=-12))
    feed.add(Quake("nowhere", datetime(2020, 1, 7), None, None, 6.8))
    feed.add(Quake("unsized", datetime(2020, 1, 8), magnitude=None))
    feed.add(Quake("slight", datetime(2020, 1, 9), None, None, 4.2))
    ingester.ok(NEXT)
    ingester.ok(NEXT + timedelta(1))
    assert ingester.rows("SELECT magnitude, depth_km FROM events WHERE event_id = 'high'") == [(7.4, None)]
    skipped = ingester.rows("SELECT source_id, magnitude FROM skipped_rows ORDER BY time")
    assert skipped == [("nowhere", 6.8), ("unsized", None), ("slight", 4.2)]
    assert caplog.text.count("skipped slight of magnitude 4.2") == 1 and "1 with no usable depth" in caplog.text
    (warning,) = standing()
    assert "nowhere of magnitude 6.8 on 2020-01-07" in warning and "unsized" in warning and "slight" not in warning

    feed.revise("nowhere", latitude=33, longitude=104)
    ingester.ok()
    assert "nowhere" not in standing()[0]
    ingester.site.at(NEXT + timedelta(31))
    assert standing() == []


def test_a_feed_that_stops_adding_events_stops_extending_coverage(ingester, feed):
    covered_to = ingester.coverage.complete_to
    feed.frozen_at = ingester.site.now
    assert "no new earthquake since" in ingester.run(feed.frozen_at + timedelta(72))["source usgs"]
    assert ingester.coverage.complete_to == covered_to

    ingester.site.configure(sources=[{"name": "usgs", "kind": "comcat", "url": feed.url, "max_silence_days": 200}])
    ingester.ok()
    assert ingester.coverage.complete_to == ingester.site.now - SETTLED


@pytest.mark.parametrize(
    ("every_days", "burst", "days"),
    # ln(0.0001) / ln(1 - n / 366) for n = 37 and n = 4 days with an earthquake; a busy feed gets the least gap.
    [(10, 0, 86.4), (10, 500, 86.4), (100, 0, 838.1), (0.2, 0, 5)],
)
def test_the_allowed_silence_follows_how_often_the_feed_lists_an_earthquake(every_days, burst, days):
    times = [NEXT - timedelta(number * every_days) for number in range(int(1000 / every_days))]
    aftershocks = [NEXT - timedelta(seconds=number) for number in range(burst)]
    assert allowed_silence(pd.Series(times + aftershocks)) / timedelta(1) == pytest.approx(days, abs=0.1)


# ---- Other kinds of feed ----


@pytest.mark.parametrize("form", ["xml", "text"])
def test_a_plain_fdsn_service_is_polled_without_updatedafter_and_matched_to_comcat(ingester, feed, form):
    shared = Quake("us1", datetime(2020, 1, 7, 3, 4, 5), magnitude=6.1)
    theirs = [Quake("x1", shared.time + timedelta(seconds=2), 33.1, 104.1, 6.3), Quake("x2", datetime(2020, 1, 8))]
    feed.add(shared)
    with Service(theirs) as centre:
        centre.as_plain_fdsn(form)
        centre.clock = feed.clock
        source = {"name": "centre", "kind": "fdsn", "url": centre.url}
        rank_first(ingester, feed, source)
        ingester.ok(NEXT)
        assert centre.requests[0]["starttime"] == "2019-10-07T11:30:00"  # it joins at the present coverage
        mine = "SELECT magnitude FROM events WHERE source = 'centre' ORDER BY time"
        assert ingester.rows(mine) == [(6.3,), (6.0,)]
        assert len(ingester.events("time::DATE = '2020-01-07' AND magnitude > 6")) == 1

        centre.revise("x2", magnitude=6.2)
        centre.failure = "cut unmarked"
        later = datetime(2020, 1, 21, 1)
        assert list(ingester.run(later)) == ["source centre"]
        assert ingester.coverage.complete_to == NEXT - SETTLED  # it waits for every feed
        rank_first(ingester, feed, source | {"optional": True})
        assert ingester.coverage.complete_to == later - SETTLED
        centre.failure = None
        ingester.ok()
        assert ingester.rows(mine) == [(6.3,), (6.2,)]


def test_a_feed_that_is_added_and_down_takes_no_coverage_away(ingester, feed):
    covered_to = ingester.coverage.complete_to
    with Service([]) as centre:
        centre.failure = "503"
        rank_first(ingester, feed, {"name": "centre", "kind": "fdsn", "url": centre.url})
        assert list(ingester.run(NEXT)) == ["source centre"]
    assert ingester.coverage.complete_to == covered_to


def test_a_feed_has_its_own_selections_and_parameters(ingester, feed):
    theirs = [Quake("small", datetime(2020, 1, 7), magnitude=3.2), Quake("far", datetime(2020, 1, 8), -25, -72, 7)]
    with Service(theirs) as centre:
        centre.as_plain_fdsn("xml")
        centre.parameters = centre.parameters | {"contributor", "includeallmagnitudes"}
        centre.clock = feed.clock
        own = {
            "selections": [{"min_magnitude": 3, "box": [30, 36, 100, 108]}],
            "parameters": {"contributor": "BJI", "includeallmagnitudes": False},
        }
        rank_first(ingester, feed, {"name": "centre", "kind": "fdsn", "url": centre.url} | own)
        ingester.ok(NEXT)
    assert {(query["contributor"], query["includeallmagnitudes"]) for query in centre.requests} == {("BJI", "false")}
    assert not any("contributor" in query for query in feed.requests)
    assert ingester.rows("SELECT magnitude FROM events WHERE source = 'centre'") == [(3.2,)]
    assert ingester.coverage.complete_to == NEXT - SETTLED


@pytest.fixture
def cenc(ingester, feed):
    """A list that holds twenty small earthquakes, ranked first in the study area."""
    daily = [Quake(f"CD.{n}", datetime(2019, 12, 20, 23) + timedelta(n), 31, 101 + n / 10, 3.5) for n in range(60)]
    with CencList(daily) as service:
        service.clock, service.limit = feed.clock, 20
        rank_first(ingester, feed, {"name": "cenc", "kind": "cenc", "url": service.url, "only_study_area": True})
        yield service


def test_cencs_list_gives_ms_and_neither_its_end_nor_a_changed_id_changes_an_earthquake(ingester, feed, cenc):
    main_shock = datetime(2020, 1, 10, 20)
    feed.add(Quake("us1", main_shock + timedelta(seconds=2), magnitude=6.1, magnitude_type="mww"))
    cenc.add(Quake("AU.1", main_shock, 33.05, 104.05, 6.3, place="四川"))
    ingester.ok(NEXT)
    large = "SELECT event_id, time, ms, magnitude_type, place FROM events WHERE time::DATE = '2020-01-10' AND ms > 5"
    ((event_id, *values),) = ingester.rows(large)
    assert values == [main_shock, 6.3, "Ms", "四川"] and len(cenc.requests) == 1

    cenc.revise("AU.1", id="CC.1", magnitude=6.5, time=main_shock + timedelta(seconds=1), latitude=33.1)
    del cenc.quakes["CD.19"]
    ingester.ok(NEXT + timedelta(10))
    ingester.ok(NEXT + timedelta(10, minutes=15))  # a deletion needs a second copy
    assert [row[:3:2] for row in ingester.rows(large)] == [(event_id, 6.5)]
    small = {row[1] for row in ingester.events("magnitude = 3.5")}
    assert small == {f"CD.{n}" for n in range(3, 32)} - {"CD.19"}


def test_a_relay_of_cencs_list_stands_in_while_the_list_is_down_and_doubles_nothing(ingester, cenc):
    row = {"type": "reviewed", "EventID": "CC.20200111041000.1", "time": "2020-01-11 04:00:00", "location": "四川"}
    row |= {"magnitude": "6.3", "depth": "10", "latitude": "33.05", "longitude": "104.05"}
    large = "SELECT source, ms FROM events WHERE time = '2020-01-10 20:00'"
    with CencList([]) as relay:
        relay.body, cenc.body = json.dumps({"No1": row, "md5": "0"}).encode(), b"<html>Moved</html>"
        relay.clock = cenc.clock
        urls = {"cenc": cenc.url, "relay": relay.url}
        ingester.site.configure(sources=[{"name": name, "kind": "cenc", "url": url} for name, url in urls.items()])
        assert (list(ingester.run(NEXT)), ingester.rows(large)) == (["source cenc"], [("relay", 6.3)])
        cenc.body = None
        cenc.add(Quake(row["EventID"], datetime(2020, 1, 10, 20), 33.05, 104.05, 6.4, place="四川"))
        ingester.ok(NEXT + timedelta(1))
    assert ingester.rows(large) == [("cenc", 6.4)]


def test_a_change_of_cencs_format_is_an_error_that_stops_nothing_else(ingester, cenc):
    ingester.ok(NEXT)
    before = ingester.events("source = 'cenc'")
    bodies = [b"[]", b'[{"when": "2020-01-10 12:00:00", "where": [31, 101], "size": 3.5}]', b"<html>Moved</html>"]
    for days, cenc.body in enumerate(bodies, start=1):
        errors = ingester.run(NEXT + timedelta(days))
        assert list(errors) == ["source cenc"] and "format may have changed" in errors["source cenc"]
        assert ingester.coverage.complete_to == ingester.site.now - SETTLED
    assert ingester.events("source = 'cenc'") == before


def test_cencs_list_alone_covers_only_the_study_area_and_never_across_a_gap(ingester, cenc):
    world_covered_to = ingester.coverage.world_complete_to
    ingester.site.configure(sources=[{"name": "cenc", "kind": "cenc", "url": cenc.url, "optional": False}])
    ingester.ok(NEXT)
    assert (ingester.coverage.complete_to, ingester.coverage.world_complete_to) == (NEXT - SETTLED, world_covered_to)
    assert "its list begins on" in ingester.run(NEXT + timedelta(30))["source cenc"]
    assert ingester.coverage.complete_to == NEXT - SETTLED


def test_cencs_list_may_be_empty_or_short_at_new_year(ingester, cenc):
    ingester.ok(NEXT)
    cenc.quakes = {"CD.old": Quake("CD.old", datetime(2020, 12, 31, 10), 31, 101, 3.5)}
    ingester.ok(datetime(2020, 12, 31, 12))
    cenc.quakes = {"CD.new": Quake("CD.new", datetime(2021, 1, 1, 6, 46), 31, 101, 3.5)}
    for hour in (1, 7, 8):
        ingester.ok(datetime(2021, 1, 1, hour))
    assert {"CD.old", "CD.new"} <= {row[1] for row in ingester.events("source = 'cenc'")}


def test_the_example_ranks_cenc_first_inside_the_study_area():
    first, second = load_settings(ROOT / "examples" / "cenc.yaml").sources
    assert (first.kind, first.only_study_area, first.optional, second.kind) == ("cenc", True, True, "comcat")


def test_a_probe_asks_one_small_question(feed):
    feed.clock = lambda: NEXT
    feed.quakes = {}
    feed.add(Quake("this week", NEXT - timedelta(2)))
    feed.add(Quake("last month", NEXT - timedelta(30)))
    settings = settings_with({"sources": [{"name": "usgs", "kind": "comcat", "url": feed.url}]})
    probe = open_feed(settings.sources[0], settings, Progress()).probe(NEXT)
    assert (probe.events, probe.newest, probe.server_time, len(feed.requests)) == (1, NEXT - timedelta(2), NEXT, 1)
