"""Updates, aftershock forecasts and circles on the real catalogue: none sees past its time, or changes unannounced."""

from dataclasses import fields, replace
from datetime import datetime, timedelta
from functools import cache

import numpy as np
import pytest

from quakecast.domain.dekads import Schedule, from_day, to_day
from quakecast.domain.events import Catalog
from quakecast.domain.geometry import Area
from quakecast.domain.grid import Grid
from quakecast.domain.settings.areas import Place
from quakecast.methods.aftershock import forecaster as aftershock
from quakecast.methods.aftershock.hindcasts import hindcasts
from quakecast.methods.aftershock.sequences import Sequences
from quakecast.methods.rate.kernel import generations
from quakecast.methods.rate.listing import live_listing
from quakecast.methods.rate.rate import Rate
from quakecast.methods.rate.triggers import Knowledge, Triggers
from quakecast.methods.update import forecaster as update
from quakecast.methods.update.changes import watched_earthquakes
from quakecast.methods.update.circles import CircleHindcasts
from quakecast.methods.update.hindcasts import add_hindcasts
from quakecast.methods.update.present import Present
from quakecast.methods.update.stretches import said_by_rate
from quakecast.methods.update.trials import Trials
from support.between import LIFELIKE, flat_map
from support.worlds import bundled_catalog, settings_with

SETTINGS = settings_with()
GRID = Grid.over(Area.of("study_area", SETTINGS), 0.5)
DAY, HOUR, MINUTE = timedelta(days=1), timedelta(hours=1), timedelta(minutes=1)
WENCHUAN = datetime(2008, 5, 12, 6, 28, 1, 570_000)
MODEL = replace(LIFELIKE, memory_days=730)  # test_no_lookahead.py covers the fit

# The first instant of a year; the hours after Wenchuan; a dekad's start in its sequence.
CUTS = [datetime(2009, 1, 1), WENCHUAN + 5 * HOUR, datetime(2008, 5, 21)]


@cache
def real():
    return bundled_catalog().between(datetime(2005, 1, 1), datetime(2010, 1, 1))


def with_another_future(catalog, cut, most_ms=9):
    """Half of the later earthquakes go, and the rest grow. Larger copies of recent ones strike from the cut on."""
    past, later = catalog.before(cut), catalog.since(cut)
    later = later[np.random.default_rng(0).random(len(later)) < 0.5]
    copies = GRID.select(past.at_least(5.5))[-40:][::-1]
    parts = (past, later, copies)
    columns = {each.name: np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(Catalog)}
    columns["ms"][len(past) :] = np.minimum(columns["ms"][len(past) :] + 0.5, most_ms)
    columns["day"][-len(copies) :] = to_day(cut) + np.arange(len(copies)) // 10
    columns["event_id"][-len(copies) :] += "copy"
    return Catalog(**columns)[np.argsort(columns["day"], kind="stable")]


def with_other_small_shocks(cut):
    """Another future without main shocks, which a hindcast would know at once."""
    return with_another_future(real(), cut, most_ms=5.4)


def map_at(moment):
    """Its background grows through the dekad."""
    dekad_map = flat_map(Schedule().current(moment), MODEL, GRID)
    return replace(dekad_map, background=replace(dekad_map.background, onset=np.full(len(GRID), 0.8)))


def issued_at(catalog, as_of, listing=None):
    """The update and the aftershock forecasts of a moment."""
    dekad_map, sequences = map_at(as_of), Sequences(catalog, SETTINGS)
    listing, dekad = listing or live_listing(as_of, as_of, as_of, True, SETTINGS.aftershocks), dekad_map.dekad
    rate = Rate(dekad_map.background, Triggers.of(catalog, SETTINGS), to_day(as_of), Knowledge.of(listing))
    watched = watched_earthquakes(catalog, SETTINGS, GRID, dekad.start, as_of, {})
    updated = update.forecast(Present(as_of, rate, dekad_map, SETTINGS), listing, as_of + 5 * DAY, watched, "new")
    aftershocks = [
        aftershock.AftershockForecaster(each, sequences.events, SETTINGS).forecast(each, as_of, rate, listing, None)
        for each in sequences.open_at(as_of)
    ]
    assert aftershocks
    return (updated.value, updated.detail), aftershocks


def figures(detail):
    """An aftershock forecast's numbers. Sums over other rows may differ in their last bit."""
    bins = [list(vars(each).values()) for window in detail.windows for each in window.bins]
    return np.concatenate([np.ravel(bins), np.ravel(detail.usgs_probabilities), [len(detail.strong_shocks)]])


@pytest.mark.parametrize("cut", CUTS)
def test_later_earthquakes_change_no_earlier_forecast(cut):
    true, other = real(), with_another_future(real(), cut)
    assert issued_at(true, cut) == issued_at(other, cut) == issued_at(true.before(cut), cut)

    # The other future does reach both, once it is past.
    for one, another in zip(issued_at(true, cut + MINUTE), issued_at(other, cut + MINUTE), strict=True):
        assert one != another


def wenchuan_hindcasts(catalog):
    sequences, triggers = Sequences(catalog, SETTINGS), Triggers.of(catalog, SETTINGS)
    (sequence,) = (each for each in sequences.all if abs(each.main_shock.time - WENCHUAN) < MINUTE)
    background, last = map_at(WENCHUAN).background, sequence.main_shock.time + 24 * HOUR
    return list(hindcasts(sequence, sequences, triggers, lambda _: background, SETTINGS, last))


def test_an_aftershock_hindcast_knows_nothing_of_its_last_quarter_of_an_hour():
    true = wenchuan_hindcasts(real())
    last = true[-1].as_of
    assert len(true) > 10 and last - true[0].as_of == 24 * HOUR - 15 * MINUTE

    def is_unchanged_by(catalog):
        found = wenchuan_hindcasts(catalog)
        return [each.as_of for each in found] == [each.as_of for each in true] and all(
            np.allclose(figures(one.detail), figures(other.detail), rtol=1e-12, atol=0)
            for one, other in zip(true, found, strict=True)
        )

    assert is_unchanged_by(with_another_future(real(), last))
    assert is_unchanged_by(with_other_small_shocks(last - 14.9 * MINUTE))
    assert not is_unchanged_by(with_other_small_shocks(last - 15.1 * MINUTE))


def test_an_aftershock_hindcast_is_the_live_forecast_from_what_was_then_listed():
    for hindcast in wenchuan_hindcasts(real())[::5]:
        listing = hindcast.detail.listing
        _, live = issued_at(real().before(listing.known_to), hindcast.as_of, listing)
        assert figures(live[-1]) == pytest.approx(figures(hindcast.detail), rel=1e-12)


def test_a_circles_hindcast_is_what_chance_would_have_said_from_what_was_then_listed():
    place, dekad_map = Place(name="Chengdu", latitude=30.66, longitude=104.07), map_at(WENCHUAN)
    (main,) = (
        each.main_shock for each in Sequences(real(), SETTINGS).all if abs(each.main_shock.time - WENCHUAN) < MINUTE
    )

    def hindcast(catalog):
        sequences = Sequences(catalog, SETTINGS)
        circles = CircleHindcasts(catalog, Triggers.of(catalog, SETTINGS), [place], [main], sequences.hindcast_listing)
        circles.add([dekad_map.background], covered_to=datetime.max)
        return circles.scores()["expected_with_one"].tolist()

    live = []
    for moment in (dekad_map.dekad.start, main.time + HOUR):
        listing, known = (
            live_listing(moment, moment, None, False, SETTINGS.aftershocks),
            real().before(moment - 15 * MINUTE),
        )
        rate = Rate(dekad_map.background, Triggers.of(known, SETTINGS), to_day(moment), Knowledge.of(listing))
        present = Present(moment, rate, dekad_map, SETTINGS)
        live += [present.in_circle(place.latitude, place.longitude, 100, 7, ms).probability for ms in (5, 6, 7)]
    assert hindcast(real()) == pytest.approx(live, rel=1e-9)
    assert hindcast(with_another_future(real(), main.time + HOUR)) == pytest.approx(live, rel=1e-9)
    assert hindcast(with_other_small_shocks(main.time + 45.1 * MINUTE)) == pytest.approx(live, rel=1e-9)
    assert hindcast(with_other_small_shocks(main.time + 44.9 * MINUTE)) != pytest.approx(live, rel=1e-3)


def update_hindcast(dekad_map, delay_hours):
    trials = Trials(real(), SETTINGS, stored_rates=lambda _, cells: GRID.area_share[cells])
    add_hindcasts(trials, [dekad_map.dekad], [dekad_map.background], Triggers.of(real(), SETTINGS), [delay_hours])
    return (table.query("min_ms == 5") for table in trials.tables().values())


@pytest.mark.parametrize("delay_hours", [1 / 3, 1, 24])
def test_an_update_hindcast_gives_what_a_live_rate_would_after_the_delay(delay_hours):
    """The hindcast holds the whole catalogue. The live rate has only what was known when each earthquake struck."""
    dekad_map, delay = map_at(WENCHUAN), delay_hours * HOUR
    targets, _ = update_hindcast(dekad_map, delay_hours)
    targets, live = targets.iloc[:: len(targets) // 8], []
    for event_id in targets["event_id"]:
        struck = real()[real().event_id == event_id]
        moment = from_day(struck.day[0])
        triggers = Triggers.of(real().before(moment - delay), SETTINGS, since=dekad_map.dekad.start)
        knowledge = Knowledge.at(struck.day[0], SETTINGS.aftershocks, delay / DAY)
        said = said_by_rate(Rate(dekad_map.background, triggers, struck.day[0], knowledge), moment, moment, struck, 5)
        live.append([said.daily_rate[0], said.fine_daily_rate[0]])
    # Only the hindcast allows for what the earthquakes within the delay trigger.
    by_live_rate = np.array(live) * generations(MODEL, np.e * delay / DAY)
    assert targets[["daily_rate", "fine_daily_rate"]].to_numpy() == pytest.approx(by_live_rate, rel=3e-3)
    assert live[0][0] < 1e-4 < 1e-2 < np.max(live)  # nothing gave warning of the main shock


def test_an_update_hindcast_is_charged_the_integral_of_that_live_rate():
    dekad_map, triggers = map_at(WENCHUAN), Triggers.of(real(), SETTINGS)
    _, totals = update_hindcast(dekad_map, delay_hours=6)
    total, first, step = 0, to_day(dekad_map.dekad.start), 1 / 48
    on_grid = Rate(dekad_map.background, triggers, first, Knowledge(first + 10, 0, 0)).on_grid
    for day in first + np.arange(step / 2, 10, step):
        rate = Rate(dekad_map.background, triggers, day, Knowledge.at(day, SETTINGS.aftershocks, 0.25), on_grid)
        total += rate.in_cells(1e-6).expected(5).sum() / 1e-6 * step
    assert totals["expected"].item() == pytest.approx(total * generations(MODEL, np.e / 4), rel=0.015)


def test_results_change_only_with_the_version():
    """`verify` fails an entry that its own version no longer gives. If this fails, raise VERSION and add its row."""
    updates = {2: [0.2899137, 0.1334935]}
    aftershocks = {2: [0.6890886, 12, 0.2133581, 2, 0.01956070, 0, 0.001029921, 0, 0.6486792]}
    fixed = replace(real(), ms=(real().magnitude + 0.1).round(2))  # no change of the conversion moves this
    (expected, detail), sequences = issued_at(fixed, datetime(2008, 5, 25, 12))
    in_sichuan = next(each["probability"] for each in detail["zones"] if (each["zone"], each["min_ms"]) == ("IV", 6))
    wenchuan = max(sequences, key=lambda each: each.main_shock.ms)
    found = [value for each in wenchuan.windows[1].bins for value in (each.probability, each.count_high)]
    assert [expected, in_sichuan] == pytest.approx(updates[update.VERSION], rel=1e-5)
    assert [*found, wenchuan.usgs_probabilities[1][1]] == pytest.approx(aftershocks[aftershock.VERSION], rel=1e-5)
