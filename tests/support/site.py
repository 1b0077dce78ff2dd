"""An installation under test: a settings file, a data folder and a clock."""

import json
import os
import subprocess
import sys
import time
from datetime import datetime
from pathlib import Path

import duckdb
import yaml
from click.testing import CliRunner

from quakecast.daemon.cli import Invocation, cli
from quakecast.domain.configuration.load import load_settings
from quakecast.domain.yaml_files import overlay
from quakecast.jobs.context import Context


class Site:
    def __init__(self, folder, values, now):
        """With `values` None, the folder's settings stay as they are."""
        self.folder, self.data, self.config = folder, folder / "data", folder / "settings.yaml"
        self.now, self._values, self._processes = now, {"data_dir": "data"}, []
        folder.mkdir(parents=True, exist_ok=True)
        if values is not None:
            self.configure(**values)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self._processes:
            process.kill()
            process.wait()

    def configure(self, **values):
        self._values = overlay(self._values, values)
        self.config.write_text(yaml.safe_dump(self._values))

    def at(self, moment):
        """Sets the clock, for spawned processes too."""
        self.now = datetime.fromisoformat(moment) if isinstance(moment, str) else moment
        draft = self.folder / "clock.draft"
        draft.write_text(self.now.isoformat())
        draft.replace(self.folder / "clock")
        return self

    def context(self):
        return Context(load_settings(self.config), lambda: self.now)

    def call(self, *words):
        """Runs a command in this process."""
        arguments = ["--config", str(self.config), *map(str, words)]
        return CliRunner().invoke(cli, arguments, obj=Invocation(lambda: self.now), catch_exceptions=False)

    def ok(self, *words):
        result = self.call(*words)
        assert result.exit_code == 0, result.output
        return result.stdout

    def fails(self, *words):
        result = self.call(*words)
        assert result.exit_code == 1, result.output
        assert "Traceback" not in result.output
        return result.output

    def spawn(self, *words, env=None, prefix=(), **options):
        """Runs a command as a process of its own. What it prints goes to `log`."""
        self.at(self.now)
        script = Path(__file__).with_name("clocked.py")
        command = [*prefix, sys.executable, "-P", script, self.folder / "clock", "--config", self.config, *words]
        with (self.folder / "log").open("ab") as log:
            process = subprocess.Popen(command, env=os.environ | (env or {}), stdout=log, stderr=log, **options)
        self._processes.append(process)
        return process

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def rows(self, sql, *parameters):
        with duckdb.connect(self.data / "history.duckdb", read_only=True) as db:
            return db.execute(sql, parameters).fetchall()

    def column(self, sql, *parameters):
        return [row[0] for row in self.rows(sql, *parameters)]

    def value(self, sql, *parameters):
        ((value,),) = self.rows(sql, *parameters)
        return value

    def tamper(self, sql):
        with duckdb.connect(self.data / "private" / "working.duckdb") as db:
            db.execute(sql)

    def status(self):
        return json.loads(self.call("status", "--json").stdout)

    def page(self, name="latest"):
        return (self.data / "bulletins" / f"{name}.html").read_text()

    def twin(self, name="latest"):
        return json.loads((self.data / "bulletins" / f"{name}.json").read_text())


def wait_for(condition, seconds=120):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return found
