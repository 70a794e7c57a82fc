import itertools
import json
from pathlib import Path

import pytest

from tests.support import houses
from tests.support.processes import Server
from tests.web.browser import (
    HOUSE,
    KEEP_TOASTS,
    PATIENCE_MS,
    EditorTab,
    Tab,
    http,
    launch,
)

_plan_numbers = itertools.count()


# Not for the whole session: Playwright keeps an event loop running, which would collide with
# the loops of async tests in other folders.
@pytest.fixture(scope="package")
def browser():
    with launch() as browser:
        yield browser


def _serving(browser, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("node")).start()
    yield server
    server.close()


server = pytest.fixture(_serving, scope="package")
server_of_one_file = pytest.fixture(_serving, scope="module")
"""For tests that list or erase all plans. Their file names it `server`."""


@pytest.fixture
def new_plan(server):
    def create(content=b""):
        id = f"plan-{next(_plan_numbers)}"
        http.post(f"{server.url}/v1/plans", params={"id": id}, content=content).raise_for_status()
        return id

    return create


@pytest.fixture
def house(new_plan):
    return new_plan(HOUSE.read_bytes())


@pytest.fixture
def plan_of(new_plan):
    """Makes a plan of named walls, as `houses.house` takes them."""
    return lambda *parts, **lists: new_plan(json.dumps(houses.house(*parts, **lists)).encode())


@pytest.fixture
def tabs(browser):
    """Opens tabs, each in a browser profile of its own unless `beside` another.

    Copying the editor's files for offline use takes half as long as opening it. So, unless it
    `keeps_page`, a profile has no service workers, like a page that is served over plain HTTP.
    """
    opened, contexts = [], []

    def open_tab(kind, name="Ada", beside=None, keeps_page=False):
        if beside is None:
            context = browser.new_context(viewport={"width": 1280, "height": 800})
            context.set_default_timeout(PATIENCE_MS)
            context.add_init_script(
                f"if (origin !== 'null') localStorage['collab.name'] ??= {json.dumps(name)}"
            )
            context.add_init_script(KEEP_TOASTS)
            if not keeps_page:
                context.add_init_script("delete Navigator.prototype.serviceWorker")
            contexts.append(context)
        opened.append(kind(beside.page.context if beside else contexts[-1]))
        return opened[-1]

    yield open_tab
    for context in contexts:
        context.close()
    assert [error for tab in opened for error in tab.errors] == []


@pytest.fixture
def editor(tabs, server):
    def open_editor(plan, name="Ada", url=server.url, **options):
        return tabs(EditorTab, name, **options).open(f"{url}/plans/{plan}")

    return open_editor


@pytest.fixture
def client(tabs, server):
    """Opens a page that has `api`, with its socket in the hands of `wire` (see wire.js)."""

    def open_client(plan, name="Ada", beside=None, url=server.url, options="{}", before=""):
        tab = tabs(Tab, name, beside)
        tab.page.add_init_script(path=Path(__file__).with_name("wire.js"))
        tab.page.goto(f"{url}/healthz")
        tab.run(
            f"""window.collab = await import("/client.js");
            {before};
            // No deadline passes just because the machine is busy.
            const patient = {{heartbeat: 1e7, timeout: 1e7}};
            window.connect = (options) => collab.connect({{...patient, ...options}});
            if (argument.plan) window.api = await connect({{...argument, ...{options}}});""",
            {"plan": plan, "name": name},
        )
        return tab

    return open_client
