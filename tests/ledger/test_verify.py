import hashlib
import json
import shutil
from dataclasses import replace
from datetime import datetime

import pytest

from quakecast.domain.forecast import Forecast
from quakecast.jobs.issue import models, verify
from quakecast.methods.cluster import Cluster
from quakecast.methods.continuous import Continuous
from quakecast.store import events, ledger
from quakecast.store.entries import Entries, Slot
from support.steps import issue_and_score

CLUSTER = "forecast_id = 'cluster:home:2020-01-11'"
CLUSTER_CHANGED = "(cluster:home:2020-01-11) was changed: it does not match its hash"
SINCE = ("--since", "2020-01-11")  # each dekad from then on has four scheduled entries
EDITS = {
    f"UPDATE internal.ledger SET value = value + 0.01 WHERE {CLUSTER}": CLUSTER_CHANGED,
    f"UPDATE internal.ledger SET mode = 'prospective' WHERE {CLUSTER}": CLUSTER_CHANGED,
    f"UPDATE internal.ledger SET method_version = '0' WHERE {CLUSTER}": CLUSTER_CHANGED,
    f"UPDATE internal.ledger SET kind = 'update' WHERE {CLUSTER}": CLUSTER_CHANGED,
    f"UPDATE internal.ledger SET kind = NULL, method_version = NULL WHERE {CLUSTER}": CLUSTER_CHANGED,
    f"DELETE FROM internal.ledger WHERE {CLUSTER}": "(logical:home:2020-01-11:outlook) does not follow entry",
    "DELETE FROM internal.ledger WHERE as_of >= '2020-01-21'": "no longer in the ledger",
    "UPDATE internal.rates SET rate = rate * 2 WHERE cell = 7": "(gain:home:2020-01-11) was changed: its rates",
    "UPDATE internal.maps SET gains = 'x'": "(gain:home:2020-01-11) was changed: its layers",
    "UPDATE internal.setups SET settings = replace(settings, '0.45', '0.4')": "its settings",
    "UPDATE internal.event_versions SET ms = 9 WHERE time < '1971-01-01'": "the catalogue behind it was changed",
}


def test_verify_names_what_was_edited_by_hand(site, tmp_path):
    site.at("2020-01-21T01:00").ok("run")
    working = site.data / "private" / "working.duckdb"
    untouched = shutil.copy(working, tmp_path / "untouched.duckdb")
    for edit, named in EDITS.items():
        shutil.copy(untouched, working)
        site.tamper(edit)
        assert named in site.fails("verify"), edit


def test_a_mismatch_is_a_failure_under_the_same_version_and_is_counted_under_another(site, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(models, "program", lambda: "0.9+earlier")
        issue_and_score(site, "2020-01-21T01:00")
    forecast = Cluster.forecast
    monkeypatch.setattr(Cluster, "forecast", lambda self, start: replace(forecast(self, start), value=99))
    assert "(cluster:home:2020-01-11) comes out differently now, in value" in site.fails("verify", *SINCE)

    issued_by = Cluster.version
    monkeypatch.setattr(Cluster, "version", 9)
    summary = site.ok("verify", *SINCE)
    assert "is intact, and 4 came out the same again." in summary
    assert "4 had only their chain and inputs checked" in summary  # the combined forecast builds on the clusters
    assert f"2 issued by version {issued_by} of cluster, which is now at version 9." in summary

    site.tamper("UPDATE internal.event_versions SET ms = 9 WHERE time < '1971-01-01'")
    assert "(cluster:home:2020-01-11): the catalogue behind it was changed" in site.fails("verify")


def test_verify_catches_a_forecast_that_its_inputs_do_not_give(site):
    latest = "SELECT arg_max(lesson, year) FROM internal.lessons"
    site.tamper(f"UPDATE internal.lessons SET lesson = ({latest}) WHERE year >= 2015")
    assert issue_and_score(site, "2020-01-11T01:00") == {}
    assert "(gain:home:2020-01-11) comes out differently now" in site.fails("verify")


def test_verify_follows_each_forecasts_own_settings_and_checks_a_readers_hash(site):
    issue_and_score(site, "2020-01-11T01:00")
    proof = site.value(f"SELECT hash FROM ledger WHERE {CLUSTER}")
    site.configure(magnitudes={"mw_offset": 0.3}, methods={"continuous": {"lookback_days": 200}})
    issue_and_score(site, "2020-01-21T01:00")
    assert "8 came out the same" in site.ok("verify", "--hash", proof, *SINCE)
    summary = site.ok("verify", "--since", "2020-01-21")
    earlier = site.value("SELECT count(*) - 4 FROM ledger")
    assert "4 came out the same" in summary and f"{earlier} are from before --since" in summary
    assert "is not in the ledger" in site.fails("verify", "--hash", proof[::-1])
    assert site.call("verify", "--hash", "").exit_code == 2


def test_an_entrys_hash_is_that_of_its_fields_in_a_fixed_form(site):
    """Stored ledgers verify only while this form holds."""
    issue_and_score(site, "2020-01-11T01:00")
    sequence = site.value(f"SELECT sequence FROM ledger WHERE {CLUSTER}")
    previous = site.value("SELECT hash FROM ledger WHERE sequence = ?", sequence - 1)
    ((stored, detail, cells, rule, grid, setup, program, digest, value),) = site.rows(
        f"""SELECT hash, detail, lower(hex(alarm_cells)), target_rule, grid_id, setup_id, program, catalog_digest, value
           FROM internal.ledger WHERE {CLUSTER}"""
    )
    start = "2020-01-11T00:00:00"
    fields = [previous, sequence, "cluster:home:2020-01-11", "cluster", "home", False, "prospective", start]
    fields += ["2020-01-11T01:00:00", start, "2020-01-21T00:00:00", "alarm", None, value, detail, rule, grid, cells]
    fields += [None, None, setup, program, site.value("SELECT max(batch_id) FROM batches"), digest]
    fields += ["scheduled", None, str(Cluster.version), None, None]
    assert hashlib.sha256(json.dumps(fields).encode()).hexdigest() == stored


def test_unscheduled_entries_are_all_kept_and_stay_out_of_the_scheduled_views(site):
    issue_and_score(site, "2020-01-11T01:00")
    views = ("forecasts", "outcomes", "grid_forecasts", "scorecard")
    before = [site.rows(f"FROM {view} ORDER BY ALL") for view in views]
    context = site.at("2020-01-11T01:00").context()
    with context.open_store() as store:
        catalog, scheduled_head = events.catalog(store), ledger.head(store)
        entries = Entries(models.Models.of_store(store, context.settings).provenance)
        for minute, due_at in ((10, None), (10, None), (20, datetime(2020, 1, 9))):
            as_of = datetime(2020, 1, 11, 0, minute)
            slot = Slot(
                method=Continuous.method,
                region="home",
                as_of=as_of,
                version="1",
                catalog_digest=catalog.digest_before(as_of),
                kind="drill",
                subject="quake",
                due_at=due_at,
            )
            entries.add(slot, Forecast(as_of, datetime(2020, 1, 21), "alarm", probability=0.5))
        with store.transaction():
            ledger.append(store, entries, site.now)
        assert ledger.scheduled_head(store) == scheduled_head
    issue_and_score(site)

    assert site.rows("SELECT forecast_id, mode FROM ledger WHERE kind = 'drill' ORDER BY sequence") == [
        ("continuous:home:2020-01-11T00:10:00:quake", "prospective"),
        ("continuous:home:2020-01-11T00:10:00:quake-2", "prospective"),
        ("continuous:home:2020-01-11T00:20:00:quake", "late"),
    ]
    assert [site.rows(f"FROM {view} ORDER BY ALL") for view in views] == before
    result = verify.verify(site.context(), since=datetime(2020, 1, 11))
    assert (result.failures, result.recomputed, result.not_recomputed.total()) == ([], 4, 3)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"window_end": datetime(2020, 1, 1)}, "must end after it starts"),
        ({"probability": 1.5}, "from 0 to 1"),
        ({"probability": float("nan")}, "from 0 to 1"),
        ({"rates": [0.1]}, "needs a grid"),
    ],
)
def test_a_forecast_that_could_not_be_scored_is_refused(values, message):
    sound = {"window_start": datetime(2020, 1, 1), "window_end": datetime(2020, 1, 11), "verdict": "alarm"}
    with pytest.raises(ValueError, match=message):
        Forecast(**sound | values)
