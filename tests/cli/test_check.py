import json
import subprocess
import sys

from collab.plan.values import encode
from tests.support.houses import BOX, house


def check(path, *options):
    command = [sys.executable, "-m", "collab", "check", path, *options]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stderr == ""
    return done.returncode, done.stdout


def test_check_prints_the_problems_and_fails_if_there_are_any(tmp_path):
    path = tmp_path / "house.fml"
    path.write_bytes(encode(house(BOX)))
    assert check(path) == (0, "No problems found.\n")
    path.write_bytes(encode(house({**BOX, "mid": (300, 0.02, 300, 400)})))
    assert check(path) == (1, "Ground: Design  gap  at 300, 0  a wall ends 0.02 cm from another\n")
    status, printed = check(path, "--json")
    assert (status, [each["keys"] for each in json.loads(printed)["problems"]]) == (
        1,
        [["mid", "top"]],
    )
