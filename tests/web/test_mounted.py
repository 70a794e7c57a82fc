"""The pages and the client inside someone else's app, under a prefix."""

import socket
import threading

import pytest
import uvicorn
from playwright.sync_api import expect
from starlette.applications import Starlette
from starlette.routing import Mount

from collab.server.app import create_app
from collab.server.settings import Settings
from tests.web.browser import HOUSE, EditorTab


@pytest.fixture
def mounted(tmp_path_factory):
    collab = create_app(Settings(data=tmp_path_factory.mktemp("data")))
    host = Starlette(routes=[Mount("/tools/floors", collab)], lifespan=collab.lifespan)
    server = uvicorn.Server(uvicorn.Config(host, log_config=None))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/tools/floors/"
        thread.start()
        yield url
        server.should_exit = True
        thread.join()


def test_everything_stays_under_the_prefix(mounted, tabs):
    ada = tabs(EditorTab)
    urls = []
    ada.page.on("request", lambda request: urls.append(request.url))
    ada.page.goto(mounted)
    with ada.page.expect_file_chooser() as chooser:
        ada.button("Import a file").click()
    with ada.page.expect_navigation():
        chooser.value.set_files(HOUSE)
    ada.ready().drag((450, 350), (450, 400))
    ada.button("History").click()
    expect(ada.page.locator(".step").first).to_contain_text("Kitchen")
    ada.page.get_by_role("link", name="All plans").click()
    expect(ada.page.locator("article img")).to_be_visible()
    assert [url for url in urls if not url.startswith((mounted, "blob:"))] == []
