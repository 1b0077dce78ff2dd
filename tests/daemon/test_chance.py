"""`chance`: each option against a value by hand, and one answer from it, the page and the views."""

import json
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import dblquad, quad

from quakecast.jobs.report.live_forecasts import hindcast
from quakecast.store.opening import open_history
from support.asking import ask
from support.worlds import Quake

T = datetime(2020, 1, 6, 3)
MINUTE = timedelta(minutes=1)


def triggered_by_hand(model, north_km, radius_km, days, min_ms, minutes):
    """What an Ms 7 triggers in a circle, by docs/science/rate.md and quadrature."""

    def omori(first, last):
        return quad(lambda age: (age + model["c_days"]) ** -model["p"], first, last, limit=200)[0]

    d2 = model["width_km"] ** 2 + (model["rupture_share"] * 10 ** (0.59 * 7 - 2.44)) ** 2
    in_circle, _ = dblquad(
        lambda r, angle: r * d2 / np.pi / (d2 + r**2 + north_km**2 + 2 * r * north_km * np.sin(angle)) ** 2,
        *(0, 2 * np.pi, 0, radius_km),
    )
    factor = np.exp(np.interp(min_ms, model["sizes_ms"], np.log(model["size_factors"])))
    of_size = factor * 10 ** (-model["b_triggered"] * (min_ms - 5)) * np.exp(-model["taper"] * max(min_ms - 6, 0) ** 2)
    in_time = model["productivity"] * 10 ** (model["alpha"] * 2) * omori(minutes / 1440, minutes / 1440 + days)
    return in_time * in_circle * of_size / (1 - min(model["mean_productivity"] * omori(0, days / np.e), 0.6))


def test_each_option_gives_the_value_by_hand(site, feed):
    for quake in list(feed.quakes.values()):
        if quake.time > site.now:
            del feed.quakes[quake.id]
    feed.add(Quake("main", T, 33.1, 104.2, 7.0))
    site.at(T + 60 * MINUTE).ok("run")
    model = json.loads(site.value("SELECT parameters FROM update_fits WHERE year = 2020 LIMIT 1"))

    usual = {"north_km": 0, "radius_km": 100, "days": 7, "min_ms": 6, "minutes": 30}
    changes = [
        {},
        {"north_km": 111.2},
        {"radius_km": 20},
        {"days": 0.5},
        {"min_ms": 5},
        {"min_ms": 7.5},
        {"minutes": 2},
    ]
    found = []
    for change in changes:
        asked = usual | change
        words = ["--near", f"{33.1 + asked['north_km'] / 111.2},104.2"]
        for name in change.keys() & {"radius_km", "days", "min_ms"}:
            words += [f"--{name.replace('_', '-')}", asked[name]]
        after, before = (ask(site, *words, "--at", at.isoformat()) for at in (T + asked["minutes"] * MINUTE, T))
        assert after["expected"] - before["expected"] == pytest.approx(triggered_by_hand(model, **asked), rel=0.02), (
            change
        )
        assert before["probability"] < after["probability"] < after["expected"]
        found.append(after["expected"])
    assert all(abs(other / found[0] - 1) > 0.04 for other in found[1:])  # so no option can be ignored unnoticed


@pytest.mark.parametrize("main_shock", ["2008-05-12T06:28", "2010-04-13T23:49", "2022-09-05T04:52", "2025-01-07T01:05"])
def test_the_page_the_record_and_chance_give_one_answer(demo, main_shock):
    """Wenchuan, Yushu, Luding and Dingri, after an hour."""
    ((as_of, scored, latitude, longitude, radius_km),) = demo.rows(
        """SELECT as_of, probability, latitude, longitude, radius_km FROM aftershock_forecasts
           WHERE age_hours = 1 AND days = 7 AND min_ms = 6 AND NOT larger
             AND date_trunc('minute', as_of - INTERVAL 1 HOUR) = ?::TIMESTAMP""",
        main_shock,
    )
    context = demo.context()
    with open_history(context.folder) as store:
        situation = hindcast(store, context, as_of)
    (sequence,) = (each for each in situation.sequences if each.main_shock.latitude == latitude)
    assert sequence.windows[1].bins[1].probability == pytest.approx(scored, rel=1e-6)
    at = ("--at", as_of.isoformat(timespec="seconds"))
    in_circle = ask(demo, "--near", f"{latitude},{longitude}", "--radius-km", radius_km, *at)
    if in_circle["share_in_study_area"] > 0.98:
        assert in_circle["probability"] == pytest.approx(scored, rel=1e-3)

    whole, *zones = (each for each in situation.update.outlook.zones if each.min_ms == 6)
    assert whole.cause == sequence.main_shock.event_id
    assert max(in_circle["probability"], *(each.probability for each in zones)) <= whole.probability
    nearest = max(situation.update.near_places(), key=lambda each: each.probability[1])
    assert ask(demo, "--near", nearest.place.name, *at)["probability"] == pytest.approx(
        nearest.probability[1], rel=1e-3
    )


@pytest.mark.parametrize(("near", "midnight"), [("31,103.3", "2008-05-21"), ("28.6,87.4", "2025-01-11")])
def test_nothing_jumps_when_a_dekad_ends(demo, near, midnight):
    times = [datetime.fromisoformat(midnight) + minutes * MINUTE for minutes in (-1, 0, 1)]
    answers = [ask(demo, "--near", near, "--min-ms", 5, "--at", at.isoformat()) for at in times]
    assert answers[0]["dekad_forecast_id"] != answers[1]["dekad_forecast_id"]
    assert all(b["probability"] == pytest.approx(a["probability"], rel=0.01) for a, b in pairwise(answers))


def test_chance_agrees_with_the_bulletin_and_rises_after_wenchuan(demo):
    before, after = (ask(demo, "--near", "成都", "--at", f"2008-05-12T{time}") for time in ("06:28", "07:28"))
    assert before["usual_probability"] == after["usual_probability"] < 0.005
    assert before["probability"] < 0.005 and after["probability"] > 0.1
    assert after["dekad_probability"] == pytest.approx(before["dekad_probability"], rel=1e-3)

    # A circle round the whole area, for a whole dekad.
    everywhere = ask(demo, "--near", "35,104", "--radius-km", 5000, "--days", 10, "--at", "2008-05-01", "--min-ms", 7)
    assert [(everywhere["probability"], everywhere["usual_probability"])] == [
        pytest.approx(row, abs=2e-6)
        for row in demo.rows(
            """SELECT probability, usual_probability FROM zone_forecasts
               WHERE window_start = '2008-05-01' AND zone = 'study_area' AND min_ms = 7 AND horizon_days = 10"""
        )
    ]
    assert "of the circle that lies in the study area" in everywhere["notes"][0]


def test_chance_gives_its_record_and_its_limits(demo):
    words = ("--near", "31.0, 103.4", "--at", "2008-05-12T07:28", "--radius-km", 10, "--min-ms", 4)
    table = " ".join(demo.ok("chance", *words).split())
    assert "in the 7 days from 2008-05-12 07:28 UTC" in table and "not a warning" in table
    assert "Ms 4 is extrapolated from Ms 5 to 7" in table
    assert "earthquake of 2008-05-12 has an aftershock forecast" in table
    fast, _, slow = demo.column(
        "SELECT gain FROM update_gains WHERE min_ms = 5 AND shocks = 'all' ORDER BY latency_hours"
    )
    assert f"after 24 h it had {slow:.1f} times, and after 1 h {fast:.1f} times. ComCat alone is too slow" in table

    # Wenchuan's circle does not reach Lhasa's, and its sequence is no longer young in late July.
    assert ask(demo, "--near", "Lhasa", "--at", "2008-05-12T07:28")["notes"] == []
    assert ask(demo, "--near", "Chengdu", "--at", "2008-07-20")["notes"] == []


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        (["--near", "Chengdu"], 1, "the catalogue reaches only to 2025"),
        (["--near", "Chengdu", "--at", "1960-01-01"], 1, "`quakecast replay` makes past ones"),
        (["--near", "Chengdu", "--at", "2030-01-01"], 1, "is in the future"),
        (["--near", "Chengdoo"], 1, "Did you mean Chengdu?"),
        (["--near", "48.9,2.3", "--at", "2008-05-01"], 1, "No part of the study area"),
        (["--near", "103.4,31"], 2, "the latitude (-90 to 90) and then the longitude"),
        (["--near", "Chengdu", "--days", "nan"], 2, "--days"),
        (["--near", "Chengdu", "--radius-km", "0"], 2, "--radius-km"),
    ],
)
def test_chance_says_why_it_has_no_answer(demo, words, code, message):
    result = demo.call("chance", *words)
    assert (result.exit_code, message in result.output) == (code, True), result.output
