"""The rules for mail between the dekads, on made-up situations."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from quakecast.bulletin.news.newsworthy import leads_the_page, news_of, valid_until
from quakecast.bulletin.news.owed import Told, due_mails
from quakecast.bulletin.news.view import template_values
from quakecast.domain.news import strong_shocks
from quakecast.domain.situation import (
    ActiveSequence,
    AftershockBin,
    AftershockWindow,
    Earthquake,
    ExpectedCount,
    SequenceParameters,
    Situation,
)
from support.worlds import settings_with

START = datetime(2020, 1, 3)
LIMITS = settings_with().news


def after(hours):
    return START + timedelta(hours=hours)


def quake(name, ms, hours=0.0, latitude=33.0):
    return Earthquake(name, after(hours), latitude, 104.0, 10.0, ms, "ms", ms, place="", source="usgs")


def sequence(main_shock, hours, foreshocks=(), strong=(), probability=0.1):
    bins = [AftershockBin(6, False, probability, 0.1, 0, 0, 1), AftershockBin(main_shock.ms, True, 0.03, 0.03, 0, 0, 1)]
    return ActiveSequence(
        sequence_id=(foreshocks[0] if foreshocks else main_shock).event_id,
        forecast_id="id",
        mode="prospective",
        as_of=after(hours),
        next_due=None,
        main_shock=main_shock,
        radius_km=50,
        windows=[AftershockWindow(days, after(hours + 24 * days), bins) for days in (1, 7)],
        foreshocks=list(foreshocks),
        strong_aftershocks=list(strong),
        count_ms=4.5,
        aftershocks=list(strong),
        expected_counts=[],
        zone=None,
        parameters=SequenceParameters(-2, 0.5, 1, 1, 0.02, 33, 104),
    )


def news_at(hours, *sequences):
    return news_of(Situation(after(hours), False, None, list(sequences), [], [], []))


class Readers:
    """Gives the reason and the subject of each mail that a situation causes, and remembers the mails."""

    def __init__(self, limits=LIMITS):
        self.mails, self.limits = [], limits

    def see(self, hours, main_shock=None, also_listed=(), **details):
        sequences = [sequence(main_shock, hours, **details)] if main_shock else []
        listed = [*also_listed, *(shock for each in sequences for shock in strong_shocks(each))]
        by_id = {shock.event_id: shock for shock in listed}
        due = due_mails(news_at(hours, *sequences), Told.by(self.mails), by_id, self.limits)
        self.mails += due
        return [(mail.reason, mail.subject.event_id) for mail in due]


@pytest.mark.parametrize(
    ("ms", "hours", "mail_ms", "is_mailed"),
    [
        (6.0, 1, 6, True),
        (5.9, 1, 6, False),
        (5.9, 1, 5.5, True),
        (8, 1, None, False),
        (8, 23, 6, True),
        (8, 25, 6, False),
    ],
)
def test_only_a_large_and_recent_earthquake_is_mailed_and_only_once(ms, hours, mail_ms, is_mailed):
    readers = Readers(LIMITS.model_copy(update={"mail_ms": mail_ms}))
    assert readers.see(hours, quake("a", ms)) == [("first", "a")] * is_mailed
    assert readers.see(hours + 0.5, quake("a", ms)) == []


def test_a_foreshock_its_main_shock_and_a_large_aftershock_get_one_mail_each():
    readers, fore, main = Readers(), quake("fore", 6.1), quake("main", 7.2, hours=2)
    small, large = quake("small", 5.7, hours=4), quake("large", 6.3, hours=30)
    assert readers.see(1, fore) == [("first", "fore")]
    assert readers.see(3, main, foreshocks=[fore]) == [("overtaken", "main")]
    assert readers.see(5, main, foreshocks=[fore], strong=[small]) == []
    assert readers.see(31, main, foreshocks=[fore], strong=[small, large]) == [("aftershock", "large")]
    assert readers.see(32, main, foreshocks=[fore], strong=[small]) == [("correction", "large")]
    assert readers.see(33, main, foreshocks=[fore], strong=[small]) == []


def test_a_catch_up_mails_a_fresh_aftershock_but_not_its_old_main_shock():
    readers, main, fresh = Readers(), quake("main", 7.5), quake("fresh", 6.2, hours=70)
    assert readers.see(60, main) == []
    assert readers.see(71, main, strong=[fresh]) == [("aftershock", "fresh")]


def test_small_revisions_add_up_to_one_correction():
    readers = Readers()
    readers.see(1, quake("a", 7.0))
    assert readers.see(2, quake("a", 6.8)) == []
    assert readers.see(3, quake("a", 6.7)) == [("correction", "a")]
    assert readers.see(4, quake("a", 6.6)) == []
    assert readers.see(5, quake("a", 6.7, latitude=33.5)) == [("correction", "a")]  # 56 km


def test_a_withdrawal_is_corrected_once_and_a_new_id_is_no_withdrawal():
    readers = Readers()
    readers.see(1, quake("a", 6.5))
    assert readers.see(2, quake("same", 6.5, hours=0.002)) == []
    assert readers.see(3) == [("correction", "a")]
    assert readers.mails[-1].news.retractions[0].now is None
    assert readers.see(4) == []


def test_two_shocks_seconds_apart_are_told_and_withdrawn_each_for_itself():
    readers, first, second = Readers(), quake("a", 6.5), quake("b", 6.3, hours=0.005)
    readers.see(1, first)
    assert readers.see(2, first, strong=[second]) == [("aftershock", "b")]
    assert readers.see(3, first) == [("correction", "b")]


def test_a_sequence_that_dies_away_is_no_news_but_one_revised_away_is():
    readers = Readers()
    readers.see(1, quake("a", 6.5))
    assert readers.see(200, also_listed=[quake("a", 6.5)]) == []
    assert readers.see(201, also_listed=[quake("a", 5.0)]) == [("correction", "a")]


def test_a_new_conversion_to_ms_is_no_correction():
    readers = Readers()
    readers.see(1, quake("a", 6.5))
    assert readers.see(2, replace(quake("a", 6.5), ms=6.9)) == []


def test_only_a_probability_that_has_doubled_and_is_ten_points_higher_is_mailed():
    readers, main = Readers(), quake("a", 6.5)
    readers.see(1, main, probability=0.06)
    assert readers.see(2, main, probability=0.15) == []
    assert readers.see(3, main, probability=0.17) == [("raised", "a")]
    assert readers.see(4, main, probability=0.33) == []
    assert readers.see(5, main, probability=0.01) == []


def test_a_fresh_sequence_leads_an_older_larger_one_and_ended_windows_are_not_shown():
    old, fresh = sequence(quake("old", 8), hours=72), sequence(quake("fresh", 5.6, hours=99), hours=99.5)
    news = news_at(100, old, fresh)
    assert [each.main_shock.event_id for each in news.sequences] == ["fresh", "old"]
    assert [window.days for window in news.sequences[1].windows] == [7]
    assert valid_until(news) == after(99.5 + 24)
    assert not leads_the_page(news_at(72 + 168, old))


@pytest.mark.parametrize(
    ("slow_hours", "hours", "warns"), [(72, 50, True), (72, 75, False), (1, 25, False), (96, 75, True)]
)
def test_late_reports_are_warned_of_for_as_long_as_the_settings_say(slow_hours, hours, warns):
    curve = [ExpectedCount(after(0), 0, 0, 0), ExpectedCount(after(100), 50, 4, 100)]
    news = news_at(hours, replace(sequence(quake("main", 7), hours), expected_counts=curve))
    (view,) = template_values(news, settings_with({"aftershocks": {"slow_listing_hours": slow_hours}}))["views"]
    assert view.progress.may_lack_reports == warns
    assert (view.progress.count_low, view.progress.count_high) == (hours / 25, hours)
