"""Someone else's app, with collab under a prefix or on another origin."""

import contextlib
import functools
import http.server
import socket
import threading
from pathlib import Path

import pytest
import uvicorn
from starlette.applications import Starlette
from starlette.routing import Mount

from collab.server import Settings, create_app


@pytest.fixture(scope="module")
def site():
    """Another origin, which serves today's client as an app's bundler would."""

    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    files = functools.partial(Quiet, directory=Path(__file__).parents[2] / "collab" / "web")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), files) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def host_app(tmp_path_factory):
    """Starts one with the given settings, and gives collab's address in it."""

    def start(**settings):
        collab = create_app(Settings(data=tmp_path_factory.mktemp("data"), **settings))
        host = Starlette(routes=[Mount("/tools/floors", collab)], lifespan=collab.lifespan)
        server = uvicorn.Server(uvicorn.Config(host, log_config=None))
        listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/tools/floors/"
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        stack.callback(thread.join)
        stack.callback(setattr, server, "should_exit", True)
        return url

    with contextlib.ExitStack() as stack:
        yield start
