"""The commands that run the daemon and show its health."""

import sys

import click

from ...domain.errors import QuakecastError
from ..invocation import Invocation
from .options import offline_option


@click.command()
@offline_option
@click.option("--full", is_flag=True, help="Run a cycle even if none is due.")
@click.pass_obj
def run(invocation: Invocation, offline: bool, full: bool) -> None:
    """Run a cycle if one is due, or else poll the feeds. Safe to repeat."""
    from ...jobs.runner import run_once

    errors = run_once(invocation.context_to_change(offline), full)
    if (latest := invocation.folder.bulletins / "latest.html").exists():
        click.echo(f"Bulletin: {latest}")
    if errors:
        names = ", ".join(dict.fromkeys(error.partition(": ")[0] for error in errors))
        raise QuakecastError(
            f"These have failed: {names}. `quakecast status` has the details, and a later run takes up what is left."
        )


@click.command()
@offline_option
@click.pass_obj
def serve(invocation: Invocation, offline: bool) -> None:
    """Run cycles, polls and retries as they fall due."""
    from ..serve import serve

    serve(invocation.context_to_change(offline))


@click.command()
@click.option("--json", "as_json", is_flag=True, help="For a program.")
@click.pass_obj
def status(invocation: Invocation, as_json: bool) -> None:
    """Show health. Exits 1 when starting, stale, overdue or failing."""
    from ..status import show

    if not show(invocation.folder, invocation.settings, invocation.clock(), as_json):
        sys.exit(1)


COMMANDS = [run, serve, status]
