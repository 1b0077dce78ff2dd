import shutil

import pytest

from quakecast.jobs.ingest import merging
from support.catalogue import open_catalogue


def _copy_of(built_once, tmp_path, name, fill):
    def build(folder):
        with open_catalogue(folder) as opened:
            fill(opened)

    shutil.copytree(built_once(name, build) / "data", tmp_path / "data")
    return open_catalogue(tmp_path)


@pytest.fixture
def catalogue(tmp_path, built_once):
    """An empty catalogue in a real store, with ComCat as its only listed source and magnitudes as reported."""
    with _copy_of(built_once, tmp_path, "empty-catalogue", lambda _: None) as opened:
        yield opened


@pytest.fixture
def bundled_catalogue(tmp_path, built_once):
    """The same with the bundled reports."""

    def load(opened):
        merging.load_bundled(opened.store, opened.settings, opened.now)

    with _copy_of(built_once, tmp_path, "bundled-catalogue", load) as opened:
        yield opened
