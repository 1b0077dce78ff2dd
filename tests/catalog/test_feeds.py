"""The feed clients, against a loopback stand-in."""

from datetime import datetime, timedelta

import pytest

from support.comcat import Service
from support.worlds import Quake, only, plain_csv

NEXT = datetime(2020, 1, 11, 1)
FAST = {"timeout_seconds": 2, "deadline_seconds": 3}


def events(site, where="true"):
    return site.rows(f"SELECT event_id, source_id, magnitude FROM events WHERE {where} ORDER BY ALL")


def test_it_resumes_from_its_last_success_and_asks_for_revisions_of_all_years(site, feed):
    site.at(NEXT).ok("run")
    recent, revised = feed.requests[:2]
    assert (recent["starttime"], recent["endtime"]) == ("2019-10-07T11:30:00", "2020-01-11T01:00:00")
    assert (revised["starttime"], revised["updatedafter"]) == ("1970-01-01T00:00:00", "2019-12-22T11:30:00")
    assert site.status()["covered_to"] == "2020-01-11T00:30:00"


def test_offline_asks_nothing(site, feed):
    site.at(NEXT).ok("run", "--offline")
    assert feed.requests == []


def test_a_window_over_the_limit_is_split_and_loses_no_event_on_a_boundary(site, feed):
    # One every 20 minutes: some stand exactly on the seams of the halves.
    for n in range(300):
        feed.add(Quake(f"swarm{n}", datetime(2020, 1, 6) + n * timedelta(minutes=20), -25, -72, 5.6))
    feed.limit = 40
    site.at(NEXT).ok("run")
    assert site.value("SELECT count(*) FROM events WHERE event_id LIKE 'swarm%'") == 300
    assert len(feed.requests) > 20


def test_revisions_changed_ids_merges_and_deletions_reach_old_events(site, feed):
    old = [quake for quake in feed.quakes.values() if quake.id.startswith("home") and quake.time.year < 2010][:6]
    a, b, c, d, e, f = (quake.id for quake in old)
    count = len(events(site))
    site.at(NEXT)
    feed.revise(a, magnitude=7.7)
    feed.revise(b, id="renamed", aliases=[b])
    feed.revise(c, deleted=True)
    feed.revise(d, type="nuclear explosion")
    feed.revise(e, aliases=[f])
    del feed.quakes[f]
    site.ok("run")
    now = {row[0]: row[1:] for row in events(site, "time < '2020-01-05 12:00'")}
    assert (now[a][1], now[b][0], len(now)) == (7.7, "renamed", count - 3)
    assert not {c, d, f, "renamed"} & set(now)
    assert site.value("SELECT count(*) FROM events_as_of('2020-01-10')") == count
    assert site.column("SELECT deleted FROM event_versions WHERE event_id = ? ORDER BY known_at", c) == [False, True]

    # The old id drops out of the list, and is then reported deleted: the earthquake stays.
    site.at(NEXT + timedelta(1))
    feed.revise("renamed", aliases=[], magnitude=6.66)
    feed.add(Quake(b, old[1].time, deleted=True, updated=site.now))
    site.ok("run")
    assert events(site, f"event_id = '{b}'") == [(b, "renamed", 6.66)]


def test_an_event_that_vanishes_or_shrinks_out_of_the_selection_is_noticed(site, feed):
    gone, shrunk = [
        q.id for q in feed.quakes.values() if q.id.startswith("far") and datetime(2019, 11, 1) < q.time < site.now
    ][:2]
    site.at(NEXT)
    del feed.quakes[gone]
    feed.revise(shrunk, magnitude=5.1)
    feed.add(Quake("small", datetime(2020, 1, 7), -25, -72, 5.1))
    site.ok("run")
    assert events(site, f"event_id IN ('{gone}', '{shrunk}', 'small')") == [(shrunk, shrunk, 5.1)]


def test_a_touch_that_changes_no_value_makes_no_version(site, feed):
    versions = site.value("SELECT count(*) FROM event_versions")
    site.at(site.now + timedelta(seconds=1))
    feed.revise("home0")
    site.ok("run")
    assert site.value("SELECT count(*) FROM event_versions") == versions


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("down", "cannot connect"),
        ("slow", "no answer for 2 s"),
        ("dripping", "no whole reply within 3 s"),
        ("dripping headers", "no whole reply within 3 s"),
        ("429 9000", "asks for a pause of 9000 s"),
        ("503", "HTTP 503; tried 3 times"),
        ("404", "HTTP 404"),
        ("html", "web page"),
        ("cut", "cut short"),
        ("cut unmarked", "JSON"),
        ("empty", "no earthquake at all"),
        ("204", "no earthquake at all"),
    ],
)
def test_a_faulty_feed_stores_nothing_issues_nothing_and_a_later_run_recovers(site, feed, fault, cause):
    if fault.startswith(("slow", "dripping")):
        site.configure(feeds=FAST | {"retries": 0})
    before = events(site), site.status()["covered_to"], site.value("SELECT count(*) FROM forecasts")
    feed.faults, feed.fault = [None, None], fault  # the first selection succeeds
    feed.add(Quake("new", datetime(2020, 1, 8), magnitude=7))
    assert cause in site.at(NEXT).fails("run")
    assert (events(site), site.status()["covered_to"], site.value("SELECT count(*) FROM forecasts")) == before
    assert "failing" in site.status()["problems"]

    feed.fault = None
    site.configure(feeds={"timeout_seconds": 60, "deadline_seconds": 300})
    site.at(NEXT + timedelta(hours=1)).ok("run")
    assert site.status()["healthy"] and events(site, "event_id = 'new'")


def test_passing_faults_are_retried_within_one_run(site, feed):
    feed.faults = ["429 1", "503", None, "cut", "html"]
    site.at(NEXT).ok("run")
    assert feed.requests[0] == feed.requests[2] != feed.requests[3] == feed.requests[5]


def test_a_reply_that_lost_many_events_deletes_none(site, feed):
    before = events(site)
    feed.quakes = {key: quake for key, quake in feed.quakes.items() if not key.startswith("far")}
    assert "no longer lists" in site.at(NEXT).fails("run")
    assert events(site) == before
    site.configure(feeds={"max_vanished_share": 1})
    site.ok("run")
    assert len(events(site, "time < '2020-01-05 12:00'")) < len(before)


def test_a_new_selection_is_filled_in_from_the_start_and_may_cross_the_date_line(site, feed):
    for name, longitude in (("west of it", 178), ("east of it", -178), ("beyond", -160)):
        feed.add(Quake(name, datetime(1990, 1, 1), -20, longitude, 4.5))
    site.configure(feeds={"selections": [{"min_magnitude": 4, "box": [-30, -10, 170, 190]}]})
    site.at(NEXT).ok("run")
    assert [row[0] for row in events(site, "magnitude = 4.5")] == ["east of it", "west of it"]


@pytest.mark.parametrize("form", ["xml", "text"])
def test_a_plain_fdsn_service_is_polled_without_updatedafter_and_matched_to_comcat(site, feed, form):
    shared = Quake("us1", datetime(2020, 1, 7, 3, 4, 5), magnitude=6.1)
    theirs = [Quake("x1", shared.time + timedelta(seconds=2), 33.1, 104.1, 6.3), Quake("x2", datetime(2020, 1, 8))]
    feed.add(shared)
    with Service(theirs) as centre:
        centre.as_plain_fdsn(form)
        centre.clock = feed.clock
        sources = [
            {"name": "centre", "kind": "fdsn", "url": centre.url},
            {"name": "usgs", "kind": "comcat", "url": feed.url},
        ]
        site.configure(sources=sources, **only("continuous"))
        site.at(NEXT).ok("run")
        mine = "SELECT magnitude FROM events WHERE source = 'centre' ORDER BY time"
        assert site.column(mine) == [6.3, 6.0]
        assert site.value("SELECT count(*) FROM events WHERE time::DATE = '2020-01-07' AND magnitude > 6") == 1

        centre.revise("x2", magnitude=6.2)
        centre.fault = "cut unmarked"
        site.at("2020-01-21T01:00").fails("run")
        assert site.status()["issued_through"] == "2020-01-11T00:00:00"  # it waits for every feed
        site.configure(sources=[sources[0] | {"optional": True}, sources[1]])
        site.fails("run")
        assert site.status()["issued_through"] == "2020-01-21T00:00:00"
        centre.fault = None
        site.ok("run")
        assert site.column(mine) == [6.3, 6.2]


def test_a_feed_that_is_added_and_down_reopens_nothing_and_later_joins_at_the_present(site, feed):
    outcomes = site.rows("FROM outcomes ORDER BY ALL")
    with Service([Quake("x", datetime(2020, 1, 2))]) as centre:
        centre.as_plain_fdsn("xml")
        centre.clock, centre.fault = feed.clock, "503"
        site.configure(
            sources=[
                {"name": "usgs", "kind": "comcat", "url": feed.url},
                {"name": "centre", "kind": "fdsn", "url": centre.url},
            ]
        )
        site.at(NEXT).fails("run")
        assert site.rows("FROM outcomes ORDER BY ALL") == outcomes
        assert centre.requests[0]["starttime"] == "2019-10-07T11:30:00"


def test_when_comcat_merges_two_ids_another_sources_report_stays_with_the_survivor(site, feed, tmp_path):
    first, second = (
        Quake("a", datetime(2020, 1, 7, 1, 2, 3), magnitude=7.1),
        Quake("b", datetime(2020, 1, 7, 1, 2, 7), magnitude=7.2),
    )
    feed.add(first)
    feed.add(second)
    site.at(NEXT).ok("run")
    site.ok("import", plain_csv(tmp_path / "china.csv", [second]))
    site.at(NEXT + timedelta(1))
    del feed.quakes["b"]
    feed.revise("a", aliases=["b"])
    site.ok("run")
    assert [row[1:] for row in events(site, "time::DATE = '2020-01-07' AND magnitude > 7")] == [("a", 7.1)]
