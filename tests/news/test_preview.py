"""`preview` draws a past moment from the history."""

import re
from datetime import datetime

import pytest

from quakecast.jobs.report.live_forecasts import hindcast
from quakecast.store.opening import open_history
from support.worlds import Quake


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def forecasts_on(page):
    """The lead's sentences, its aftershock table, its map and its table of zones."""
    parts = ('<div class="outlook">.*?</div>', '<div class="place">.*?</svg>', '<div class="pair part">.*?</table>')
    return [re.search(part, page, re.DOTALL)[0] for part in parts]


def test_a_preview_is_marked_changes_nothing_and_ignores_what_came_later(site, feed, tmp_path):
    file = tmp_path / "preview.html"
    feed.add(Quake("main", datetime(2020, 1, 6), magnitude=7.4, place="<script>Home</script>"))
    site.at("2020-01-06T03:00").ok("run")
    before = snapshot(site.data)
    site.ok("preview", file, "--at", "2020-01-06T01:00")
    assert snapshot(site.data) == before
    first = file.read_text()
    assert first.index("This is a hindcast, not a live page") < first.index("Ms 7.4 earthquake")
    assert "&lt;script&gt;Home" in first and "<script>Home" not in first

    for minute in range(1, 9):
        feed.add(Quake(f"later{minute}", datetime(2020, 1, 6, 1, minute), magnitude=6 + minute / 5))
    site.at("2020-01-12").ok("run")
    site.ok("preview", file, "--at", "2020-01-06T01:00")
    assert forecasts_on(file.read_text()) == forecasts_on(first)
    site.ok("preview", file)
    assert "Ms 7.6 earthquake" in file.read_text()


def test_a_dekad_that_was_never_replayed_is_hindcast_and_a_bad_request_is_refused(site, tmp_path):
    file, before = tmp_path / "preview.html", snapshot(site.data)
    site.ok("preview", file, "--at", "2012-03-15")
    assert "11–20 Mar 2012" in file.read_text()
    assert "reaches only to 2020-01-05" in site.fails("preview", file, "--at", "2020-01-09")
    assert "inside the data folder" in site.fails("preview", site.data / "bulletins" / "latest.html")
    assert snapshot(site.data) == before


def test_with_no_history_it_says_what_to_run(empty, tmp_path):
    assert "quakecast run" in empty.fails("preview", tmp_path / "preview.html")
    assert not empty.data.exists()


def test_the_gorkha_earthquake_just_outside_the_study_area_gets_an_aftershock_forecast(demo, tmp_path):
    demo.ok("preview", tmp_path / "gorkha.html", "--at", "2015-04-25T07:15")
    lead = (tmp_path / "gorkha.html").read_text().partition('id="news"')[2]
    assert lead.partition("<h2>")[2].startswith("Ms 7.8 earthquake") and "Aftershock forecast of" in lead
    assert (
        re.search("Tibet: the probability.*The main cause is the Ms 7.8", lead)
        and "needs a faster feed than ComCat" in lead
    )


def test_the_hour_after_wenchuan_quotes_the_record_of_the_same_age_and_size(demo, tmp_path):
    demo.ok("preview", tmp_path / "wenchuan.html", "--at", "2008-05-12T07:28")
    lead = (tmp_path / "wenchuan.html").read_text().partition('id="news"')[2].partition("<details")[0]
    ((forecasts, mean, skill),) = demo.rows(
        """SELECT forecasts, mean_probability, brier_skill FROM aftershock_scores
           WHERE mode = 'hindcast' AND age_hours = 1 AND days = 7 AND min_ms = 6"""
    )
    gain = demo.value(
        """SELECT gain / dekad_gain FROM update_gains
           WHERE mode = 'hindcast' AND latency_hours = 1 AND min_ms = 6 AND shocks = 'all'"""
    )
    assert "Ms 8.1 earthquake, 30 km west of Dujiangyan, Sichuan" in lead and "one more earthquake of Ms≥6" in lead
    assert f"{forecasts} hindcasts, each made 1 hour after" in lead and f"<td>{mean:.1%}</td>" in lead
    assert ("Treat this figure with caution" in lead) == (skill <= 0)
    assert f"was {gain:.1f} times that of the ten-day map" in lead


def test_the_news_map_gives_a_cell_the_forecasts_own_probability(demo, tmp_path):
    moment, context = datetime(2008, 5, 12, 7, 28), demo.context()
    with open_history(context.folder) as store:
        _, probabilities = hindcast(store, context, moment).update.fine_cells(31, 103.3, 300)
    demo.ok("preview", tmp_path / "wenchuan.html", "--at", moment.isoformat())
    local_map = re.search('<div class="place">.*?</svg>', (tmp_path / "wenchuan.html").read_text(), re.DOTALL)[0]
    assert max(map(float, re.findall(r"<title>([0-9.]+)%", local_map))) == pytest.approx(
        100 * probabilities.max(), rel=0.06
    )
