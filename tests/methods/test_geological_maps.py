"""Reading the geological maps that the combined forecast takes as layers."""

import json

import numpy as np
import pytest

from quakecast.catalog import geology
from quakecast.domain.configuration.load import load_settings
from quakecast.domain.errors import QuakecastError
from quakecast.domain.geometry import Area
from quakecast.domain.grid import Grid
from support.combined import GRID, cell
from support.worlds import shared_file

DEFAULTS = load_settings().methods.gain


def test_faults_are_read_by_age_from_geojson_and_gmt(tmp_path):
    lines = {
        "Holocene": [[101, 31.25], [102, 31.25]],
        "Q3": [[101.75, 30], [101.75, 33]],
        None: [[106, 35.25], [107, 35.25]],
    }
    features = [
        {
            "type": "Feature",
            "properties": {"age": age, "average_dip": "Q4"},
            "geometry": {"type": "LineString", "coordinates": line},
        }
        for age, line in lines.items()
    ]
    (tmp_path / "a").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    segments = "".join(
        f">\n# @Dx|{age or ''}\n" + "".join(f"{x}\t{y}\n" for x, y in line) for age, line in lines.items()
    )
    (tmp_path / "b").write_bytes(f"# @N名称|最晚活动时代\n{segments}".encode("gb18030"))
    for name in "ab":
        found = geology.fault_map(tmp_path / name, GRID, DEFAULTS.faults)
        places = [(31.25, 101.75), (32.25, 101.75), (35.25, 106.25), (33.25, 104.25)]
        assert [found.states[found.cells[cell(*place)]] for place in places] == ["Q4", "Q3", "undated", "no fault"]


def test_the_real_gmt_fault_map_has_holocene_faults_in_the_fuyun_belt():
    grid = Grid.over(Area.of("study_area", load_settings()), 0.5)
    found = geology.fault_map(shared_file("china_faults.gmt"), grid, DEFAULTS.faults)
    assert found.states[found.cells[grid.locate(np.array([48.0]), np.array([87.96]))[0]]] == "Q4"
    assert 0.2 < np.mean(np.array(found.cells) > 0) < 0.8


@pytest.mark.parametrize("saved", [{}, {",": ";", ".": ","}, {",": "\t"}])
def test_deformation_is_steep_where_its_gradient_passes_the_papers_limit(tmp_path, saved):
    # East of 102 E the rate climbs 30 mm a year with each degree of about 94 km: 0.32 mm a year per km.
    nodes = [f"{x / 10},{y / 10},{max(x - 1020, 0) * 3}" for x in range(1000, 1040) for y in range(310, 330)]
    (tmp_path / "rates.csv").write_text("\n".join(["lon,lat,rate", *nodes]).translate(str.maketrans(saved)))
    found = geology.deformation_map(tmp_path / "rates.csv", GRID, DEFAULTS.deformation)
    assert [found.cells[cell(32.2, longitude)] for longitude in (100.7, 103.2, 106)] == [0, 1, -1]


@pytest.mark.parametrize(
    ("read", "content", "cause"),
    [
        (geology.fault_map, ">\n100 30\n101 x\n", "line 3: expected 2 numbers"),
        (geology.fault_map, ">\n30 100\n31 101\n", "longitude, then latitude"),
        (geology.fault_map, '{"type": "Point", "coordinates": [1, 2]}', "no fault line"),
        (geology.fault_map, '{"features": [', "not a GeoJSON"),
        (geology.deformation_map, "lat,lon,rate\n31,100,0\n", "in that order"),
        (geology.deformation_map, "100 31 0\nnan 31 0\n", "line 2: expected 3 numbers"),
        (geology.deformation_map, "", "nodes of a grid"),
        (geology.deformation_map, "1 1 0\n1 2 0\n2 1 0\n2 2 0\n", "outside the study area"),
    ],
)
def test_a_bad_map_is_refused_with_its_cause(tmp_path, read, content, cause):
    (tmp_path / "map").write_text(content)
    with pytest.raises(QuakecastError, match=cause):
        read(tmp_path / "map", GRID, DEFAULTS.faults if read is geology.fault_map else DEFAULTS.deformation)
