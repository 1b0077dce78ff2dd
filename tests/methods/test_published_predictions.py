"""What each paper itself predicted, beside what our rebuilds give on real catalogues."""

import re
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from quakecast.domain.configuration.load import load_settings
from quakecast.domain.geometry import Area
from quakecast.jobs.report.papers import check_papers
from quakecast.methods import forecasters
from quakecast.methods.published import PAPERS, liu_predictions
from quakecast.store.folder import DataFolder
from support.site import Site
from support.worlds import LIU_YEARS, TODAY, bundled_catalog, shared_file

WU, LIU, SONG, FENG, _ = PAPERS


def cells(printed, what):
    """The printed value, ours and the result, in the row that starts with `what`."""
    (line,) = [line for line in printed.splitlines() if line.startswith(what)]
    return re.split(r"(?<! [TLS])(?<! ) {2,}", line)[1:]


def test_the_bundled_catalogue_gives_the_papers_targets():
    catalog = bundled_catalog()
    shifted = replace(catalog, ms=catalog.magnitude + 0.2)  # nearly all of those years' magnitudes are Mw
    by_name = {each.name: each for each in forecasters(shifted, load_settings())}
    assert (by_name["continuous:study_area"].targets.year < 1970).sum() == pytest.approx(93, abs=3)
    years = np.arange(14, 74)
    assert (np.isin(years + 1900, by_name["logical:study_area"].targets.year) == np.isin(years, LIU_YEARS)).sum() == 54
    assert (liu_predictions.ACTIVE_YEARS - 1900).tolist() == LIU_YEARS


def test_with_no_data_folder_the_command_uses_the_bundled_catalogue_and_writes_nothing(empty, tmp_path):
    printed = empty.ok("papers")
    assert printed.count("== ") == 5 and printed.count("ours from the bundled catalogue:") == 4
    assert (printed.count(" misprint"), printed.count(" does not reproduce")) == (8, 6)
    assert not (tmp_path / "data").exists()

    assert cells(printed, "1900-69: related earthquakes in class A or B")[-1] == "agrees"
    hits, targets = map(int, cells(printed, "1900-69, fit: targets hit")[1].split(" of "))
    assert hits / targets > 0.9  # Wu: 90 of 93
    printed_years, our_years, _ = cells(printed, "Table 4: years with X = 1")
    assert int(our_years) == pytest.approx(int(printed_years), rel=0.05)
    assert cells(printed, "Table 5: terms 274-284") == ["11", "11", "agrees"]
    assert cells(printed, "1914-73, fit: years that it fits") == ["100%", "100%", "agrees"]
    assert cells(printed, "1975-77, by its Table 2")[-1] == "differs"
    _, longling, result = cells(printed, "Longling")
    assert longling.startswith("1961-06-12 T 15") and result == "linked"
    assert cells(printed, "Haicheng")[1:] == ["alone", "not linked"]


def test_a_chinese_catalogue_gives_fengs_first_members_and_lius_years(tmp_path):
    eqt = shared_file("china_ms5.EQT")
    sources = [{"name": "china", "kind": "file", "only_study_area": True}]
    with Site(tmp_path, {"sources": sources}, now=TODAY) as site:
        site.ok("import", str(eqt), "--source", "china")
    checks = [check for check in check_papers(DataFolder(tmp_path / "data")) if check.predictions]
    assert [check.catalog_used for check in checks] == [f"the catalogue in {tmp_path / 'data'}"] * 4
    rows = {row.what: row for check in checks for row in check.predictions.rows}
    for what in ("Songpan 1960-11-09, Ms 6.7", "Xingtai 1966-03-22, Ms 7.2", "Tangshan 1976-07-28, Ms 7.8"):
        first_member_and_duration = rows[what].printed.partition(" L ")[0]
        assert rows[what].ours.startswith(first_member_and_duration) and rows[what].result == "linked"
    assert rows["Table 7, 1974-82: observed"].agrees


def test_a_catalogue_without_a_papers_years_gives_way_to_the_bundled_one_and_says_so(site, tmp_path):
    wu = next(check_papers(DataFolder(tmp_path / "data")))
    assert wu.catalog_used.startswith("the bundled catalogue, since the one in")
    assert wu.catalog_used.endswith("does not hold 1900-1978 for China and the world")


def test_each_paper_asks_for_its_own_years_and_only_wu_and_liu_for_the_world():
    settings, catalog = load_settings(), bundled_catalog()
    for part, usable in (
        (catalog, [True, True, True, True]),
        (Area.of("study_area", settings).widened(5).select(catalog), [False, False, True, True]),
        (catalog.since(datetime(1949, 1, 1)), [False, False, False, True]),
        (catalog.before(datetime(1979, 1, 1)), [True, False, True, True]),
        (catalog[:0], [False, False, False, False]),
    ):
        assert [paper.can_use(part, settings) for paper in (WU, LIU, SONG, FENG)] == usable


def test_a_thin_catalogue_gives_rows_that_say_what_is_missing():
    thin = bundled_catalog().since(datetime(1975, 6, 1))
    wu, liu, song, feng = (
        {row.what: row for row in paper.predictions(thin, load_settings()).rows} for paper in (WU, LIU, SONG, FENG)
    )
    assert wu["1977-10-11, trial: verdict (H_t)"].ours == "undecided"
    assert liu["Table 7: by the pruned equation"].ours == " ".join("?" * 9)
    assert song["1975-77, by our nodes"].ours == "undecided: the catalogue starts too late"
    assert feng["Haicheng 1975-02-04, Ms 7.3"].result == "not in the catalogue"
