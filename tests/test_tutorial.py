"""The tutorial and the Chinese guide, run from their pages."""

import html
import re
import shutil

import numpy as np
import pytest
import yaml

from quakecast.catalog import bundled
from quakecast.domain.configuration.load import load_settings
from support.comcat import Service
from support.pages import commands_on, follow
from support.site import Site
from support.worlds import ROOT, TODAY, Quake, poisson_quakes

TUTORIAL, GUIDE = "docs/tutorial.md", "README.zh.md"
DEMO = [["make", "demo"], [".", ".venv/bin/activate"]]  # the fixture `demo_folder` stands for these


def blocks(page, language):
    found = re.findall(r"^```(\w*)\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
    return [text for marked, text in found if marked == language]


def quoted_from_the_bulletin(page):
    """The words in bold in the table of step 2."""
    step = re.search(r"^#+ 2\. .*?^#+ 3\. ", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)[0]
    phrases = re.findall(r"\*\*(.+?)\*\*", step)
    assert len(phrases) >= 4
    return phrases


def words_of(file):
    markup = re.sub(r"<(style|script).*?</\1>", "", file.read_text(), flags=re.DOTALL)
    return html.unescape(re.sub(r"<[^>]*>", "", markup))


def comcat_traffic():
    """The last months of the bundled catalogue, and then enough made-up earthquakes for the feed not to seem silent."""
    reports = bundled.comcat_reports()
    columns = ["source_id", "time", "latitude", "longitude", "magnitude", "magnitude_type", "depth_km", "place"]
    rows = reports.loc[reports["time"] >= "2025-08-01", columns].itertuples(index=False)
    known = [Quake(name, time.to_pydatetime(), *values) for name, time, *values in rows]
    later = poisson_quakes(np.random.default_rng(1), "pacific", [-50, 10, 140, 180], 500, 5.5, years=(2025, 2027))
    return known + [quake for quake in later if quake.time > bundled.COVERED_TO]


@pytest.fixture
def clone(tmp_path, monkeypatch, demo_folder):
    """The present folder, as a clone is after `make demo`."""
    shutil.copytree(demo_folder / "data", tmp_path / "quakecast-data")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_tutorial_runs_from_its_page(clone):
    commands = commands_on(TUTORIAL)
    assert commands[:2] == DEMO
    assert re.search(r"^demo:.*\n\t.*quakecast run --offline$", (ROOT / "Makefile").read_text(), re.MULTILINE)
    first_page = words_of(clone / "quakecast-data/bulletins/latest.html")
    assert [phrase for phrase in quoted_from_the_bulletin(TUTORIAL) if phrase not in first_page] == []

    # No command may reach USGS: the trial has no feed, and the other commands get the stand-in.
    assert [source.kind for source in load_settings(clone / "examples/tutorial/trial.yaml").sources] == ["file"]
    with Service(comcat_traffic()) as comcat:
        comcat.clock = lambda: TODAY
        sources = [{"name": "usgs", "kind": "comcat", "url": comcat.url}]
        live = Site(clone, {"data_dir": "quakecast-data", "sources": sources}, now=TODAY)
        printed = follow([["export", f"QUAKECAST_CONFIG={live.config}"], *commands[2:]], TODAY)
    live.data = clone / "quakecast-data"

    _, chance, _, imported, demo_scores, trial_scores, doctor, _, _ = printed
    for output, promised in zip([chance, imported, demo_scores, trial_scores], blocks(TUTORIAL, "text"), strict=True):
        assert output[: len(promised)] == promised
    assert "Aftershock forecast" in words_of(clone / "wenchuan.html")
    assert "No problem found" in doctor

    assert not live.twin()["freshness"]["stale"]
    assert live.column("SELECT DISTINCT mode FROM forecasts WHERE window_start = '2026-12-11'") == ["late"]
    assert live.value("SELECT count(*) FROM events WHERE source = 'china'") == 0
    trial = Site(clone, None, now=TODAY)
    trial.data = clone / "quakecast-data-trial"
    raised = "SELECT place FROM events WHERE source = 'china' AND ms = 7 ORDER BY time"
    assert trial.column(raised) == ["四川芦山", "四川九寨沟"]


def test_the_chinese_guide_takes_the_same_steps_and_shows_a_chinese_page(clone):
    export, *commands = commands_on(GUIDE)
    for language in ("sh", "text"):
        in_english = "".join(blocks(GUIDE, language)).replace("成都", "Chengdu").removeprefix(" ".join(export) + "\n")
        assert in_english == "".join(blocks(TUTORIAL, language))

    preview, chance = commands[2:4]
    assert (preview[1], chance[1]) == ("preview", "chance")  # neither asks a feed
    _, answer = follow([export, preview, chance], TODAY)
    assert answer.startswith(blocks(GUIDE, "text")[0])
    page = words_of(clone / "wenchuan.html")
    assert [phrase for phrase in ["余震预测", *quoted_from_the_bulletin(GUIDE)] if phrase not in page] == []


def test_the_chinese_guide_sets_up_a_server_as_the_manual_does(tmp_path):
    def commands(page):
        return {line.partition("#")[0].strip() for block in blocks(page, "") for line in block.splitlines()}

    assert len(commands(GUIDE)) > 10
    assert commands(GUIDE) - commands("docs/how-to/operations.md") == set()

    (example,) = blocks(GUIDE, "yaml")
    settings = Site(tmp_path, yaml.safe_load(example), now=TODAY).context().settings
    assert settings.language == "zh" and settings.email.enabled


def test_the_chinese_guide_gives_only_figures_that_the_readme_gives():
    def figures(page, heading):
        section = (ROOT / page).read_text().partition(f"## {heading}\n")[2].partition("\n## ")[0]
        return set(re.findall(r"\d+\.\d+", section))

    translated = figures(GUIDE, "预测效能与局限")
    assert len(translated) > 5
    assert translated - figures("README.md", "How good it is") == set()
