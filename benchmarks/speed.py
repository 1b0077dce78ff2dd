"""The table of docs/developing/performance.md. Each figure is a ratio, measured side by side in this one run.

    speed.py PEERS_PYTHON [PART...]

The parts are floor, peers, size, network and year. By default it runs them all.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import partial
from pathlib import Path
from statistics import median

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import live
import numpy as np
import pandas as pd
from ask import ask_peer
from live import BUNDLE_ENDS, Usage, command
from peer import timed

from quakecast.catalog import bundled
from quakecast.catalog.formats import read_file
from quakecast.domain.configuration.load import load_settings
from quakecast.domain.declustering import gardner_knopoff_windows, is_main_shock
from quakecast.domain.events import times_of
from quakecast.domain.geometry import Area
from quakecast.methods import forecasters
from quakecast.store import events
from quakecast.store.connection import Store
from support.comcat import quakeml
from support.mailroom import Mailroom
from support.site import Site
from support.worlds import bundled_catalog, only, poisson_quakes, settings_with

FLOOR = "import duckdb, pandas, scipy.stats, matplotlib.pyplot"
MEMORY_GOAL_GB = 1
GROWTH_GOAL_MB = 30


def print_row(work: str, ours: str, beside: str, ratio: str, goal: str, is_met: bool, note: str = "") -> None:
    """Prints a row of the table."""
    print(f"| {work} | {ours} | {beside} | {ratio} | {goal} | {'met' if is_met else 'MISSED'}{note} |", flush=True)


def report_at_most(work: str, ours: float, beside: float, goal: float, note: str = "") -> None:
    """Reports work that may take at most `goal` times as long as what stands beside it. Both are in seconds."""
    ratio = ours / beside
    print_row(work, f"{ours:.3g} s", f"{beside:.3g} s", f"{ratio:.3g}× as long", f"≤{goal}×", ratio <= goal, note)


def report_faster(work: str, ours: float, peer: float, goal: float, note: str = "") -> None:
    """Reports work that must be at least `goal` times as fast as a peer's. Both are in seconds."""
    ratio = peer / ours
    print_row(work, f"{ours:.3g} s", f"{peer:.3g} s", f"{ratio:.3g}× faster", f"≥{goal}×", ratio >= goal, note)


def typical(work: Callable[[], object], times: int = 5) -> float:
    """The median seconds of several runs."""
    return median(timed(work)[0] for _ in range(times))


def median_seconds(usages: Iterable[Usage]) -> float:
    """The median seconds of several commands."""
    return median(usage.seconds for usage in usages)


def floor() -> float:
    """The seconds that Python takes to start and to import the main libraries."""
    return typical(lambda: subprocess.run([sys.executable, "-c", FLOOR], check=True))


def first_run(site: Site) -> Usage:
    """An offline run in an empty data folder."""
    shutil.rmtree(site.data, ignore_errors=True)
    return command(site, "run", "--offline")


def against_the_floor(work: Path) -> None:
    """The commands that an operator waits for."""
    site = Site(work / "usual", {}, BUNDLE_ENDS)
    report_at_most("First offline run", median_seconds(first_run(site) for _ in range(3)), floor(), 14)
    with live.connected(site) as feed:
        report_at_most("An ordinary cycle", median_seconds(live.ordinary_cycles(site)), floor(), 2.3)
        with Mailroom(work) as mailroom:
            site.configure(email=mailroom.settings | {"recipients": [live.READER]})
            command(site, "run")
            seconds = median(live.polls_with_news(site, feed, mailroom))
            report_at_most("From a poll with an earthquake to the mail", seconds, floor(), 1)
            seconds = median(live.polls_while_comcat_hangs(site, feed, mailroom))
            report_at_most("The same while ComCat hangs in a cycle", seconds, floor(), 3)
        site.configure(email={"enabled": False})
        seconds = median(live.quiet_polls(site, feed))
        report_at_most("A quiet poll in `serve`", seconds, floor(), 0.2, ", with no copy of the history")
    for words, goal in (
        (["chance", "--near", "30.66,104.07"], 1),
        (["status"], 0.35),
        (["query", "FROM scorecard"], 0.35),
    ):
        report_at_most(f"`{words[0]}`", median_seconds(command(site, *words) for _ in range(9)), floor(), goal)


def over_a_year(work: Path) -> None:
    """How much the store grows."""
    site = Site(work / "year", {}, BUNDLE_ENDS)
    first_run(site)
    with live.connected(site) as feed:
        growth = live.growth_in_a_year_mb(site, feed)
    note = f", with {site.value('SELECT count(*) FROM ledger')} ledger entries"
    goal = f"≤{GROWTH_GOAL_MB} MB"
    print_row("A live year's growth of the store", f"{growth:.3g} MB", "", "", goal, growth <= GROWTH_GOAL_MB, note)


def against_the_peers(work: Path) -> None:
    """Declustering and parsing, beside SeismoStats, pyCSEP and ObsPy."""
    shocks = Area.of("study_area", load_settings()).select(bundled_catalog())[-10_000:]
    table = {"time": times_of(shocks.day), "latitude": shocks.latitude, "longitude": shocks.longitude}
    pd.DataFrame(table | {"magnitude": shocks.ms}).to_csv(work / "shocks.csv", index=False)
    seconds, kept_by_peer = ask_peer("decluster", work / "shocks.csv")
    is_same = is_main_shock(shocks, *gardner_knopoff_windows(shocks.ms)).tolist() == kept_by_peer
    ours = typical(lambda: is_main_shock(shocks, *gardner_knopoff_windows(shocks.ms)))
    report_faster(
        "Declustering 10,000 events", ours, seconds, 100, f", {'the same' if is_same else 'OTHER'} events kept"
    )

    rows = larger_catalogue(2)[-100_000:]
    csep_columns = {
        "lon": rows["longitude"],
        "lat": rows["latitude"],
        "mag": rows["mag"],
        "time_string": rows["time"].str.removesuffix("Z"),
        "depth": rows["depth"].fillna(10),
        "catalog_id": 0,
        "event_id": rows["id"],
    }
    pd.DataFrame(csep_columns).to_csv(work / "a.csv", index=False)
    quakes = poisson_quakes(np.random.default_rng(1), "q", [20, 50, 75, 130], 100, 4.0)[:5000]
    (work / "a.xml").write_text(quakeml(quakes))
    for title, task, path, goal in (
        ("Parsing 100,000 CSV rows", "read_csv", work / "a.csv", 5),
        ("Parsing 5,000 QuakeML events", "read_quakeml", work / "a.xml", 20),
    ):
        _, (seconds, count), _ = sorted(ask_peer(task, path) for _ in range(3))
        assert len(read_file(path).reports) == count
        report_faster(title, typical(partial(read_file, path)), seconds, goal)


def larger_catalogue(times: int) -> pd.DataFrame:
    """The bundled rows as ComCat CSV, with copies of every size moved by up to two years and half a degree."""
    random, rows = np.random.default_rng(1), bundled.comcat_reports()
    copy = np.repeat(np.arange(times), len(rows))
    rows = pd.concat([rows] * times, ignore_index=True)
    earlier, north, east = random.uniform([0, -0.5, -0.5], [730 * 86_400, 0.5, 0.5], (len(rows), 3)).T * (copy > 0)
    moments = rows["time"].to_numpy("datetime64[ms]") - earlier.astype("timedelta64[s]")
    table = {
        "time": np.datetime_as_string(moments, timezone="UTC"),
        "latitude": (rows["latitude"] + north).clip(-90, 90).round(4),
        "longitude": (rows["longitude"] + east).clip(-180, 180).round(4),
        "depth": rows["depth_km"],
        "mag": rows["magnitude"],
        "magType": rows["magnitude_type"],
        "net": "us",
        "id": rows["source_id"] + "x" + pd.Series(copy).astype(str),
        "updated": "2025-11-10T00:00:00.000Z",
        "place": rows["place"],
        "type": "earthquake",
    }
    return pd.DataFrame(table)


def at_size(work: Path, times: int) -> dict[str, Usage]:
    """An import, the clustering and a cycle on a catalogue of that many times the usual size."""
    site = Site(work / f"times{times}", {"catalog": {"bundled": False}}, BUNDLE_ENDS)
    larger_catalogue(times).to_csv(site.folder / "all.csv", index=False)
    importing = command(site, "import", site.folder / "all.csv", "--complete")
    with Store(site.data / "history.duckdb", read_only=True) as store:
        catalog = events.catalog(store)
    settings, start = settings_with(only("cluster")), datetime(2025, 11, 1)
    clustering = typical(lambda: [each.forecast(start) for each in forecasters(catalog, settings)], times=3)
    command(site, "run", "--offline")
    with live.connected(site):
        cycles = live.ordinary_cycles(site)
    cycle = Usage(median_seconds(cycles), max(usage.peak_gb for usage in cycles))
    return {"Import": importing, "Clustering": Usage(clustering, peak_gb=0), "A cycle": cycle}


def at_ten_times_the_size(work: Path) -> None:
    """Whether the work grows in step with the catalogue."""
    usual, large = at_size(work, 1), at_size(work, 10)
    for name, usage in large.items():
        note = f", {usage.peak_gb:.2f} GB" if usage.peak_gb else ""
        if usage.peak_gb >= MEMORY_GOAL_GB:
            note += f" (OVER {MEMORY_GOAL_GB} GB)"
        report_at_most(f"{name}, ten times the catalogue", usage.seconds, usual[name].seconds, 15, note)


def a_networks_catalogue(work: Path) -> None:
    """The peak memory of importing a million small earthquakes, in 40 swarms over 16 years, into the demo's folder."""
    random, count = np.random.default_rng(1), 1_000_000
    tenths = np.sort(random.integers(0, 16 * 365 * 864_000, count))
    times = pd.DatetimeIndex(np.datetime64("2009-01-01", "ms") + tenths * np.timedelta64(100, "ms"))
    swarm = random.integers(0, 40, count)
    epicentres = random.uniform([24, 82], [40, 115], (40, 2))[swarm] + random.normal(0, 0.5, (count, 2))
    table = {name: getattr(times, name) for name in ("year", "month", "day", "hour", "minute")} | {
        "second": tenths % 600 / 10,
        "latitude": epicentres[:, 0].round(3),
        "longitude": epicentres[:, 1].round(3),
        "depth": random.uniform(2, 25, count).round(1),
        "ML": random.exponential(1 / np.log(10), count).round(1),
        "place": [f"四川第{number}区" for number in swarm],
    }
    site = Site(work / "network", {}, BUNDLE_ENDS)
    pd.DataFrame(table).to_csv(site.folder / "network.csv", index=False)
    command(site, "run", "--offline")
    usage = command(site, "import", site.folder / "network.csv", "--utc-offset", 8)
    ours = f"{usage.seconds:.3g} s, {usage.peak_gb:.2f} GB"
    print_row(
        "Import, a million rows of a network", ours, "", "", f"<{MEMORY_GOAL_GB} GB", usage.peak_gb < MEMORY_GOAL_GB
    )


PARTS = {
    "floor": against_the_floor,
    "peers": against_the_peers,
    "size": at_ten_times_the_size,
    "network": a_networks_catalogue,
    "year": over_a_year,
}

if __name__ == "__main__":
    print("| Work | Ours | Beside | Ratio | Goal | |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[2:] or PARTS:
            PARTS[part](Path(scratch))
