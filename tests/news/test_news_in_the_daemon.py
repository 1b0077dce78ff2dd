"""The news when things go wrong: a false earthquake, a mail server that is down, and a user's own page."""

import re
from datetime import datetime, timedelta

import pytest

from quakecast.bulletin.prepend import into_html
from support.mailroom import Mailroom
from support.worlds import Quake

EARLY, LATE = "early@example.org", "late@example.org"
STRUCK = datetime(2020, 1, 6)


@pytest.fixture
def mailroom(site, tmp_path):
    with Mailroom(tmp_path) as mailroom:
        site.configure(email=mailroom.settings | {"recipients": [EARLY]})
        yield mailroom


def news_for(mailroom, address):
    return [mail for mail in mailroom.to(address) if mail["Message-ID"].strip().startswith("<news")]


def test_a_withdrawn_main_shock_leaves_the_page_and_only_those_who_were_told_are_corrected(site, feed, mailroom):
    feed.add(Quake("../false", STRUCK, 35.5, 107.5, magnitude=7.1, place="<b>Here</b>\r\nBcc: x@example.org"))
    site.at(STRUCK + timedelta(minutes=30)).ok("run")
    file_name = site.page().partition('href="aftershocks/')[2].partition('"')[0]
    usgs_file = site.data / "bulletins" / "aftershocks" / file_name
    assert "/" not in file_name and usgs_file.exists()
    assert "<span>&lt;b&gt;Here" in site.page() and 'id="news"' not in site.page("2020-01-01")

    site.at(STRUCK + timedelta(hours=2)).configure(email={"recipients": [EARLY, LATE]})
    feed.revise("../false", deleted=True)
    site.ok("run")
    assert "has been withdrawn" in site.page() and "<h2>Ms 7.1" not in site.page() and not usgs_file.exists()
    first, correction = news_for(mailroom, EARLY)
    assert first["Bcc"] is None and "<b>Here" not in first.get_body(["html"]).get_content()
    assert re.fullmatch(r"\[Correction] The Ms 7.1 earthquake, .*, Gansu, is withdrawn", correction["Subject"].strip())
    assert "no longer applies" in correction.get_body(["plain"]).get_content()
    assert news_for(mailroom, LATE) == []


def test_news_that_waited_a_day_for_the_mail_server_is_dropped(site, feed, mailroom):
    feed.add(Quake("real", STRUCK, magnitude=7.1))
    mailroom.down = True
    site.at(STRUCK + timedelta(minutes=30)).fails("run")
    mailroom.down = False
    site.at(STRUCK + timedelta(hours=25)).ok("run")
    assert site.column("SELECT status FROM deliveries WHERE kind = 'news'") == ["superseded"]
    assert news_for(mailroom, EARLY) == []


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ("<body><main>a<!-- news -->b</main>", "<body><main>a<!-- news -->\nNEWSb</main>"),
        ('<body>a<main class="page">b', '<body>a<main class="page">\nNEWSb'),
        ("<BODY class=x>mine", "<BODY class=x>\nNEWSmine"),
        ("mine", "\nNEWSmine"),
    ],
)
def test_the_news_finds_a_place_in_an_older_or_a_users_own_page(page, expected):
    assert into_html(page, "NEWS") == expected
