"""The manual is held to the product."""

import re
import tomllib
from itertools import pairwise

import click
import pytest
import yaml
from pydantic import BaseModel

from quakecast.daemon.cli import cli
from quakecast.domain.configuration.load import DEFAULTS_FILE, load_settings
from support.worlds import ROOT


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text()


QUERIES = re.findall(r"^### (.*?)\n.*?```sql\n(.*?)```", page("reference/history"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("command", [cli, *cli.commands.values()], ids=lambda command: command.name)
def test_every_command_and_flag_is_documented(command):
    name = "quakecast" if command is cli else command.name
    section = re.search(rf"^## `{name}[ `].*?(?=^## |\Z)", page("reference/commands"), re.DOTALL | re.MULTILINE)
    assert section, command.name
    for flag in (parameter.opts[0] for parameter in command.params if isinstance(parameter, click.Option)):
        assert flag in section[0]


def test_every_setting_is_documented():
    def keys(value):
        if isinstance(value, BaseModel):
            for name in type(value).model_fields:
                yield from (name, *keys(getattr(value, name)))
        elif isinstance(value, list):
            yield from (key for each in value for key in keys(each))

    explained = DEFAULTS_FILE.read_text()
    assert {key for key in keys(load_settings()) if not re.search(rf"\b{key}:", explained)} == set()
    assert {key for key in yaml.safe_load(explained) if f"`{key}`" not in page("reference/settings")} == set()


def test_every_value_in_the_defaults_has_a_comment_on_it_or_over_its_block():
    lines = [line for line in DEFAULTS_FILE.read_text().splitlines() if line.strip()]
    bare = [
        line.strip()
        for above, line in pairwise(lines)
        if re.match(r"\s*\w+: *[^\s#]", line) and "#" not in line and not above.lstrip().startswith("#")
    ]
    assert {line.partition(":")[0] for line in bare} <= {"enabled", "label", "area", "name"}


def test_every_view_and_column_has_a_comment_and_every_view_is_listed(demo):
    views = dict(demo.rows("SELECT view_name, comment FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal"))
    assert len(views) > 20 and all(views.values())
    assert [view for view in views if f"`{view}`" not in page("reference/history")] == []
    assert demo.rows("FROM duckdb_columns() WHERE schema_name = 'main' AND NOT internal AND comment IS NULL") == []


@pytest.mark.parametrize(("title", "sql"), QUERIES, ids=[title for title, _ in QUERIES])
def test_each_documented_query_gives_an_answer(demo, title, sql):
    assert len(demo.ok("query", sql, "--format", "csv").splitlines()) > 1


def test_the_docs_have_their_queries_and_no_dead_link():
    assert len(QUERIES) >= 10
    for file in (*ROOT.glob("README*.md"), *(ROOT / "docs").rglob("*.md")):
        for link, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", file.read_text()):
            target = file.parent / link if link else file
            assert target.exists(), f"{file.name}: {link}"
            assert not anchor or anchor in anchors_of(target), f"{file.name}: {link}#{anchor}"
        assert file.parent == ROOT or str(file.relative_to(ROOT)) in (ROOT / "README.md").read_text()


def anchors_of(file):
    headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_an_installed_copy_would_have_every_package_and_data_file():
    setup = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    folders = {name: ROOT.joinpath(*name.split(".")[1:]) for name in setup["packages"]}
    shipped = {file for folder in folders.values() for file in folder.glob("*.py")}
    for name, patterns in setup["package-data"].items():
        shipped |= {file for pattern in patterns for file in folders[name].glob(pattern)}
    top_folders = [folder for folder in folders.values() if folder.parent == ROOT]
    needed = {file for folder in top_folders for file in folder.rglob("*.*") if file.suffix != ".pyc"}
    assert needed - shipped == set()
