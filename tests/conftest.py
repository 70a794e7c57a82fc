import contextlib
import gc
import os
import subprocess
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from collab.server import Settings, create_app
from tests.support.nodes import Node
from tests.support.processes import Server
from tests.support.redis import Redis
from tests.support.released import FORMAT_1, FORMAT_2, Release
from tests.support.workers import workers_handed_on

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# As the `collab` command does, but also for the released commits and other programs.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


_LONG_FILES = ("tests/installed.py", "tests/tutorial/", "tests/slow/", "tests/web/", "tests/cli/")
_LONG_FIXTURES = {"corpus", "serve"}


def pytest_collection_modifyitems(items):
    """Start with the long files, so that no worker is left to finish one alone."""
    long = {item.path for item in items if _LONG_FIXTURES.intersection(item.fixturenames)}

    def turn(item):
        leads = [item.nodeid.startswith(start) for start in _LONG_FILES]
        return [*leads, True].index(True), item.path not in long

    items.sort(key=turn)


def pytest_collection_finish():
    """Collect garbage as rarely as the `collab` command does."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture(scope="session", autouse=True)
def _workers_handed_on():
    with workers_handed_on():
        yield


@pytest.fixture(scope="session")
def corpus():
    """The folder of real files, which belong to others and are not in the repository."""
    if not os.environ.get("COLLAB_CORPUS"):
        pytest.skip("COLLAB_CORPUS does not name a folder of real files")
    return Path(os.environ["COLLAB_CORPUS"])


def _release(commit, tmp_path_factory):
    try:
        return Release(commit, tmp_path_factory.mktemp("released"))
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"git cannot give the released commit {commit} here")


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    """The first release, 0.1."""
    return _release(FORMAT_1, tmp_path_factory)


@pytest.fixture(scope="session")
def last_release(tmp_path_factory):
    """0.2, whose nodes may share a Redis with today's."""
    return _release(FORMAT_2, tmp_path_factory)


@pytest.fixture
def serve(tmp_path_factory):
    """Start `collab serve` with the given arguments, as a process of its own."""
    servers = []

    def start(*arguments, **options):
        server = Server(tmp_path_factory.mktemp("node"), *arguments, **options)
        servers.append(server)
        return server.start()

    yield start
    for server in servers:
        server.close()


@pytest.fixture
def start_redis(tmp_path_factory):
    servers = []

    def start(*options, **more):
        servers.append(Redis(tmp_path_factory.mktemp("redis"), *options, **more))
        return servers[-1].start()

    yield start
    for server in servers:
        server.kill()


@pytest.fixture
def redis(start_redis):
    return start_redis()


@pytest.fixture
async def stack(start_redis, serve):
    """Closes what a test opened, before the processes that it talks to are ended."""
    async with contextlib.AsyncExitStack() as stack:
        yield stack


@pytest.fixture
def start_node(request, stack):
    """Start a node in this process; by default on the test's one Redis."""

    async def start(**options):
        url = options.pop("redis", None) or request.getfixturevalue("redis").url
        settings = Settings(redis=url, **options)
        return await Node.start(create_app(settings), settings, stack)

    return start


@pytest.fixture
async def node(start_node):
    """A node that has the plan `p`, of two rooms."""
    node = await start_node()
    await node.create()
    return node


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("COLLAB_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"COLLAB_NO_SKIPS is set: {report.longrepr[2]}"
    return report
