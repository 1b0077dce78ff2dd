from datetime import datetime, timedelta
from functools import partial

import pytest

from quakecast.bulletin.mail.smtp import Pace
from quakecast.domain.progress import Progress
from quakecast.jobs import worker
from quakecast.store.locks import FolderLock
from support import lean
from support.daemon import Daemon
from support.mailroom import Mailroom
from support.worlds import Quake

A, B, OPS = "a@example.org", "b@example.org", "ops@example.org"
SECRET = "correct-horse-9"

site = lean.site


@pytest.fixture
def mailroom(site, tmp_path):
    with Mailroom(tmp_path) as mailroom:
        site.configure(email=mailroom.settings | {"recipients": [A, B], "operators": [OPS]})
        yield mailroom


def statuses(site):
    return site.rows("SELECT bulletin_id, recipient, status FROM deliveries WHERE kind = 'bulletin' ORDER BY ALL")


@pytest.mark.parametrize("language", ["en", "zh"])
@lean.all_methods
def test_the_mail_has_text_and_inlined_html_with_attached_charts(site, mailroom, feed, language):
    feed.add(Quake("odd", datetime(2020, 1, 8), magnitude=8, place='<img src=x onerror="1">\r\nBcc: x@example.org'))
    site.configure(
        language=language, study_area={"label": "Home\nBcc: y@example.org"}, bulletin={"url": "http://localhost/b"}
    )
    site.at("2020-01-11T01:00").ok("run")
    (mail,) = mailroom.to(A)
    kinds = [part.get_content_type() for part in mail.walk()]
    assert kinds[:5] == ["multipart/alternative", "text/plain", "multipart/related", "text/html", "image/png"]
    text, html = (mail.get_body([kind]).get_content() for kind in ("plain", "html"))
    assert len(html.encode()) < 100_000 and "<style" not in html and "data:image" not in html
    assert all(f'src="cid:{part["Content-ID"][1:-1]}"' in html for part in mail.walk() if part["Content-ID"])
    assert "<img src=x" not in html and "<img src=x" in text
    assert site.twin()["provenance"]["ledger_hash"] in text and "http://localhost/b/2020-01-11.html" in html
    assert (mail["To"], mail["Bcc"], len(mailroom.mails)) == (A, None, 2)
    assert mail["Date"] and mail.as_bytes().isascii()
    assert mail["List-Unsubscribe"] == f"<mailto:{OPS}?subject=unsubscribe>"
    assert "Window ended" not in mail["Subject"] and "预测期已过" not in mail["Subject"]


def test_nobody_gets_a_bulletin_twice_and_a_newcomer_gets_the_present_one(site, mailroom):
    site.ok("run")
    site.configure(email={"recipients": [f"Reader A <{A.upper()}>", B, "c@example.org", B]}, language="zh")
    site.ok("run")
    assert [recipients for recipients, _ in mailroom.mails] == [[A], [B], ["c@example.org"]]


def test_a_refusal_is_retried_at_once_by_run_and_only_for_that_recipient(site, mailroom):
    mailroom.refused[B] = "450 Mailbox busy"
    assert "450 Mailbox busy" in site.fails("run")
    assert statuses(site) == [("2020-01-01", A, "sent"), ("2020-01-01", B, "failed")]
    assert list(site.status()["problems"]) == ["delivery"]
    mailroom.refused.clear()
    site.ok("run")
    assert (len(mailroom.to(A)), len(mailroom.to(B))) == (1, 1)
    assert site.status()["healthy"]
    assert [mail["Subject"] for mail in mailroom.to(OPS)] == [
        "quakecast error: delivery",
        "quakecast cleared: delivery",
    ]


def test_a_permanent_refusal_is_told_once_and_not_retried_until_the_account_changes(site, mailroom):
    mailroom.refused[B] = "550 5.1.1 User unknown"
    assert "550 5.1.1 User unknown" in site.call("run").output
    site.at("2020-01-06").ok("run")
    assert mailroom.asked_for.count(B) == 1
    assert statuses(site) == [("2020-01-01", A, "sent"), ("2020-01-01", B, "refused")]
    (notice,) = mailroom.to(OPS)
    assert B in notice["Subject"] and "User unknown" in notice.get_content()

    mailroom.refused.clear()
    site.configure(email={"sender": "another@example.org"})
    site.ok("run")
    assert (len(mailroom.to(A)), len(mailroom.to(B))) == (1, 1)
    assert mailroom.to(OPS)[-1]["Subject"] == f"quakecast cleared: recipient {B}"


def test_a_bulletin_that_is_sent_after_its_window_says_so_even_in_a_users_template(site, mailroom, tmp_path):
    (tmp_path / "mine" / "mail").mkdir(parents=True)
    (tmp_path / "mine" / "mail" / "bulletin.txt.j2").write_text("Forecast\n\nfor {{ b.area }}")
    site.configure(bulletin={"templates": "mine"})
    # The window has ended, but the next bulletin is not yet due, so nothing is stale.
    site.at("2020-01-11T00:10").ok("run")
    assert [mail["Subject"] for mail in mailroom.to(A)] == ["[Window ended] Forecast"]


def test_serve_retries_an_outage_with_growing_pauses_and_without_asking_the_feed(site, mailroom, feed):
    site.configure(watch={"enabled": False})
    mailroom.down, watch = True, Daemon(site.context())
    watch.tick()
    asked = len(feed.requests)
    for minutes in (5, 10, 20):
        assert watch.mail_at == site.now + timedelta(minutes=minutes)
        mailroom.down = minutes < 20
        site.at(watch.mail_at)
        watch.tick()
    assert site.rows("SELECT status, attempts FROM deliveries WHERE kind = 'bulletin'") == [("sent", 4)] * 2
    assert (len(feed.requests), watch.mail_at) == (asked, datetime.max)


def test_mail_over_the_pace_waits_with_the_store_unlocked(site, mailroom, feed, monkeypatch):
    def sleep(pause):
        with FolderLock(site.context().folder, "store", 100, Progress()):
            seconds[0] += 60

    seconds, readers = [0], [f"reader{number}@example.org" for number in range(5)]
    monkeypatch.setattr(worker, "Pace", partial(Pace, clock=lambda: seconds[0], sleep=sleep))
    site.configure(email={"recipients": readers, "max_per_minute": 2})
    site.ok("run")
    assert ([recipient for (recipient,), _ in mailroom.mails], seconds) == (readers, [120])


def test_a_doubtful_delivery_is_repeated_under_the_same_message_id(site, mailroom):
    mailroom.hang_up = True
    site.fails("run")
    mailroom.hang_up = False
    site.at(site.now + timedelta(hours=1)).ok("run")
    first, second = mailroom.to(A)
    assert first["Message-ID"] == second["Message-ID"] and first["Date"] == second["Date"]


def test_after_a_catch_up_only_the_newest_bulletin_goes_out(site, mailroom):
    mailroom.down = True
    site.fails("run")
    mailroom.down = False
    site.configure(email={"recipients": [A]})
    site.at("2020-03-02").ok("run")
    assert [mail["Subject"] for mail in mailroom.to(A) + mailroom.to(B)] == [
        "Research earthquake forecast: Homeland, 1–10 Mar 2020"
    ]
    assert statuses(site) == [
        ("2020-01-01", A, "superseded"),
        ("2020-01-01", B, "cancelled"),
        ("2020-03-01", A, "sent"),
    ]


def test_readers_get_no_old_bulletin_while_the_feed_is_down_at_the_first_mail(site, mailroom, feed):
    feed.failure = "503"
    site.at("2020-03-02").fails("run")
    assert mailroom.to(A) == []


def test_after_a_restore_a_bulletin_that_goes_again_has_its_old_message_id(site, mailroom, tmp_path):
    site.ok("backup", tmp_path / "copy")
    site.at("2020-01-11T01:00").ok("run")
    assert "lacks 1 later ledger entr" in site.ok("restore", tmp_path / "copy")
    site.at("2020-01-13").ok("run")
    first, again = mailroom.to(A)
    assert first["Message-ID"] == again["Message-ID"]
    site.ok("restore", next(site.data.glob("private/replaced-*/history.duckdb")))
    assert site.column("SELECT DISTINCT mode FROM forecasts WHERE mode != 'hindcast'") == ["prospective"]


def test_operators_hear_once_of_each_error_and_once_of_its_end(site, mailroom, feed):
    feed.failure = "503"
    for now in ("2020-01-11T01:00", "2020-01-11T02:00", "2020-01-11T09:00", "2020-01-22"):
        site.at(now).fails("run")
    assert "This bulletin is stale" in site.page() and len(mailroom.to(A)) == 1
    feed.failure = None
    site.ok("run")
    site.ok("run")
    subjects = [mail["Subject"].removeprefix("quakecast ") for mail in mailroom.to(OPS)]
    assert subjects == ["error: source usgs", "error: stale", "cleared: source usgs, stale"]
    assert "HTTP 503" in mailroom.to(OPS)[0].get_content()


def test_an_error_of_the_store_itself_is_mailed_once_and_cleared(site, mailroom):
    working = site.data / "private" / "working.duckdb"
    working.rename(site.folder / "away")
    site.fails("run")
    site.fails("run")
    (site.folder / "away").rename(working)
    site.ok("run")
    assert [mail["Subject"] for mail in mailroom.to(OPS)] == ["quakecast error: store", "quakecast cleared: store"]


def test_a_broken_mail_template_is_a_failing_delivery(site, mailroom, tmp_path):
    (tmp_path / "mine" / "mail").mkdir(parents=True)
    (tmp_path / "mine" / "mail" / "bulletin.txt.j2").write_text("{{ oops")
    site.configure(bulletin={"templates": "mine"})
    assert "bulletin.txt.j2, line 1" in site.fails("run")
    assert "bulletin.txt.j2, line 1" in mailroom.to(OPS)[0].get_content()


def test_the_password_comes_from_the_environment_or_a_credential_and_is_written_nowhere(site, tmp_path, monkeypatch):
    with Mailroom(tmp_path, "starttls", SECRET) as mailroom:
        site.configure(email=mailroom.settings | {"recipients": [A]})
        printed = site.call("--verbose", "run").output
        assert "QUAKECAST_SMTP_PASSWORD" in printed
        monkeypatch.setenv("QUAKECAST_SMTP_PASSWORD", f"not-{SECRET}")
        printed += site.fails("run")
        assert "refused the login (535)" in printed
        monkeypatch.delenv("QUAKECAST_SMTP_PASSWORD")
        monkeypatch.setenv("CREDENTIALS_DIRECTORY", str(tmp_path))
        (tmp_path / "smtp-password").write_text(f"{SECRET}\n")
        printed += site.call("--verbose", "run").output
        assert len(mailroom.to(A)) == 1
    assert SECRET not in printed + str(site.rows("FROM deliveries") + site.rows("FROM runs") + site.rows("FROM setups"))
    assert not any(SECRET.encode() in path.read_bytes() for path in site.data.rglob("*.*"))
