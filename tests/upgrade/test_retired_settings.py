"""A settings file of a release still loads, and each setting that has lost its effect is named with its successor."""

import json
from pathlib import Path

from quakecast.domain.configuration.load import DEFAULTS_FILE, load_settings, stored_model_settings
from quakecast.domain.yaml_files import read_yaml
from support.worlds import SMALL, settings_with

RELEASED = Path(__file__).with_name("releases") / "fe36411_defaults.yaml"


def names_in(block, prefix=""):
    for key, value in block.items():
        yield from names_in(value, f"{prefix}{key}.") if isinstance(value, dict) else [f"{prefix}{key}"]


def test_every_released_setting_is_either_still_there_or_named_once_with_a_successor_that_is():
    present = set(names_in(read_yaml(DEFAULTS_FILE)))
    gone = sorted(set(names_in(read_yaml(RELEASED))) - present)
    notes = load_settings(RELEASED).notes
    assert sorted(note.split()[0] for note in notes) == gone
    assert {note.split()[-1].removesuffix(".") for note in notes} <= present
    assert gone and not load_settings().notes


def test_a_retired_setting_changes_nothing_and_is_named_in_a_study_area_of_ones_own_too():
    plain, old = (settings_with(SMALL, {"updates": {"min_ms": 4.2} | more}) for more in ({}, {"carry_days": 3}))
    assert old.stored_json() == plain.stored_json()
    assert [note for note in old.notes if note not in plain.notes] == [
        "updates.carry_days no longer has any effect, and can be removed. "
        "Its successor is methods.gain.recent.memory_years."
    ]


def test_the_settings_that_a_release_stored_with_a_forecast_are_read():
    released = read_yaml(RELEASED)
    blocks = {key: released[key] for key in ("methods", "updates", "aftershocks")}
    stored = stored_model_settings(json.dumps(blocks | {"magnitudes": {"mw_offset": 0}}, default=str))
    assert (stored.methods.gain.recent.min_ms, stored.aftershocks.margin_km) == (4.1, 0)
