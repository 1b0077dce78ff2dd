"""Measures both kinds of matching error on real catalogues: earthquakes that are doubled, and ones that are merged.

Usage: python scripts/measure_matching.py FOLDER [SETTINGS]

FOLDER holds the catalogues that are named below. docs/reference/catalogues.md gives the results.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from quakecast.catalog import bundled
from quakecast.catalog.formats import ReadOptions, read_file
from quakecast.catalog.matching import match
from quakecast.domain.configuration.load import load_settings
from quakecast.domain.events import Ints, Mask
from quakecast.domain.reports import is_other_than_earthquake
from quakecast.domain.settings.catalog import MatchingSettings

NATIONAL = "china_ms5.EQT"  # China's national catalogue from Ms 5
RAPID = "ceic_2012_2022.xls"  # CENC's rapid reports of 2012-2022
OLD_COMCAT = "comcat_1960s_exported_2016.csv"  # ComCat's 1960s, before they were relocated

LARGE = 6.0
SEED = 15
BEIJING = pd.Timedelta(hours=8)


@dataclass(frozen=True)
class Trial:
    """One measurement. Every array has one value for each row that was tried."""

    name: str
    magnitude: np.ndarray
    doubled: Mask | None = None  # it has a counterpart, and was not matched
    merged: Mask | None = None  # it was matched to another earthquake

    def as_row(self) -> str:
        """A row of a Markdown table: the errors of all rows, and of the large ones."""
        cells = [self.name]
        for chosen in (np.ones(len(self.magnitude), bool), self.magnitude >= LARGE):
            cells.append(f"{chosen.sum():,}")
            cells += ["" if errors is None else f"{errors[chosen].sum():,}" for errors in (self.doubled, self.merged)]
        return "| " + " | ".join(cells) + " |"


def matched_rows(new: pd.DataFrame, known: pd.DataFrame, matching: MatchingSettings) -> Ints:
    """For each new report, the row of `known` that it is matched to as another source's, or -1."""
    each_its_own_earthquake = pd.Series(range(len(known)))
    return match(new, known, each_its_own_earthquake, matching.across_sources, matching.dates_only)


def against_truth(name: str, new: pd.DataFrame, found: Ints, truth: Ints) -> Trial:
    """The errors among the rows whose true counterpart is known."""
    is_known = truth >= 0
    found, truth = found[is_known], truth[is_known]
    magnitude = new["magnitude"].to_numpy()[is_known]
    return Trial(name, magnitude, doubled=found < 0, merged=(found >= 0) & (found != truth))


def trials(folder: Path, matching: MatchingSettings) -> Iterator[Trial]:
    """Every measurement."""
    random = np.random.default_rng(SEED)
    comcat = bundled.comcat_reports()
    national, rapid, old_comcat = (earthquakes_of(folder / name) for name in (NATIONAL, RAPID, OLD_COMCAT))

    # ComCat's ids tell the truth, and matching does not see them.
    truth = pd.Index(comcat["source_id"]).get_indexer(pd.Index(old_comcat["source_id"]))
    found = matched_rows(old_comcat, comcat, matching)
    yield against_truth("ComCat's 1960s as of 2016, by their ids", old_comcat, found, truth)

    # Since 1976 ComCat has every large earthquake, so a large one that is left over is taken as doubled.
    for name, reports in (("The national catalogue", national), ("CENC's rapid reports", rapid)):
        is_tried = ((reports["time"] >= "1976") & (reports["magnitude"] >= LARGE)).to_numpy()
        is_left_over = matched_rows(reports, comcat, matching) < 0
        yield Trial(f"{name}, M≥6 since 1976", reports["magnitude"].to_numpy()[is_tried], is_left_over[is_tried])

    # The matches of the exact times stand for the truth when the times are spoiled.
    truth = matched_rows(national, comcat, matching)
    seconds_off = random.uniform(20, 60, len(national)) * random.choice([-1, 1], len(national))
    spoiled_times = {
        "The national catalogue, 20 to 60 s off": national["time"] + pd.to_timedelta(seconds_off, "s").as_unit("ms"),
        "The national catalogue, dates only": (national["time"] + BEIJING).dt.floor("D") - BEIJING,
    }
    for name, times in spoiled_times.items():
        found = matched_rows(national.assign(time=times), comcat, matching)
        yield against_truth(name, national, found, truth)

    # Two rows of one catalogue are two earthquakes, so every match between its halves is wrong. This is the worst
    # case: no earthquake has its true counterpart on the other side to hold it.
    for name, reports in (("ComCat", comcat), ("The national catalogue", national), ("CENC's rapid reports", rapid)):
        is_new = random.random(len(reports)) < 0.5
        found = matched_rows(reports[is_new], reports[~is_new], matching)
        yield Trial(f"{name}, one half against the other", reports["magnitude"].to_numpy()[is_new], merged=found >= 0)


def earthquakes_of(path: Path) -> pd.DataFrame:
    """A file's reports of earthquakes."""
    reports = read_file(path, ReadOptions()).reports
    return reports[~is_other_than_earthquake(reports)].reset_index(drop=True)


def main(folder: Path, settings_file: Path | None = None) -> None:
    """Prints the table."""
    print("| Trial | Rows | Doubled | Merged | Rows of M≥6 | Doubled | Merged |")
    print("|---|---|---|---|---|---|---|")
    for trial in trials(folder, load_settings(settings_file).matching):
        print(trial.as_row())


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
