"""Fits the setting `magnitudes.china` on earthquakes that both ComCat and a Chinese catalogue list.

    python scripts/fit_magnitudes.py NATIONAL RAPID

NATIONAL is a Chinese catalogue of Ms from about 5, back to 1900. RAPID is one of recent years from about Ms 3.
It prints the table for config.yaml, and how well the counts and the threshold of Ms 6 are kept.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from quakecast.catalog import bundled, magnitudes
from quakecast.catalog.formats import read_file
from quakecast.catalog.matching import match
from quakecast.domain.configuration.load import load_settings
from quakecast.domain.geometry import Area
from quakecast.domain.settings import Settings
from quakecast.domain.settings.catalog import ScaleConversion

# The mean of the two magnitudes sorts the pairs into bins. Binning by either alone would flatten the relation,
# since both have errors, and a flattened relation loses large earthquakes.
BIN_EDGES = [4.25, 4.75, 5.25, 5.75, 6.25, 6.75, 10]
FEWEST_PAIRS = 20  # a thinner bin gives no point
FEWEST_GREAT_PAIRS = 12  # in the last bin, since great earthquakes are few and well measured
# Below this mean a catalogue that stops at Ms 5 has lost the pairs whose Ms is the lower.
NATIONAL_FROM_MEAN = 5.25
# ComCat's Mw is from ISC-GEM before 1976, with a dense network from 1964, and from moment tensors after.
GROUPS = [("mw", 1900, 1964), ("mw", 1964, 1976), ("mw", 1976, None), ("mb", 1900, None), ("ms", 1900, None)]
COUNTED_FROM = "1977-01-01"


def crustal_in_study_area(reports: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The reports that the conversion is for, from 1900 on."""
    inside = Area.of("study_area", settings).holds(reports["latitude"].to_numpy(), reports["longitude"].to_numpy())
    is_crustal = ~(reports["depth_km"] > settings.magnitudes.crustal_depth_km)
    return reports[inside & is_crustal & (reports["time"] >= "1900-01-01")].reset_index(drop=True)


def matched_pairs(chinese: pd.DataFrame, comcat: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """ComCat's reports that the Chinese catalogue lists too, with its `chinese_ms` and the `mean` of the two."""
    found = match(chinese, comcat, comcat["source_id"], settings.matching.across_sources)
    pairs = comcat.iloc[found[found >= 0]].assign(chinese_ms=chinese["magnitude"].to_numpy()[found >= 0])
    return pairs.assign(mean=(pairs["magnitude"] + pairs["chinese_ms"]) / 2)


def fit(pairs: pd.DataFrame) -> list[ScaleConversion]:
    """For each scale and era, the centre of each bin of pairs as a point of (reported, Ms)."""
    table = []
    years = pairs["time"].dt.year
    for scale, first_year, before_year in GROUPS:
        in_era = (years >= first_year) & (years < (before_year or np.inf))
        group = pairs[in_era & (magnitudes.scales_of(pairs) == scale)]
        bins = group.groupby(pd.cut(group["mean"], BIN_EDGES), observed=True)
        points = [
            (round(float(rows["magnitude"].mean()), 2), round(float(rows["chinese_ms"].mean()), 2))
            for interval, rows in bins
            if len(rows) >= (FEWEST_GREAT_PAIRS if interval.right == BIN_EDGES[-1] else FEWEST_PAIRS)
        ]
        table.append(ScaleConversion.model_validate({"type": scale, "before_year": before_year, "points": points}))
    return table


def converted(reports: pd.DataFrame, table: list[ScaleConversion]) -> np.ndarray:
    """The Ms of ComCat's reports by a table."""
    return magnitudes.by_table(reports, np.ones(len(reports), bool), table)


def converted_by_other_years(pairs: pd.DataFrame, fitted_pairs: pd.DataFrame) -> np.ndarray:
    """The Ms of each pair by a table that was fitted without any pair of its own year."""
    ms = np.empty(len(pairs))
    for year in pairs["time"].dt.year.unique():
        own = (pairs["time"].dt.year == year).to_numpy()
        ms[own] = converted(pairs[own], fit(fitted_pairs[fitted_pairs["time"].dt.year != year]))
    return ms


def print_agreement(title: str, ms: np.ndarray, chinese_ms: np.ndarray) -> None:
    """Print how many pairs a conversion puts on the wrong side of Ms 6, and its scatter from Ms 5.5."""
    missed = int(((chinese_ms >= 6) & (ms < 6)).sum())
    added = int(((chinese_ms < 6) & (ms >= 6)).sum())
    errors = (ms - chinese_ms)[(ms + chinese_ms) / 2 >= 5.5]
    print(
        f"{title}: of {int((chinese_ms >= 6).sum())} Chinese Ms>=6, {missed} fall below 6, and {added} others reach it;"
        f" bias {errors.mean():+.2f}, scatter {errors.std():.2f}"
    )


def main(national_file: Path, rapid_file: Path) -> None:
    """Fit the table, and print it with its checks."""
    settings = load_settings()
    comcat = crustal_in_study_area(bundled.comcat_reports(), settings)
    national = crustal_in_study_area(read_file(national_file).reports, settings)
    rapid = crustal_in_study_area(read_file(rapid_file).reports, settings)
    national_pairs = matched_pairs(national, comcat, settings)
    unbiased = national_pairs[national_pairs["mean"] > NATIONAL_FROM_MEAN]
    pairs = pd.concat([unbiased, matched_pairs(rapid, comcat, settings)]).drop_duplicates("source_id")
    table = fit(pairs)

    print(f"Fitted on {int((pairs['mean'] > BIN_EDGES[0]).sum())} pairs:")
    for row in table:
        points = [list(point) for point in row.points]
        print(f"    - {{type: {row.type}, before_year: {row.before_year or 'null'}, points: {points}}}")

    last = national["time"].max()
    ours = converted(comcat[comcat["time"].between(COUNTED_FROM, last)], table)
    theirs = national["magnitude"][national["time"] >= COUNTED_FROM]
    print(f"\nFrom {COUNTED_FROM} to {last:%Y-%m-%d}:")
    for ms in (5, 6, 7):
        print(f"Ms>={ms}: {int((ours >= ms).sum())} converted, {int((theirs >= ms).sum())} in the national catalogue")
    checked = national_pairs[national_pairs["time"] >= COUNTED_FROM]
    chinese_ms = checked["chinese_ms"].to_numpy()
    by_offset = checked["magnitude"].to_numpy() + 0.2 * (magnitudes.scales_of(checked) == "mw")
    print_agreement("This table", converted(checked, table), chinese_ms)
    print_agreement("Fitted without the year", converted_by_other_years(checked, pairs), chinese_ms)
    print_agreement("Mw + 0.2", by_offset.round(6), chinese_ms)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
