"""The command line. Each command imports what it needs, so that `status` and `query` start fast."""

import gc
import logging
import os
import re
import sys
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .. import __version__
from ..domain.dekads import Clock, utc_now
from ..domain.errors import QuakecastError, describe
from ..domain.settings import Settings, load_settings
from ..domain.settings.base import NAME_PATTERN
from ..store.folder import DataFolder

if TYPE_CHECKING:
    from ..jobs.context import Context

PATH = click.Path(path_type=Path)
DATE = click.DateTime(["%Y-%m-%d", "%Y-%m-%dT%H:%M", "%Y-%m-%dT%H:%M:%S"])
offline_option = click.option(
    "--offline", is_flag=True, help="Ask no feed. Folders are still read, and mail is still sent."
)


@dataclass
class Invocation:
    clock: Clock = utc_now
    config: Path | None = None
    data_dir: Path | None = None

    @cached_property
    def settings(self) -> Settings:
        return load_settings(self.config, self.data_dir)

    @property
    def folder(self) -> DataFolder:
        return DataFolder(self.settings.data_dir)

    def context(self, offline: bool = False) -> "Context":
        from ..jobs.context import Context
        from .progress import LoggedProgress, TerminalProgress

        return Context(
            self.settings, self.clock, TerminalProgress() if sys.stderr.isatty() else LoggedProgress(), offline
        )


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        """Every failure ends as one line and exit status 1; --verbose keeps the traceback."""
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            logging.getLogger("quakecast").debug("The command failed", exc_info=True)
            raise click.ClickException(describe(error)) from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option("--config", type=PATH, envvar="QUAKECAST_CONFIG", help="Your settings, which override the defaults.")
@click.option("--data-dir", type=PATH, envvar="QUAKECAST_DATA_DIR", help="Where the store and the bulletins lie.")
@click.option("--verbose", is_flag=True, help="Log more, with tracebacks.")
@click.version_option(__version__, prog_name="quakecast")
@click.pass_context
def cli(ctx: click.Context, config: Path | None, data_dir: Path | None, verbose: bool) -> None:
    """Forecasts strong earthquakes every ten days, and keeps the score. For research; not a warning."""
    invocation = ctx.ensure_object(Invocation)
    invocation.config, invocation.data_dir = config, data_dir
    logging.basicConfig(format="%(message)s", level=logging.WARNING, force=True)
    logging.getLogger("quakecast").setLevel(logging.DEBUG if verbose else logging.INFO)


@cli.command()
@offline_option
@click.pass_obj
def run(invocation: Invocation, offline: bool) -> None:
    """Run one cycle. Safe to repeat."""
    from ..jobs.cycle import Cycles

    health = Cycles(invocation.context(offline)).run()
    if (latest := invocation.folder.bulletins / "latest.html").exists():
        click.echo(f"Bulletin: {latest}")
    if health.cycle_errors or health.outbox.failing:
        raise QuakecastError("The cycle ended with the faults above. The next one takes up what is left.")


@cli.command()
@offline_option
@click.pass_obj
def serve(invocation: Invocation, offline: bool) -> None:
    """Run cycles and retries as they fall due."""
    from .serve import serve

    serve(invocation.settings, invocation.clock, offline)


def _source_name(_: click.Context, __: click.Parameter, name: str | None) -> str | None:
    if name is not None and not re.fullmatch(NAME_PATTERN, name):
        raise click.BadParameter("a name is up to 60 letters, digits, dots and dashes")
    return name


def _columns(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in pair for pair in pairs):
        raise click.BadParameter("write it as FIELD=HEADER, such as magnitude=Size")
    return {field.strip(): header for field, _, header in (pair.partition("=") for pair in pairs)}


@cli.command("import")
@click.argument("files", nargs=-1, required=True, type=PATH)
@click.option(
    "--source", metavar="NAME", callback=_source_name, help="Whose reports these are. By default the format decides."
)
@click.option(
    "--utc-offset",
    "utc_offset_hours",
    type=float,
    metavar="HOURS",
    help="The zone of times that name none: 8 for Beijing.",
)
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read 01/02/2024.")
@click.option("--encoding", metavar="NAME", help="The text's encoding, if the guess is wrong.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="FIELD=HEADER",
    callback=_columns,
    help="Name a column, by header or number.",
)
@click.option("--magnitude-type", metavar="TYPE", help="For rows that state none, such as Mw.")
@click.option("--complete", is_flag=True, help="The files leave nothing out: extend coverage to their last earthquake.")
@click.option("--complete-until", type=DATE, metavar="DATE", help="The same, up to this time (UTC).")
@click.option("--all-skipped", is_flag=True, help="List every skipped row, not only the first of each kind.")
@click.option("--dry-run", is_flag=True, help="Report, and change nothing.")
@click.pass_obj
def import_(
    invocation: Invocation,
    files: tuple[Path, ...],
    source: str | None,
    complete: bool,
    complete_until: datetime | None,
    all_skipped: bool,
    dry_run: bool,
    **options: Any,
) -> None:
    """Add catalogue files, all of them or none."""
    from ..catalog.formats import ReadOptions
    from ..jobs.changes import ImportRequest, import_files
    from .summaries import import_summary

    request = ImportRequest(files, ReadOptions(**options), source, complete, complete_until, dry_run)
    click.echo("\n".join(import_summary(*import_files(invocation.context(), request), dry_run, all_skipped)))


@cli.command()
@click.argument("batch", type=int)
@click.pass_obj
def withdraw(invocation: Invocation, batch: int) -> None:
    """Take back a mistaken import. Issued forecasts stay."""
    from ..jobs import changes

    click.echo(f"Withdrew batch {batch} ({changes.withdraw(invocation.context(), batch)}).")


@cli.command()
@click.option("--from", "first", type=DATE, required=True, metavar="DATE")
@click.option("--to", "last", type=DATE, required=True, metavar="DATE", help="Included.")
@click.pass_obj
def replay(invocation: Invocation, first: datetime, last: datetime) -> None:
    """Hindcast every dekad in a range."""
    from ..jobs import changes

    reached = changes.replay(invocation.context(), first, last)
    ending = ", where the catalogue's coverage ends" if reached < last else ""
    click.echo(f'Replayed {first.date()} to {reached.date()}{ending}. See: quakecast query "FROM scorecard"')


@cli.command()
@click.argument("sql")
@click.option("--format", "form", type=click.Choice(["table", "csv", "json"]), default="table", show_default=True)
@click.pass_obj
def query(invocation: Invocation, sql: str, form: str) -> None:
    """Run read-only SQL on the history."""
    from ..store import history
    from .tables import WRITERS

    with history.query(invocation.folder.history, sql, invocation.settings.query) as (columns, rows):
        WRITERS[form](columns, rows)


@cli.command()
@click.option("--json", "as_json", is_flag=True, help="For a program.")
@click.pass_obj
def status(invocation: Invocation, as_json: bool) -> None:
    """Show health. Exits 1 when stale, overdue or failing."""
    from .status import show

    if not show(invocation.folder, invocation.settings, invocation.clock(), as_json):
        sys.exit(1)


@cli.command()
@click.option("--since", type=DATE, metavar="DATE", help="Recompute only the forecasts from this day on.")
@click.option("--hash", "proof", metavar="HASH", help="Also require this hash, from a bulletin, to be in the chain.")
@click.pass_obj
def verify(invocation: Invocation, since: datetime | None, proof: str | None) -> None:
    """Check the hash chain, and recompute the live forecasts."""
    from ..jobs.verify import verify

    if proof is not None and not re.fullmatch(r"[0-9a-fA-F]{16,64}", proof):
        raise click.UsageError("--hash takes a bulletin's ledger hash, or at least its first 16 digits.")
    result = verify(invocation.context(), since or datetime.min, proof)
    for line in [*(f"Note: {note}" for note in result.notes), *(f"FAILED: {failure}" for failure in result.failures)]:
        click.echo(line)
    if result.failures:
        raise QuakecastError("The ledger does not verify.")
    last = f" Last hash: {result.last_hash}" if result.last_hash else " No live forecast has been issued yet."
    click.echo(
        f"The chain of {result.entries} entries is whole, and {result.recomputed} came out the same again.{last}"
    )


@cli.command()
@click.argument("what")
@click.argument("target", type=PATH)
@click.option(
    "--format", "form", type=click.Choice(["csv", "parquet"]), help="For a view. By default TARGET's ending decides."
)
@click.option("--date", type=DATE, metavar="DATE", help="For csep: a day of the dekad. By default the latest.")
@click.pass_obj
def export(invocation: Invocation, what: str, target: Path, form: str | None, date: datetime | None) -> None:
    """Write a view to a file, or with WHAT = csep, a forecast to a folder for pyCSEP."""
    if (what == "csep" and form) or (what != "csep" and date):
        raise click.UsageError("--format goes with a view, and --date with csep.")
    if what == "csep":
        from ..jobs.grids import export_csep

        what = export_csep(invocation.context(), target, date)
    else:
        from ..store.history import export_view

        form = form or target.suffix.lower().lstrip(".")
        if form not in ("csv", "parquet"):
            raise click.UsageError(f"{target} must end in .csv or .parquet, or come with --format.")
        export_view(invocation.folder.history, what, target, form == "parquet")
    click.echo(f"Wrote {what} to {target}")


@cli.command()
@click.option("--from", "first", type=DATE, default="1990-01-01", show_default=True, metavar="DATE")
@click.option("--to", "last", type=DATE, metavar="DATE", help="Included. By default the last hindcast.")
@click.pass_obj
def yardstick(invocation: Invocation, first: datetime, last: datetime | None) -> None:
    """Score the combined hindcasts of a range of years."""
    from ..jobs.grids import yardstick
    from .summaries import show_yardstick

    show_yardstick(
        yardstick(invocation.context(), first, last or datetime.max), invocation.settings.methods.gain.target_ms
    )


@cli.command()
def papers() -> None:
    """Print each paper's published values beside ours."""
    from ..methods.published import comparisons
    from .summaries import show_papers

    show_papers(comparisons(load_settings()))


@cli.command()
@click.argument("folder", type=PATH, default=".")
@click.pass_obj
def init(invocation: Invocation, folder: Path) -> None:
    """Write commented settings and systemd units into FOLDER."""
    from .install import install

    click.echo("\n".join(install(folder.absolute(), invocation.config, invocation.data_dir)))


@cli.command()
@click.argument("file", type=PATH)
@click.pass_obj
def backup(invocation: Invocation, file: Path) -> None:
    """Copy the store, bulletins included, to one new file."""
    from ..jobs.backup import backup

    backup(invocation.context(), file)
    click.echo(f"Backed up to {file}")


@cli.command()
@click.argument("file", type=PATH)
@click.pass_obj
def restore(invocation: Invocation, file: Path) -> None:
    """Make a backup the store again."""
    from ..jobs.backup import restore

    aside, later = restore(invocation.context(), file)
    click.echo(f"Restored {file}." + (f" What it replaced is kept in {aside}." if aside else ""))
    if aside and later:
        click.echo(f"The backup lacks {later} later ledger entries. To keep them, restore {aside / 'history.duckdb'}.")


@cli.command("mail-test")
@click.argument("addresses", nargs=-1)
@click.pass_obj
def mail_test(invocation: Invocation, addresses: tuple[str, ...]) -> None:
    """Send a test mail to ADDRESSES, or to the operators, or else to the recipients."""
    from ..jobs.deliver import send_test

    for address in send_test(invocation.settings, list(addresses), invocation.clock()):
        click.echo(f"The server took a test mail for {address}")


def main(clock: Clock = utc_now) -> None:
    # The arrays are small: more threads only spin, and would make sums depend on the number of cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000)  # reading forecasts makes many small objects and no cycles
    cli(obj=Invocation(clock), prog_name="quakecast")
