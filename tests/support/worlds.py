"""Catalogues and settings for tests."""

import os
import tempfile
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from quakecast.catalog import bundled, magnitudes
from quakecast.domain.configuration.load import load_settings
from quakecast.domain.dekads import from_day, to_day
from quakecast.domain.events import Catalog, days_of
from quakecast.domain.yaml_files import overlay

ROOT = Path(__file__).parents[2]
TODAY = datetime(2026, 12, 20, 12)
SMALL_START = datetime(2020, 1, 5, 12)

# The years of 1914-1973 in which Liu's paper has an Ms>=7 in continental China.
LIU_YEARS = [14, 15, 18, 20, 23, 24, 25, 27, 31, 32, 33, 34, 37, 41, 44, 47, 48, 49, 50, 51, 52, 54, 55, 63, 66, 70, 73]

_HOME, _EAST, _WEST = [30, 36, 100, 108], [30, 40, 135, 145], [30, 40, 50, 60]
SMALL = {
    "catalog": {"bundled": False, "folder_settle_seconds": 60},
    "feeds": {"history_start": "1970-01-01", "retry_seconds": 0.01, "retries": 2},
    # On a busy machine a loopback feed may be slow, and no test should depend on which answers first.
    "watch": {"patience_seconds": 60},
    "magnitudes": {"mw_offset": 0.2},
    "replay": {"start": "2016-01-01"},
    "study_area": {"name": "home", "label": "Homeland", "outline": [[100, 30], [108, 30], [108, 36], [100, 36]]},
    "zones": [{"name": "west", "area": [[30, 36, 100, 104]]}, {"name": "east", "area": [[30, 36, 104, 108]]}],
    "scoring": {"shifts": 199},
    "methods": {
        "continuous": {
            "history_start": "1970-01-01",
            "target_ms": [{"ms": 6.0, "area": "study_area"}],
            "sources": [{"name": "east", "ms": 7, "area": [_EAST]}, {"name": "west", "ms": 7, "area": [_WEST]}],
            "cell_degrees": 4,
        },
        "logical": {
            "first_year": 1974,
            "target_ms": 6.5,
            "factor_ms": 8.0,
            "min_support": 1,
            "factors": [
                {"name": f"{name}{lag}", "lag": lag, "area": [box]}
                for name, box in (("east", _EAST), ("west", _WEST))
                for lag in (1, 2, 3)
            ],
        },
        "cycle": {
            "step_years": 1,
            "surrogates": 19,
            "regions": [{"name": "home", "area": "study_area", "first_year": 1970, "min_ms": 5, "target_ms": 6.5}],
        },
        "cluster": {"regions": [{"name": "home", "area": "study_area", "link_strength": 0.5}]},
        "gain": {"learn_from_year": 2015},
    },
}


def settings_with(*layers):
    values = {}
    for layer in layers:
        values = overlay(values, layer)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "settings.yaml"
        file.write_text(yaml.safe_dump(values))
        return load_settings(file)


def only(method, **block):
    """Settings that leave one method on."""
    off = {name: {"enabled": False} for name in ("continuous", "logical", "cycle", "cluster", "gain", "risk_areas")}
    return {"methods": off | {method: block}}


@dataclass
class Quake:
    id: str
    time: datetime
    latitude: float = 33.0
    longitude: float = 104.0
    magnitude: float = 6.0
    magnitude_type: str = "ms"
    depth_km: float | None = 10.0
    place: str = "somewhere"
    type: str = "earthquake"
    aliases: list[str] = field(default_factory=list)
    deleted: bool = False
    updated: datetime | None = None

    def __post_init__(self):
        self.updated = self.updated or self.time + timedelta(minutes=10)


def catalog_of(quakes):
    quakes = sorted(quakes, key=lambda quake: (quake.time, quake.id))
    columns = ("latitude", "longitude", "depth_km", "magnitude", "magnitude")
    numbers = (np.array([getattr(quake, name) for quake in quakes], float) for name in columns)
    return Catalog(np.array([q.id for q in quakes], object), np.array([to_day(q.time) for q in quakes]), *numbers)


def poisson_quakes(random, name, box, per_year, min_ms, years=(1970, 2031)):
    """Uniform in the box and in time, with b = 1."""
    count = random.poisson(per_year * (years[1] - years[0]))
    days = random.uniform(*(to_day(datetime(year, 1, 1)) for year in years), count)
    north, east = random.uniform(*box[:2], count).round(3), random.uniform(*box[2:], count).round(3)
    sizes = np.minimum(min_ms + random.exponential(1 / np.log(10), count), 8.8).round(1)
    rows = zip(days.tolist(), north.tolist(), east.tolist(), sizes.tolist(), strict=True)
    return [Quake(f"{name}{n}", from_day(day).replace(microsecond=0), *rest) for n, (day, *rest) in enumerate(rows)]


def small_quakes(seed=1):
    random = np.random.default_rng(seed)
    return [
        *poisson_quakes(random, "home", _HOME, 6, 5.0),
        *poisson_quakes(random, "belt", [31, 32, 101, 107], 12, 5.0),
        *poisson_quakes(random, "east", _EAST, 5, 7.0),
        *poisson_quakes(random, "west", _WEST, 3, 7.0),
        *poisson_quakes(random, "far", [-30, -20, -75, -70], 30, 5.5, years=(2019, 2031)),
    ]


@cache
def bundled_catalog():
    reports = pd.concat([bundled.song_reports(), bundled.comcat_reports()], ignore_index=True)
    reports = reports.assign(event_id=reports["source_id"], source="usgs")
    table = reports.assign(ms=magnitudes.to_ms(reports, load_settings()))
    table = table.sort_values(["time", "event_id"])
    numbers = (table[name].to_numpy(float) for name in ("latitude", "longitude", "depth_km", "magnitude", "ms"))
    return Catalog(table["event_id"].to_numpy(object), days_of(table["time"]), *numbers)


def comcat_csv(path, quakes):
    rows = [
        {
            "time": f"{quake.time.isoformat(timespec='milliseconds')}Z",
            "latitude": quake.latitude,
            "longitude": quake.longitude,
            "depth": quake.depth_km,
            "mag": quake.magnitude,
            "magType": quake.magnitude_type,
            "net": "us",
            "id": quake.id,
            "updated": f"{quake.updated.isoformat(timespec='milliseconds')}Z",
            "place": quake.place,
            "type": quake.type,
            "status": "deleted" if quake.deleted else "reviewed",
        }
        for quake in quakes
    ]
    pd.DataFrame(rows).to_csv(path, index=False)
    return path


def plain_csv(path, quakes):
    """No ids, no types and no update times."""
    rows = [f"{q.time.isoformat()}Z,{q.latitude},{q.longitude},{q.magnitude}\n" for q in quakes]
    path.write_text("origin time,latitude,longitude,magnitude\n" + "".join(rows))
    return path


def shared_file(name):
    """A real catalogue file that cannot be shipped."""
    path = Path(os.environ.get("QUAKECAST_TEST_DATA", ROOT.parent / "shared" / "data")) / name
    if not path.exists():
        pytest.skip(f"{name} is not in the folder QUAKECAST_TEST_DATA")
    return path
