"""Each release's data folder and public names still work. scripts/make_release_fixture.py makes the archives."""

import json
import re
import tarfile
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

import click
import pytest
import yaml

from quakecast.daemon.cli import cli
from quakecast.domain.configuration.load import load_settings
from support.comcat import Service
from support.mailroom import Mailroom
from support.site import Site
from support.worlds import ROOT, Quake

ARCHIVES = sorted(Path(__file__).with_name("releases").glob("*.tar.xz"))
NEXT_CYCLE = datetime(2020, 3, 11, 1)
KEPT_VIEWS = ("ledger", "event_versions", "reports", "batches", "bulletins", "runs", "setups")
LIVE_CARDS = "SELECT method, region, mode FROM scorecard WHERE mode != 'hindcast'"


@pytest.fixture(params=ARCHIVES, ids=lambda archive: archive.name.partition(".")[0])
def release(request, tmp_path):
    with tarfile.open(request.param) as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


def public(release):
    return json.loads((release / "public.json").read_text())


@contextmanager
def resumed(release):
    """The release's installation with its own settings, pointed at new stand-ins for its feed and mail server."""
    times = ("time", "updated")
    rows = json.loads((release / "quakes.json").read_text())
    quakes = [Quake(**row | {name: datetime.fromisoformat(row[name]) for name in times}) for row in rows]
    with Service(quakes) as feed, Mailroom(release) as mailroom:
        site = Site(release, yaml.safe_load((release / "settings.yaml").read_text()), now=NEXT_CYCLE)
        site.configure(sources=[{"name": "usgs", "kind": "comcat", "url": feed.url}], email=mailroom.settings)
        feed.clock = lambda: site.now
        yield site, mailroom


def key_paths(value, path=""):
    """The path of every key in a JSON value. A list's items share one path, unless they name a method."""
    if isinstance(value, list):
        for item in value:
            method = item.get("method", "") if isinstance(item, dict) and "detail" in item else ""
            yield from key_paths(item, f"{path}[{method}]")
    elif isinstance(value, dict):
        for key, part in value.items():
            yield f"{path}.{key}"
            yield from key_paths(part, f"{path}.{key}")


def names_in(metrics_file):
    return set(re.findall(r"^quakecast_\w+", metrics_file.read_text(), re.MULTILINE))


def test_its_data_folder_opens_whole_verifies_and_takes_a_new_cycle(release, tmp_path_factory):
    names = public(release)
    with resumed(release) as (site, mailroom):

        def released_columns(view):
            columns = ", ".join(f'"{name}"' for name, _ in names["views"][view])
            return set(site.rows(f"SELECT {columns} FROM {view}"))

        rows = {view: released_columns(view) for view in KEPT_VIEWS}
        live_forecasts = {row for row in released_columns("forecasts") if "hindcast" not in row}
        live_cards = set(site.rows(LIVE_CARDS))
        archive = {file: file.read_bytes() for file in (site.data / "bulletins").glob("20*")}
        twin, metrics = site.twin(), names_in(site.data / "quakecast.prom")
        backup = tmp_path_factory.mktemp("backup") / "backup.duckdb"
        backup.write_bytes((site.data / "history.duckdb").read_bytes())

        site.ok("export", "csep", release / "csep")  # it reads the history before any migration
        summary = site.ok("verify", "--hash", twin["provenance"]["ledger_hash"])
        assert f"The chain of {len(rows['ledger'])} entries is intact" in summary
        site.ok("run")

        assert [view for view in KEPT_VIEWS if not rows[view] <= released_columns(view)] == []
        assert live_forecasts < released_columns("forecasts")
        assert all(file.read_bytes() == content for file, content in archive.items())
        assert set(site.rows(LIVE_CARDS)) == live_cards
        unscored = """SELECT forecast_id FROM forecasts JOIN outcomes USING (forecast_id)
                      WHERE outcome = 'unscored' AND verdict != 'undecided'"""
        assert site.rows(unscored) == []
        assert site.value("SELECT outcome FROM outcomes WHERE forecast_id = 'gain:home:2020-01-11'") == "hit"
        assert site.rows("FROM replays_due") == []
        versions = "SELECT DISTINCT method, method_version FROM forecasts WHERE "
        assert set(site.rows(versions + "window_start = '2020-03-11'")) <= set(
            site.rows(versions + "mode = 'hindcast'")
        )
        assert len(mailroom.to("second@example.org")) >= 1
        assert site.value("SELECT count(*) FROM deliveries WHERE status = 'failed'") == 0
        assert not re.search(r"and 0 came out", site.ok("verify"))

        for view, columns in names["views"].items():
            assert [list(row[:2]) for row in site.rows(f"DESCRIBE {view}")][: len(columns)] == columns, view
        for sql in names["queries"]:
            site.ok("query", sql)
        assert set(key_paths(names["status"] | {"problems": {}})) <= set(key_paths(site.status()))
        assert metrics <= names_in(site.data / "quakecast.prom")
        assert lost_keys(twin, site.twin()) == set()

        site.ok("restore", backup)
        assert released_columns("ledger") == rows["ledger"]


def lost_keys(old_twin, new_twin):
    """The keys that the new bulletin lacks, although it has something in the place where they stood."""
    data_keys = re.compile(r"\.(places|leading_shares)\.")  # these are ids and names, not keys of the format
    old, new = ({path for path in key_paths(twin) if not data_keys.search(path)} for twin in (old_twin, new_twin))
    filled = {path.rpartition(".")[0] for path in new}
    return {path for path in old - new if path.rpartition(".")[0] in filled}


def test_its_commands_settings_and_template_names_are_still_there(release):
    for name, flags in public(release)["commands"].items():
        options = [option for option in cli.commands[name].params if isinstance(option, click.Option)]
        assert set(flags) <= {flag for option in options for flag in option.opts}, name

    settings = load_settings(release / "config.yaml")
    assert (settings.magnitudes.conversion, settings.magnitudes.mw_offset) == ("offset", 0.2)

    old, new = release / "templates", ROOT / "templates"
    assert [file for file in old.rglob("*") if not (new / file.relative_to(old)).exists()] == []
    for language in ("en", "zh"):
        phrases = [yaml.safe_load(file.read_text()) for file in (new / "wording").glob(f"*{language}.yaml")]
        released = yaml.safe_load((old / "wording" / f"{language}.yaml").read_text())
        assert set(key_paths(released)) <= {path for each in phrases for path in key_paths(each)}


def test_an_override_of_all_its_templates_still_gives_a_page_and_a_mail(release):
    frame = release / "templates" / "base.html.j2"
    frame.write_text(frame.read_text().replace("<footer", "<p>Our own frame</p><footer"))
    with resumed(release) as (site, mailroom):
        for language in ("en", "zh"):
            site.configure(bulletin={"templates": "templates"}, language=language)
            site.ok("run")
            assert "Our own frame" in site.page() and f'<html lang="{language}' in site.page()
        (mail,) = mailroom.to("first@example.org")
        assert site.twin("2020-03-11")["provenance"]["ledger_hash"] in mail.get_body(["plain"]).get_content()
