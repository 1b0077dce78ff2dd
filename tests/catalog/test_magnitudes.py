"""The conversion of reported magnitudes to Chinese Ms."""

import subprocess
import sys
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
import yaml

from quakecast.catalog.magnitudes import to_ms
from quakecast.domain.configuration.load import load_settings
from quakecast.domain.geometry import Area
from support.worlds import ROOT, bundled_catalog, settings_with, shared_file

SICHUAN = {"study_area": {"outline": [[97, 26], [108, 26], [108, 34], [97, 34]]}}


def ms_of(magnitude, magnitude_type, settings=None, year=2020, **others):
    report = {"latitude": 31.0, "longitude": 103.4, "depth_km": 10.0, "source": "usgs"} | others
    report |= {"magnitude": magnitude, "magnitude_type": magnitude_type, "time": datetime(year, 6, 1)}
    return to_ms(pd.DataFrame([report]), settings or load_settings())[0]


@pytest.mark.parametrize(
    ("magnitude", "magnitude_type", "year", "ms"),
    [
        (6.0, "mww", 2020, 6.3),  # between the points (5.84, 6.15) and (6.30, 6.64): +0.32
        (7.9, "Mwc", 2008, 8.1),  # past the last point, whose offset is +0.21
        (6.0, "mw", 1975, 6.1),
        (6.0, "mw", 1963, 5.9),
        (4.5, "mb", 2020, 4.1),  # before the first point, whose offset is -0.36
        (5.5, "mb", 2020, 5.7),
        (6.0, "ms_20", 1980, 6.3),
        (5.5, "ml", 2020, 5.5),
        (5.5, "mB", 2020, 5.5),
        (5.5, "", 2020, 5.5),
    ],
)
def test_ms_follows_the_type_the_size_and_the_era(magnitude, magnitude_type, year, ms):
    assert ms_of(magnitude, magnitude_type, year=year) == ms


def test_a_chinese_ms_a_deep_earthquake_and_one_abroad_stay_as_reported():
    assert ms_of(6.0, "Ms", source="china") == 6.0
    assert ms_of(6.0, "mww", depth_km=560.0) == 6.0
    assert ms_of(6.0, "mww", longitude=140.0) == 6.0


@pytest.mark.parametrize("conversion", ["china", "none"])
def test_a_sources_own_rows_convert_any_scale_and_come_first(conversion):
    rows = [
        {"source": "isc", "type": "MS", "points": [[5.0, 5.46]]},
        {"source": "net", "type": "ML", "points": [[4.0, 3.4], [6.0, 5.8]]},
        {"source": "net", "points": [[5.0, 5.1]]},
    ]
    settings = settings_with({"magnitudes": {"conversion": conversion, "by_source": rows}})
    assert [ms_of(5.0, scale, settings, source="net") for scale in ("Ml", "MLv", "mb", "")] == [4.6, 4.6, 5.1, 5.1]
    assert [ms_of(6.0, scale, settings, source="isc") for scale in ("MS", "Ms", "ML")] == [6.5, 6.0, 6.0]


def test_a_file_that_sets_mw_offset_keeps_that_rule():
    settings = settings_with({"magnitudes": {"mw_offset": 0.2}})
    assert (ms_of(6.8, "mww", settings), ms_of(4.5, "mb", settings)) == (7.0, 4.5)


def test_another_study_area_gets_the_conversion_only_when_it_asks():
    unasked = settings_with(SICHUAN)
    assert (ms_of(6.0, "mww", unasked), ms_of(4.5, "mb", unasked)) == (6.0, 4.5)
    assert "Set magnitudes.conversion to china" in unasked.notes[-1]
    assert ms_of(6.0, "mww", settings_with(SICHUAN, {"magnitudes": {"conversion": "china"}})) == 6.3


@pytest.mark.parametrize(("ms", "cenc_count", "tolerance"), [(5, 937, 0.15), (6, 164, 0.12), (7, 17, 0.25)])
def test_the_counts_from_1977_to_april_2024_are_near_those_of_cenc(ms, cenc_count, tolerance):
    events = bundled_catalog().between(datetime(1977, 1, 1), datetime(2024, 5, 1)).crustal(70).at_least(ms)
    count = len(Area.of("study_area", load_settings()).select(events))
    assert count == pytest.approx(cenc_count, rel=tolerance)
    assert f"| {ms} | {cenc_count} | {count:,} |" in (ROOT / "docs" / "science" / "magnitudes.md").read_text()


@pytest.mark.slow
def test_the_default_table_is_what_the_script_fits():
    files = [shared_file("china_ms5.EQT"), shared_file("ceic_2012_2022.xls")]
    command = [sys.executable, "-P", ROOT / "scripts" / "fit_magnitudes.py", *files]
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    fitted = yaml.safe_load("\n".join(line for line in printed.splitlines() if line.startswith("    - ")))
    for row, default in zip(fitted, load_settings().magnitudes.china, strict=True):
        assert (row["type"], row["before_year"]) == (default.type, default.before_year)
        assert np.array(row["points"]) == pytest.approx(np.array(default.points), abs=0.011)
