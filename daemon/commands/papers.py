"""The command that sets each paper's published values and predictions beside ours."""

import click

from ..invocation import Invocation


@click.command()
@click.pass_obj
def papers(invocation: Invocation) -> None:
    """Print each paper's values and predictions beside ours."""
    from ...jobs.report.papers import check_papers
    from ..papers_summary import show_papers

    show_papers(check_papers(invocation.folder))


COMMANDS = [papers]
