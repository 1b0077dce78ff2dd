"""The study area and the world are covered separately."""

from datetime import datetime, timedelta

import pandas as pd

from quakecast.jobs.ingest.coverage import STUDY_AREA, WORLD, Coverage
from support.lean import NO_UPDATES
from support.worlds import Quake, plain_csv

WORLD_COVERED_TO = "2020-01-05T11:30:00"  # by the site's first run


def verdicts(site, day):
    return dict(site.rows("SELECT method, verdict FROM forecasts WHERE window_start = ? AND mode != 'hindcast'", day))


def test_with_only_local_data_the_local_methods_run_on_time_and_the_others_are_undecided(site, feed, tmp_path):
    weekly = [Quake("", datetime(2020, 1, 8) + timedelta(weeks=number), magnitude=4.3) for number in range(65)]
    site.configure(sources=[], schedule={"every_days": 90, "anchor": "2021-01-01"}, **NO_UPDATES)  # to save time
    site.at("2021-01-01T01:00").ok(
        "import", plain_csv(tmp_path / "bureau.csv", weekly[:52]), "--complete-until", "2021-01-01"
    )
    site.ok("run")
    issued = verdicts(site, "2021-01-01")
    assert issued["continuous"] == issued["logical"] == "undecided"
    assert "undecided" not in (issued["gain"], issued["cycle"], issued["cluster"])
    assert site.column("SELECT DISTINCT mode FROM forecasts WHERE window_start = '2021-01-01'") == ["prospective"]
    status = site.status()
    assert status["healthy"] and status["world_covered_to"] == WORLD_COVERED_TO
    assert "undecided" in site.ok("status")

    # ComCat comes back, and fills in the world from where it stopped. What was issued stays as it was.
    site.configure(sources=[{"name": "usgs", "kind": "comcat", "url": feed.url, "optional": True}])
    site.at("2021-04-01T01:00").ok("import", plain_csv(tmp_path / "more.csv", weekly), "--complete-until", "2021-04-01")
    site.ok("run")
    assert site.status()["world_covered_to"] == "2021-04-01T00:30:00" and "World" not in site.ok("status")
    has_index = """SELECT value NOTNULL FROM forecasts
                   WHERE method = 'continuous' AND window_start >= '2021-01-01' ORDER BY window_start"""
    assert site.column(has_index) == [False, True]
    assert verdicts(site, "2021-01-01") == issued
    site.ok("verify")


def test_a_complete_file_covers_the_world_only_with_distant_earthquakes(site):
    def scope(chile_days, until_day, source="any"):
        nearby = [(site.now + timedelta(2), 33.0, 104.0), (site.now + timedelta(4), 36.0, 140.0)]  # at home, in Japan
        in_chile = [(site.now + timedelta(day), -25.0, -72.0) for day in chile_days]
        reports = pd.DataFrame(nearby + in_chile, columns=["time", "latitude", "longitude"])
        return coverage.scope_of(source, reports, site.now + timedelta(until_day))

    site.configure(sources=[{"name": "local", "kind": "file", "only_study_area": True}])
    context = site.context()
    with context.open_store() as store:
        coverage = Coverage(store, context.settings)
    assert scope([3], until_day=10) == scope([30, 80, 130], until_day=150) == WORLD
    assert scope([], until_day=10) == scope([3], until_day=10, source="local") == STUDY_AREA
    assert scope([80, 130], until_day=150) == STUDY_AREA  # it does not join on to the world's coverage
    assert scope([30], until_day=150) == scope([-400], until_day=10) == STUDY_AREA  # its distant ones end too early
