"""The provincial example, run from its page in the manual."""

import shutil
from datetime import datetime, timedelta

import pytest

from quakecast.domain.configuration.load import load_settings
from quakecast.domain.dekads import from_day
from quakecast.domain.geometry import Area
from support import forms
from support.pages import commands_on, follow
from support.site import Site
from support.worlds import ROOT, bundled_catalog

NOW = datetime(2026, 1, 1, 12)
LUDING = datetime(2022, 9, 5)


def bureaus_catalogue(area):
    """The bundled earthquakes of the province but for Luding's day, and then a small one every other day."""
    events = area.select(bundled_catalog().since(datetime(1970, 1, 1)).crustal(70))
    rows = zip(events.day, events.latitude, events.longitude, events.ms, strict=True)
    known = [forms.Quake(from_day(day).replace(microsecond=0), *place, 10.0, ms, "四川") for day, *place, ms in rows]
    later = [forms.Quake(NOW - timedelta(days, hours=3), 28.4, 104.8, 8.0, 3.1, "四川宜宾") for days in range(0, 60, 2)]
    return [quake for quake in known if quake.time.date() != LUDING.date()] + later[::-1]


@pytest.fixture
def province(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    config = tmp_path / "examples" / "sichuan-yunnan" / "config.yaml"
    config.write_text(config.read_text().replace("start: 1990-01-01", "start: 2022-01-01"))
    quakes = bureaus_catalogue(Area.of("study_area", load_settings(config)))
    (tmp_path / "catalogue.csv").write_text(forms.delimited(forms.cenc_rows(quakes)), "gb18030")
    monkeypatch.chdir(tmp_path)
    follow(commands_on("docs/how-to/province.md"), NOW)
    site = Site(tmp_path, None, now=NOW)
    site.data = tmp_path / "quakecast-data-sichuan-yunnan"
    return site


def test_the_provincial_example_runs_from_its_page(province):
    latest = "FROM forecasts WHERE window_start = '2026-01-01'"
    assert province.column(f"SELECT DISTINCT mode {latest}") == ["prospective"]
    verdicts = dict(province.rows(f"SELECT method, verdict {latest}"))
    assert (verdicts["continuous"], verdicts["logical"], verdicts["gain"]) == ("undecided", "undecided", "alarm")
    assert verdicts["cluster"] != "undecided"

    # Only the bureau adds targets: ComCat's Luding is none, since this file leaves it out.
    targets = """FROM targets t JOIN events e USING (event_id)
                 WHERE method = 'gain' AND t.time >= '1970-01-02' AND e.in_study_area"""
    assert province.column(f"SELECT DISTINCT e.source {targets}") == ["bureau"]
    assert province.value(f"SELECT min(t.ms) {targets}") == 5.0
    assert province.value(f"SELECT count(*) {targets} AND t.time::DATE = ?", LUDING.date()) == 0

    twin = province.twin()
    assert (twin["language"], twin["area"], twin["freshness"]["stale"]) == ("zh", "川滇地区", False)
    assert twin["chances"][0]["ms"] == 5
    assert "中国大陆" not in province.page() and "新疆" not in province.page()
