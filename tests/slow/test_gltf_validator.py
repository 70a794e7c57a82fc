"""Khronos's own validator, from npm, on the models of all real plans."""

import json
import subprocess
from pathlib import Path

import pytest

from collab import formats
from collab.plan.blank import new_project
from collab.plan.revision import Revision
from collab.plan.values import encode

ROOT = Path(__file__).parents[2]
VALIDATE = """
const { validateBytes } = require("gltf-validator");
const read = (file) => new Uint8Array(require("fs").readFileSync(file));
Promise.all(process.argv.slice(1).map((file) => validateBytes(read(file)))).then((reports) =>
  console.log(JSON.stringify(reports.map((r) => [r.issues, r.info.totalTriangleCount]))));
"""


def test_every_real_plan_gives_a_valid_model(corpus, tmp_path):
    if not (ROOT / "node_modules/gltf-validator").exists():
        pytest.skip("gltf-validator is not installed; `make lint` does that")
    files = [*(corpus / "floorplanner").glob("*.fml"), *(corpus / "houseplanner").glob("*.json")]
    plans = {file.name: file.read_bytes() for file in files} | {"blank": encode(new_project("New"))}
    for name, data in plans.items():
        model = formats.write(Revision.of(formats.read(data)[0]), "glb")
        (tmp_path / name).write_bytes(model.data)
    command = ["node", "-e", VALIDATE, *(tmp_path / name for name in plans)]
    reports = json.loads(subprocess.check_output(command, cwd=ROOT))
    assert len(reports) > 1
    for name, (issues, triangles) in zip(plans, reports, strict=True):
        assert issues["numErrors"] + issues["numWarnings"] == 0, (name, issues["messages"][:3])
        assert (triangles > 50) == (name != "blank")
