"""A sixth method, added to a copy of the code exactly as docs/developing/extending.md says."""

import json
import os
import re
import shutil
import subprocess
import sys

from support.steps import issue_and_score
from support.worlds import ROOT

# All commands share one process, which imports the copy. Its arguments are a settings file and the time.
COMMANDS = """
import runpy, sys
from datetime import datetime
from quakecast.daemon.cli import Invocation, cli

config, now = sys.argv[1], datetime.fromisoformat(sys.argv[2])
for command in ("run", "verify"):
    cli(["--config", config, command], obj=Invocation(lambda: now), standalone_mode=False)
sys.argv[1:] = ["persistence"]
runpy.run_module("support.expected_results", run_name="__main__")
"""


def follow_the_page(root):
    """Writes each block that starts with a file's name, and applies each diff."""
    page = (ROOT / "docs" / "developing" / "extending.md").read_text()
    for name, text in re.findall(r"```(?:python|yaml)\n# (\S+)\n(.*?)```", page, re.DOTALL):
        (root / name).write_text(text)
    for name, diff in re.findall(r"```diff\n--- (\S+)\n(.*?)```", page, re.DOTALL):
        text = (root / name).read_text()
        for hunk in diff.split("@@\n"):
            lines = hunk.splitlines(keepends=True)
            before = "\n" + "".join(line[1:] for line in lines if line.startswith(" "))
            assert text.count(before) == 1, f"{name}: {before}"
            text = text.replace(before, "\n" + "".join(line[1:] for line in lines))
        (root / name).write_text(text)


def test_the_worked_example_is_issued_scored_labelled_and_verified_and_can_be_removed(site, tmp_path):
    root = tmp_path / "code" / "quakecast"
    shutil.copytree(ROOT, root, ignore=shutil.ignore_patterns(".*", "quakecast-data*", "build", "docs"))
    follow_the_page(root)
    cards = (
        "SELECT method, region, targets, hits FROM scorecard WHERE mode = 'hindcast' AND method IN ('gain', 'cluster')"
    )
    earlier_cards = site.rows(f"{cards} ORDER BY ALL")
    site.at("2020-01-11T01:00")

    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(root.parent), str(root / "tests")])}
    command = [sys.executable, "-P", "-c", COMMANDS, site.config, site.now.isoformat()]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr

    own = "WHERE method = 'persistence'"
    assert site.rows(f"SELECT mode, count(*) FROM forecasts {own} GROUP BY 1 ORDER BY 1") == [
        ("hindcast", 145),  # 36 dekads in each of four years, and the first of 2020
        ("prospective", 1),
    ]
    for view in ("scorecard", "information_gain", "number_tests", "grid_forecasts", "molchan"):
        assert site.value(f"SELECT count(*) FROM {view} {own} AND mode = 'hindcast'") > 0, view
    assert site.rows(f"SELECT horizon, forecasts FROM brier_scores {own} AND mode = 'hindcast'") == [("window", 145)]
    later_cards = site.rows(f"{cards} ORDER BY ALL")
    assert [card[:2] for card in later_cards] == [card[:2] for card in earlier_cards]

    entries = site.value("SELECT count(*) FROM ledger")
    assert f"The chain of {entries} entries is intact, and {entries} came out the same again" in done.stdout
    assert json.loads((root / "tests" / "upgrade" / "expected" / "persistence.json").read_text())["version"] == "1"
    assert "North-South Seismic Belt" in site.page() and "where they have struck before" in site.page()

    assert issue_and_score(site, "2020-01-21T01:00") == {}  # by this code, which does not have the method
    assert site.column(f"SELECT mode FROM scorecard {own}") == ["prospective"]
    assert "1 issued by persistence, which this quakecast does not have" in site.ok("verify", "--since", "2020-01-11")
