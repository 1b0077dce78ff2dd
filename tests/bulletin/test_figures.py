"""Every figure on the bulletin's first screen and in its zone table, against values worked out by hand.

In the 30 years before either 2019 or 2020 this world had 30 targets. Nothing is learned or triggered, so b is 1 and
the taper 0.1. Of the seven candidate grids one is uniform, and six lie wholly in the western zone.
"""

import re
from html import unescape
from math import cos, exp, radians

import pytest

from support.combined import BY_HAND, steady_quakes
from support.comcat import Service
from support.site import Site
from support.worlds import SMALL, SMALL_START, only, small_quakes

DAILY_TARGETS = 30 / 10_957.5
PER_TARGET = {6: 1, 7: 0.1 * exp(-0.1), 5: 10}
ZONE_SHARES = {None: 1, "west": 6 / 7 + 1 / 14, "east": 1 / 14}


def by_hand(ms, zone, days):
    return 1 - exp(-DAILY_TARGETS * days * PER_TARGET[ms] * ZONE_SHARES[zone])


@pytest.fixture(scope="module")
def steady(built_once):
    def build(folder):
        quakes = steady_quakes() + [quake for quake in small_quakes() if quake.id.startswith("far")]
        with Service(quakes) as feed:
            site = Site(folder, SMALL, now=SMALL_START)
            feed.clock = lambda: site.now
            sources = [{"name": "usgs", "kind": "comcat", "url": feed.url}]
            site.configure(sources=sources, replay={"start": "2019-01-01"}, **only("gain", **BY_HAND))
            site.configure(updates={"generic": {"productivity": 1e-12}})
            site.ok("run")

    return Site(built_once("steady", build), None, now=SMALL_START)


def text_of(html):
    without_styles = re.sub(r"<(style|script|svg).*?</\1>", "", html, flags=re.DOTALL)
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", without_styles)).split())


def percentages(html):
    """Those in the text, in order, without repeats."""
    return list(dict.fromkeys(re.findall(r"[\d.]+%", text_of(html))))


def test_the_zone_table(steady):
    chances = steady.twin()["chances"]
    assert [(row["ms"], row["zone"]) for row in chances] == [(ms, zone) for ms in PER_TARGET for zone in ZONE_SHARES]
    for row in chances:
        expected = pytest.approx([by_hand(row["ms"], row["zone"], days) for days in (10, 91, 365)], abs=1e-6)
        assert [period["days"] for period in row["periods"]] == [10, 91, 365]
        assert [period["probability"] for period in row["periods"]] == expected
        assert [period["usual"] for period in row["periods"]] == expected
        assert {period["against_usual"] for period in row["periods"]} == {"same"}
        assert (row["last"], row["change"]) == (pytest.approx(by_hand(row["ms"], row["zone"], 11), abs=1e-6), "same")


def test_the_record_beside_the_headline(steady):
    # The dekads of 2019: 28 of ten days, 7 of eleven, and February's last of eight.
    lengths = [10] * 28 + [11] * 7 + [8]
    dekads_with_one = {6: 1, 7: 0, 5: 5}
    rows = steady.twin()["evidence"]["brier_scores"]
    rows = [row for row in rows if (row["mode"], row["scope"], row["horizon"]) == ("hindcast", "whole", "dekad")]
    assert {row["min_ms"]: (row["forecasts"], row["frequency"], row["mean_probability"]) for row in rows} == {
        ms: pytest.approx((36, count / 36, sum(by_hand(ms, None, days) for days in lengths) / 36), abs=1e-6)
        for ms, count in dekads_with_one.items()
    }


def test_the_share_of_the_area_under_alarm(steady):
    (forecast,) = steady.twin()["forecasts"]
    alarmed = steady.column("SELECT latitude FROM alarm_cells WHERE forecast_id = ?", forecast["forecast_id"])
    whole = 16 * sum(cos(radians(30.25 + row / 2)) for row in range(12))
    assert forecast["alarm_share"] == pytest.approx(sum(cos(radians(latitude)) for latitude in alarmed) / whole)
    assert 0.1 - 1 / 185 < forecast["alarm_share"] <= 0.1


def test_the_page_prints_those_figures(steady):
    page = steady.page()
    # The headline, the likeliest zone, Ms>=7, and how often a dekad had a target.
    first_screen = text_of(page[: page.index("<table")])
    for figure in ("2.7%", "1 in 37", "2.5%", "1 in 40", "0.25%", "1 in 400", "2.8%"):
        assert figure in first_screen
    table_rows = [percentages(row) for row in re.findall(r"<tr.*?</tr>", page, re.DOTALL)]
    for row in (
        *(["2.7%", "22%", "63%"], ["2.5%", "21%", "60%"], ["0.20%", "1.8%", "6.9%"]),
        *(["0.25%", "2.2%", "8.6%"], ["0.23%", "2.1%", "8.1%"], ["0.02%", "0.16%", "0.64%"]),
        *(["24%", "92%", "99%"], ["22%", "90%", "99%"], ["1.9%", "16%", "51%"]),
    ):
        assert row in table_rows


def test_a_probability_that_is_not_the_usual_one_stands_in_its_own_place(site):
    bulletin = site.twin()
    shown = {
        (row["zone"] or "home", row["ms"], period["days"], period["probability"], period["usual"])
        for row in bulletin["chances"]
        for period in row["periods"]
    }
    issued = site.rows(
        "SELECT zone, min_ms, horizon_days, probability, usual_probability FROM zone_forecasts WHERE forecast_id = ?",
        bulletin["forecasts"][0]["forecast_id"],
    )
    assert shown == set(issued)
    assert sum(probability != usual for *_, probability, usual in shown) > 20
