import io
import math
import re
from itertools import combinations

import numpy as np
import pytest
from PIL import Image

from quakecast.bulletin import pages
from quakecast.bulletin.figures import map_layers
from quakecast.bulletin.figures.area_map import AreaMap
from quakecast.bulletin.figures.map_names import NamePlacer
from quakecast.bulletin.figures.picture import Lines, Picture
from quakecast.bulletin.figures.plot import round_values, steps, time_axis
from quakecast.bulletin.figures.png import draw_png
from quakecast.bulletin.figures.projection import Projection
from quakecast.bulletin.wording import Wording
from quakecast.scoring.r_score import running_r
from support.bulletins import bulletin_json_of, section_of, with_settings, words_of


def svg_texts(html):
    return re.findall(r"<text[^>]*>([^<]*)</text>", html)


@pytest.mark.parametrize(("language", "faults"), [("en", {"Altyn Tagh", "Tan-Lu"}), ("zh", {"阿尔金断裂", "郯庐断裂"})])
def test_the_first_screens_map_names_every_capital_and_the_main_faults(demo, language, faults):
    context = with_settings(demo.context(), language=language)
    page = pages.bulletin(bulletin_json_of(context, "2025-11-01"), context.settings, in_archive=False)
    names = {name.replace("&#39;", "'") for name in svg_texts(page.partition("<nav>")[0])}
    capitals = {place.title(language) for place in context.settings.places if place.capital}
    assert len(capitals) == 31 and capitals | faults <= names
    for chart in re.findall(r"<svg.*?</svg>", page, re.DOTALL):
        assert len(re.findall(r'<text class="axis"[^>]*>[^<]+</text>', chart)) == 2, chart[:200]
    assert len(page.encode()) < 350_000


def test_a_cell_is_drawn_at_its_place_with_its_stored_probability(demo):
    bulletin_json, page = demo.twin(), demo.page()
    forecast = bulletin_json["forecasts"][0]
    highest = "SELECT longitude, latitude, rate FROM grid_forecasts WHERE forecast_id = ? ORDER BY rate DESC LIMIT 1"
    ((longitude, latitude, rate),) = demo.rows(highest, forecast["forecast_id"])
    (size,) = [each for each in forecast["detail"]["probability_rule"]["sizes"] if each["ms"] == 6]
    probability = 1 - math.exp(-size["cluster_factor"][0] * rate)

    corner_x, corner_y, width, height = map(
        float, re.search(r"translate\((\S+) (\S+)\) scale\((\S+) (\S+)\)", page).groups()
    )
    x, y = AreaMap(bulletin_json["map"], Wording("en")).projection.point(longitude, latitude)
    drawn = {}
    for colour, path, title in re.findall(r'<path stroke="(#\w+)" d="([^"]*)"><title>([^<]*)', page):
        for first, row, length in re.findall(r"M(\d+) (\d+)h(\d+)", path):
            drawn |= {(int(first) + step, int(row)): (colour, title) for step in range(int(length))}
    cell = int((x - corner_x) / width), int((y - corner_y) / height)
    assert drawn[cell] == ("#0c2c84", f"Probability in this cell: {probability:.2%}")
    assert len(drawn) == len(bulletin_json["map"]["rate"])


def test_the_projection_is_true_to_scale_and_crosses_the_date_line():
    # At 60°N a degree of latitude is 111.2 km, and one of longitude is half that. A pixel is a kilometre.
    projection = Projection.centred_on(60, 179.5, height_km=400, width=480, height=400)
    assert projection.point(-179.5, 61) == (240 + 55.6, 200 - 111.2)
    meridians, _ = map_layers.ticks(projection, margins=(0, 0, 0, 0))
    assert [text for _, text in meridians] == ["176°E", "178°E", "180°E", "178°W"]
    assert projection.lines([[(-10, 60), (10, 60)]]) == []  # on the far side of the globe


def test_a_png_has_each_cell_and_each_hole_at_its_place():
    projection = Projection.of_bounds([0, -1, 4, 1], left=0, top=0, right=40)
    longitude, latitude = np.array([0.5, 1.5, 9.5]), np.array([0.5, -0.5, 0.5])
    cells = map_layers.cells(projection, longitude, latitude, 1, np.array([0, 1, 1]), ["#ff0000", "#0000ff"])
    outer, hole = (
        [(30 - half, 10 - half), (30 + half, 10 - half), (30 + half, 10 + half), (30 - half, 10 + half)]
        for half in (9, 3)
    )
    picture = Picture(40, 20, [*cells, Lines([outer, hole], "#000000", fill_opacity=1)])
    image = Image.open(io.BytesIO(draw_png(picture))).convert("RGB")
    red, blue, white, black = (255, 0, 0), (0, 0, 255), (255, 255, 255), (0, 0, 0)
    for (x, y), colour in {(5, 5): red, (15, 15): blue, (5, 15): white, (24, 10): black, (30, 10): white}.items():
        assert image.getpixel((2 * x, 2 * y)) == pytest.approx(colour, abs=8)


def test_crowded_names_take_different_sides_and_a_lesser_town_gives_way():
    placer = NamePlacer(frame=(0, 0, 300, 100))
    placer.add_capitals([("北京市", (150, 50)), ("天津市", (162, 52)), ("边城", (295, 50))], size=10, avoid=[])
    placer.add_town("廊坊市", (156, 51), size=10, kind="town")
    assert [name.text for name in placer.names] == ["北京市", "天津市", "边城"]
    for one, other in combinations(placer.names[:2], 2):
        assert abs(one.x - other.x) >= 30 or abs(one.y - other.y) >= 10
    assert placer.names[2].x + 10 <= 300


def test_ticks_are_round_and_a_short_time_has_months():
    assert round_values(0, 0.17, most=6) == [0, 0.05, 0.1, 0.15]
    assert round_values(1446, 2058) == [1600, 1800, 2000]
    assert [text for _, text in time_axis("", 2020.03, 2020.4).ticks] == ["2020-02", "2020-03", "2020-04", "2020-05"]
    assert steps([1, 2, 3], [5, 5, 7], end=4) == [(1, 5), (3, 5), (3, 7), (4, 7)]


def test_the_running_score_is_the_share_hit_so_far_less_the_share_under_alarm():
    assert running_r([False, True, True, False], alarm_fraction=0.1) == pytest.approx([-0.1, 0.4, 2 / 3 - 0.1, 0.4])


def test_the_archive_shows_each_target_and_ends_each_running_score_at_the_scorecards_r(demo):
    page = demo.page("index")
    desktop = section_of(page, "timeline").partition('class="on-phone"')[0]
    marks = re.findall(r'<g fill="(#\w+)" stroke="#d55e00">\s*<title>Ms ([\d.]+)', desktop)
    targets = """SELECT outcome, printf('%.1f', ms) FROM target_outcomes
                 WHERE method = 'gain' AND time >= '2015-11-11' ORDER BY time"""
    assert [("miss" if fill == "#fff" else "hit", ms) for fill, ms in marks] == demo.rows(targets)

    tiles = re.findall(r"<figure>.*?</figure>", section_of(page, "scores"), re.DOTALL)
    drawn = []
    for tile in tiles:
        ticks = {text: float(y) for y, text in re.findall(r'y="([\d.]+)" dy=".35em" text-anchor="end">([^<]*)', tile)}
        last_y = float(re.search(r'<circle cx="[^"]*" cy="([^"]*)"', tile)[1])
        drawn.append(0.5 * (last_y - ticks["0"]) / (ticks["0.5"] - ticks["0"]))
    assert sorted(drawn) == pytest.approx(
        demo.column("SELECT r_score FROM scorecard WHERE targets > 0 ORDER BY 1"), abs=0.005
    )
    assert "all hindcasts" in words_of(page)
