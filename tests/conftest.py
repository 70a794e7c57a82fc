import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support.processes import Server

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpus():
    """The folder of real files, which belong to others and are not in the repository."""
    if not os.environ.get("COLLAB_CORPUS"):
        pytest.skip("COLLAB_CORPUS does not name a folder of real files")
    return Path(os.environ["COLLAB_CORPUS"])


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
