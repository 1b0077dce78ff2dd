"""The examples of docs/reference/history.md that are not single queries."""

import re
import shlex

import yaml
from click.testing import CliRunner

from quakecast.daemon.cli import Invocation, cli
from quakecast.domain.yaml_files import overlay
from support.worlds import ROOT


def blocks(heading, language):
    section = (
        (ROOT / "docs" / "reference" / "history.md").read_text().partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    )
    return re.findall(rf"```{language}\n(.*?)```", section, re.DOTALL)


def run_python(heading):
    (code,) = blocks(heading, "python")
    names = {}
    exec(code, names)
    return names


def test_the_history_reads_into_pandas_and_two_settings_are_compared(site, monkeypatch):
    monkeypatch.chdir(site.folder)
    (site.folder / "quakecast-data").symlink_to(site.data)
    hits, targets = site.rows("SELECT hits, targets FROM scorecard WHERE method = 'gain' AND mode = 'hindcast'")[0]
    frame = run_python("Reading it into pandas")["targets"]
    assert (len(frame), (frame["outcome"] == "hit").sum()) == (targets, hits)

    heading = "Comparing two settings"
    changes = yaml.safe_load(blocks(heading, "yaml")[0])
    (site.folder / "trial.yaml").write_text(yaml.safe_dump(overlay(yaml.safe_load(site.config.read_text()), changes)))
    commands = blocks(heading, "sh")[0].replace("1977-01-01", "2016-01-01")  # the made-up country's replay is shorter
    for command in commands.splitlines():
        result = CliRunner().invoke(cli, shlex.split(command)[1:], obj=Invocation(lambda: site.now))
        assert result.exit_code == 0, result.output
    compared = run_python(heading)["compared"].set_index("method")
    assert compared.loc["gain", "hits"] == hits
    assert compared.loc["gain", "trial_r_score"] != compared.loc["gain", "r_score"]
    assert compared.loc["continuous", "trial_r_score"] == compared.loc["continuous", "r_score"]
