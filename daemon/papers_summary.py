"""What `papers` prints."""

import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING

from .tables import printable, write_records

if TYPE_CHECKING:
    from ..jobs.report.papers import PaperCheck

_TEXT_WIDTH = 100


def show_papers(checks: Iterable["PaperCheck"]) -> None:
    """Print, for each paper, a table of its values, a table of its predictions, and the reasons for what differs."""
    for check in checks:
        print(f"== {check.title} ==\n")
        write_records(map(vars, check.values), "what", "printed", "ours", "result", "note")
        if check.predictions is None:
            continue
        print(f"Its predictions, and ours from {printable(check.catalog_used)}:\n")
        write_records(map(vars, check.predictions.rows), "what", "printed", "ours", "result")
        for reason in check.predictions.reasons:
            print(textwrap.fill(reason, _TEXT_WIDTH, initial_indent="- ", subsequent_indent="  "))
        print()
