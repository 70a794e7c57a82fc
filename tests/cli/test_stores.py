import os
from pathlib import Path

import httpx
from typer.testing import CliRunner

from collab.cli import app
from tests.support.commands import collab
from tests.support.plans import add


def test_backup_from_a_running_server_restore_and_verify(serve, redis, tmp_path):
    server, file = serve(), tmp_path / "plans.jsonl.gz"
    httpx.post(f"{server.url}/v1/plans?id=p")
    httpx.patch(f"{server.url}/v1/plans/p", json=[add("/x", 1)])
    assert "1 plan" in collab("backup", file, "--data", server.data).stderr
    assert httpx.patch(f"{server.url}/v1/plans/p", json=[]).json() == {"rev": 2}
    for target in (("--redis", redis.url), ("--data", tmp_path / "new")):
        collab("restore", file, *target)
        assert collab("verify", *target).stdout == "p: sound up to rev 1\n"
    assert not (tmp_path / "new" / "valkey.pid").exists()
    assert "--overwrite" in collab("restore", file, "--redis", redis.url, status=1).stderr
    elsewhere = ("--data", tmp_path / "trial")
    trial = collab("restore", file, *elsewhere, env={**os.environ, "COLLAB_REDIS": redis.url})
    assert trial.stderr.endswith(f"into {tmp_path / 'trial'}\n")
    file.write_bytes(file.read_bytes()[:-30])
    assert "cut off" in collab("restore", file, "--data", tmp_path / "empty", status=1).stderr
    redis.client.xdel("collab:{p}:log", "1-1")
    assert "rev 1" in collab("verify", "--redis", redis.url, status=1).stderr


def test_a_mistyped_folder_is_not_backed_up_as_empty(tmp_path):
    done = collab("backup", tmp_path / "out.gz", "--data", tmp_path / "typo", status=1)
    assert ("no store" in done.stderr, list(tmp_path.iterdir())) == (True, [])


def test_long_commands_show_progress(tmp_path, monkeypatch):
    monkeypatch.setattr("collab.cli.stores._REPORT_SECONDS", -1)
    fixture = Path(__file__).parent.parent / "store/format1/backup.jsonl.gz"
    for arguments in (["restore", fixture], ["verify"], ["backup", tmp_path / "out.gz"]):
        done = CliRunner().invoke(app, [*map(str, arguments), "--data", str(tmp_path / "data")])
        assert (done.exit_code, "house: rev 9 of 9" in done.stderr) == (0, True), arguments
