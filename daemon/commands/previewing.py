"""The command that shows the page of a past moment."""

from datetime import datetime
from pathlib import Path

import click

from ..invocation import Invocation
from .options import DATE, PATH


@click.command()
@click.argument("file", type=PATH)
@click.option("--at", type=DATE, metavar="TIME", help="In UTC, such as 2008-05-12T07:28. Default: the latest known.")
@click.pass_obj
def preview(invocation: Invocation, file: Path, at: datetime | None) -> None:
    """Write to FILE the page as it would have stood at a past time."""
    from ...jobs.report.preview import write_preview

    moment = write_preview(invocation.context(offline=True), file, at)
    click.echo(f"Wrote {file}: a hindcast of the page at {moment:%Y-%m-%d %H:%M} UTC")


COMMANDS = [preview]
