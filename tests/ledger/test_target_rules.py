"""Nothing takes a live forecast out of the record."""

import shutil
from datetime import datetime

import pytest

from quakecast import methods
from quakecast.methods.cluster import Cluster
from quakecast.scoring.evidence import Evidence
from support.steps import issue_and_score
from support.worlds import Quake

LIVE_OUTCOMES = "SELECT forecast_id, outcome FROM outcomes JOIN forecasts USING (forecast_id) WHERE mode != 'hindcast'"
LIVE_CARDS = "SELECT method, region, mode, targets, hits, false_alarms FROM scorecard WHERE mode != 'hindcast'"
SCORE_VIEWS = ("scorecard", "scorecard_by_rule", "outcomes", "target_outcomes", "episodes", "brier_scores", "molchan")


@pytest.fixture
def live(site, feed, built_once):
    """Two dekads of live forecasts. The only earthquakes: an Ms 6.3 in the belt, and an Ms 6.1 in the quiet north."""
    feed.quakes = {key: q for key, q in feed.quakes.items() if q.time < site.now or key.startswith("far")}
    feed.add(Quake("caught", datetime(2020, 1, 15, 13), 31.6, 104.2, 6.1, "mww"))
    feed.add(Quake("missed", datetime(2020, 1, 18), 35.8, 100.2, 5.9, "mww"))

    def build(folder):
        for day in (11, 21):
            assert issue_and_score(site, f"2020-01-{day}T01:00") == {}
        shutil.copytree(site.data, folder)

    built = built_once("two-live-dekads", build)
    shutil.rmtree(site.data)
    shutil.copytree(built, site.data)
    return site.at("2020-01-21T01:00")


def test_a_changed_target_leaves_the_earlier_rules_record_beside_the_present_one(live, feed):
    by_rule = """SELECT is_present_rule, in_scorecard, forecasts, targets, hits FROM scorecard_by_rule
                 WHERE method = 'gain' AND mode = 'prospective' ORDER BY scored_from"""
    caught = """SELECT event_id, forecast_id, lead_days FROM target_outcomes
                WHERE method = 'gain' AND mode = 'prospective' ORDER BY time"""
    assert live.rows(by_rule) == [(True, True, 2, 2, 1)]
    assert live.rows(caught) == [("caught", "gain:home:2020-01-11", pytest.approx(4.5)), ("missed", None, None)]
    flags = "SELECT zone, in_study_area, first_shock FROM targets WHERE method = 'gain' AND event_id = 'missed'"
    assert live.rows(flags) == [("west", True, True)]

    live.configure(methods={"gain": {"target_ms": 6.2}})  # which would drop the miss
    issue_and_score(live, "2020-01-22")
    assert live.rows(by_rule) == [(False, True, 2, 2, 1)]
    assert live.rows(f"{LIVE_CARDS} AND method = 'gain'") == [("gain", "home", "prospective", 2, 1, 0)]
    hindcasts = "SELECT DISTINCT outcome FROM outcomes WHERE forecast_id LIKE 'gain%hindcast'"
    assert live.column(hindcasts) == ["unscored"]

    feed.add(Quake("old-rule", datetime(2020, 1, 25), 35.8, 107.8, 6.0))
    feed.add(Quake("too-small-now", datetime(2020, 2, 3), 35.8, 107.8, 6.0))
    issue_and_score(live, "2020-02-01T01:00")
    issue_and_score(live, "2020-02-11T01:00")
    assert live.rows(by_rule) == [(False, False, 2, 3, 1), (True, True, 2, 0, 0)]
    assert live.rows(f"{LIVE_CARDS} AND method = 'gain'") == [("gain", "home", "prospective", 0, 0, 1)]
    assert [row[0] for row in live.rows(caught)] == ["caught", "missed", "old-rule"]
    assert "unscored" not in dict(live.rows(f"{LIVE_OUTCOMES} AND method = 'gain'")).values()
    earlier_total = "SELECT (score ->> 'observed')::INT FROM earlier_scores WHERE view_name = 'number_tests'"
    assert live.column(earlier_total) == [3]
    assert live.value("SELECT count(*) FROM scorecard_by_rule WHERE skill IS NULL") == 0


def test_a_new_estimate_of_ms_revises_the_targets_and_is_no_new_rule(live):
    live.configure(magnitudes={"mw_offset": 0})
    issue_and_score(live, "2020-01-22")
    assert live.rows(f"{LIVE_CARDS} AND method = 'gain'") == [("gain", "home", "prospective", 1, 1, 0)]
    assert live.column("SELECT DISTINCT is_present_rule FROM scorecard_by_rule") == [True]


def test_a_method_or_region_that_is_switched_off_renamed_or_removed_keeps_its_live_record(live, monkeypatch):
    cards, outcomes = live.rows(f"{LIVE_CARDS} ORDER BY ALL"), live.rows(f"{LIVE_OUTCOMES} ORDER BY ALL")
    assert {method for method, *_ in cards} == {"cluster", "continuous", "gain"}
    renamed = {"regions": [{"name": "other", "area": "study_area", "link_strength": 0.5}]}
    live.configure(study_area={"name": "elsewhere"}, methods={"continuous": {"enabled": False}, "cluster": renamed})
    assert issue_and_score(live) == {}
    assert live.rows(f"{LIVE_CARDS} ORDER BY ALL") == cards

    monkeypatch.setattr(methods, "METHODS", [each for each in methods.METHODS if each is not Cluster])
    assert issue_and_score(live) == {}
    assert live.rows(f"{LIVE_CARDS} ORDER BY ALL") == cards
    assert live.rows(f"{LIVE_OUTCOMES} ORDER BY ALL") == outcomes
    assert "2 issued by cluster, which this quakecast does not have" in live.ok("verify")


def test_a_method_that_cannot_be_scored_keeps_its_live_scores_and_stops_no_other(live, monkeypatch):
    window_scores = Evidence.window_scores
    monkeypatch.setattr(
        Evidence,
        "window_scores",
        lambda self, case: {}["layers"] if case.method == "gain" else window_scores(self, case),
    )
    assert list(issue_and_score(live, "2020-02-01T01:00")) == ["method gain:home"]
    assert live.rows(
        "SELECT method, scored_to::DATE::VARCHAR FROM scorecard WHERE mode = 'prospective' ORDER BY 1"
    ) == [
        ("cluster", "2020-02-01"),
        ("continuous", "2020-02-01"),
        ("gain", "2020-01-21"),
    ]


def test_probabilities_are_scored_again_until_their_longest_horizon_has_ended(live, monkeypatch):
    yearly = """SELECT forecasts FROM brier_scores
                WHERE (method, mode, scope, min_ms, horizon) = ('gain', 'hindcast', 'whole', 6, '365 days')"""
    assert live.value(yearly) == 111  # those from 2016-01-01 to 2019-01-21
    issue_and_score(live, "2021-01-02")
    assert live.value(yearly) == 145
    monkeypatch.setattr(Evidence, "probability_scores", lambda self, case: {} if case.mode != "hindcast" else 1 / 0)
    assert issue_and_score(live, "2021-01-03") == {}


def test_settled_hindcasts_are_scored_again_only_after_a_revision_and_equal_a_fresh_scoring(live, feed, monkeypatch):
    scored, window_scores = [], Evidence.window_scores

    def noted(self, case):
        scored.append((case.method, case.mode))
        return window_scores(self, case)

    monkeypatch.setattr(Evidence, "window_scores", noted)
    issue_and_score(live, "2020-02-01T01:00")
    assert ("gain", "prospective") in scored and ("gain", "hindcast") not in scored
    kept = [live.rows(f"FROM {view} ORDER BY ALL") for view in SCORE_VIEWS]
    live.tamper("DELETE FROM internal.score_inputs")
    issue_and_score(live)
    assert [live.rows(f"FROM {view} ORDER BY ALL") for view in SCORE_VIEWS] == kept

    targets = "SELECT targets FROM scorecard WHERE method = 'gain' AND mode = 'hindcast'"
    before = live.value(targets)
    feed.add(Quake("found-later", datetime(2020, 1, 8), 34.0, 106.0, 6.4, updated=datetime(2020, 2, 1, 2)))
    issue_and_score(live, "2020-02-01T03:00")
    assert live.value(targets) == before + 1
