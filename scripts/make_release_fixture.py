"""Makes the archive that tests/upgrade holds a release to. Run it with that release's own code.

    git worktree add ../release/quakecast COMMIT
    PYTHONPATH=../release:../release/quakecast/tests python -P scripts/make_release_fixture.py \\
        tests/upgrade/releases/COMMIT.tar.xz

The archive has a small data folder with live entries, an import and deliveries, the settings and earthquakes that
made it, the release's config.yaml, templates and example queries, and a list of its public names. `USE_OF_VERSION`
says what is done with each release to fill its data folder.
"""

import json
import re
import shutil
import sys
import tarfile
import tempfile
from dataclasses import asdict, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from quakecast import __version__
from quakecast.daemon.cli import cli
from support import comcat, worlds
from support.mailroom import Mailroom
from support.site import Site

READERS = ["first@example.org", "second@example.org"]
LOCAL_QUAKES = [worlds.Quake(f"local{month}", datetime(2019, month, 3), 34.5, 101.5, 5.4) for month in (2, 6, 10)]


def earthquakes() -> list[worlds.Quake]:
    """The made-up country's earthquakes, some with an Mw, and two targets during the live forecasts."""
    quakes = [quake for quake in worlds.small_quakes() if quake.time.year <= 2020]
    quakes = [replace(quake, magnitude_type="mww") if quake.id.startswith("belt") else quake for quake in quakes]
    return [
        *quakes,
        worlds.Quake("in-the-belt", datetime(2020, 1, 15), 31.6, 104.2, 6.6, "mww"),
        worlds.Quake("far-north", datetime(2020, 2, 14), 35.7, 100.4, 6.2),
    ]


def use_version_0_1(site: Site, feed: comcat.Service, mailroom: Mailroom) -> None:
    """Two months of cycles. They leave late and prospective entries, and one mail that is still to be sent."""
    site.ok("run")
    site.at("2020-01-11T01:00").ok("run")
    site.at("2020-01-12").ok("import", worlds.plain_csv(site.folder / "local.csv", LOCAL_QUAKES), "--source", "local")
    site.at("2020-02-01T01:00").ok("run")
    site.at("2020-02-11T01:00")
    feed.revise("in-the-belt", magnitude=6.7)
    site.ok("run")
    site.at("2020-02-21T01:00").ok("run")
    mailroom.refused[READERS[1]] = "450 Mailbox busy"
    site.at("2020-03-01T01:00").fails("run")


def use_version_0_2(site: Site, feed: comcat.Service, mailroom: Mailroom) -> None:
    """The same months with CENC's list too, and with runs after strong earthquakes.

    The windows of January's aftershock forecasts have closed. The last sequence is five hours old at the cycle of
    11 March, and the second reader still waits for its news.
    """
    feed.add(worlds.Quake("aftershock", datetime(2020, 1, 15, 9), 31.65, 104.25, 5.2))
    feed.add(worlds.Quake("last-evening", datetime(2020, 3, 10, 20), 34.2, 106.5, 6.8))
    strong = [feed.quakes[name] for name in ("in-the-belt", "aftershock", "far-north", "last-evening")]
    rapid_reports = [replace(quake, id=f"CC.{quake.time:%Y%m%d%H%M%S}.1") for quake in strong]
    with comcat.CencList(rapid_reports) as cenc:
        cenc.clock = feed.clock
        site.configure(
            sources=[
                {"name": "usgs", "kind": "comcat", "url": feed.url},
                {"name": "cenc", "kind": "cenc", "url": cenc.url, "only_study_area": True, "max_silence_days": 90},
            ]
        )
        cenc.add(worlds.Quake("CC.20200102080000.1", datetime(2020, 1, 2), 33.3, 102.2, 3.4))
        site.ok("run")
        site.at("2020-01-11T01:00").ok("run")
        local_file = worlds.plain_csv(site.folder / "local.csv", LOCAL_QUAKES)
        site.at("2020-01-12").ok("import", local_file, "--source", "local")
        for moment in ("2020-01-15T01:00", "2020-01-16T00:00", "2020-02-01T01:00"):
            site.at(moment).ok("run")
        site.at("2020-02-11T01:00")
        feed.revise("in-the-belt", magnitude=6.7)
        site.ok("run")
        for moment in ("2020-02-14T01:00", "2020-02-21T01:00", "2020-03-01T01:00"):
            site.at(moment).ok("run")
        mailroom.refused[READERS[1]] = "450 Mailbox busy"
        site.at("2020-03-10T21:00").fails("run")
    write_quakes(site.folder / "cenc.json", cenc)


USE_OF_VERSION = {"0.1.0": use_version_0_1, "0.2.0": use_version_0_2}


def write_quakes(file: Path, feed: comcat.Service) -> None:
    """Saves a feed's earthquakes, so that a test can serve them again."""
    file.write_text(json.dumps([asdict(quake) for quake in feed.quakes.values()], default=datetime.isoformat))


def public_names(site: Site) -> dict[str, Any]:
    """The commands with their flags, the views with their columns, and the JSON of `status`."""
    commands = {
        command.name: [flag for option in command.params if isinstance(option, click.Option) for flag in option.opts]
        for command in cli.commands.values()
    }
    views = site.column("SELECT view_name FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal")
    columns = {view: [row[:2] for row in site.rows(f"DESCRIBE {view}")] for view in views}
    return {"commands": commands, "views": columns, "status": site.status()}


def remove_own_paths(site: Site) -> None:
    """Puts a server's usual paths in place of this machine's, and stops if one is left in a file or a table."""
    shutil.rmtree(site.data / "private" / "compiled", ignore_errors=True)  # a cache, which names each template's file
    usual_paths = {site.config: "/etc/quakecast/config.yaml", site.data: "/var/lib/quakecast"}
    for file in (site.data / "private" / "settings-file", site.data / "health.json", site.folder / "public.json"):
        if file.exists():
            for own, usual in usual_paths.items():
                file.write_text(file.read_text().replace(str(own), usual))

    contents = {str(file): file.read_bytes() for file in site.folder.rglob("*") if file.is_file()}
    for table in site.column("SELECT schema_name || '.' || table_name FROM duckdb_tables()"):
        contents[table] = repr(site.rows(f"FROM {table}")).encode()  # DuckDB compresses the text in its file
    for name, content in contents.items():
        for own in (site.folder, worlds.ROOT):
            if bytes(own) in content:
                sys.exit(f"{name} holds the path {own}")


def gather(folder: Path) -> None:
    """Fills the folder with what goes into the archive."""
    site = Site(folder, worlds.SMALL, now=worlds.SMALL_START)
    with comcat.Service(earthquakes()) as feed, Mailroom(folder) as mailroom:
        feed.clock = lambda: site.now
        site.configure(
            sources=[{"name": "usgs", "kind": "comcat", "url": feed.url}],
            email=mailroom.settings | {"recipients": READERS},
        )
        USE_OF_VERSION[__version__](site, feed, mailroom)
    write_quakes(folder / "quakes.json", feed)
    (history_page,) = worlds.ROOT.glob("docs/**/history.md")
    queries = re.findall(r"```sql\n(.*?)```", history_page.read_text(), re.DOTALL)
    (folder / "public.json").write_text(json.dumps(public_names(site) | {"queries": queries}))
    shutil.copy(worlds.ROOT / "config.yaml", folder)
    shutil.copytree(worlds.ROOT / "templates", folder / "templates", ignore=shutil.ignore_patterns("__*"))
    (folder / "clock").unlink()
    remove_own_paths(site)


def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    """A member of the archive, without its owner and time."""
    return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        gather(Path(scratch))
        with tarfile.open(sys.argv[1], "w:xz", preset=9) as archive:
            for path in sorted(Path(scratch).iterdir()):
                archive.add(path, path.name, filter=anonymous)
