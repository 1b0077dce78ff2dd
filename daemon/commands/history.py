"""The commands that read, check, remake or copy the history."""

import re
from datetime import datetime
from pathlib import Path

import click

from ...domain.errors import QuakecastError
from ..invocation import Invocation
from .options import DATE, PATH


@click.command()
@click.option("--from", "first", type=DATE, required=True, metavar="DATE")
@click.option("--to", "last", type=DATE, required=True, metavar="DATE", help="Included.")
@click.pass_obj
def replay(invocation: Invocation, first: datetime, last: datetime) -> None:
    """Hindcast every dekad in a range."""
    from ...jobs.admin import changes

    reached = changes.replay(invocation.context_to_change(), first, last)
    ending = ", where the catalogue's coverage ends" if reached < last else ""
    click.echo(f'Replayed {first.date()} to {reached.date()}{ending}. See: quakecast query "FROM scorecard"')


@click.command()
@click.argument("sql")
@click.option("--format", "form", type=click.Choice(["table", "csv", "json"]), default="table", show_default=True)
@click.pass_obj
def query(invocation: Invocation, sql: str, form: str) -> None:
    """Run read-only SQL on the history."""
    from ...store import history
    from ..tables import WRITERS

    with history.query(invocation.folder.history, sql, invocation.settings.query) as (columns, rows):
        WRITERS[form](columns, rows)


@click.command()
@click.option("--since", type=DATE, metavar="DATE", help="Recompute only the forecasts from this day on.")
@click.option("--hash", "proof", metavar="HASH", help="Also require this hash, from a bulletin, to be in the chain.")
@click.pass_obj
def verify(invocation: Invocation, since: datetime | None, proof: str | None) -> None:
    """Check the hash chain, and recompute the live forecasts."""
    from ...jobs.issue.verify import verify
    from ..verify_summary import summary

    if proof is not None and not re.fullmatch(r"[0-9a-fA-F]{16,64}", proof):
        raise click.UsageError("--hash takes a bulletin's ledger hash, or at least its first 16 digits.")
    result = verify(invocation.context(), since or datetime.min, proof)
    for failure in result.failures:
        click.echo(f"FAILED: {failure}")
    if result.failures:
        raise QuakecastError("The ledger does not verify.")
    click.echo("\n".join(summary(result)))


@click.command()
@click.argument("what")
@click.argument("target", type=PATH)
@click.option(
    "--format", "form", type=click.Choice(["csv", "parquet"]), help="For a view. By default TARGET's ending decides."
)
@click.option("--date", type=DATE, metavar="DATE", help="For csep: a day of the dekad. By default the latest.")
@click.pass_obj
def export(invocation: Invocation, what: str, target: Path, form: str | None, date: datetime | None) -> None:
    """Write a view to a file, or with WHAT = csep, a forecast to a folder for pyCSEP."""
    is_csep = what == "csep"
    if (is_csep and form) or (date and not is_csep):
        raise click.UsageError("--format goes with a view, and --date with csep.")
    if is_csep:
        from ...jobs.score.yardstick import export_csep

        what = export_csep(invocation.context(), target, date)
    else:
        from ...store.history import export_view

        form = form or target.suffix.lower().lstrip(".")
        if form not in ("csv", "parquet"):
            raise click.UsageError(f"{target} must end in .csv or .parquet, or come with --format.")
        export_view(invocation.folder.history, what, target, as_parquet=form == "parquet")
    click.echo(f"Wrote {what} to {target}")


@click.command()
@click.argument("file", type=PATH)
@click.pass_obj
def backup(invocation: Invocation, file: Path) -> None:
    """Copy the store, bulletins included, to one new file."""
    from ...jobs.admin.backup import backup

    backup(invocation.context(), file)
    click.echo(f"Backed up to {file}")


@click.command()
@click.argument("file", type=PATH)
@click.pass_obj
def restore(invocation: Invocation, file: Path) -> None:
    """Make a backup the store again."""
    from ...jobs.admin.backup import restore

    restored = restore(invocation.context_to_change(), file)
    if restored.kept_in is None:
        click.echo(f"Restored {file}.")
        return
    click.echo(f"Restored {file}. What it replaced is kept in {restored.kept_in}.")
    if restored.later_entries:
        click.echo(
            f"The backup lacks {restored.later_entries} later ledger entries. "
            f"To keep them, restore {restored.kept_in / 'history.duckdb'}."
        )


COMMANDS = [replay, query, verify, export, backup, restore]
