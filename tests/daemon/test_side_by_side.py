"""No feed, cycle or mail server holds up the watch, and `run` and `serve` do the same work."""

import shutil
import socket
import threading
from datetime import datetime, timedelta

import pytest

from quakecast.store.connection import Store
from support import lean
from support.comcat import CencList
from support.daemon import Daemon
from support.mailroom import Mailroom
from support.site import wait_for
from support.worlds import Quake

INTERVAL = timedelta(minutes=10)
READER = "reader@example.org"

site = lean.site


@pytest.fixture
def cenc(site, feed):
    """A second feed, which ranks below ComCat. Aftershocks are forecast, so that there is news."""
    with CencList([Quake(f"CC.{day}", site.now - timedelta(day), 45, 80, 3.2) for day in range(1, 12)]) as cenc:
        cenc.clock = feed.clock
        sources = [
            {"name": "usgs", "kind": "comcat", "url": feed.url},
            {"name": "cenc", "kind": "cenc", "url": cenc.url},
        ]
        site.configure(sources=sources, aftershocks={"enabled": True}, watch={"patience_seconds": 0.2})
        yield cenc


@pytest.fixture
def mailroom(site, tmp_path):
    with Mailroom(tmp_path) as mailroom:
        site.configure(email=mailroom.settings | {"recipients": [READER]})
        yield mailroom


def news_of(mailroom, ms):
    return [mail for mail in mailroom.to(READER) if f"Ms {ms} earthquake" in mail["Subject"]]


def tick_until(daemon, condition):
    wait_for(lambda: daemon.start_work() or condition())


def hang(feed, is_hanging):
    """Makes some queries wait with the answer that they had. Gives the events: one is waiting, and let them go."""
    waiting, released, answer = threading.Event(), threading.Event(), feed.answer

    def slow_answer(query):
        reply = answer(query)
        if is_hanging(query) and not released.is_set():
            waiting.set()
            released.wait(120)
        return reply

    feed.answer = slow_answer
    return waiting, released


def test_an_earthquake_is_mailed_while_comcat_hangs_in_a_cycle_and_in_its_poll(site, feed, cenc, mailroom):
    waiting, released = hang(feed, lambda query: "includedeleted" in query or site.now > began)
    began, daemon = site.now, Daemon(site.context())
    with daemon.runner:
        daemon.start_work()
        assert waiting.wait(120)
        cenc.add(Quake("CC.new", site.now + timedelta(minutes=1), magnitude=6.4))
        site.at(site.now + INTERVAL)
        tick_until(daemon, lambda: news_of(mailroom, 6.4) and site.rows("FROM events WHERE event_id = 'CC.new'"))
        assert daemon.health.running.command == "cycle"
        released.set()


def test_run_mails_an_earthquake_before_its_cycle_has_heard_from_comcat(site, feed, cenc, mailroom):
    feed.failure = "slow"
    cenc.add(Quake("CC.new", site.now + timedelta(minutes=1), magnitude=6.8))
    run = site.at(site.now + INTERVAL).spawn("run", "--full")
    wait_for(lambda: news_of(mailroom, 6.8))
    assert run.poll() is None


def test_a_mail_server_that_hangs_stops_no_poll(site, feed):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        server = {"host": "127.0.0.1", "port": silent.getsockname()[1], "security": "none", "timeout_seconds": 120}
        site.configure(email=server | {"enabled": True, "sender": "q@example.org", "recipients": [READER]})
        daemon = Daemon(site.context())
        with daemon.runner:
            daemon.start_work()
            connection, _ = silent.accept()
            silent.close()
            with connection:
                feed.add(Quake("new", site.now + timedelta(minutes=1), magnitude=4.4))
                site.at(site.now + INTERVAL)
                tick_until(daemon, lambda: site.rows("FROM events WHERE event_id = 'new'"))
                assert site.column("SELECT status FROM deliveries") == ["sending"]
            assert daemon.runner.wait(120)
    assert site.column("SELECT status FROM deliveries") == ["failed"]


def test_the_mail_goes_before_the_scores_and_the_history(site, feed, cenc, mailroom, monkeypatch):
    daemon = Daemon(site.context())
    daemon.tick()
    mails_before, limited_memory, copy_to = [], Store.limited_memory, Store.copy_to

    def counting(method):
        return lambda *arguments, **named: (
            mails_before.append(len(news_of(mailroom, 6.8))) or method(*arguments, **named)
        )

    monkeypatch.setattr(Store, "limited_memory", counting(limited_memory))  # scoring runs under it
    monkeypatch.setattr(Store, "copy_to", counting(copy_to))
    monkeypatch.setattr("quakecast.jobs.worker._MAIL_HEAD_START_SECONDS", 120)
    feed.add(Quake("new", site.now + timedelta(minutes=1), magnitude=6.8))
    site.at(site.now + INTERVAL)
    daemon.tick()
    assert set(mails_before) == {1} and len(mails_before) >= 2


def test_a_pausing_feed_is_asked_at_once_when_another_reports_a_large_earthquake(site, feed, cenc):
    site.configure(watch={"patience_seconds": 60})
    daemon = Daemon(site.context())
    daemon.tick()
    cenc.failure = "503"
    for _ in range(4):  # it fails after 10, 20 and 40 minutes, and is next due after 80
        site.at(site.now + INTERVAL)
        daemon.tick()
    cenc.failure = None
    for magnitude, is_asked in ((4.6, False), (6.2, True)):
        cenc.requests.clear()
        feed.add(Quake(f"m{magnitude}", site.now + timedelta(minutes=1), magnitude=magnitude))
        site.at(site.now + INTERVAL)
        daemon.tick()
        assert bool(cenc.requests) == is_asked


def test_a_cycles_slow_reply_does_not_undo_what_a_later_poll_has_stored(site, feed):
    feed.add(Quake("revised", site.now - timedelta(hours=1), magnitude=4.4))
    site.configure(watch={"patience_seconds": 0.2})
    waiting, released = hang(feed, lambda query: query["starttime"] < "2019-11")
    daemon = Daemon(site.context())
    daemon.start_work()
    assert waiting.wait(120)
    feed.add(Quake("listed late", site.now - timedelta(minutes=20), magnitude=4.5))
    feed.revise("revised", magnitude=4.9)
    site.at(site.now + INTERVAL)
    tick_until(daemon, lambda: site.rows("FROM events WHERE event_id = 'listed late'"))
    released.set()
    assert daemon.runner.wait(120)
    found = site.rows("SELECT magnitude FROM events WHERE event_id IN ('revised', 'listed late') ORDER BY 1")
    assert found == [(4.5,), (4.9,)]


def test_a_new_earthquake_does_not_wait_for_a_deletion_to_be_confirmed(site, feed):
    site.configure(watch={"patience_seconds": 0})
    feed.add(Quake("false", site.now - timedelta(hours=1), magnitude=4.4))
    daemon = Daemon(site.context())
    daemon.tick()
    _, released = hang(feed, lambda query: query["minmagnitude"] == "0")
    feed.revise("false", deleted=True)
    feed.add(Quake("new", site.now + timedelta(minutes=1), magnitude=4.5))
    site.at(site.now + INTERVAL)
    daemon.start_work()
    listed = "SELECT event_id FROM events WHERE event_id IN ('false', 'new') ORDER BY 1"
    wait_for(lambda: site.column(listed) == ["false", "new"])
    released.set()
    assert daemon.runner.wait(120) and site.column(listed) == ["new"]


def test_run_and_serve_do_the_same_work_over_a_fortnight(site, feed, mailroom):
    """The clock moves by a day, so the intervals are stretched. test_due.py has the real ones."""
    site.configure(watch={"every_minutes": 1440, "cycle_hours": 144, "max_pause_minutes": 1440})
    site.configure(service={"retry_minutes": 1400, "max_retry_minutes": 1400, "grace_hours": 48})
    first, untouched = datetime(2020, 1, 5, 13), shutil.copytree(site.data, site.folder / "untouched")
    feed.add(Quake("near", datetime(2020, 1, 7, 3), magnitude=4.4))
    feed.add(Quake("far", datetime(2020, 1, 16, 3), -25, -72, 8.2))

    def fortnight(work):
        feed.requests.clear()
        for day in range(15):
            site.at(first + timedelta(day))
            feed.failure = "404" if site.now.day == 11 else None  # as the dekad begins
            if site.now.day == 19:
                (site.data / "bulletins" / "latest.html").unlink()
            work()
        views = ("runs", "ledger", "batches", "deliveries", "faults", "bulletins", "coverage")
        return list(feed.requests), {view: site.rows(f"FROM {view} ORDER BY ALL") for view in views}

    by_timer = fortnight(lambda: site.call("run"))
    shutil.rmtree(site.data)
    untouched.rename(site.data)
    assert fortnight(Daemon(site.context()).tick) == by_timer
    cycles = site.column("SELECT strftime(started_at, '%d') FROM runs WHERE command = 'cycle' ORDER BY run_id")
    assert cycles[1:] == ["05", "11", "12", "18", "19"]  # the start, the dekad, its retry, the age, the lost page
