"""The commands that set up and check an installation."""

import sys
from dataclasses import replace
from pathlib import Path

import click

from ..invocation import Invocation
from .options import PATH


@click.command()
@click.argument("folder", type=PATH, default=".")
@click.option(
    "--language", type=click.Choice(["en", "zh"]), default="en", help="zh also ranks CENC first. 中文用户请选 zh。"
)
@click.pass_obj
def init(invocation: Invocation, folder: Path, language: str) -> None:
    """Write commented settings and systemd units into FOLDER."""
    from ..install import install

    click.echo("\n".join(install(folder, invocation.config, invocation.data_dir, language)))


@click.command("mail-test")
@click.argument("addresses", nargs=-1)
@click.pass_obj
def mail_test(invocation: Invocation, addresses: tuple[str, ...]) -> None:
    """Send a test mail to ADDRESSES, or to the operators, or else to the recipients."""
    from ...jobs.mail.deliver import send_test

    for address in send_test(invocation.settings, list(addresses), invocation.clock()):
        click.echo(f"The server took a test mail for {address}")


@click.command()
@click.option("--offline", is_flag=True, help="Ask no feed. The mail server is still asked.")
@click.pass_obj
def doctor(invocation: Invocation, offline: bool) -> None:
    """Check the sources, mail, folders, disk and clock. Exits 1 on a problem."""
    from ...jobs.admin.doctor import examine

    problems = 0
    for finding in examine(replace(invocation.context(offline), settings_file=invocation.settings_file)):
        level = finding.level.upper() if finding.level == "problem" else finding.level
        click.echo(f"{level:8} {finding.subject}: {finding.text}")
        if finding.cure:
            click.echo(f"{'':8} {finding.cure}")
        problems += finding.level == "problem"
    if problems:
        click.echo(f"\n{problems} {'problem' if problems == 1 else 'problems'} found.")
        sys.exit(1)
    click.echo("\nNo problem found.")


COMMANDS = [init, mail_test, doctor]
