"""The update of the combined forecast: its figures, when one is due, and what it said where earthquakes struck."""

from dataclasses import replace
from datetime import timedelta
from functools import partial

import numpy as np
import pytest

from quakecast.domain.details.update import Kernel, Trigger, UpdateDetail
from quakecast.domain.settings.areas import Place
from quakecast.methods.aftershock.sequences import Sequences
from quakecast.methods.rate.triggers import Triggers
from quakecast.methods.update.changes import is_unmapped, leading_change, watched_earthquakes
from quakecast.methods.update.circles import CircleHindcasts
from quakecast.methods.update.earlier import said_by_version_1
from quakecast.methods.update.hindcasts import add_hindcasts, runs_of_one_fit
from quakecast.methods.update.present import Present
from quakecast.methods.update.stretches import IssuedUpdate, add_live_dekad
from quakecast.methods.update.trials import Said, Trials
from support.between import GRID, LIFELIKE, ROUND, SETTINGS, START, flat_background, flat_map, rate_of
from support.combined import cell
from support.worlds import Quake, catalog_of

DAY, HOUR = timedelta(days=1), timedelta(hours=1)
SHOCK = Quake("shock", START + DAY, 33.25, 102.25, 7.0)
OWN_SHARE = GRID.area_share[cell(33.25, 102.25)]
# By quadrature, the shares of its triggering in its own cell and in its own fine cell.
IN_CELL, IN_FINE_CELL = 0.99485, 0.88611


def trigger(name="a", time=START + DAY, ms=6.5, mapped_ms=None, latitude=33.25, longitude=102.25):
    return Trigger(name, time, latitude, longitude, ms, mapped_ms)


def present_at(moment, quakes=(SHOCK,)):
    return Present(moment, rate_of(quakes, moment), flat_map(), SETTINGS)


def at_least_one(background, triggered):
    return 1 - np.exp(-background) * (1 + triggered / 1.5) ** -1.5


def trials_of(quakes):
    return Trials(catalog_of(quakes), SETTINGS, stored_rates=lambda _, cells: 0.2 * GRID.area_share[cells])


def test_an_update_is_the_background_plus_the_triggering():
    """From age 0.09 to 9 days the shock triggers ln(9.01 / 0.1) = 4.5009 of Ms>=5, and a tenth are Ms>=6."""
    smaller = Quake("smaller", START + HOUR, 31, 106.5, 4)
    present = present_at(START + 1.09 * DAY, [SHOCK, smaller, Quake("in the map", START - DAY, 35, 106.5, 4.5)])
    assert [each.sum() for each in present.expected_targets(8.91)] == pytest.approx([0.5401, 0.08962], rel=1e-3)

    found = {(each.zone, each.min_ms): each for each in present.zone_probabilities(8.91)}
    assert found["west", 6].probability == pytest.approx(at_least_one(0.04455, 0.45009), rel=1e-3)
    assert found["west", 6].dekad_probability == pytest.approx(at_least_one(0.04455, 0))
    assert found["west", 6].usual_probability == pytest.approx(1 - np.exp(-0.04455))
    assert found["east", 6].probability == pytest.approx(at_least_one(0.04455, 0.00072), rel=1e-3)
    assert found["east", 6].dekad_probability == pytest.approx(at_least_one(0.04455, 0.00052), rel=1e-3)
    assert found["home", 7].probability == pytest.approx(at_least_one(0.00891, 0.04508), rel=1e-3)
    assert [found[zone, 6].cause for zone in ("home", "west", "east")] == ["shock", "shock", "smaller"]


@pytest.mark.parametrize(
    ("radius_km", "days", "ms"), [(100, 7, 6), (30, 7, 6), (100, 30, 6), (100, 7, 5), (100, 7, 7.5)]
)
def test_a_circle_by_hand(radius_km, days, ms):
    of_area, of_size = np.pi * radius_km**2 / GRID.cell_km2.sum(), 10.0 ** (5 - ms)
    background = 0.1 * days * of_area * of_size
    triggered = np.log((1.01 + days) / 1.01) * radius_km**2 / (radius_km**2 + 2**2) * of_size
    found = present_at(START + 2 * DAY).in_circle(33.25, 102.25, radius_km, days, ms)
    assert (found.probability, found.expected, found.usual_probability, found.share_in_study_area) == pytest.approx(
        (at_least_one(background, triggered), background + triggered, 1 - np.exp(-background), 1), rel=5e-3
    )


def test_a_circle_counts_only_its_part_in_the_study_area():
    present = present_at(START)
    assert present.in_circle(33, 108, 100, 7, 6).share_in_study_area == 0.5
    assert present.in_circle(33, 109.2, 100, 7, 6) is None


def test_the_map_alone_lacks_an_earlier_earthquake_that_was_reported_after_it_was_made():
    held, late = (Quake(name, START - DAY, 33.25, 102.25, ms) for name, ms in (("held", 6), ("late", 7)))
    dekad_map = replace(flat_map(), earlier=catalog_of([held]))
    present = Present(START + DAY, rate_of([held, late], START + DAY), dekad_map, SETTINGS)
    by_hand = 0.07 + np.array([0.11, 0.01]) * np.log(9.01 / 2.01)
    assert [each.sum() for each in present.expected_targets(7)] == pytest.approx(by_hand, rel=1e-3)


def test_which_earthquakes_a_dekads_map_lacks():
    quakes = [
        Quake("forgotten", START - 31 * DAY),
        Quake("in the map", START - 5 * DAY),
        Quake("reported late", START - 4 * DAY),
        Quake("revised up", START - 3 * DAY, magnitude=6.2),
        Quake("just before", START - HOUR),
        Quake("at the start", START),
        Quake("small", START + HOUR, magnitude=4.4),
        Quake("deep", START + HOUR, depth_km=200),
        Quake("far", START + HOUR, longitude=110),
        Quake("on the rim", START + 2 * HOUR, longitude=108.1),
        Quake("yet to come", START + DAY),
    ]
    ms_then = {"in the map": 5.9, "revised up": 6.0, "just before": 6.0}
    found = watched_earthquakes(catalog_of(quakes), SETTINGS, GRID, START, START + DAY, ms_then)
    held = [each.event_id for each in found if not is_unmapped(each, SETTINGS.updates)]
    assert held == ["in the map", "just before"]
    assert {each.event_id: each.mapped_ms for each in found if each.event_id not in held} == {
        "reported late": None,
        "revised up": 6.0,
        "at the start": None,
        "on the rim": None,
    }


@pytest.mark.parametrize(
    ("used", "present", "found"),
    [
        ([trigger()], [trigger()], None),
        ([trigger()], [trigger(ms=6.6, latitude=33.3)], None),
        ([trigger()], [trigger(ms=6.3)], ("a", "revised", None)),
        ([trigger()], [trigger(latitude=33.5)], ("a", "revised", None)),
        ([trigger()], [], ("a", "withdrawn", None)),
        ([trigger("listed")], [], ("listed", "revised", None)),
        ([], [trigger("b", ms=5), trigger(), trigger("c", ms=6)], ("a", "new", START + DAY)),
        ([trigger()], [trigger(), trigger("b", ms=4.5)], ("b", "new", START + DAY)),
        ([], [trigger(time=START - 9 * DAY, mapped_ms=6.0)], ("a", "revised", None)),
        ([], [trigger(time=START - 9 * DAY, mapped_ms=6.7)], ("a", "revised", None)),
        ([], [trigger(time=START - HOUR, mapped_ms=6.4)], None),
        ([], [trigger(time=START - 29 * DAY)], None),
    ],
)
def test_what_prompts_an_update(used, present, found):
    change = leading_change(used, present, {"listed"}, START + 2 * DAY, SETTINGS.updates)
    assert (change and (change.event_id, change.reason, change.due_at)) == found


def test_a_hindcast_knows_an_earthquake_only_after_the_delay():
    """After 0.49 and 1.99 days the shock triggers 0.1 / (age + 0.01) targets a day. Here the two trigger nothing."""
    later = [replace(SHOCK, id=str(age), time=SHOCK.time + age * DAY, magnitude=6) for age in (0.49, 1.99)]
    trials, triggers = trials_of([SHOCK, *later]), Triggers.of(catalog_of([SHOCK]), SETTINGS)
    add_hindcasts(trials, [flat_map().dekad], [flat_background()], triggers, [0.09 * 24, 0.99 * 24])
    targets, totals = (table.query("min_ms == 6") for table in trials.tables().values())
    assert totals["expected"].tolist() == pytest.approx(0.1 + 0.1 * np.log([9.01 / 0.1, 9.01 / 1]), rel=1e-3)
    assert totals["dekad_expected"].tolist() == pytest.approx([0.2, 0.2])
    triggered = np.array([0, 0.2, 0.05, 0, 0, 0.05])
    assert targets["daily_rate"].tolist() == pytest.approx(0.01 * OWN_SHARE + IN_CELL * triggered, rel=1e-3)
    assert targets["fine_daily_rate"].tolist() == pytest.approx(
        0.01 * OWN_SHARE / 25 + IN_FINE_CELL * triggered, rel=1e-3
    )
    assert targets["dekad_daily_rate"].tolist() == pytest.approx([0.02 * OWN_SHARE] * 6)
    assert (25 * targets["fine_area_share"]).tolist() == pytest.approx([OWN_SHARE] * 6)
    assert targets["first_shock"].tolist() == [True, False, False] * 2


def test_a_run_of_hindcasts_ends_at_a_gap_and_at_a_new_fit():
    dekads = [
        flat_map(START + days * DAY, model).dekad
        for days, model in ((0, ROUND), (10, ROUND), (30, ROUND), (40, LIFELIKE))
    ]
    assert [len(run) for run in runs_of_one_fit(dekads)] == [2, 1, 1]


def issued(mode, issued_at, as_of=START + 2 * DAY):
    detail = UpdateDetail(dekad_forecast_id="", reason="new", target_ms=6, kernel=ROUND, triggers=[], zones=[])
    return IssuedUpdate(mode, issued_at, detail, rate=partial(rate_of, [SHOCK], as_of))


def test_each_moment_counts_for_the_one_forecast_that_was_then_standing():
    dekad = replace(flat_map().dekad, mode="prospective", issued_at=START + DAY / 2)
    updates = [issued("late", START + 3 * DAY), issued("late", START + 4 * DAY), issued("prospective", START + 4 * DAY)]

    def scored(first, last):
        trials = trials_of([replace(SHOCK, id=str(day), time=START + day * DAY) for day in (0.4, 2.9, 3.99)])
        add_live_dekad(trials, dekad, updates, first, last)
        return (table.query("min_ms == 6") if len(table) else table for table in trials.tables().values())

    targets, totals = scored(START, dekad.end)
    assert totals[["mode", "days"]].to_numpy().tolist() == [["prospective", 2.5], ["late", 1], ["prospective", 6]]
    by_hand = [0.05, 0.01 + 0.1 * np.log(3.01 / 2.01), 0.06 + 0.1 * np.log(9.01 / 3.01)]
    assert totals["expected"].tolist() == pytest.approx(by_hand, rel=1e-3)
    assert targets[["event_id", "mode"]].to_numpy().tolist() == [["2.9", "prospective"], ["3.99", "late"]]
    in_cell, in_fine_cell = 0.01 * OWN_SHARE + IN_CELL / 30, 0.01 * OWN_SHARE / 25 + IN_FINE_CELL / 30
    assert targets["daily_rate"].tolist() == pytest.approx([0.02 * OWN_SHARE, in_cell], rel=1e-3)
    assert targets["fine_daily_rate"].tolist() == pytest.approx([0.02 * OWN_SHARE / 25, in_fine_cell], rel=1e-3)

    _, totals = scored(START + 5 * DAY, START + 8 * DAY)
    assert totals["days"].tolist() == [3]


@pytest.mark.parametrize(("ms", "per_target"), [(6, 1), (5, 5)])
def test_an_update_of_version_1_is_scored_as_its_own_release_scored_it(ms, per_target):
    """The figures are those of `Stretch.triggered` in the release fe36411."""
    kernel = Kernel(
        0.006, 0.75, 0.03, 1.15, 12, 0.4, min_ms=4.5, learn_ms=5, memory_days=30, max_width_km=60, map_c_days=1
    )
    triggers = [
        Trigger("new", START + DAY, 33.2, 102.3, 6.5, None),
        Trigger("carried", START - DAY / 4, 33.4, 102.6, 6.0, 6.0),
        Trigger("revised up", START - 3 * DAY, 31.1, 107.9, 6.4, 5.5),
        Trigger("revised down", START - DAY, 31.3, 107.6, 5.5, 6.0),
        Trigger("great, and soon forgotten", START - 26 * DAY, 34, 103, 8.0, None),
    ]
    strikes = ((2.5, 33.25, 102.25), (3, 31.2, 107.7), (3.9, 34.6, 103.6), (4.1, 34.6, 103.6))
    struck = catalog_of(Quake(str(days), START + days * DAY, *place) for days, *place in strikes)
    by_map = Said(expected=0.5, daily_rate=np.full(4, 1e-4), fine_daily_rate=np.full(4, 4e-6))
    said = said_by_version_1(
        flat_map().dekad, kernel, triggers, START + 2 * DAY, START + 9 * DAY, struck, lambda _: by_map, ms
    )
    assert said.expected == pytest.approx(0.5 + per_target * 0.10505160)
    assert said.daily_rate == pytest.approx(1e-4 + per_target * np.array([0.018408565, 0.0021105019, 0.00023428039, 0]))
    assert said.fine_daily_rate == pytest.approx(said.daily_rate / 25)


def test_circles_are_asked_about_at_a_dekads_start_and_an_hour_after_a_main_shock_near_them():
    """The Ms 5 within that hour is no answer. The one 60 km from the second place is."""
    quakes = [SHOCK, replace(SHOCK, id="early", time=SHOCK.time + HOUR * 0.9, magnitude=5)]
    catalog = catalog_of([*quakes, Quake("later", START + 7.5 * DAY, 35.34, 102.25, 5)])
    sites = {"epicentre": (33.25, 102.25), "near": (34.8, 102.25), "far": (33.25, 106), "abroad": (33.25, 98)}
    places = [Place(name=name, latitude=north, longitude=east) for name, (north, east) in sites.items()]
    sequences = Sequences(catalog, SETTINGS)

    def scores(covered_to):
        main_shocks = [each.main_shock for each in sequences.all]
        circles = CircleHindcasts(
            catalog, Triggers.of(catalog, SETTINGS), places, main_shocks, sequences.hindcast_listing
        )
        circles.add([flat_background()], covered_to)
        return circles.scores().set_index(["occasion", "min_ms"])

    found, background = scores(START + 10 * DAY), 0.7 * np.pi * 100**2 / GRID.cell_km2.sum()
    assert found["observed_with_one"].tolist() == [1, 1, 1, 1, 0, 0]
    assert found["expected_with_one"]["dekad", 5] == pytest.approx(3 * at_least_one(background, 0), rel=2e-3)
    by_hand = at_least_one(background / 10, np.log(7.0517 / 0.0517) / 10) + at_least_one(background / 10, 0)
    assert found["expected_with_one"]["main shock", 6] == pytest.approx(by_hand, rel=2e-3)
    assert scores(START + 8 * DAY).index.unique("occasion").tolist() == ["dekad"]
