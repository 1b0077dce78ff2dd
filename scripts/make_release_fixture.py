"""Makes the archive that tests/upgrade holds a release to. Run it with that release's own code.

    git worktree add ../release/quakecast COMMIT
    PYTHONPATH=../release:../release/quakecast/tests python -P scripts/make_release_fixture.py \\
        tests/upgrade/releases/COMMIT.tar.xz

The archive has a small data folder with live entries, an import and deliveries, the settings and earthquakes that
made it, the release's config.yaml, templates and example queries, and a list of its public names.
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

from quakecast.daemon.cli import cli
from support import worlds
from support.comcat import Service
from support.mailroom import Mailroom
from support.site import Site

READERS = ["first@example.org", "second@example.org"]
LAST_RUN = datetime(2020, 3, 1, 1)


def earthquakes() -> list[worlds.Quake]:
    """The made-up country's earthquakes, some with an Mw, and two targets during the live forecasts."""
    quakes = [quake for quake in worlds.small_quakes() if quake.time.year <= 2020]
    quakes = [replace(quake, magnitude_type="mww") if quake.id.startswith("belt") else quake for quake in quakes]
    return [
        *quakes,
        worlds.Quake("in-the-belt", datetime(2020, 1, 15), 31.6, 104.2, 6.6, "mww"),
        worlds.Quake("far-north", datetime(2020, 2, 14), 35.7, 100.4, 6.2),
    ]


def run_the_daemon(site: Site, feed: Service, mailroom: Mailroom) -> None:
    """Two months of cycles. They leave late and prospective entries, and one mail that is still to be sent."""
    site.configure(
        sources=[{"name": "usgs", "kind": "comcat", "url": feed.url}],
        email=mailroom.settings | {"recipients": READERS},
    )
    feed.clock = lambda: site.now
    site.ok("run")
    site.at("2020-01-11T01:00").ok("run")
    local = [worlds.Quake(f"local{month}", datetime(2019, month, 3), 34.5, 101.5, 5.4) for month in (2, 6, 10)]
    site.at("2020-01-12").ok("import", worlds.plain_csv(site.folder / "local.csv", local), "--source", "local")
    site.at("2020-02-01T01:00").ok("run")
    site.at("2020-02-11T01:00")
    feed.revise("in-the-belt", magnitude=6.7)
    site.ok("run")
    site.at("2020-02-21T01:00").ok("run")
    mailroom.refused[READERS[1]] = "450 Mailbox busy"
    site.at(LAST_RUN).fails("run")


def public_names(site: Site) -> dict[str, Any]:
    """The commands with their flags, the views with their columns, and the JSON of `status`."""
    commands = {
        command.name: [flag for option in command.params if isinstance(option, click.Option) for flag in option.opts]
        for command in cli.commands.values()
    }
    views = site.column("SELECT view_name FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal")
    columns = {view: [row[:2] for row in site.rows(f"DESCRIBE {view}")] for view in views}
    return {"commands": commands, "views": columns, "status": site.status()}


def gather(folder: Path) -> None:
    """Fills the folder with what goes into the archive."""
    quakes = earthquakes()
    site = Site(folder, worlds.SMALL, now=worlds.SMALL_START)
    with Service(quakes) as feed, Mailroom(folder) as mailroom:
        run_the_daemon(site, feed, mailroom)
    queries = re.findall(r"```sql\n(.*?)```", next(worlds.ROOT.glob("docs/**/history.md")).read_text(), re.DOTALL)
    (folder / "public.json").write_text(json.dumps(public_names(site) | {"queries": queries}))
    (folder / "quakes.json").write_text(json.dumps([asdict(quake) for quake in quakes], default=datetime.isoformat))
    shutil.copy(worlds.ROOT / "config.yaml", folder)
    shutil.copytree(worlds.ROOT / "templates", folder / "templates", ignore=shutil.ignore_patterns("__*"))
    (folder / "clock").unlink()


def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    """A member of the archive, without its owner and time."""
    return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, tarfile.open(sys.argv[1], "w:xz", preset=9) as archive:
        gather(Path(scratch))
        for path in sorted(Path(scratch).iterdir()):
            archive.add(path, path.name, filter=anonymous)
