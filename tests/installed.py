"""The package as users install it. Not collected by default: it needs a package index."""

import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from tests.support.plans import slide_divider
from tests.support.processes import Server

ROOT = Path(__file__).parent.parent


def run(*command):
    subprocess.run([str(word) for word in command], check=True)


@pytest.mark.timeout(400)
def test_a_wheel_and_a_git_url_each_give_a_working_server(tmp_path):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    pip = (sys.executable, "-m", "pip", "--quiet", "--python", tmp_path / "venv/bin/python")
    for number, source in enumerate([*tmp_path.glob("*.whl"), f"git+{ROOT.as_uri()}"]):
        run(*pip, "install", "--no-compile", "-c", ROOT / "constraints.txt", source)
        (folder := tmp_path / f"run{number}").mkdir()
        server = Server(folder, ROOT / "examples/house.fml", command=[tmp_path / "venv/bin/collab"])
        try:
            with httpx.Client(base_url=server.start().url, timeout=60) as http:
                assert http.patch("/v1/plans/house", json=slide_divider(5)).json() == {"rev": 1}
                for path in (
                    "/plans/house",
                    "/editor/main.js",
                    "/v1/plans/house/export?format=dxf",
                ):
                    assert http.get(path).status_code == 200
        finally:
            server.close()
        run(*pip, "uninstall", "--yes", "collab")
