"""A data folder that was run with a settings file goes on with that file, and is never changed without one."""

import json

import pytest
from click.testing import CliRunner

from quakecast.daemon.cli import cli
from quakecast.daemon.invocation import Invocation
from support.worlds import Quake, comcat_csv


@pytest.fixture
def site(site):
    """Its data folder is a copy, which remembers the settings file of the original."""
    (site.data / "private" / "settings-file").write_text(f"{site.config}\n")
    return site


def without_settings(site, *words):
    arguments = ["--data-dir", str(site.data), *map(str, words)]
    return CliRunner().invoke(cli, arguments, obj=Invocation(lambda: site.now))


def test_the_remembered_file_is_used_and_named(site):
    result = without_settings(site, "run", "--offline")
    assert (result.exit_code, f"Using the settings file {site.config}" in result.stderr) == (0, True)
    assert (site.data / "private" / "settings-file").read_text().strip() == str(site.config)
    assert site.column("SELECT DISTINCT region FROM forecasts WHERE method = 'gain'") == ["home"]
    assert json.loads(without_settings(site, "status", "--json").stdout) == site.status()


def test_once_it_is_gone_every_command_that_changes_the_folder_refuses_and_names_it(site, tmp_path):
    site.config.unlink()
    remembered = (site.data / "private" / "settings-file").read_text().strip()
    history = (site.data / "history.duckdb").read_bytes()
    file = comcat_csv(tmp_path / "a.csv", [Quake("a", site.now)])
    for words in (
        ["run", "--offline"],
        ["serve", "--offline"],
        ["import", file],
        ["withdraw", 1],
        ["replay", "--from", "2019-01-01", "--to", "2019-02-01"],
        ["restore", site.data / "history.duckdb"],
    ):
        result = without_settings(site, *words)
        assert (result.exit_code, f"{remembered}, which is gone" in result.output) == (1, True), words
    assert (site.data / "history.duckdb").read_bytes() == history
    assert without_settings(site, "query", "SELECT count(*) FROM events").exit_code == 0


def test_a_folder_from_before_the_note_is_known_by_its_study_area(site):
    (site.data / "private" / "settings-file").unlink()
    assert "a study area of its own" in without_settings(site, "run", "--offline").output


@pytest.mark.parametrize("note", ["", None])
def test_a_folder_that_had_no_settings_file_is_not_refused(empty, note):
    (empty.data / "private").mkdir(parents=True)
    if note is not None:
        (empty.data / "private" / "settings-file").write_text(note)
    assert "is not an import" in without_settings(empty, "withdraw", 99).output
