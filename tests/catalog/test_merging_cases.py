"""The files of tests/cases that could double an earthquake, against the bundled catalogue."""

import re

import pytest

from quakecast.jobs.ingest import merging, rebuild_events
from support.worlds import ROOT, shared_file

CASES = ROOT / "tests" / "cases"
VIEWS = ("reports", "events")


def test_two_editions_of_one_catalogue_are_six_earthquakes(catalogue):
    catalogue.add_file(CASES / "edition_one.eqt", "china")
    catalogue.add_file(CASES / "edition_two.eqt", "china")
    assert len(catalogue.events) == 6


@pytest.mark.parametrize("order", [1, -1])
def test_two_bands_of_magnitude_from_one_source_are_eight_earthquakes(catalogue, order):
    for name in ["band_from_m5.eqt", "band_below_m5.eqt"][::order] * 2:
        assert catalogue.add_file(CASES / name, "china").warnings == {}
    assert len(catalogue.events) == 8


def test_the_national_catalogue_loses_nothing_when_it_comes_in_two_bands(catalogue, tmp_path):
    lines = shared_file("china_ms5.EQT").read_bytes().splitlines(keepends=True)
    for is_large in (True, False):
        (tmp_path / "band").write_bytes(b"".join(line for line in lines if (float(line[28:32]) >= 5.5) == is_large))
        assert catalogue.add_file(tmp_path / "band").counts["revised"] == 0


def test_a_file_that_is_merged_in_parts_gives_what_it_gives_whole(catalogue, monkeypatch):
    def outcome():
        files = [("edition_one.eqt", "a"), ("times_half_a_minute_off.csv", "b"), ("edition_two.eqt", "a")]
        imports = [catalogue.add_file(CASES / name, source) for name, source in [*files, ("band_from_m5.eqt", "c")]]
        tables = [catalogue.rows(f"SELECT event_id, source, time FROM {view} ORDER BY ALL") for view in VIEWS]
        for imported in reversed(imports):
            catalogue.withdraw(imported.batch_id)
        return [imported.counts for imported in imports], tables, catalogue.events

    whole = outcome()
    monkeypatch.setattr(merging, "REPORTS_IN_A_PART", 20)
    monkeypatch.setattr(merging, "_LEAST_ROWS_IN_A_PART", 3)
    monkeypatch.setattr(rebuild_events, "REPORTS_IN_A_PART", 20)
    monkeypatch.setattr(rebuild_events, "MANY_EVENTS", 2)
    assert outcome() == whole


def test_each_rough_account_of_six_great_earthquakes_matches_the_right_six(bundled_catalogue, tmp_path):
    xml = (CASES / "no_preferred_magnitude.xml").read_text()
    only_mb = tmp_path / "only_mb.xml"
    only_mb.write_text(re.sub(r'<magnitude publicID="smi:local/s\d">.*?</magnitude>', "", xml))
    files = [CASES / name for name in ("edition_one.eqt", "times_half_a_minute_off.csv", "no_preferred_magnitude.xml")]
    for number, file in enumerate([*files, only_mb]):
        assert bundled_catalogue.add_file(file, f"source{number}").counts["matched"] == 6
    bundled_catalogue.add_file(CASES / "edition_two.eqt", "source0")
    bundled_catalogue.add_file(CASES / "dates_only.csv", "dates", utc_offset_hours=0)

    reports = bundled_catalogue.rows("""SELECT e.magnitude, count(*) FROM reports r LEFT JOIN events e USING (event_id)
                              WHERE r.source NOT IN ('usgs', 'song') GROUP BY e.time, e.magnitude ORDER BY e.time""")
    assert reports == [(magnitude, 5) for magnitude in (7.9, 6.9, 6.6, 6.5, 7.3, 7.1)]  # ComCat's Mw


def test_iscs_great_earthquakes_that_never_happened_are_held(bundled_catalogue):
    imported = bundled_catalogue.add_file(shared_file("fdsn_text_isc.txt"))
    assert [(report.magnitude, report.needs_review) for report in imported.held] == [(8.22, True), (7.02, True)]
    assert bundled_catalogue.rows("SELECT max(magnitude) FROM events WHERE source = 'fdsn'") == [(6.03,)]
