import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["NO_PROXY"] = "127.0.0.1,localhost"
for name in ("QUAKECAST_CONFIG", "QUAKECAST_DATA_DIR", "QUAKECAST_SMTP_PASSWORD", "NOTIFY_SOCKET"):
    os.environ.pop(name, None)

import gc  # noqa: E402
import shutil  # noqa: E402

import pytest  # noqa: E402
from filelock import FileLock  # noqa: E402
from hypothesis import settings  # noqa: E402

from support import worlds  # noqa: E402
from support.comcat import Service  # noqa: E402
from support.site import Site  # noqa: E402

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")

# A test is slow if it runs the daemon, holds the bundled catalogue in a store, or replays years of forecasts.
SLOW_FIXTURES = {"site", "empty", "bureau", "demo_folder", "bundled_catalogue", "release", "province", "steady"}
SLOW_MODULES = {
    "test_going_live",
    "test_merging_at_random",
    "test_method_versions",
    "test_no_lookahead",
    "test_no_lookahead_between_dekads",
    "test_published_predictions",
    "test_verdicts_on_synthetic_catalogues",
    "test_wenchuan_and_yushu",
}


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW_FIXTURES & set(item.fixturenames) or item.path.stem in SLOW_MODULES:
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    """Collects garbage as `serve` does. By default much of a cycle in this process would go on pytest's objects."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def built_once(tmp_path_factory):
    """Builds a folder once for all the workers of a test run."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def folder(name, build):
        with FileLock(base / f"{name}.lock"):
            if not (base / f"{name}.done").exists():
                shutil.rmtree(base / name, ignore_errors=True)
                build(base / name)
                (base / f"{name}.done").touch()
        return base / name

    return folder


def _small_site(folder, feed):
    site = Site(folder, worlds.SMALL, now=worlds.SMALL_START)
    site.configure(sources=[{"name": "usgs", "kind": "comcat", "url": feed.url}])
    feed.clock = lambda: site.now
    return site


@pytest.fixture
def feed():
    with Service(worlds.small_quakes()) as service:
        yield service


@pytest.fixture
def site(tmp_path, feed, built_once):
    """A small made-up country with all five methods, whose daemon ran once, on 2020-01-05."""

    def build(folder):
        _small_site(folder, feed).ok("run")

    shutil.copytree(built_once("small", build) / "data", tmp_path / "data")
    feed.requests.clear()
    with _small_site(tmp_path, feed) as site:
        yield site


@pytest.fixture
def empty(tmp_path):
    """An empty data folder, with the default settings but for the feed and the bundled catalogue."""
    with Site(tmp_path, {"sources": [], "catalog": {"bundled": False}}, now=worlds.TODAY) as site:
        yield site


@pytest.fixture(scope="session")
def demo_folder(built_once):
    return built_once("demo", lambda folder: Site(folder, {}, now=worlds.TODAY).ok("run", "--offline"))


@pytest.fixture
def demo(demo_folder):
    """What `make demo` leaves. Do not change it."""
    return Site(demo_folder, None, now=worlds.TODAY)
