"""The hindcasts that are shown are those of the model that runs, or everyone is told that they are not."""

from quakecast.jobs.issue import forecast_run, replay
from quakecast.methods.cluster import Cluster
from quakecast.store import compaction
from support.steps import issue_and_score

DUE = "SELECT method, reason FROM replays_due ORDER BY method"
HINDCASTS = "FROM forecasts WHERE mode = 'hindcast'"


def test_a_replay_replaces_the_hindcasts_that_it_overlaps_and_no_live_forecast(site, monkeypatch):
    monkeypatch.setattr(forecast_run, "_BATCH_FORECASTS", 4)
    issue_and_score(site, "2020-01-21T01:00")
    live, cells = site.rows("FROM ledger"), site.value("SELECT count(*) FROM grid_forecasts")
    said = site.at("2020-01-22").ok("replay", "--from", "2019-12-01", "--to", "2021-01-01")
    assert "where the catalogue's coverage ends" in said
    by_run = f"SELECT issued_at::DATE::VARCHAR, count(*) {HINDCASTS} AND method = 'gain' GROUP BY 1"
    assert sorted(site.rows(by_run)) == [("2020-01-05", 141), ("2020-01-22", 6)]
    assert site.rows("FROM ledger") == live
    assert site.value("SELECT count(*) FROM grid_forecasts") == cells + 2 * 192
    same = """SELECT count(DISTINCT (window_start, value)) FROM forecasts
              WHERE method = 'gain' AND window_start > '2020-01-01'"""
    assert site.value(same) == 2
    assert "only up to 2020-01-21" in site.fails("replay", "--from", "2020-03-01", "--to", "2020-04-01")
    assert "is before --from" in site.fails("replay", "--from", "2019-03-01", "--to", "2018-04-01")


def test_after_a_change_of_settings_a_replay_is_said_to_be_due_until_it_is_complete(site, caplog):
    site.configure(study_area={"label": "Another label"}, language="zh", updates={"enabled": False})
    issue_and_score(site)
    assert site.rows(DUE) == [] and "replay" not in caplog.text

    hindcasts = site.rows(f"{HINDCASTS} ORDER BY ALL")
    regions = [{"name": name, "area": "study_area", "link_strength": 0.5} for name in ("home", "second")]
    site.configure(methods={"continuous": {"lookback_days": 200}, "cluster": {"regions": regions}})
    issue_and_score(site)
    due = [("cluster", "missing"), ("continuous", "settings"), ("gain", "settings")]
    assert set(due) <= set(site.rows(DUE)) and not {"logical", "cycle"} & set(dict(site.rows(DUE)))
    assert "Run `quakecast replay --from 2016-01-01 --to 2020-01-01`" in caplog.text
    assert site.rows(f"{HINDCASTS} ORDER BY ALL") == hindcasts

    site.ok("replay", "--from", "2019-12-01", "--to", "2020-01-01")
    assert ("continuous", "settings") in site.rows(DUE)
    site.ok("replay", "--from", "2016-01-01", "--to", "2020-01-01")
    assert site.rows(DUE) == []
    used = "SELECT rates_id FROM internal.hindcasts UNION SELECT rates_id FROM internal.ledger"
    assert site.rows(f"SELECT rates_id FROM internal.rates EXCEPT ({used})") == []


def test_an_upgrade_replays_by_itself_and_only_if_it_changes_a_result(site, monkeypatch):
    made = f"SELECT DISTINCT issued_at::DATE::VARCHAR, method_version {HINDCASTS} AND method = 'cluster'"
    monkeypatch.setattr(replay, "program", lambda: "1.1+comments")
    issue_and_score(site, "2020-01-06")
    assert site.rows(made) == [("2020-01-05", str(Cluster.version))]

    monkeypatch.setattr(replay, "program", lambda: "1.2+clusters")
    monkeypatch.setattr(Cluster, "version", 9)
    assert issue_and_score(site, "2020-01-07") == {}
    assert site.rows(made) == [("2020-01-07", "9")]
    assert site.rows(DUE) == [] and site.rows("FROM outcome_changes") == []


def test_a_yearly_method_that_an_upgrade_brings_has_a_forecast_for_the_present_year(site, monkeypatch):
    site.tamper("""DELETE FROM internal.hindcasts WHERE method = 'logical' OR as_of >= '2017-01-01';
                   DELETE FROM internal.marks WHERE starts_with(forecaster, 'logical')""")
    monkeypatch.setattr(replay, "program", lambda: "1.1+logical")
    assert issue_and_score(site) == {}
    years = f"SELECT DISTINCT year(window_start) {HINDCASTS} AND method = ? ORDER BY 1"
    assert (site.column(years, "logical"), site.column(years, "gain")) == ([2016, 2017, 2018, 2019, 2020], [2016])


def test_compacting_shrinks_the_file_and_keeps_every_row(site):
    context = site.context()

    def contents(store):
        tables = store.column("SELECT table_name FROM duckdb_tables() WHERE schema_name = 'internal'")
        return {table: store.rows(f"FROM internal.{table} ORDER BY ALL") for table in tables}

    with context.open_store() as store:
        before = contents(store)
        store.db.execute("INSERT INTO internal.rates SELECT hash(range) // 4, -1, random() FROM range(2_000_000)")
        store.db.execute("CHECKPOINT; DELETE FROM internal.rates WHERE cell = -1")
        size = context.folder.working.stat().st_size
        compaction.compact(store)
        assert context.folder.working.stat().st_size < size - 10e6
        assert contents(store) == before
