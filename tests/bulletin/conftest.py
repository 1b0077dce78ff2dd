import tarfile

import pytest

from support.worlds import ROOT


@pytest.fixture(scope="session")
def released(built_once):
    """The templates and the bulletins of the first release."""

    def unpack(folder):
        with tarfile.open(ROOT / "tests" / "upgrade" / "releases" / "42c801e.tar.xz") as archive:
            wanted = [each for each in archive if each.name.startswith(("templates/", "data/bulletins/"))]
            archive.extractall(folder, wanted, filter="data")

    return built_once("released-templates", unpack)


@pytest.fixture(scope="session")
def second_releases_templates(built_once):
    def unpack(folder):
        with tarfile.open(ROOT / "tests" / "upgrade" / "releases" / "fe36411.tar.xz") as archive:
            archive.extractall(folder, [each for each in archive if each.name.startswith("templates/")], filter="data")

    return built_once("second-released-templates", unpack) / "templates"
