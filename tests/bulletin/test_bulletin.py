"""What the dekad's page says, held to the stored forecasts. test_figures.py holds those to hand calculations."""

import json
import re
from datetime import datetime

import pytest

from quakecast.bulletin import pages
from quakecast.bulletin.data.earthquakes import may_be_larger
from quakecast.bulletin.wording import Wording, as_probability, percent
from support.asking import ask
from support.bulletins import bulletin_json_of, rows_of, section_of, with_settings, words_of
from support.site import Site
from support.steps import issue_and_score
from support.worlds import TODAY, Quake

ZONES = {
    "study_area": "Continental China",
    "I": "I Xinjiang",
    "II": "II Tibet",
    "III": "III Gansu, Ningxia, Qinghai",
    "IV": "IV Sichuan, Yunnan",
    "V": "V North China",
}


def page_of(context, dekad):
    return pages.bulletin(bulletin_json_of(context, dekad), context.settings, in_archive=False)


def first_screen(page):
    return words_of(page.partition("<nav>")[0])


def odds(probability):
    return f"{percent(probability)} ({Wording('en').one_in(probability)})"


@pytest.fixture(scope="module")
def after_wenchuan(demo_folder):
    """The page of 21 May 2008, when the probabilities were far from the usual ones."""
    return page_of(Site(demo_folder, None, now=TODAY).context(), "2008-05-21")


def stored_zones(demo, dekad):
    rows = demo.rows(
        """SELECT zone, min_ms, horizon_days, probability, usual_probability FROM zone_forecasts
           WHERE window_start = ?::TIMESTAMP""",
        dekad,
    )
    return {tuple(key): (probability, usual) for *key, probability, usual in rows}


def test_each_number_on_the_first_screen_is_the_stored_forecasts(demo, after_wenchuan):
    text, now, before = first_screen(after_wenchuan), stored_zones(demo, "2008-05-21"), stored_zones(demo, "2008-05-11")
    (whole, whole_usual), (sichuan, sichuan_usual) = now["study_area", 6, 11], now["IV", 6, 11]
    ((hits, targets, r_score, baseline),) = demo.rows(
        "SELECT hits, targets, r_score, r_baseline FROM scorecard WHERE method = 'gain'"
    )
    ((dekads, mean, struck),) = demo.rows(
        """SELECT count(*), avg(probability), avg(EXISTS (
               FROM targets t WHERE t.method = 'gain' AND time >= window_start AND time < window_end)::INT)
           FROM forecasts WHERE method = 'gain' AND window_end <= '2025-11-01'"""
    )
    for sentence in (
        f"Above the usual Sichuan, Yunnan: {sichuan:.0%} for Ms≥6, {sichuan / sichuan_usual:.0f} times the usual "
        f"{sichuan_usual:.1%}. Gansu, Ningxia, Qinghai: {percent(now['III', 6, 11][0])} for Ms≥6",
        f"{whole:.0%} 1 in {1 / whole:.1f} That is the probability of at least one crustal earthquake of Ms≥6 "
        f"anywhere in Continental China, 21–31 May 2008. It is higher than the usual {odds(whole_usual)}.",
        f"The most probable zone is Sichuan, Yunnan: {odds(sichuan)}, usually {sichuan_usual:.1%}.",
        f"{odds(now['study_area', 5, 11][0])} for Ms≥5 and {odds(now['study_area', 7, 11][0])} for Ms≥7.",
        f"Sichuan, Yunnan: the probability of Ms≥6 in a dekad rose from {percent(before['IV', 6, 10][0])} "
        f"to {sichuan:.0%}.",
        f"In the hindcast record, the marked 10% of the area held {hits} of {targets} targets, "
        f"R = {r_score:+.2f}. A map of past earthquakes scores {baseline:+.2f}.",
        f"In {dekads:,} hindcast dekads the probability of Ms≥6 averaged {mean:.1%}, and one struck in {struck:.1%}",
        "not a warning",
    ):
        assert sentence in text


def test_each_cell_of_the_zone_tables_is_the_stored_forecasts(demo, after_wenchuan):
    stored, expected = stored_zones(demo, "2008-05-21"), []
    for ms in (6, 5, 7):
        expected.append("Zone 11 days 3 months 1 year")
        for zone, label in ZONES.items():
            cells = []
            for probability, usual in (stored[zone, ms, days] for days in (11, 91, 365)):
                mark = "▲ " if probability > 1.25 * usual else "▽ " if probability < 0.8 * usual else ""
                cells.append(f"{mark}{as_probability(probability)} usually {as_probability(usual)}")
            expected.append(" ".join([label, *cells]))
    tables = re.findall(r'<table class="chances">.*?</table>', after_wenchuan, re.DOTALL)
    assert rows_of("".join(tables)) == expected and "100%" not in " ".join(expected)


def test_a_places_probability_is_that_of_the_cells_round_it(demo, after_wenchuan):
    """A circle that holds all of the study area must give the headline, and Mianyang's that of `chance`."""
    context = demo.context()
    everywhere = context.settings.bulletin.model_copy(update={"place_radius_km": 6000})
    bulletin_json = bulletin_json_of(
        with_settings(context, bulletin=everywhere, places=context.settings.places[:1]), "2008-05-21"
    )
    (beijing,) = bulletin_json["places"]["listed"]
    stored = stored_zones(demo, "2008-05-21")
    for size in beijing["sizes"]:
        assert (size["probability"], size["usual"]) == pytest.approx(stored["study_area", size["ms"], 11], rel=0.001)

    asked = ask(demo, "--near", "Mianyang", "--at", "2008-05-21", "--days", 11)
    shown = f"; Mianyang: {percent(asked['probability'])} (usually {asked['usual_probability']:.2%})"
    assert shown in first_screen(after_wenchuan)


def test_a_quiet_dekad_says_so_first_and_folds_the_methods_that_have_nothing_to_say(demo):
    page = demo.page()
    assert re.search(
        r"405 days.*No zone starts this dekad well above its usual probability\. Probability of", first_screen(page)
    )
    standing = """SELECT DISTINCT method FROM forecasts WHERE verdict = 'alarm' AND window_end > '2025-11-01'
                  AND forecast_id NOT IN (SELECT forecast_id FROM alarm_cells WHERE window_end > '2025-11-01')"""
    folds = re.findall(r'<details class="method" id="(\w+)"( open)?>', page)
    assert [method for method, _ in folds] == ["continuous", "logical", "cycle", "cluster"]
    assert [method for method, is_open in folds if is_open] == demo.column(standing) == ["continuous"]
    assert "false alarm" not in words_of(section_of(page, "closed"))
    tags = re.findall(r'<span class="(tag[^"]*)">([^<]*)', page.partition("<nav>")[0])
    assert tags == [("tag skilled", "better than chance"), ("tag", "no better than chance")]


def test_each_earthquake_is_shown_with_whether_it_fell_inside(demo, after_wenchuan):
    rows = rows_of(section_of(after_wenchuan, "closed"))[1:]
    outcomes = demo.column("""SELECT outcome FROM target_outcomes
                              WHERE method = 'gain' AND time BETWEEN '2008-05-11' AND '2008-05-21' ORDER BY time""")
    assert [re.search(r"Combined forecast: (\w+)", row)[1] for row in rows] == [
        {"hit": "inside", "miss": "outside"}[outcome] for outcome in outcomes
    ]
    assert rows[0].startswith("2008-05-12 06:28 8.1 * Mw 7.9 30 km west of Dujiangyan, Sichuan")
    assert rows[1].startswith("2008-05-12 06:43 6.0 *† mb 5.8")
    assert "That Ms is converted from Mw 7.9. It fell outside" in first_screen(after_wenchuan)
    listed = {row[:20]: row for row in rows_of(section_of(after_wenchuan, "events"))}
    for row in rows:
        verdict = re.search(r"Combined forecast: \w+", row)[0]
        assert verdict in listed[row[:20]] and "risk areas: " in listed[row[:20]]


@pytest.mark.parametrize(
    ("scale", "magnitude", "expected"),
    [("mb", 6.0, True), ("MB", 6.4, True), ("mb", 5.9, False), ("mww", 7, False), ("mB", 7, False), (None, 7, False)],
)
def test_only_a_large_mb_may_be_larger(scale, magnitude, expected):
    assert may_be_larger(scale, magnitude, ms=magnitude) == expected


def test_a_past_page_has_no_later_earthquake_and_claims_no_later_coverage(demo):
    bulletin_json = bulletin_json_of(demo.context(), "2008-05-11")
    later = set(demo.column("SELECT event_id FROM events WHERE time >= '2008-05-11'"))
    assert later.isdisjoint(re.findall(r"\w+", json.dumps(bulletin_json)))
    assert max(ms for *_, ms in bulletin_json["map"]["events"]) < 8
    assert {bulletin_json["freshness"]["covered_to"], *bulletin_json["freshness"]["sources"].values()} == {
        "2008-05-11T01:00:00"
    }


def test_the_risk_areas_and_clusters_are_named_by_places_and_stand_beside_their_record(demo):
    page = demo.page()
    areas = section_of(page, "risk_areas")
    stored = demo.rows(
        "SELECT area_km2, expected_share FROM risk_areas WHERE year(window_start) = 2025 ORDER BY number"
    )
    rows = [row for row in rows_of(areas) if row.startswith("(")]
    assert [row.split()[-2:] for row in rows] == [[f"{round(km2, -3):,.0f}", percent(share)] for km2, share in stored]
    assert rows[0].startswith("(1) Kashgar – ") and "A map of past earthquakes scores +0.3" in areas

    with_record = demo.column("SELECT DISTINCT region FROM magnitude_scores")
    clusters = [each for each in demo.twin()["forecasts"] if each["method"] == "cluster"]
    for forecast, html in zip(clusters, section_of(page, "cluster").split("<h3>")[1:], strict=True):
        has_record = forecast["region"] in with_record
        assert ("Ms from T / L / S" in html, "best constant magnitude" in html) == (has_record, has_record)
        assert re.match(r"\(\d+\) (\d+ km [a-z-]+ of|near) [A-Z]", rows_of(html)[1])
    assert 0 < len(with_record) < len(clusters)
    cut_off = [row for row in rows_of(section_of(page, "cluster")) if "≥ " in row and " / " in row]
    assert cut_off and all(re.search(r" – / \S+ / \S+$", row) for row in cut_off)


def test_the_record_has_each_zones_calibration_and_the_other_sizes(demo):
    rows = rows_of(section_of(demo.page(), "record"))
    calibration = """SELECT mean_probability, frequency FROM zone_calibration
                     WHERE zone = 'IV' AND horizon = 'dekad' ORDER BY min_ms"""
    cells = [f"{percent(mean)} observed {percent(frequency)}" for mean, frequency in demo.rows(calibration)]
    assert len(cells) == 3 and " ".join(["Sichuan, Yunnan", *cells]) in rows
    for ms, expected, targets, hits in demo.rows("SELECT min_ms, expected, targets, hits FROM size_scores"):
        assert any(
            row.startswith(f"Combined forecast Ms≥{ms:g} · hindcast {expected:,.1f} {targets} {hits}") for row in rows
        )


def test_wus_quiet_says_that_it_leaves_out_aftershocks(demo):
    dekad = demo.value("""SELECT max(window_start) FROM forecasts WHERE method = 'continuous' AND verdict = 'quiet'
                          AND year(window_start) = 2022 AND month(window_start) < 9""")
    text = words_of(section_of(page_of(demo.context(), f"{dekad:%Y-%m-%d}"), "continuous"))
    assert "Quiet, leaving out aftershocks" in text and "within 15 days of the last target" in text


def test_the_headline_keeps_the_area_zones_and_window_that_its_forecast_was_issued_with(site):
    issued = site.twin()
    for name in ("home", "elsewhere"):
        site.configure(
            study_area={"name": name, "label": "Wideland", "outline": [[90, 20], [120, 20], [120, 45], [90, 45]]},
            zones=[{"name": "west", "label": "Far West", "area": [[20, 45, 90, 100]]}],
            schedule={"every_days": 60, "anchor": "2020-01-01"},
        )
        bulletin_json = bulletin_json_of(site.context(), "2020-01-01")
        assert (bulletin_json["area"], bulletin_json["end"]) == ("Homeland", "2020-01-11T00:00:00")
        assert (bulletin_json["chances"], bulletin_json["map"]["bounds"]) == (
            issued["chances"],
            issued["map"]["bounds"],
        )
        text = words_of(pages.bulletin(bulletin_json, site.context().settings))
        assert "anywhere in Homeland, 1–10 Jan 2020" in text and "Far West" not in text


def test_live_records_stay_apart_and_survive_a_new_target_rule_and_a_method_switched_off(site, feed):
    feed.add(Quake("great", datetime(2020, 1, 15, 3, 4), 35.7, 100.4, 8.1, place="Farvale"))
    for day in (11, 21):
        issue_and_score(site, f"2020-01-{day}T01:00")
    text = words_of(page_of(site.context(), "2020-01-21"))
    assert re.search(r"Ms 8\.1 on 15 Jan 2020, \d+ km [a-z-]+ of \w+, Qinghai \(Farvale\)", text)
    assert text.index("issued on time Scored from 11 Jan 2020") < text.index("earthquakes only Scored from 1 Jan 2016")

    site.configure(methods={"gain": {"target_ms": 6.2}, "cluster": {"enabled": False}, "continuous": {"months": 2}})
    for day in ("02-01", "02-11"):
        issue_and_score(site, f"2020-{day}T01:00")
    page = page_of(site.context(), "2020-02-11")
    live, hindcasts = section_of(page, "record").partition("<details")[0].split("<h3>")[1:]
    combined = [row for row in rows_of(live) if row.startswith("Combined forecast")]
    hits, misses = site.rows("SELECT hits, misses FROM scorecard_by_rule WHERE NOT in_scorecard AND method = 'gain'")[0]
    assert len(combined) == 2 and "earlier" not in combined[0] and hits + misses > 0
    assert combined[1].startswith(f"Combined forecast under an earlier target rule, 11–31 Jan 2020 {hits} {misses} ")
    assert any(row.startswith("Clusters under an earlier target rule") for row in rows_of(live))
    assert "the record is that of an earlier model" in hindcasts and "tag skilled" not in page.partition("<nav>")[0]


def test_the_archive_lists_every_edition_and_none_ever_changes(site):
    first = site.page("2020-01-01")
    site.configure(language="zh")
    site.ok("run")
    assert "强震预测简报" in site.page() and site.page() == site.page("2020-01-01-2")
    (site.data / "bulletins" / "2020-01-01.html").unlink()
    site.at("2020-01-11T01:00").ok("run")
    assert site.page("2020-01-01") == first
    links = re.findall(r'href="([^"]+\.json)"', site.page("index"))
    ids = [json.loads((site.data / "bulletins" / link).read_text())["id"] for link in links]
    assert ids == ["2020-01-11", "2020-01-01-2", "2020-01-01"]
    assert site.value("SELECT hash FROM ledger WHERE kind = 'scheduled' ORDER BY sequence DESC LIMIT 1") in site.page()
