"""The one rate: its kernel, a sequence's productivity, what counts as listed, and the rule for probabilities."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from quakecast.domain.dekads import to_day
from quakecast.domain.details.rate import Listing
from quakecast.domain.geometry import Area
from quakecast.domain.grid import Grid
from quakecast.methods.rate import kernel
from quakecast.methods.rate.counts import CountDistribution, Sums, size_shares
from quakecast.methods.rate.lattice import Lattice
from quakecast.methods.rate.listing import hindcast_listing, live_listing
from quakecast.methods.rate.rate import Background
from quakecast.methods.rate.triggers import Knowledge, Triggers
from support.between import GRID, LIFELIKE, ROUND, SETTINGS, START, rate_of
from support.combined import cell
from support.worlds import Quake, catalog_of

DAY, HOUR, MINUTE = timedelta(days=1), timedelta(hours=1), timedelta(minutes=1)
MAIN = Quake("main", START, magnitude=7.0)
LATTICE = Lattice(GRID)


def share_by_quadrature(quake, d_km, south, north, west, east):
    """The kernel's integral over a box on the sphere."""

    def density(longitude, latitude):
        north_km = (latitude - quake.latitude) * 111.195
        east_km = (longitude - quake.longitude) * 111.195 * np.cos(np.radians((latitude + quake.latitude) / 2))
        km2_per_degree2 = 111.195**2 * np.cos(np.radians(latitude))
        return d_km**2 / np.pi / (d_km**2 + north_km**2 + east_km**2) ** 2 * km2_per_degree2

    return integrate.dblquad(density, south, north, west, east, epsabs=1e-7)[0]


@pytest.mark.parametrize("p", [0.8, 1, 1 + 1e-12, 1 + 1e-8, 1.3])
def test_the_omori_integral_agrees_with_quadrature(p):
    assert kernel.omori_between(0.04, 9, 0.02, p) == pytest.approx(
        integrate.quad(lambda t: (t + 0.02) ** -p, 0.04, 9)[0]
    )


def test_a_rectangles_share_agrees_with_quadrature():
    east, north = [-0.5, 1.5, 4], [-3, -1, 0.2, 7]
    (shares,) = kernel.rectangle_shares(np.array([east]), np.array([north]))
    for row, column in np.ndindex(3, 2):
        edges = *north[row : row + 2], *east[column : column + 2]
        by_quadrature, _ = integrate.dblquad(lambda x, y: (1 + x * x + y * y) ** -2 / np.pi, *edges)
        assert shares[row, column] == pytest.approx(by_quadrature)


def test_the_width_grows_with_the_rupture_up_to_a_limit():
    """An Ms 5 breaks 3.24 km, and an Ms 8 190.5 km."""
    sizes = np.array([5, 8, 9.9])
    assert kernel.width_km(LIFELIKE, sizes) == pytest.approx(np.hypot(9, [0.647, 38.11, 60]), abs=0.01)
    assert kernel.reach_km(sizes) == pytest.approx([132.9, 600, 600], abs=0.1)


def test_a_cell_and_a_fine_cell_hold_the_kernels_integral_over_them():
    quake = Quake("q", START, 33.13, 104.38, 7.0)  # d = 13.30 km
    rate = rate_of([quake], START + HOUR, replace(LIFELIKE, sequence_weight=0))
    total = 0.008 * 10**1.4 * integrate.quad(lambda t: (t + 0.02) ** -1.05, 1 / 24, 1 / 24 + 7)[0]
    in_cells = rate.in_cells(7).triggered
    for south, west in ((33, 104), (33, 104.5), (32, 103)):
        by_quadrature = share_by_quadrature(quake, 13.30, south, south + 0.5, west, west + 0.5)
        assert in_cells[cell(south, west)] == pytest.approx(total * by_quadrature, rel=0.01)
    fine_grid, fine = rate.in_fine_cells(np.array([cell(33, 104), cell(33, 104.5)]), 7)
    for south, west in ((33.1, 104.3), (33.4, 104), (33, 104.5)):
        (place,) = fine_grid.locate(np.array([south + 0.05]), np.array([west + 0.05]))
        by_quadrature = share_by_quadrature(quake, 13.30, south, south + 0.1, west, west + 0.1)
        assert fine.triggered[place] == pytest.approx(total * by_quadrature, rel=0.01)


@pytest.mark.parametrize(("ms", "d_km"), [(4, 9.00), (7, 13.30), (8, 39.16)])
@pytest.mark.parametrize(("radius_km", "tolerance"), [(10, 0.05), (30, 0.01), (100, 0.002)])
def test_a_circle_round_an_earthquake_holds_r2_over_r2_plus_d2_of_its_kernel(ms, d_km, radius_km, tolerance):
    events = catalog_of([Quake("q", START, 33.13, 104.38, ms)])
    share = LATTICE.shares_in_circle(LIFELIKE, events, LATTICE.circle(33.13, 104.38, radius_km))
    assert share == pytest.approx(radius_km**2 / (radius_km**2 + d_km**2), rel=tolerance)


@pytest.mark.parametrize("degrees", [0.1, 0.25, 1, 3])
def test_other_cells_give_the_same_shares_in_the_south_and_across_the_date_line(degrees):
    lattice = Lattice(Grid.over(Area.of_boxes([(-48, -36, 171, 189)]), degrees))
    events = catalog_of([Quake("q", START, -42.03, -179.96, 7)])
    assert lattice.shares_in_circle(LIFELIKE, events, lattice.circle(-42.03, -179.96, 40)) == pytest.approx(
        40**2 / (40**2 + 13.3**2), rel=0.01
    )
    assert lattice.shares_inside(LIFELIKE, events) == pytest.approx(1, abs=0.003)


def test_a_circle_beside_an_earthquake_holds_the_kernels_integral_over_it():
    """Its centre is 80 km to the north. The integral has a closed form. The subcells blur the rim by 5 km."""
    r2, d2, s2 = 50**2, 13.30**2, 80**2
    by_hand = (1 + (r2 - d2 - s2) / np.sqrt((r2 + d2 + s2) ** 2 - 4 * r2 * s2)) / 2
    circle = LATTICE.circle(33 + 80 / 111.195, 104, 50)
    assert LATTICE.shares_in_circle(LIFELIKE, catalog_of([MAIN]), circle) == pytest.approx(by_hand, rel=0.04)


def test_a_circle_on_the_border_is_cut_unless_it_may_go_beyond_the_grid():
    events = catalog_of([replace(MAIN, longitude=108)])
    cut, whole = (
        LATTICE.shares_in_circle(LIFELIKE, events, LATTICE.circle(33, 108, 60, beyond)) for beyond in (False, True)
    )
    assert np.append(2 * cut, whole) == pytest.approx(60**2 / (60**2 + 13.3**2), rel=0.003)


def test_which_earthquakes_trigger():
    quakes = [
        Quake("forgotten", START - 3653 * DAY),
        Quake("old", START - 3652 * DAY),
        Quake("smallest", START - 9 * DAY, magnitude=3.6),
        Quake("too small", START - 8 * DAY, magnitude=3.5),
        Quake("deep", START - 7 * DAY, depth_km=71),
        Quake("near", START - 6 * DAY, longitude=110.4, magnitude=4),
        Quake("far and small", START - 5 * DAY, longitude=110.6, magnitude=5.9),
        Quake("far and large", START - 4 * DAY, longitude=114.9),
        Quake("too far", START - 3 * DAY, longitude=115.1, magnitude=8),
        Quake("at the very moment", START),
    ]
    rate = rate_of(quakes, START)
    assert rate.triggers.events.event_id[rate.rows].tolist() == ["old", "smallest", "near", "far and large"]
    # The old one has half a day left.
    assert rate.by_trigger(10)[0] == pytest.approx(0.1 * np.log(3652.51 / 3652.01))


def test_the_sizes_follow_gutenberg_and_richter_with_a_taper_and_their_corrections():
    sizes = np.array([4, 5, 5.5, 6, 8])
    factors = np.array([0.95, 0.95, np.sqrt(0.95 * 0.9), 0.9, 0.7 * np.exp(-0.2 * 4)])
    of_background, of_triggered = size_shares(LIFELIKE, sizes)
    assert of_background == pytest.approx(factors * 10 ** np.array([0.75, 0, -0.375, -0.75, -2.25]))
    assert of_triggered == pytest.approx(factors * 10 ** np.array([0.9, 0, -0.45, -0.9, -2.7]))


@pytest.mark.parametrize("days", [1, 10, 365])
def test_the_factor_for_later_generations_agrees_with_the_renewal_equation(days):
    """The count N(t) from a steady source is t + the integral of N(t - age) times the triggering at that age."""
    times = np.append(0, np.geomspace(1e-5, days, 300))
    counts = times
    for _ in range(15):
        children = -0.04 * np.diff((times + 0.02) ** -0.05) / 0.05
        earlier = np.interp(times[:, None] - (times[1:] + times[:-1]) / 2, times, counts)
        counts = times + earlier @ children
    assert kernel.generations(LIFELIKE, days) == pytest.approx(counts[-1] / days, rel=0.02)


def test_later_generations_never_explode():
    assert kernel.generations(replace(LIFELIKE, mean_productivity=1), 365) == pytest.approx(2.5)


def productivity(quakes, listed_days, small_listed_days, model=ROUND):
    """Each earthquake's u, by its id."""
    triggers, day = Triggers.of(catalog_of(quakes), SETTINGS), to_day(START)
    knowledge = Knowledge(day + 200, day + listed_days, day + small_listed_days)
    found = triggers.productivity(model, np.arange(len(triggers.events)), knowledge)
    return dict(zip(triggers.events.event_id, found.tolist(), strict=True))


@pytest.mark.parametrize(("listed_days", "small_listed_days", "seen"), [(4, 4, 6), (4, 1, 4), (1, -2, 1), (-1, -2, 0)])
def test_a_sequences_productivity_counts_each_size_only_as_far_as_it_is_listed(listed_days, small_listed_days, seen):
    counted = [Quake(f"{ms} {days}", START + days * DAY, magnitude=ms) for ms in (4.5, 5) for days in (0.9, 1.1, 3.9)]
    ignored = [
        Quake("before", START - HOUR, magnitude=4.9),
        Quake("small", START + HOUR, magnitude=4.4),
        Quake("deep", START + HOUR, magnitude=5, depth_km=100),
        Quake("78 km away", START + HOUR, latitude=33.7, magnitude=4.9),
        Quake("not yet listed", START + 4.1 * DAY, magnitude=6),
    ]
    large, small = np.log1p(np.maximum([listed_days, small_listed_days], 0) / 0.01)
    usual = large + (10**0.5 - 1) * small
    found = productivity([MAIN, *counted, *ignored], listed_days, small_listed_days)
    assert found.pop("main") == pytest.approx((1.5 + seen) / (1.5 + usual))
    assert set(found.values()) == {1}


def test_a_sequence_is_counted_for_90_days_and_its_usual_number_has_all_generations():
    quakes = [MAIN, *(Quake(str(days), START + days * DAY, magnitude=4.5) for days in (89, 91))]
    usual = 10**0.5 * np.log(9001) / (1 - 0.02 * np.log1p(9000 / np.e))
    found = productivity(quakes, 150, 150, replace(ROUND, mean_productivity=0.02))
    assert found["main"] == pytest.approx(2.5 / (1.5 + usual))


def test_only_an_earthquake_that_is_the_largest_of_its_sequence_so_far_has_a_productivity_of_its_own():
    quakes = [
        MAIN,
        Quake("twin", START + DAY, magnitude=7),
        Quake("larger", START + 2 * DAY, magnitude=7.1),
        Quake("elsewhere", START + 3 * DAY, latitude=35, magnitude=5),
        Quake("small", START + 3 * DAY, latitude=31, magnitude=4.9),
        Quake("after the end", START + 93 * DAY, magnitude=5),
    ]
    leaders = [name for name, u in productivity(quakes, 100, 100).items() if u != 1]
    assert leaders == ["main", "larger", "elsewhere", "after the end"]


def test_a_sequences_productivity_is_believed_only_in_part():
    """At a day, Ms>=5 is listed for 23 hours, and there was none."""
    u = 1.5 / (1.5 + np.log1p(23 / 24 / 0.01))
    rate = rate_of([MAIN], START + DAY, replace(ROUND, sequence_weight=0.4))
    assert rate.by_trigger(7) == pytest.approx(u**0.4 * np.log(8.01 / 1.01))


@pytest.mark.parametrize(
    ("slow_hours", "has_cenc", "heard", "cenc_heard", "listed", "small_listed"),
    [
        pytest.param(72, False, 0, None, 1, 72, id="ComCat alone"),
        pytest.param(72, True, 0, 0, 1, 1, id="CENC up"),
        pytest.param(72, True, 0, 10, 1, 11, id="CENC down for hours"),
        pytest.param(72, True, 0, 200, 1, 72, id="CENC down for days"),
        pytest.param(72, True, 0, None, 1, 72, id="CENC never answered"),
        pytest.param(1, True, 0, 0, 1, 1, id="old file, CENC up"),
        pytest.param(1, True, 0, 200, 1, 72, id="old file, CENC down"),
        pytest.param(1, False, 0, None, 1, 1, id="a rapid source of the user's own"),
        pytest.param(72, True, 30, 30, 31, 31, id="all silent"),
        pytest.param(72, False, 30, None, 31, 102, id="ComCat silent"),
        pytest.param(72, True, -5, -5, 1, 1, id="heard ahead of the clock"),
    ],
)
def test_the_listing_follows_the_feeds_that_have_answered(
    slow_hours, has_cenc, heard, cenc_heard, listed, small_listed
):
    """Each time is given in hours before now."""
    settings = SETTINGS.aftershocks.model_copy(update={"slow_listing_hours": slow_hours})
    cenc_time = None if cenc_heard is None else START - cenc_heard * HOUR
    found = live_listing(START, START - heard * HOUR, cenc_time, has_cenc, settings)
    assert found == Listing(START, START - listed * HOUR, START - small_listed * HOUR)


def test_a_silent_feed_is_not_a_quiet_sequence():
    triggers, now = Triggers.of(catalog_of([MAIN]), SETTINGS), START + 3 * DAY
    listings = (live_listing(now, heard, None, False, SETTINGS.aftershocks) for heard in (None, START + HOUR, now))
    never, silent, quiet = (triggers.productivity(ROUND, np.array([0]), Knowledge.of(each)) for each in listings)
    assert never == silent == 1
    assert quiet == pytest.approx(1.5 / (1.5 + np.log1p(71 / 24 / 0.01)))


@pytest.mark.parametrize(("main_shock_minutes", "known_minutes"), [(None, 15), (600, 15), (15, 15), (5, 5)])
def test_a_hindcast_knows_an_earthquake_after_the_delay_and_a_main_shock_at_once(main_shock_minutes, known_minutes):
    main_shock = main_shock_minutes and START - main_shock_minutes * MINUTE
    known_to = START - known_minutes * MINUTE + timedelta(seconds=1)
    assert hindcast_listing(START, main_shock, SETTINGS.aftershocks) == Listing(
        known_to, START - HOUR, START - 72 * HOUR
    )


def test_the_passing_gains_last_eleven_days_and_a_held_back_change_comes_in_over_the_dekad():
    ones = np.ones(len(GRID))
    layers = {"smoothed": 2 * ones, "faults": 3 * ones, "episodes": 5 * ones, "onset": ones / 4, "recent": 7 * ones}
    background, day = Background.of_layers(ROUND, GRID, START, START + 10 * DAY, layers), to_day(START)
    assert [background.daily(day + days).sum() for days in (0, 5, 10, 20)] == pytest.approx([0.75, 1.5, 3, 3])
    assert background.within(day + 5, 7).sum() == pytest.approx(1.5 * 7)
    assert background.within(day + 5, 91).sum() == pytest.approx(1.5 * 11 + 0.6 * 80)


@pytest.mark.parametrize(("ms", "days", "clusters"), [(5, 7, 0.85), (6, 7, 1.05), (6, 0.01, 1.0083)])
def test_the_probability_is_poissons_for_the_background_and_averages_over_the_productivity(ms, days, clusters):
    """In a quarter of an hour there are only 1.0083 earthquakes for each of the first generation."""
    sums = Sums(LIFELIKE, days, background=np.array(0.3), triggered=np.array(4.0), usual_share=np.array(0.2))
    of_background, of_triggered = {5: (0.95, 0.95), 6: (0.9 * 10**-0.75, 0.9 * 10**-0.9)}[ms]
    background, triggered = 0.3 * of_background, 4 * of_triggered
    quiet = stats.gamma(1.5, scale=1 / 1.5).expect(lambda u: np.exp(-clusters * (background + u * triggered)))
    assert sums.probability(ms) == pytest.approx(1 - quiet, rel=1e-4)

    all_generations = 1 / (1 - 0.04 * integrate.quad(lambda t: (t + 0.02) ** -1.05, 0, days / np.e)[0])
    # Earthquakes strike steadily, and those of each age before the window trigger in it for all its length.
    ages = np.append(0, np.geomspace(1e-6, 3652.5, 3000))
    in_window = ((ages + 0.02) ** -0.05 - (np.minimum(ages + days, 3652.5) + 0.02) ** -0.05) / 0.05
    usual_triggered = (0.03 + 0.025) * 0.04 * integrate.trapezoid(in_window, ages)
    usual = 0.2 * (0.03 * days * of_background + usual_triggered * of_triggered)
    assert sums.expected(ms) == pytest.approx((background + triggered) * all_generations)
    assert sums.usual_expected(ms) == pytest.approx(usual * all_generations, rel=1e-4)
    assert sums.usual_probability(ms) == pytest.approx(1 - np.exp(-clusters * usual), rel=1e-4)


@pytest.mark.parametrize(("mean", "probability"), [(0.01, 0.008), (0.9, 0.4), (7.5, 0.9), (60, 0.97), (4000, 0.9999)])
def test_the_counts_are_negative_binomial_with_that_mean_and_that_probability(mean, probability):
    shape = optimize.brentq(lambda n: stats.nbinom.sf(0, n, n / (n + mean)) - probability, 1e-4, 1e4)
    by_scipy = stats.nbinom(shape, shape / (shape + mean))
    numbers = np.array([0, 1, 7, 8, 100])
    counts = CountDistribution(np.full(5, mean, float), np.full(5, probability))
    for level in (0.025, 0.5, 0.975):
        assert counts.quantiles(level) == pytest.approx(by_scipy.ppf(level), rel=1e-3)
    assert counts.above(numbers) == pytest.approx(by_scipy.sf(numbers), abs=1e-5)


def test_counts_are_never_narrower_than_poissons():
    means = np.array([0, 0.01, 3.2, 7.5, 16])
    for probability in (-np.expm1(-means), np.ones(5)):
        counts = CountDistribution(means, probability)
        for level in (0.025, 0.5, 0.975):
            assert counts.quantiles(level).tolist() == stats.poisson.ppf(level, means).tolist()
