"""The history opens in the oldest client that the docs promise. `make test` installs that apart."""

import json
import os
import re
import subprocess
import sys

import pytest

from support.worlds import ROOT

LIBRARY = ROOT / ".venv-oldest-duckdb"
CLIENT = """
import json, sys, duckdb
results = {"version": duckdb.__version__}
with duckdb.connect(sys.argv[1], read_only=True) as db:
    db.execute("SET enable_progress_bar = false")
    for sql in json.load(sys.stdin):
        try:
            results[sql] = db.execute(f"CREATE OR REPLACE TEMP TABLE answer AS {sql}").fetchone()[0]
        except duckdb.Error as error:
            results[sql] = str(error)
print(json.dumps(results))
"""


@pytest.mark.skipif(not LIBRARY.exists(), reason="`make test` installs the oldest DuckDB")
def test_every_view_and_documented_query_gives_as_many_rows_as_in_ours(demo):
    page = (ROOT / "docs" / "reference" / "history.md").read_text()
    documented = re.findall(r"^### .*?```sql\n(.*?);?\s*```", page, re.DOTALL | re.MULTILINE)
    views = demo.column("SELECT view_name FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal")
    queries = [*(f"FROM {view} LIMIT 1000" for view in views), "FROM events_as_of('2100-01-01') LIMIT 1", *documented]
    command = [sys.executable, "-P", "-c", CLIENT, demo.data / "history.duckdb"]
    environment = os.environ | {"PYTHONPATH": str(LIBRARY)}
    printed = subprocess.check_output(command, input=json.dumps(queries), env=environment, text=True)

    promised = re.search(r"DuckDB ([\d.]+) or later", page)[1]
    assert json.loads(printed) == {"version": f"{promised}.0"} | {sql: len(demo.rows(sql)) for sql in queries}
