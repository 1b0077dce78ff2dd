"""Places, causes and pictures in the readers' own terms."""

import io
from dataclasses import replace
from datetime import datetime

import pytest
from PIL import Image

from quakecast.bulletin.figures import fonts, local_map
from quakecast.bulletin.figures.png import draw_png
from quakecast.bulletin.news.words import NewsWords
from quakecast.bulletin.wording import Wording
from quakecast.domain.geometry import Area
from quakecast.domain.news import UpdateSummary
from quakecast.domain.situation import Earthquake, ZoneProbability
from support.worlds import settings_with

LUSHAN = Earthquake("a", datetime(2013, 4, 20, 0, 2), 30.3, 103.0, 13, 7.0, "Ms", 7.0, "", "usgs")
ENGLISH, CHINESE = (NewsWords(settings_with({"language": language})) for language in ("en", "zh"))


def at(latitude, longitude, place=""):
    return replace(LUSHAN, latitude=latitude, longitude=longitude, place=place)


@pytest.mark.parametrize(
    ("earthquake", "english", "chinese"),
    [
        (LUSHAN, "20 km north of Lushan, Sichuan", "四川芦山县以北约20公里"),
        (at(28.5, 87.45, "西藏日喀则市定日县"), "30 km north-west of Dingjie, Tibet", "西藏日喀则市定日县"),
        (at(22.0, 95.9, "Mandalay, Burma"), "Mandalay, Burma", "云南瑞丽市西南约300公里"),
        (at(-30, -72), "30.00°S 72.00°W", "30.00°S 72.00°W"),
    ],
)
def test_an_earthquake_is_named_by_cencs_words_or_the_nearest_county_seat(earthquake, english, chinese):
    assert (ENGLISH.where(earthquake), CHINESE.where(earthquake)) == (english, chinese)


@pytest.mark.parametrize(
    "earthquake",
    [at(25.0, 97.85), at(27.8, 86.07), at(22.0, 95.94), at(23.82, 121.56)],
    ids=["Yingjiang", "Nepal", "Myanmar", "Hualien"],
)
def test_the_neighbours_that_shook_china_lie_outside_the_outline_but_within_reach_of_the_news(earthquake):
    settings = settings_with()
    assert 0 < Area.of("study_area", settings).km_to(earthquake) <= settings.news.felt_km


def test_a_zone_that_has_moved_names_its_own_cause_and_not_the_latest_earthquake():
    moved, still = (ZoneProbability(zone, 6, now, 0.02, 0.02, cause="a") for zone, now in (("IV", 0.14), ("I", 0.021)))
    update = UpdateSummary("id", "prospective", *[LUSHAN.time] * 3, at(40, 77), 6, [moved, still], causes={"a": LUSHAN})
    assert "Ms 7.0 earthquake of 20 Apr 2013, 00:02 UTC, 20 km north of Lushan" in ENGLISH.zone_change(moved, update)
    assert "cause" not in ENGLISH.zone_change(still, update)


def test_a_released_phrase_that_is_given_utc_says_beijing_time():
    assert Wording("zh").say("provenance.covered", time="2024-01-22 18:09") == "完整至北京时间 2024-01-23 02:09"


def names_on_the_map():
    picture = local_map.of_felt(LUSHAN, local_map.Basemap([], [], [])).for_mail("zh")
    return {text.text for layer in picture.layers for text in getattr(layer, "texts", [])}, picture


def test_pictures_are_chinese_if_there_is_a_font_and_doctor_says_how_to_get_one(empty, tmp_path, monkeypatch):
    empty.configure(language="zh")
    monkeypatch.setenv("XDG_DATA_DIRS", str(tmp_path / "bare"))
    assert "Lushan" in names_on_the_map()[0] and "apt install fonts-wqy-microhei" in empty.ok("doctor")

    (tmp_path / "fonts" / "wqy").mkdir(parents=True)
    (tmp_path / "fonts" / "wqy" / "wqy-microhei.ttc").write_text("damaged")
    monkeypatch.setenv("XDG_DATA_DIRS", str(tmp_path))
    names, picture = names_on_the_map()
    assert "芦山县" in names and draw_png(picture) and "wqy-microhei.ttc" in empty.ok("doctor")


@pytest.mark.skipif(not fonts.chinese_font(), reason="this machine has no Chinese font")
def test_the_servers_font_paints_chinese_names(tmp_path, monkeypatch):
    def ink():
        return sum(Image.open(io.BytesIO(draw_png(picture))).convert("L").histogram()[:128])

    _, picture = names_on_the_map()
    with_font = ink()
    monkeypatch.setenv("XDG_DATA_DIRS", str(tmp_path))
    assert with_font > ink() + 1000


def test_init_in_chinese_ranks_cenc_first(empty, tmp_path):
    empty.config.unlink()
    assert "init --language zh" not in empty.ok("--data-dir", tmp_path / "state", "init", "--language", "zh", tmp_path)
    settings = empty.context().settings
    assert (settings.language, [source.kind for source in settings.sources]) == ("zh", ["cenc", "comcat"])
