"""Archives for tests: a folder, or with COLLAB_TEST_S3=1 a bucket of a real S3 server."""

import contextlib
import json
import secrets
import subprocess
from pathlib import Path

import pytest
from obstore.store import LocalStore, from_url

from collab.history.backup import backup
from collab.store.archive.keeper import move_out
from collab.store.plans import Store
from tests.support.processes import Proxy, free_port
from tests.support.redis import system_binary
from tests.support.waiting import eventually, until

# Made up. With keys and an endpoint, the client looks nowhere else for either.
_KEYS = {"AWS_ACCESS_KEY_ID": "tester", "AWS_SECRET_ACCESS_KEY": "not-a-secret"}


class S3Server:
    """SeaweedFS, which by default would send telemetry and listen beyond loopback."""

    def __init__(self, folder):
        self.port = free_port()
        credentials = dict(zip(("accessKey", "secretKey"), _KEYS.values(), strict=True))
        identity = {"name": "tester", "credentials": [credentials], "actions": ["Admin"]}
        (folder / "s3.json").write_text(json.dumps({"identities": [identity]}))
        options = {
            "dir": folder,
            "master.telemetry": "false",
            "ip": "127.0.0.1",
            "ip.bind": "127.0.0.1",
            "master.volumeSizeLimitMB": 64,
            "volume.max": 50,
            "s3.config": folder / "s3.json",
            "s3.port": self.port,
            "s3.port.iceberg": 0,
            "s3.port.lance": 0,
            "filer.localSocket": folder / "filer.sock",
            "s3.localSocket": folder / "s3.sock",
        }
        for part in ("master", "volume", "filer", "s3"):
            options.setdefault(f"{part}.port", free_port())
            options[f"{part}.port.grpc"] = free_port()
        flags = [f"-{name}={value}" for name, value in options.items()]
        with (folder / "log").open("w") as log:
            command = [system_binary("weed"), "server", "-s3", *flags]
            self.process = subprocess.Popen(command, stdout=log, stderr=log, cwd=folder)
        self._folder = folder

    def wait(self):
        def takes_objects():
            assert self.process.poll() is None, (self._folder / "log").read_text()
            with contextlib.suppress(Exception):
                return bucket("s3://plans", self.port).put("probe", b"")

        until(takes_objects)

    def stop(self):
        self.process.kill()
        self.process.wait()


def s3_environment(port):
    endpoint = {"AWS_ENDPOINT": f"http://127.0.0.1:{port}", "AWS_ALLOW_HTTP": "true"}
    return {**_KEYS, **endpoint, "AWS_REGION": "us-east-1"}


def bucket(url, port):
    config = {name: value for name, value in s3_environment(port).items() if "ALLOW" not in name}
    return from_url(
        url, config=config, client_options={"allow_http": True}, retry_config={"max_retries": 0}
    )


class Archive:
    """What a test sees of an archive, past the product."""

    def objects(self, within=""):
        """All but the marker of the archive itself."""
        paths = sorted(found["path"] for found in self._store.list().collect())
        return [path for path in paths if "/plans/" in path and within in path]

    def read(self, path):
        return bytes(self._store.get(path).bytes())

    def write(self, path, data):
        self._store.put(path, data)

    def remove(self, path):
        self._store.delete(path)

    async def move_out(self, redis_url, plan="p"):
        async with Store(redis_url, archive=self.location) as store:
            return await move_out(store, plan)


class FolderArchive(Archive):
    def __init__(self, folder):
        self.location = str(folder)
        self._store = LocalStore(folder, mkdir=True)

    @contextlib.contextmanager
    def down(self):
        """As a disk that is not mounted."""
        Path(self.location).rename(f"{self.location}.away")
        yield
        Path(f"{self.location}.away").rename(self.location)


class S3Archive(Archive):
    def __init__(self, server):
        self.location = f"s3://plans/{secrets.token_hex(4)}"
        self.proxy = Proxy(server.port)
        self._store = bucket(self.location, server.port)

    @contextlib.contextmanager
    def down(self):
        self.proxy.refusing = True
        self.proxy.cut()
        yield
        self.proxy.refusing = False


async def closed(redis):
    """Until no node has a plan open."""
    await eventually(lambda: not redis.client.pubsub_channels())


def quiet(*_):
    pass


async def backed_up(store):
    chunks = [chunk async for chunk in backup(store, ["p"], quiet, pytest.fail)]
    return b"".join(chunks).splitlines(True)
