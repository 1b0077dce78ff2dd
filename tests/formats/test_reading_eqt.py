"""The paddings and placeholders of .eqt files."""

import numpy as np
import pytest

from support.forms import QUAKES, eqt, read


@pytest.mark.parametrize(
    "line",
    [
        " 19990304080607 -5.90 103.406.50 14000 北山",
        " 1999 3 4 8 6 7 -5.90 103.40 6.5 14  0",
        "19990304080607 -5.90 103.406.5  14000 北山",
        " 199903040806070-5.900103.406.50014000A",
        " 19990304080607 -5.90 103.406.50 14",
    ],
)
def test_every_padding_gives_the_same_event(line):
    (report,) = read(line).reports.itertuples()
    assert (str(report.time), report.latitude, report.longitude) == ("1999-03-04 00:06:07", -5.9, 103.4)
    assert (report.depth_km, report.magnitude, report.magnitude_type) == (14, 6.5, "Ms")
    assert (report.place, report.source_id) == ("北山" if "北山" in line else "", "")


@pytest.mark.parametrize("year", ["- 231", " -231", "-0231"])
def test_a_minus_sign_means_bc_and_unknown_parts_are_the_first(year):
    reports = read(f"{year}0000       35.00 111.006.00 -1000", utc_offset_hours=0).reports
    assert reports.time.to_numpy()[0] == np.datetime64("-0230-01-01")
    assert reports.depth_km.isna()[0]


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("    10505000000 35.00 111.006.00 -1000", "no date"),
        (" 19990304080607  0.00   0.006.00 -1000", "no location"),
        (" 19990304080607 35.00 111.000.0  -1000", "no magnitude"),
        (" 19990304080607 35.00 111.0", "cut short"),
        (" 19991304080607 35.00 111.006.00 -1000", "time '1999-13-04"),
    ],
)
def test_a_placeholder_or_broken_line_is_skipped(line, reason):
    (skip,) = read(f"A title\n\n{eqt(QUAKES)}{line}\n").skipped
    assert (skip.line, skip.reason.startswith(reason)) == (6, True)
