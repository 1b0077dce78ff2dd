"""Reading settings: their files, their areas, and a study area of the user's own."""

import json
from datetime import datetime

import numpy as np
import pytest

from quakecast.domain.configuration.load import load_settings, stored_model_settings
from quakecast.domain.errors import QuakecastError
from quakecast.domain.geometry import Area
from quakecast.domain.grid import Grid
from quakecast.domain.limits import check_grids, check_replay
from quakecast.domain.places import find_place, nearest_place, places_inside
from quakecast.methods.rate.lattice import Lattice
from support.worlds import ROOT, settings_with

CASES = ROOT / "tests" / "cases"
PROVINCE = {"study_area": {"outline": [[97.5, 21], [106, 21], [106, 31.9], [97.5, 31.9]]}}


def square(west, south, side):
    return [[west, south], [west + side, south], [west + side, south + side], [west, south + side], [west, south]]


def cells_of(settings):
    return len(Grid.over(Area.of("study_area", settings), 0.5))


def from_text(tmp_path, text, encoding="utf-8"):
    (tmp_path / "settings.yaml").write_bytes(text.encode(encoding))
    return load_settings(tmp_path / "settings.yaml")


def test_a_settings_file_in_gbk_is_read():
    settings = load_settings(CASES / "config_gbk.yaml")
    assert (settings.language, settings.study_area.title("zh")) == ("zh", "中国大陆")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_a_settings_file_is_read_as_an_editor_saves_it(tmp_path, encoding):
    assert from_text(tmp_path, "study_area: {label: 川滇}\r\n", encoding).study_area.title("zh") == "川滇"


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ("email:\n\tport: 25", "from line 2 on. Indent with spaces, not with tabs."),
        ("language：zh", "not as the Chinese `：`."),
        ("language: zh\nreplay：\n  start: 1990-01-01", "in their English forms."),
        ("language: zh\x07", "it holds a control character."),
        ("email: {port: many}", "email.port: it must be a whole number."),
        ("email: yes", "email: it must be a block of `key: value` lines."),
        ("magnitudes: 3", "magnitudes: it must be a block"),
        ("replay: {start: soon}", "replay.start: it must be a date, such as 1977-01-01."),
        ("zones: []", "zones: the list is too short; it needs at least 1."),
        ("zones: [{name: a}]", "zones[0].area: it is missing."),
        ("zones: [{name: a, area: {type: Point, coordinates: [1, 2]}}]", "it holds a Point"),
        ("magnitudes: {conversion: china, mw_offset: 0.1}", "mw_offset has no effect with conversion: china"),
        ("sources: [{name: a, kind: fdsn, url: 'http://a', parameters: {Limit: 5}}]", "Limit cannot be given"),
    ],
)
def test_an_error_in_the_settings_is_a_plain_sentence(tmp_path, text, sentence):
    with pytest.raises(QuakecastError) as refusal:
        from_text(tmp_path, text)
    assert sentence in str(refusal.value)


def test_an_outline_with_negative_longitudes_across_the_date_line_is_the_small_area():
    """14 by 12 degrees in cells of half a degree."""
    assert cells_of(load_settings(CASES / "outline_across_180.yaml")) == 28 * 24


def test_a_multipolygon_cut_at_the_date_line_is_one_area():
    halves = {"type": "MultiPolygon", "coordinates": [[square(176, -20, 4)], [square(-180, -20, 4)]]}
    settings = settings_with({"study_area": {"outline": halves}})
    assert Area.of("study_area", settings).bounds == (176, -20, 184, -16)


def test_an_outline_across_greenwich_or_round_the_world_stays_as_written():
    for corners in (square(-10, 30, 20), [[-180, -60], [180, -60], [180, 60], [-180, 60]]):
        outline = settings_with({"study_area": {"outline": corners}}).study_area.outline
        assert [list(corner) for corner in outline] == corners


def test_areas_may_be_geojson_files_with_holes_and_several_features(tmp_path):
    polygons = [[square(100, 20, 4), square(101, 21, 1)], [square(110, 20, 2)]]
    features = [{"type": "Feature", "geometry": {"type": "Polygon", "coordinates": each}} for each in polygons]
    (tmp_path / "area.json").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    settings = from_text(tmp_path, "study_area: {outline: area.json}\nzones: [{name: both, area: area.json}]")
    assert cells_of(settings) == 64 - 4 + 16
    zone = Area.of(settings.zones[0].area, settings)
    assert zone.holds(np.array([20.5, 21.5, 21.0]), np.array([100.5, 101.5, 111.0])).tolist() == [True, False, True]
    stored = stored_model_settings(settings.stored_json())
    assert (stored.study_area, stored.zones) == (settings.study_area, settings.zones)


def test_a_province_gets_neither_chinas_name_nor_its_distant_zones_and_regions():
    settings = settings_with(PROVINCE)
    assert [zone.name for zone in settings.zones] == ["IV"]
    assert [region.title("zh") for region in settings.methods.cycle.regions] == ["研究区"]
    assert [region.name for region in settings.methods.cluster.regions] == ["north_china_west", "south_west"]
    assert "left out: Xinjiang; Tibet" in settings.notes[0]
    assert "中国大陆" not in settings.stored_json()


def test_a_distant_area_gets_one_zone_and_keeps_what_its_user_wrote():
    region = {"name": "far", "area": [[0, 5, 0, 5]], "link_strength": 0.3}
    study_area = {"name": "chile", "outline": square(-75, -40, 10)}
    settings = settings_with({"study_area": study_area, "methods": {"cluster": {"regions": [region]}}})
    assert [(zone.area, zone.title("en")) for zone in settings.zones] == [("study_area", "chile")]
    assert [region.name for region in settings.methods.cluster.regions] == ["far"]


def test_the_default_study_area_loses_nothing():
    assert (len(load_settings().zones), load_settings().notes) == (5, ())


def test_stored_settings_leave_a_later_method_off_and_keep_the_earlier_rule_for_ms():
    stored = json.loads(settings_with({"magnitudes": {"mw_offset": 0.2}}).stored_json())
    del stored["methods"]["cluster"], stored["magnitudes"]["conversion"], stored["updates"]
    settings = stored_model_settings(json.dumps(stored))
    assert settings.methods.gain.enabled
    assert not settings.methods.cluster.enabled and not settings.updates.enabled
    assert settings.magnitudes.conversion == "offset"


def test_a_world_sized_grid_is_refused_before_anything_is_done(empty):
    empty.configure(study_area={"outline": [[-180, -80], [180, -80], [180, 80], [-180, 80]]})
    assert "about 230,400 cells, and the limit is 120,000" in empty.fails("run", "--offline")
    assert not empty.data.exists()


def test_the_limits_admit_china_by_the_day_or_in_fine_cells_but_not_both():
    daily = {"schedule": {"every_days": 1}}
    fine = {"methods": {"gain": {"cell_degrees": 0.1}}}
    span = datetime(1977, 1, 1), datetime(2026, 12, 20)
    check_grids(settings_with(fine))
    check_replay(settings_with(daily), *span)
    check_replay(settings_with(fine), *span)
    with pytest.raises(QuakecastError, match="18,251 dates of about"):
        check_replay(settings_with(daily, fine), *span)
    with pytest.raises(QuakecastError, match="the limit is 20,000"):
        check_replay(settings_with(daily), datetime(1900, 1, 1), span[1])


@pytest.mark.parametrize("text", ["Xi'an", "xian", "XI AN", "西安", "西安市"])
def test_a_place_is_found_by_any_spelling(text):
    assert find_place(text, load_settings().places).name == "xian"


def test_an_unknown_place_gets_a_suggestion():
    with pytest.raises(QuakecastError, match="Did you mean Chengdu"):
        find_place("Chengtu", load_settings().places)


def test_wenchuan_lies_north_west_of_chengdu():
    """0.34 degrees north and 0.75 east at 31 degrees north: 38 and 72 km."""
    nearby = nearest_place(31.0, 103.32, load_settings().places)
    assert (nearby.place.name, nearby.direction) == ("chengdu", "NW")
    assert nearby.distance_km == pytest.approx(81, abs=1)
    assert nearest_place(0, 0, load_settings().places) is None


def test_every_default_place_lies_in_the_default_study_area():
    assert places_inside(load_settings()) == load_settings().places


@pytest.mark.parametrize("radius_km", [10, 100, 400])
def test_the_cells_round_a_point_add_up_to_the_circles_area(radius_km):
    grid = Grid.over(Area.of("study_area", load_settings()), 0.5)
    cell_km2 = (0.5 * 111.195) ** 2 * np.cos(np.radians(grid.latitude))
    lattice = Lattice(grid)
    shares = lattice.cell_shares(lattice.circle(33.1, 104.07, radius_km))
    assert shares @ cell_km2 == pytest.approx(np.pi * radius_km**2, rel=0.5 / radius_km)
