"""The command that scores the combined hindcasts of a range of years."""

from datetime import datetime

import click

from ..invocation import Invocation
from .options import DATE


@click.command()
@click.option("--from", "first", type=DATE, default="1990-01-01", show_default=True, metavar="DATE")
@click.option("--to", "last", type=DATE, metavar="DATE", help="Included. By default the last hindcast.")
@click.pass_obj
def yardstick(invocation: Invocation, first: datetime, last: datetime | None) -> None:
    """Score the combined hindcasts of a range of years."""
    from ...jobs.score.yardstick import yardstick
    from ..yardstick_summary import show_yardstick

    results = yardstick(invocation.context(), first, last or datetime.max)
    show_yardstick(results, invocation.settings.methods.gain.target_ms)


COMMANDS = [yardstick]
