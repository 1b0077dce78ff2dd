import json
import re
import string
from datetime import datetime

import pytest
import yaml

from quakecast.bulletin.templating import BUILT_IN, Wording, percent
from quakecast.scoring.chance import BETTER, NO_BETTER
from support.worlds import Quake


def phrases(language):
    def flattened(tree, prefix=""):
        for key, value in tree.items():
            yield from flattened(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]

    return dict(flattened(yaml.safe_load((BUILT_IN / "wording" / f"{language}.yaml").read_bytes())))


def words_of(page):
    return " ".join(re.sub(r"<style.*?</style>|<[^>]*>", " ", page, flags=re.DOTALL).split())


def test_both_languages_have_the_same_phrases_with_the_same_values():
    english, chinese = phrases("en"), phrases("zh")
    assert english.keys() == chinese.keys()
    for key in english.keys() - {"months"}:
        names = [{name for _, name, _, _ in string.Formatter().parse(each[key]) if name} for each in (english, chinese)]
        assert names[0] == names[1] or key.startswith(("dates.", "odds.")), key


@pytest.mark.parametrize(
    ("chance", "written"),
    [
        (0.077, "7.7% 1 in 13"),
        (0.00038, "0.04% 1 in 2,600"),
        (0.39, "39% 1 in 2.6"),
        (0.72, "72% 7 in 10"),
        (0.999, ">99% over 19 in 20"),
        (0.00002, "<0.01% under 1 in 10,000"),
    ],
)
def test_a_chance_is_never_rounded_to_certainty_or_to_nothing(chance, written):
    assert f"{percent(chance)} {Wording('en').one_in(chance)}" == written


def test_a_window_is_written_by_its_last_day():
    assert Wording("en").span("2024-02-21", "2024-03-01") == "21–29 Feb 2024"
    assert Wording("zh").span("2024-12-21", "2025-03-31") == "2024年12月21日至2025年3月30日"


def test_the_first_screen_gives_the_stored_chance_with_area_size_period_and_usual(demo):
    stored = """SELECT probability, usual_probability FROM zone_forecasts
                WHERE (window_start, zone, min_ms, horizon_days) = (TIMESTAMP '2025-11-01', 'study_area', 6, 10)"""
    ((chance, usual),) = demo.rows(stored)
    first_screen = words_of(demo.page().partition("<nav>")[0])
    assert f"{chance:.1%} 1 in {1 / chance:.0f}" in first_screen and f"usual {usual:.1%}" in first_screen
    assert "Ms≥6 anywhere in Continental China, 1–10 Nov 2025" in first_screen
    struck = demo.value("""SELECT avg(EXISTS (FROM targets t WHERE t.method = 'gain'
                                              AND time >= window_start AND time < window_end)::INT)
                           FROM forecasts WHERE method = 'gain' AND window_end <= '2025-11-01'""")
    assert f"one struck in {struck:.1%} of them" in first_screen
    assert "not a warning" in first_screen and "405 days" in first_screen


def test_every_standing_alarm_stands_beside_its_record_and_only_shown_skill_stands_out(demo):
    standing = """SELECT method, skill FROM scorecard WHERE (method, region) IN (SELECT (method, region) FROM forecasts
                  WHERE verdict = 'alarm' AND window_end > '2025-11-01') ORDER BY method DESC"""
    assert demo.rows(standing) == [("gain", BETTER), ("continuous", NO_BETTER), ("cluster", BETTER)]
    tags = re.findall(r'<span class="(tag[^"]*)">([^<]*)', demo.page().partition("<nav>")[0])
    assert tags == [("tag skilled", BETTER), ("tag", NO_BETTER), ("tag", "beats chance, not plain smoothing")]


def test_the_bulletin_tells_what_struck_and_keeps_live_and_hindcast_records_apart(site, feed):
    feed.add(Quake("great", datetime(2020, 1, 15, 3, 4), 35.7, 100.4, 8.9, place="Farvale"))
    for day in (11, 21):
        site.at(f"2020-01-{day}T01:00").ok("run")
    text = words_of(site.page())
    assert "Ms 8.9 on 15 Jan 2020, Farvale" in text
    assert "Combined forecast Ms 8.9, 2020-01-15 03:04, Farvale miss" in text
    assert text.index("issued on time Scored from 11 Jan 2020") < text.index("earthquakes only Scored from 1 Jan 2016")
    assert site.value("SELECT hash FROM ledger ORDER BY sequence DESC LIMIT 1") in text


def test_the_archive_lists_every_edition_and_none_ever_changes(site):
    first = site.page("2020-01-01")
    site.configure(language="zh")
    site.ok("run")
    assert "强震预测简报" in site.page() and site.page() == site.page("2020-01-01-2")
    (site.data / "bulletins" / "2020-01-01.html").unlink()
    site.at("2020-01-11T01:00").ok("run")
    assert site.page("2020-01-01") == first
    links = re.findall(r'href="([^"]+\.json)"', site.page("index"))
    assert [json.loads((site.data / "bulletins" / link).read_text())["id"] for link in links] == [
        "2020-01-11",
        "2020-01-01-2",
        "2020-01-01",
    ]


def test_a_users_wording_overrides_single_phrases(site, tmp_path):
    (tmp_path / "mine" / "wording").mkdir(parents=True)
    (tmp_path / "mine" / "wording" / "en.yaml").write_text("glance: {chance: Our <own> words}")
    site.configure(bulletin={"templates": "mine"})
    site.at("2020-01-11T01:00").ok("run")
    assert "Our &lt;own&gt; words" in site.page() and "Standing alarms" in site.page()
