"""Real processes and connections that tests can kill and cut."""

import contextlib
import itertools
import os
import random
import selectors
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

# Below the ports that the system hands out by itself: one of those could go to any connection
# before its server starts, or while it restarts. Each parallel worker has a range of its own.
_FIRST_PORT = 12_000 + 2_000 * (int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:]) % 10)
_ports = itertools.cycle(random.sample(range(_FIRST_PORT, _FIRST_PORT + 2_000), 2_000))


def free_port():
    for port in itertools.islice(_ports, 2_000):
        with contextlib.suppress(OSError), socket.socket() as probe:
            probe.bind(("127.0.0.1", port))
            return port
    raise OSError(f"no free port from {_FIRST_PORT} on")


def read_until(process, marker):
    """The process's output up to the line with `marker`."""
    lines = []
    for line in process.stdout:
        lines.append(line)
        if marker in line:
            return "".join(lines)
    return None


class Server:
    """A `collab serve` process that keeps its port and data folder across restarts."""

    def __init__(self, folder, *arguments, command=(sys.executable, "-m", "collab"), env=None):
        self.folder = Path(folder)
        self.data = self.folder / "data"
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.process = None
        self.banner = ""
        ours = {name: value for name, value in os.environ.items() if not name.startswith("COLLAB_")}
        self._env = {**ours, **(env or {})}
        self._command = [*command, "serve", "--port", str(self.port), *map(str, arguments)]
        if not {"--redis", "--data", "COLLAB_REDIS"} & {*arguments, *(env or ())}:
            self._command += ["--data", str(self.data)]

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def start(self):
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(
                self._command,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                env=self._env,
                cwd=self.folder,
            )
        self.banner = read_until(self.process, "Serving on")
        assert self.banner, f"the server did not start:\n{self.log}"
        return self

    def stop(self, how=signal.SIGTERM):
        if self.process.poll() is None:
            self.process.send_signal(how)
        self.process.wait(30)
        self.process.stdout.close()

    def kill(self):
        self.stop(signal.SIGKILL)

    def close(self):
        """Stop the server, and the embedded store that a killed one left behind."""
        self.stop()
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            os.kill(int((self.data / "valkey.pid").read_text()), signal.SIGTERM)


class Proxy:
    """A TCP relay to a loopback port, which can cut connections, refuse them or swallow replies."""

    def __init__(self, target_port):
        self.target_port = target_port
        """A port, or a function that picks one for each connection."""
        self.refusing = False
        self.swallowing = False
        """While true, what the target sends is dropped."""
        self.cut_after = None
        """Bytes that, once a client has sent them, cut its connection in place of the reply."""
        self.swallow_after = None
        """Bytes that, once a client has sent them, leave that one connection without replies."""
        self.bytes_per_second = None
        """The speed of a slow link, in each direction."""
        self.connections = self.bytes_down = 0
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self._connections = set()
        self._threads = [threading.Thread(target=self._accept, daemon=True)]
        self._threads[0].start()

    def cut(self):
        for connection in list(self._connections):
            with contextlib.suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)

    def close(self):
        self.refusing = True
        with contextlib.suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        self.cut()
        for thread in self._threads:
            thread.join(5)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                thread = threading.Thread(target=self._relay, args=(client,), daemon=True)
                thread.start()
                self._threads.append(thread)

    def _relay(self, client):
        self._connections.add(client)
        self.connections += 1
        with client, socket.socket() as target, contextlib.suppress(OSError):
            if not self.refusing:
                port = self.target_port
                target.connect(("127.0.0.1", port() if callable(port) else port))
                self._pump(client, target)
        self._connections.discard(client)

    def _pump(self, client, target):
        doomed = deaf = False
        with selectors.DefaultSelector() as selector:
            for end in (client, target):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                selector.register(end, selectors.EVENT_READ)
            while True:
                for ready, _ in selector.select():
                    speed = self.bytes_per_second
                    data = ready.fileobj.recv(speed // 50 if speed else 1 << 16)
                    if speed:
                        time.sleep(len(data) / speed)
                    if not data or (doomed and ready.fileobj is target):
                        return
                    if ready.fileobj is client:
                        if self.cut_after and self.cut_after in data:
                            self.cut_after, doomed = None, True
                        if self.swallow_after and self.swallow_after in data:
                            self.swallow_after, deaf = None, True
                        target.sendall(data)
                    elif not (self.swallowing or deaf):
                        self.bytes_down += len(data)
                        client.sendall(data)
