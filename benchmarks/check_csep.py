"""Does pyCSEP load our export, and agree with our N-test and information gain? Over the dekads of 2008."""

import json
import math
import sys
import tempfile
from datetime import datetime
from pathlib import Path

import duckdb
import numpy as np
from ask import ask_peer

from quakecast.domain.configuration.load import load_settings
from quakecast.domain.dekads import Schedule
from quakecast.jobs.admin import changes
from quakecast.jobs.context import Context
from quakecast.jobs.score import yardstick

FIRST, LAST = datetime(2008, 1, 1), datetime(2008, 12, 21)


def main(work: Path) -> bool:
    """Replays and exports the year in the folder `work`. Returns whether every value agrees."""
    context = Context(load_settings(data_dir=work / "data"))
    changes.replay(context, FIRST, LAST)
    for start in Schedule().between(FIRST, LAST):
        yardstick.export_csep(context, work / "exports" / f"{start:%Y-%m-%d}", start)
    theirs = ask_peer("judge", work / "exports")

    pairs: dict[str, list[tuple[float, float]]] = {"N-test, each dekad": [], "information gain, each dekad": []}
    for name, found in theirs.items():
        scores = json.loads((work / "exports" / name / "scores.json").read_text())
        ours = [scores["number_test"][key] for key in ("expected", "observed", "p_at_least", "p_at_most")]
        by_peer = [found["expected"], found["observed"], *found["quantiles"]]
        pairs["N-test, each dekad"] += zip(ours, by_peer, strict=True)
        gains = zip((scores["information_gain"] or {}).values(), found.get("gain", ()), strict=True)
        pairs["information gain, each dekad"] += [pair for pair in gains if pair[0] is not None]

    # The views' reference is steady in time, while each export's has its dekad's total. Allow for that.
    days = np.diff([*Schedule().between(FIRST, datetime(2009, 1, 1))]).astype("timedelta64[D]").astype(float)
    expected, observed = (np.array([found[key] for found in theirs.values()]) for key in ("expected", "observed"))
    in_place = np.array([found.get("gain", [0])[0] for found in theirs.values()])
    in_time = np.log(expected / days / (expected.sum() / days.sum()))
    with duckdb.connect(context.folder.history, read_only=True) as db:
        (totals,) = db.sql("SELECT expected, observed FROM number_tests").fetchall()
        ((gain,),) = db.sql(
            "SELECT information_gain FROM information_gain WHERE (shocks, reference) = ('all', 'uniform')"
        ).fetchall()
    pairs["the view number_tests"] = list(zip(totals, (expected.sum(), observed.sum()), strict=True))
    pairs["the view information_gain"] = [(gain, observed @ (in_place + in_time) / observed.sum())]

    print(f"{len(theirs)} dekads, {observed.sum()} targets")
    agreed = True
    for what, values in pairs.items():
        same = bool(values) and all(math.isclose(a, b, rel_tol=1e-5, abs_tol=1e-6) for a, b in values)
        worst = max(abs(a - b) for a, b in values)
        print(f"{what}: {len(values)} values, largest difference {worst:.1e}: {'agree' if same else 'DIFFER'}")
        agreed &= same
    return agreed


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(Path(scratch)))
