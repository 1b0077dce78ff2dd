"""Each release's data folder and public names still work. scripts/make_release_fixture.py makes the archives."""

import json
import re
import tarfile
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path

import click
import pytest
import yaml

from quakecast.daemon.cli import cli
from quakecast.domain.configuration.load import load_settings
from quakecast.jobs.ingest.merging import follow_settings
from support.comcat import CencList, Service
from support.mailroom import Mailroom
from support.site import Site
from support.worlds import ROOT, Quake

ARCHIVES = sorted(Path(__file__).with_name("releases").glob("*.tar.xz"))
NEXT_CYCLE = datetime(2020, 3, 11, 1)
KEPT_VIEWS = ("ledger", "event_versions", "reports", "batches", "bulletins", "runs", "setups")
FIRST, SECOND = "first@example.org", "second@example.org"
LIVE_CARDS = "SELECT method, region, mode FROM scorecard WHERE mode != 'hindcast'"

# Of the live rows between the dekads, the columns that a later cycle must leave as they are.
# It may score further windows and targets.
LASTING_COLUMNS = {
    "updates": "forecast_id, as_of, issued_at, window_start, window_end, expected, event_id, probability, detail",
    "aftershock_forecasts": "forecast_id, event_id, as_of, days, min_ms, larger, probability, expected",
    "update_gains": "mode, min_ms, shocks",
    "aftershock_scores": "mode, age_hours, days, min_ms, larger",
}


@pytest.fixture(params=ARCHIVES, ids=lambda archive: archive.name.partition(".")[0])
def release(request, tmp_path):
    with tarfile.open(request.param) as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


def public(release):
    return json.loads((release / "public.json").read_text())


def quakes_in(file):
    rows = json.loads(file.read_text()) if file.exists() else []
    return [Quake(**row | {name: datetime.fromisoformat(row[name]) for name in ("time", "updated")}) for row in rows]


@contextmanager
def resumed(release):
    """The release's installation with its own settings, pointed at new stand-ins for its feeds and mail server."""
    settings = yaml.safe_load((release / "settings.yaml").read_text())
    with (
        Service(quakes_in(release / "quakes.json")) as feed,
        CencList(quakes_in(release / "cenc.json")) as cenc,
        Mailroom(release) as mailroom,
    ):
        site = Site(release, settings, now=NEXT_CYCLE)
        urls = {"comcat": feed.url, "cenc": cenc.url}
        sources = [source | {"url": urls[source["kind"]]} for source in settings["sources"]]
        site.configure(sources=sources, email=mailroom.settings)
        feed.clock = cenc.clock = lambda: site.now
        yield site, feed, mailroom


def message_id(mail):
    return mail["Message-ID"].strip()


def news_for(mailroom, address):
    return [mail for mail in mailroom.to(address) if message_id(mail).startswith("<news")]


def live_rows(site, view):
    return set(site.rows(f"SELECT {LASTING_COLUMNS[view]} FROM {view} WHERE mode != 'hindcast'"))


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
    with resumed(release) as (site, _, mailroom):

        def released_columns(view):
            columns = ", ".join(f'"{name}"' for name, _ in names["views"][view])
            return set(site.rows(f"SELECT {columns} FROM {view}"))

        rows = {view: released_columns(view) for view in KEPT_VIEWS}
        live_forecasts = {row for row in released_columns("forecasts") if "hindcast" not in row}
        live_cards = set(site.rows(LIVE_CARDS))
        between_dekads = {view: released_columns(view) for view in LASTING_COLUMNS if view in names["views"]}
        lasting_rows = {view: live_rows(site, view) for view in between_dekads}
        unsent_news = site.rows("SELECT recipient, message_id FROM deliveries WHERE kind = 'news' AND status != 'sent'")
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
        for view, released_rows in lasting_rows.items():
            assert released_rows and released_rows <= live_rows(site, view), view
        assert len(mailroom.to(SECOND)) >= 1
        news = [(reader, message_id(mail)) for reader in (FIRST, SECOND) for mail in news_for(mailroom, reader)]
        assert news == unsent_news
        if between_dekads:
            check_the_last_sequence_goes_on(site, mailroom)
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
        for view, released_rows in between_dekads.items():
            assert {row for row in released_rows if "hindcast" not in row} <= released_columns(view), view


def check_the_last_sequence_goes_on(site, mailroom):
    """The Ms 6.8 of the evening before leads the page, is forecast again, and reaches the reader who waited."""
    (mail,) = news_for(mailroom, SECOND)
    assert "Ms 6.8" in mail["Subject"]
    assert all("Ms 6.8" in mail.get_body([form]).get_content() for form in ("plain", "html"))
    assert "<h2>Ms 6.8" in site.page()
    forecast_times = site.column("SELECT as_of FROM aftershock_forecasts WHERE event_id LIKE '%last-evening'")
    assert NEXT_CYCLE in forecast_times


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
    stated = yaml.safe_load((release / "config.yaml").read_text())["magnitudes"]
    expected = ("offset", 0.2) if stated["mw_offset"] else ("china", None)
    assert (settings.magnitudes.conversion, settings.magnitudes.mw_offset) == expected

    old, new = release / "templates", ROOT / "templates"
    assert [file for file in old.rglob("*") if not (new / file.relative_to(old)).exists()] == []
    for language in ("en", "zh"):
        phrases = [yaml.safe_load(file.read_text()) for file in (new / "wording").glob(f"*{language}.yaml")]
        known = {path for each in phrases for path in key_paths(each)}
        for file in (old / "wording").glob(f"*{language}.yaml"):
            assert set(key_paths(yaml.safe_load(file.read_text()))) - known == set(), file.name


def test_an_override_of_all_its_templates_still_gives_the_page_the_news_and_the_mails(release):
    def sign(name, before):
        """Adds a mark to one of the release's templates. A template that it lacks leaves nothing to look for."""
        file = release / "templates" / name
        if not file.exists():
            return ""
        head, found, tail = file.read_text().rpartition(before)
        assert found, name
        file.write_text(f"{head}Our own {name}{found}{tail}")
        return f"Our own {name}"

    frame, lead = sign("base.html.j2", "<footer"), sign("news/lead.html.j2", "</div>")
    bulletin_marks = {"plain": sign("mail/bulletin.txt.j2", "\n"), "html": sign("mail/bulletin.html.j2", "</body>")}
    news_marks = {"plain": sign("news/mail.txt.j2", "{% if url %}"), "html": sign("news/mail.html.j2", "</body>")}

    with resumed(release) as (site, feed, mailroom):
        for language, day, longitude in (("en", 11, 101.0), ("zh", 21, 107.0)):
            mailroom.mails.clear()
            site.at(NEXT_CYCLE.replace(day=day)).configure(bulletin={"templates": "templates"}, language=language)
            feed.add(Quake(f"new-{language}", site.now - timedelta(minutes=20), 30.5, longitude, 6.4))
            site.ok("run")

            page = site.page()
            assert frame in page and lead in page and f'<html lang="{language}' in page
            assert "Ms 6.4" in page.partition('id="news"')[2]
            (news,) = news_for(mailroom, FIRST)
            (bulletin,) = (mail for mail in mailroom.to(FIRST) if mail is not news)
            assert "Ms 6.4" in news["Subject"]
            ledger_hash = site.twin(f"2020-03-{day}")["provenance"]["ledger_hash"]
            assert ledger_hash in bulletin.get_body(["plain"]).get_content()
            for mail, marks in ((bulletin, bulletin_marks), (news, news_marks)):
                assert all(mark in mail.get_body([form]).get_content() for form, mark in marks.items())
                assert f'<html lang="{language}' in mail.get_body(["html"]).get_content()


def test_a_stored_collapse_leaves_events_and_a_target_that_the_conversion_takes_away_is_on_record(release):
    live_targets = "SELECT method, mode, event_id, outcome FROM target_outcomes WHERE mode != 'hindcast'"
    with resumed(release) as (site, *_):
        site.tamper("UPDATE internal.report_versions SET place = '某县（塌陷)' WHERE source = 'local'")
        assert site.value("SELECT count(*) FROM events WHERE source = 'local'") == 3
        with site.context().open_store() as store:
            follow_settings(store, site.context().settings, site.now)
            assert store.value("SELECT count(*) FROM events WHERE source = 'local'") == 0
            assert set(store.column("SELECT event_type FROM reports WHERE source = 'local'")) == {"collapse"}

        before = {row for row in site.rows(live_targets) if row[2] == "far-north"}
        site.configure(magnitudes={"by_source": [{"source": "usgs", "type": "ms", "points": [[6.2, 4.2]]}]})
        site.ok("replay", "--from", "2019-12-21", "--to", "2019-12-21")
    changes = site.rows(
        """SELECT method, mode, event_id, was FROM outcome_changes JOIN forecasts USING (forecast_id)
           WHERE event_id = 'far-north' AND outcome = 'no_target'"""
    )
    assert before and set(changes) == before
