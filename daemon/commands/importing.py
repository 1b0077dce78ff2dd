"""The commands that change the catalogue."""

import re
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from ...domain.settings.base import NAME_PATTERN
from ..invocation import Invocation
from ..tables import printable
from .options import DATE, PATH


def _source_name(_: click.Context, __: click.Parameter, name: str | None) -> str | None:
    if name is not None and not re.fullmatch(NAME_PATTERN, name):
        raise click.BadParameter("a name is up to 60 letters, digits, dots and dashes")
    return name


def _columns(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in pair for pair in pairs):
        raise click.BadParameter("write it as FIELD=HEADER, such as magnitude=Size")
    return {field.strip(): header for field, _, header in (pair.partition("=") for pair in pairs)}


@click.command("import")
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
@click.option("--depth-unit", type=click.Choice(["km", "m"]), help="The unit of depths, if the header states none.")
@click.option(
    "--sheet", "sheets", multiple=True, metavar="NAME", help="Read this sheet of a workbook, by name or number."
)
@click.option("--strict", is_flag=True, help="Refuse the files if any gives a warning, as for many skipped rows.")
@click.option("--allow-removals", is_flag=True, help="Confirm that the files may remove known earthquakes.")
@click.option("--complete", is_flag=True, help="The files leave nothing out: extend coverage to their last earthquake.")
@click.option("--complete-until", type=DATE, metavar="DATE", help="The same, up to this time (UTC).")
@click.option("--all-skipped", is_flag=True, help="List every skipped row, not only the first of each kind.")
@click.option("--dry-run", is_flag=True, help="Say what would happen, and change nothing.")
@click.pass_obj
def import_(
    invocation: Invocation,
    files: tuple[Path, ...],
    source: str | None,
    complete: bool,
    complete_until: datetime | None,
    allow_removals: bool,
    strict: bool,
    all_skipped: bool,
    dry_run: bool,
    **options: Any,
) -> None:
    """Add catalogue files, all of them or none."""
    from ...catalog.formats import ReadOptions
    from ...jobs.admin.changes import ImportRequest, import_files
    from ..import_summary import import_summary

    request = ImportRequest(
        paths=files,
        options=ReadOptions(**options),
        source=source,
        complete=complete,
        complete_until=complete_until,
        allow_removals=allow_removals,
        strict=strict,
        dry_run=dry_run,
    )
    context = invocation.context() if dry_run else invocation.context_to_change()
    imported, covered_to = import_files(context, request)
    click.echo("\n".join(import_summary(imported, covered_to, request, context.settings, all_skipped)))


@click.command()
@click.argument("batch", type=int)
@click.pass_obj
def withdraw(invocation: Invocation, batch: int) -> None:
    """Take back an import, a join or a part. Issued forecasts stay."""
    from ...jobs.admin import changes

    label = changes.withdraw(invocation.context_to_change(), batch)
    click.echo(printable(f"Withdrew batch {batch} ({label})."))


@click.command()
@click.argument("first")
@click.argument("second")
@click.pass_obj
def join(invocation: Invocation, first: str, second: str) -> None:
    """Make two earthquakes one, under the first one's id.

    Name each by its event_id, or by a report's source_id or SOURCE:ID.
    """
    from ...jobs.admin import changes

    _say_done(*changes.join(invocation.context_to_change(), first, second))


@click.command()
@click.argument("first")
@click.argument("second")
@click.pass_obj
def part(invocation: Invocation, first: str, second: str) -> None:
    """Make two reports different earthquakes, or confirm that they are.

    Name each by its source_id, or as SOURCE:ID.
    """
    from ...jobs.admin import changes

    _say_done(*changes.part(invocation.context_to_change(), first, second))


def _say_done(batch_id: int, label: str) -> None:
    click.echo(printable(f"{label[0].upper()}{label[1:]}. To take it back: quakecast withdraw {batch_id}"))


COMMANDS = [import_, withdraw, join, part]
