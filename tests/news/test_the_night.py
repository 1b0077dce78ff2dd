"""What readers and operators get from a running daemon on the night of an earthquake."""

import errno
import shutil
from datetime import datetime, timedelta

import pytest

from quakecast.store.connection import Store
from support.bureau import MINUTE, OPERATOR, READER, text_of
from support.worlds import Quake

LUSHAN = "20 km north of Lushan, Sichuan"
FORECAST = "research aftershock forecast"


def test_a_great_earthquake_is_told_though_it_is_too_deep_or_too_far_for_a_forecast(bureau):
    struck = bureau.now + MINUTE
    bureau.comcat.add(Quake("deep", struck, 30.3, 103.0, 7.2, depth_km=560))
    bureau.comcat.add(Quake("near", struck + 5 * MINUTE, 27.5, 101, 7.7))  # 278 km south of the outline
    bureau.comcat.add(Quake("far", struck + 2 * MINUTE, 33, 111.5, 7.9))  # 326 km east
    bureau.comcat.add(Quake("smaller", struck + 8 * MINUTE, 37.5, 101, 6.9))
    bureau.tick()
    assert [subject[:17] for subject in bureau.subjects()] == ["Ms 7.7 earthquake", "Ms 7.2 earthquake"]
    assert "no aftershock forecast" in text_of(bureau.news()[1]) and "560 km deep" in text_of(bureau.news()[1])
    assert f"Ms 7.2 earthquake, {LUSHAN}" in bureau.site.page() and "Ms 7.7 earthquake" in bureau.site.page()
    bureau.comcat.revise("deep", deleted=True)
    bureau.tick()
    assert bureau.subjects()[2:] == [f"[Correction] The Ms 7.2 earthquake, {LUSHAN}, is withdrawn"]


def test_an_earthquake_next_to_the_outline_is_forecast_and_mailed_as_if_it_lay_inside(bureau):
    """As Yingjiang's was in 2014: Mw 5.9 is an Ms of 6 or more, but no magnitude is converted outside."""
    bureau.configure(magnitudes={"conversion": "china", "mw_offset": None})
    bureau.comcat.add(Quake("next to", bureau.now + MINUTE, 29.92, 103.0, 5.9, "mww"))  # 9 km south
    bureau.comcat.add(Quake("beyond", bureau.now + 5 * MINUTE, 29.3, 106.0, 6.5, "mww"))  # 78 km south
    bureau.tick()
    (subject,) = bureau.subjects()
    assert subject.startswith("Ms 5.9 earthquake") and subject.endswith(FORECAST)


def test_a_limit_stops_the_batch_which_resumes_with_the_earthquakes_mail(bureau):
    readers = [f"reader{number}@example.org" for number in range(6)]
    bureau.configure(email={"recipients": readers})
    bureau.mailroom.quota = 0
    bureau.tick()  # the bulletin waits
    bureau.cenc_lists(7.0)
    for expected in (2, 4, 6):
        bureau.mailroom.quota, bureau.mailroom.asked_for = 2, []
        bureau.tick(10 if expected == 2 else 5)
        assert len(bureau.mailroom.mails) == sum(len(bureau.news(reader)) for reader in readers) == expected
        assert len(bureau.mailroom.asked_for) <= 4
        assert "remove" not in bureau.site.call("status").stdout
    bureau.mailroom.quota = 100
    bureau.tick(5)
    assert [len(bureau.mails(reader)) for reader in readers] == [2] * 6
    assert bureau.subjects(OPERATOR) == ["quakecast was interrupted: delivery"] and bureau.site.status()["healthy"]


def test_a_slow_clock_delays_no_mail_and_is_told_until_it_is_set(bureau):
    bureau.tick()
    bureau.slow_by = timedelta(hours=8)
    bureau.cenc_lists(7.5, time=bureau.now + timedelta(hours=9))
    bureau.tick(9 * 60 + 10)
    bureau.tick(0.5)
    assert bureau.subjects() == [f"Ms 7.5 earthquake, {LUSHAN}: {FORECAST}"]
    assert bureau.subjects(OPERATOR) == ["quakecast error: clock"]
    assert "480 minutes behind" in bureau.site.status()["problems"]["clock"]
    bureau.slow_by = timedelta()
    bureau.tick()
    assert bureau.subjects(OPERATOR)[1:] == ["quakecast cleared: clock"] and bureau.site.status()["healthy"]
    assert bureau.site.value("SELECT max(issued_at) FROM ledger") <= bureau.now


def test_one_feeds_wrong_clock_is_not_ours(bureau):
    bureau.cenc.clock = lambda: bureau.now + timedelta(hours=8)
    bureau.tick()
    bureau.tick()
    assert bureau.site.status()["last_poll_at"] == bureau.now.isoformat() and bureau.mails(OPERATOR) == []


def test_cenc_is_believed_before_comcat_answers_and_an_mb_does_not_displace_it(bureau):
    bureau.configure(sources=bureau.sources[::-1])
    bureau.tick()
    quake = bureau.cenc_lists(7.0)
    bureau.tick()
    (mail,) = bureau.news()
    assert mail["Subject"].strip().startswith("Ms 7.0") and "USGS has not confirmed" in text_of(mail)
    bureau.comcat.add(Quake("us1", quake.time, 30.3, 102.9, 6.1, "mb"))
    bureau.tick()
    assert len(bureau.news()) == 1 and bureau.mails(OPERATOR) == []
    bureau.comcat.revise("us1", magnitude=6.7, magnitude_type="mww")
    bureau.tick()
    assert bureau.site.rows("SELECT source, ms FROM events WHERE time = ?", quake.time) == [("usgs", 6.9)]


@pytest.mark.parametrize("states_its_time", [False, True])
def test_a_stale_list_undoes_nothing_and_a_withdrawal_needs_fresh_copies(bureau, states_its_time):
    cenc, copies = bureau.cenc, []

    def publish():
        cenc.body, cenc.modified_at = None, bureau.now + 9 * MINUTE if states_its_time else None
        bureau.tick()
        copies.append((cenc.answer({})[1], cenc.modified_at))

    publish()
    automatic = bureau.cenc_lists(6.4, "AU")
    publish()
    reviewed = bureau.cenc_lists(7.0, replaces=automatic)
    publish()
    for cenc.body, cenc.modified_at in (copies[0], copies[0], copies[0], copies[1]):
        bureau.tick()
    bureau.site.ok("run", "--full")
    assert bureau.subjects() == [
        f"[Automatic] Ms 6.4 earthquake, {LUSHAN}: {FORECAST}",
        f"[Correction] Ms 7.0 earthquake, {LUSHAN} (revised from Ms 6.4)",
    ]
    del cenc.quakes[reviewed.id]
    if not states_its_time:
        bureau.cenc_lists(3.0, latitude=35)
    publish()
    bureau.tick()
    assert len(bureau.news()) == 2
    bureau.tick()
    cenc.body, cenc.modified_at = copies[2]
    bureau.tick()
    assert bureau.subjects()[2:] == [f"[Correction] The Ms 7.0 earthquake, {LUSHAN}, is withdrawn"]


def test_the_review_of_a_doublets_first_shock_leaves_the_second_alone(bureau):
    first = bureau.cenc_lists(6.6, "AU")
    second = bureau.cenc_lists(6.4, "AU", time=first.time + timedelta(seconds=73), latitude=30.4)
    both = "SELECT event_id FROM events WHERE time >= ? ORDER BY time", first.time
    bureau.tick()
    for automatic in (first, second):
        bureau.cenc_lists(automatic.magnitude + 0.1, replaces=automatic)
        bureau.tick()
        assert bureau.site.column(*both) == [first.id, second.id]
    (mail,) = bureau.news()
    assert "In the same sequence: Ms 6.4" in text_of(mail)


def test_after_an_outage_each_reader_is_told_from_what_that_reader_knows(bureau):
    late = "late@example.org"
    bureau.configure(email={"recipients": [READER, late]})
    bureau.mailroom.refused[late] = "451 Try later"
    upgraded, false = bureau.cenc_lists(6.2), Quake("false", bureau.now + 5 * MINUTE, 35, 107, 6.5)
    bureau.comcat.add(false)
    bureau.tick()
    bureau.cenc_lists(7.0, replaces=upgraded)
    bureau.comcat.revise("false", deleted=True)
    bureau.tick()
    bureau.mailroom.refused.clear()
    bureau.tick()
    assert bureau.subjects(late) == [f"Ms 7.0 earthquake, {LUSHAN}: {FORECAST}"]
    assert sum("[Correction]" in subject for subject in bureau.subjects()) == 2
    (corrected,) = [text_of(mail) for mail in bureau.news() if "revised from" in mail["Subject"]]
    assert "one more earthquake of Ms≥5" in corrected and "The probability of Ms≥6 in that time" in corrected
    assert "one more earthquake of Ms≥6" in text_of(bureau.news(late)[0])


def test_a_restore_mails_no_old_news_as_new(bureau, tmp_path):
    bureau.site.ok("backup", tmp_path / "copy")
    bureau.cenc_lists(7.0)
    bureau.tick()
    bureau.stop()
    bureau.site.ok("restore", tmp_path / "copy")
    bureau.cenc.failure = "503"  # the restored catalogue lacks the earthquake, which is no withdrawal
    bureau.tick()
    bureau.cenc.failure = None
    bureau.tick(40)
    assert len(bureau.mailroom.to(READER)) == 1 and "Ms 7.0" in bureau.site.page()

    bureau.stop()
    shutil.rmtree(bureau.site.data)
    bureau.site.ok("restore", tmp_path / "copy")
    bureau.tick()
    assert bureau.mailroom.to(READER)[-1]["Subject"].strip().startswith("[May repeat] Ms 7.0")


def test_a_bulletin_that_follows_news_leads_with_it(bureau):
    bureau.now = datetime(2020, 1, 11, 0, 10)
    bureau.cenc_lists(7.0)
    bureau.tick()
    bureau.tick(15)
    news, bulletin = bureau.mails()
    lead = f"An Ms 7.0 earthquake struck on 11 Jan 2020, 00:11 UTC, {LUSHAN}."
    assert news in bureau.news() and lead in text_of(bulletin).partition("A research forecast")[0]
    assert lead in bulletin.get_body(["html"]).get_content().partition("A research forecast")[0]


def test_a_full_disk_is_warned_of_and_is_cured_only_when_it_is(bureau, monkeypatch):
    def no_space(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    usage = shutil.disk_usage(bureau.site.data)
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "disk_usage", lambda path: usage._replace(free=50 * 10**6))
        bureau.tick()
        assert bureau.subjects(OPERATOR) == ["quakecast warning: disk"] and bureau.site.status()["healthy"]
        patch.setattr(Store, "copy_to", no_space)  # small writes still succeed
        bureau.cenc_lists(4.0)
        for _ in range(3):
            bureau.tick()
        assert bureau.subjects(OPERATOR)[1:] == ["quakecast error: store"] and not bureau.site.status()["healthy"]
    bureau.tick(40)
    assert bureau.subjects(OPERATOR)[2:] == [
        "quakecast cleared: disk (still standing: store)",
        "quakecast cleared: store",
    ]
    assert bureau.site.status()["healthy"] and "Nothing stands" in text_of(bureau.mails(OPERATOR)[-1])


def test_no_all_clear_goes_out_for_an_error_that_was_never_told(bureau):
    bureau.configure(email={"enabled": False})
    bureau.comcat.failure = "503"
    bureau.tick()
    bureau.configure(email={"enabled": True})
    bureau.comcat.failure = None
    bureau.tick()
    assert bureau.site.value("SELECT count(*) FROM faults") and bureau.mails(OPERATOR) == []


def test_in_chinese_all_is_in_beijing_time_and_the_first_lines_say_what_struck_and_what_is_likely(bureau):
    bureau.configure(language="zh")
    bureau.now = datetime(2020, 1, 5, 18, 8)
    quake = bureau.cenc_lists(7.0, place="四川雅安市芦山县\r\nBcc: x@example.org")
    bureau.comcat.failure = "503"
    bureau.tick()
    (mail,) = bureau.news()
    assert mail["Subject"].strip().startswith("四川雅安市芦山县 Bcc: x@example.org发生 Ms 7.0 地震") and not mail["Bcc"]
    opening = text_of(mail).partition("同期")[0]
    assert "北京时间2020年1月6日 02:09" in opening and "中国地震台网中心" in opening and "概率" in opening
    assert text_of(mail).count("UTC") == 1 and "ComCat" not in text_of(mail)
    assert "北京时间 2020-01-06 02:18 发现故障" in text_of(bureau.mails(OPERATOR)[0])
    assert bureau.subjects(OPERATOR) == ["quakecast 故障：资料源无法使用"]

    del bureau.cenc.quakes[quake.id]
    bureau.cenc_lists(3.0, latitude=35)
    bureau.tick()
    bureau.tick(20)
    assert "2020年1月6日的 Ms 7.0 地震" in text_of(bureau.news()[1])
