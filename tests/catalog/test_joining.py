"""The view of possible duplicates, and the operator's joins and parts."""

from dataclasses import replace

import pytest

from quakecast.domain.errors import QuakecastError
from quakecast.jobs.ingest import join_part
from support.catalogue import MAIN, OTHER, later
from support.worlds import plain_csv

MISTIMED = later(MAIN, -7200, id="c1", magnitude=8.0, latitude=31.1)


def pairs(catalogue):
    return catalogue.rows("SELECT event_id, other_event_id FROM possible_duplicates ORDER BY ALL")


def join(catalogue, *names):
    return join_part.join(catalogue.store, catalogue.settings, *names, catalogue.now)[0]


def part(catalogue, *names):
    return join_part.part(catalogue.store, catalogue.settings, *names, catalogue.now)[0]


def test_a_pair_is_listed_unless_one_source_has_listed_both(catalogue):
    catalogue.poll([MAIN])
    catalogue.poll([later(MAIN, 100, id="by-feed")])
    assert catalogue.add([MAIN, later(MAIN, 9e4, id="by-file", latitude=31.85)]).counts["added"] == 1
    assert pairs(catalogue) == [("by-feed", "by-file")]
    catalogue.add([MISTIMED, replace(OTHER, id="c2")], "china")
    assert pairs(catalogue) == [("by-feed", "by-file"), ("by-feed", "c1"), ("us1", "c1")]
    apart = "SELECT seconds_apart, km_apart FROM possible_duplicates WHERE event_id = 'us1'"
    assert catalogue.rows(apart) == [(7200, pytest.approx(11.12, abs=0.01))]


def test_a_join_outlasts_revisions_and_its_withdrawal_undoes_it_all_the_same(catalogue):
    catalogue.poll([MAIN])
    catalogue.poll([MISTIMED], "china")
    catalogue.cover(catalogue.now)
    batch_id = join(catalogue, "us1", "china:c1")
    catalogue.poll([replace(MISTIMED, magnitude=8.1)], "china")
    catalogue.poll([replace(MAIN, magnitude=7.8)])
    assert (catalogue.events, pairs(catalogue), catalogue.rows("FROM held_reports")) == ([("us1", 7.8)], [], [])
    catalogue.withdraw(batch_id)
    assert catalogue.rows("SELECT event_id, magnitude FROM reports ORDER BY 1") == [("c1", 8.1), ("us1", 7.8)]
    assert pairs(catalogue) == [("us1", "c1")]


@pytest.mark.parametrize(("names", "expected"), [(("us1", "c1"), ("us1", 7.9)), (("c1", "us1"), ("c1", 8.0))])
def test_two_reports_of_one_source_join_with_the_values_of_the_first_named(catalogue, names, expected):
    catalogue.add([MAIN])
    catalogue.add([MISTIMED])
    join(catalogue, *names)
    catalogue.add([MAIN, MISTIMED])
    assert catalogue.events == [expected]


@pytest.mark.parametrize("names", [("us1", "twin"), ("twin", "us1")])
def test_parted_reports_stay_apart_and_each_can_still_find_its_true_match(catalogue, names):
    twin = later(MAIN, 40, id="twin", magnitude=7.7)
    catalogue.poll([MAIN])
    catalogue.poll([twin], "china")
    part(catalogue, *names)
    assert catalogue.poll([MAIN]) == catalogue.poll([twin], "china") == {"unchanged": 1}
    assert (catalogue.events, pairs(catalogue)) == ([("us1", 7.9), ("twin", 7.7)], [])
    assert catalogue.poll([replace(twin, id="us-twin")]) == {"matched": 1}
    assert catalogue.events == [("us1", 7.9), ("twin", 7.7)]


def test_joins_and_parts_are_withdrawn_last_first(catalogue):
    catalogue.poll([MAIN])
    catalogue.poll([replace(MAIN, id="twin")], "china")
    parting = part(catalogue, "us1", "twin")
    joining = join(catalogue, "twin", "us1")
    with pytest.raises(QuakecastError, match=f"Batch {joining} has since joined or parted"):
        catalogue.withdraw(parting)
    catalogue.withdraw(joining)
    assert len(catalogue.events) == 2
    catalogue.withdraw(parting)
    assert catalogue.events == [("us1", 7.9)]


def test_a_name_that_is_unknown_or_not_unique_is_refused_with_the_choices(catalogue):
    catalogue.poll([MAIN, OTHER])
    catalogue.poll([replace(MAIN, id="7")], "china")
    catalogue.poll([replace(OTHER, id="7")], "japan")
    with pytest.raises(QuakecastError, match="No earthquake or report has the id 'us3'"):
        join(catalogue, "us1", "us3")
    with pytest.raises(QuakecastError, match=r"Write (china:7 or japan:7|japan:7 or china:7)"):
        part(catalogue, "us1", "7")
    with pytest.raises(QuakecastError, match="Name two different reports of us1"):
        part(catalogue, "us1", "usgs:us1")


def test_doubles_from_narrower_tolerances_are_cured_by_importing_again_or_by_withdrawing(catalogue):
    """This is how a store that an earlier version has filled is mended."""
    wide = catalogue.settings.matching.model_dump()
    narrow = [{"before_year": None, "seconds": 4, "km": 50, "magnitude": 0.6}]
    catalogue.configure(matching={"across_sources": narrow, "within_source": narrow})
    second_edition, late = [later(MAIN, 8)], [later(OTHER, 40)]
    catalogue.add([MAIN], "china", plain_csv)
    doubling = catalogue.add(second_edition, "china", plain_csv).batch_id
    catalogue.poll([later(MAIN, 7), OTHER])
    catalogue.add(late, "japan", plain_csv)
    assert catalogue.magnitudes == [7.9, 7.9, 6.0, 6.0] and len(pairs(catalogue)) == 2

    catalogue.configure(matching=wide)
    assert catalogue.add(late, "japan", plain_csv).counts["matched"] == 1
    catalogue.withdraw(doubling)
    assert (catalogue.magnitudes, pairs(catalogue)) == ([7.9, 6.0], [])
    assert catalogue.add(second_edition, "china", plain_csv).counts["revised"] == 1
    assert catalogue.magnitudes == [7.9, 6.0]
