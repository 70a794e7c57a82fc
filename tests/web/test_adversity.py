"""The client with commands that cannot be read, slow links, and set-ups that are wrong."""

import math
import random
from pathlib import Path

import pytest

import collab
from collab.server import Grant
from tests.support.processes import Server
from tests.web.browser import HOUSE, Tab
from tests.web.browser import http as routes
from tests.web.host import host_app as host_app
from tests.web.host import site as site

HALF = "[{op: 'add', path: '/note', value: 'a😀'.slice(0, 2)}]"
NOISE = random.Random(0).randbytes(40_000).hex()


@pytest.fixture(scope="module")
def old_server(browser, released, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("old"), HOUSE, **released.server).start()
    yield server
    server.close()


@pytest.fixture
def foreign(tabs, site):
    tab = tabs(Tab)
    tab.page.goto(f"{site}/package.json")
    tab.run("window.collab = await import('/client.js')")
    return tab


@pytest.fixture
def mixed(tabs):
    """A page of one server with the client of a folder, as during a rolling restart."""

    def open_page(url, package):
        tab = tabs(Tab)
        tab.page.add_init_script(path=Path(__file__).with_name("wire.js"))
        tab.page.route(
            lambda asked: asked.startswith(f"{url}/client"),
            lambda route: route.fulfill(path=f"{package}/web{route.request.url[len(url) :]}"),
        )
        tab.page.goto(f"{url}/healthz")
        tab.run("window.collab = await import('/client.js')")
        return tab

    return open_page


@pytest.mark.parametrize("old", ["neither", "client", "node"])
def test_half_an_emoji_is_refused_alone_live_and_in_a_stored_queue(
    mixed, server, old_server, released, house, old
):
    url, plan = (old_server.url, "house") if old == "node" else (server.url, house)
    package = released.folder / "collab" if old == "client" else Path(collab.__file__).parent
    ada = mixed(url, package)
    ada.run("window.api = await collab.connect({plan: argument})", plan)
    outcomes = ada.run(f"""
        api.setPresence("😀".slice(0, 1));
        const patches = [addLine(1), {HALF}, addLine(2)];
        return Promise.all(patches.map((ops) => outcome(api.patch(ops))))""")
    assert outcomes == ["stored", "bad_message" if old == "node" else "bad_patch", "stored"]
    ada.run(f"""
        wire.cut();
        for (const ops of [{HALF}, addLine(3)]) outcome(api.patch(ops));
        api.close();
        wire.mend();""")
    ada.until("!(await navigator.locks.query()).held.length")
    ada.run("window.api = await collab.connect({plan: argument})", plan)
    assert ada.get("[lines().slice(-3), api.recovered.refused.length]") == [[1, 2, 3], 1]
    assert ada.get("Object.keys(localStorage).filter((name) => name.startsWith('collab '))") == []


MOVE = "[{op: 'move-wall', path: '/walls/0', value: {x: 0, y: -100}}]"


def test_an_action_waits_for_a_released_node_to_be_replaced(mixed, serve, redis, released):
    old = serve(HOUSE, "--redis", redis.url, **released.server)
    ada = mixed(old.url, Path(collab.__file__).parent)
    ada.run(f"""window.api = await collab.connect({{plan: "house", name: "A😀".slice(0, 2)}});
        window.outcomes = [addLine(1), {MOVE}, addLine(2)].map((ops) => outcome(api.patch(ops)));
        await outcomes[0]""")
    assert ada.get("api.pending") == 2
    old.stop()
    serve("--redis", redis.url, "--port", old.port)
    assert ada.get("Promise.all(outcomes)") == ["stored"] * 3
    assert ada.get("api.state.walls[0].a.y") == -100


def test_a_node_that_stays_old_does_not_block_the_queue(mixed, old_server):
    ada = mixed(old_server.url, Path(collab.__file__).parent)
    ada.stop_clock()
    ada.run(f"""window.api = await collab.connect({{plan: "house", heartbeat: 1e7, timeout: 1e7}});
        window.outcomes = [{MOVE}, addLine(9)].map((ops) => outcome(api.patch(ops)))""")
    ada.page.clock.run_for(120_000)
    assert ada.get("Promise.all(outcomes)") == ["bad_patch", "stored"]


def test_a_plan_opens_with_one_download_on_a_slow_link(client, server, house):
    note = [{"op": "add", "path": "/note", "value": NOISE}]
    routes.patch(f"{server.url}/v1/plans/{house}", json=note).raise_for_status()
    ada = client(None)
    ada.stop_clock()
    ada.run(
        "wire.holding = true; collab.connect(argument).then((api) => (window.api = api))",
        {"plan": house},
    )
    ada.until("wire.held.length")
    ada.run("wire.release(1)")
    pieces = math.ceil(ada.get("wire.received[0].size") / 4096)
    assert pieces > 10
    for _ in range(pieces):
        ada.until("wire.held.length")
        ada.page.clock.run_for(9_000)
        ada.run("wire.release(1)")
    ada.until("window.api")
    assert ada.get("[api.project.note, wire.sockets.length]") == [NOISE, 1]


def test_messages_keep_their_order_behind_a_compressed_one(client, house):
    ada = client(house)
    revs = ada.get("""Promise.all([
        api.patch([{op: "add", path: "/note", value: "wall ".repeat(1e6)}]),
        ...[1, 2, 3].map((x) => api.patch(addLine(x))),
    ])""")
    assert [each["rev"] for each in revs] == [1, 2, 3, 4]
    assert ada.get("[api.state.note.length, wire.sockets.length]") == [5e6, 1]


def test_a_missing_server_or_origin_is_named_at_both_ends(foreign, server, site, house):
    failure = """collab.connect(argument).catch(({code, detail}) => [code, detail])"""
    code, detail = foreign.get(failure, {"plan": house})
    assert (code, "set the option `server`" in detail) == ("unavailable", True)
    code, detail = foreign.get(failure, {"plan": house, "server": server.url})
    assert (code, f"--allow-origin {site}" in detail) == ("forbidden", True)
    assert f"--allow-origin {site}" in server.log
    asked = "collab.request('v1/plans', {server: argument}).catch(({detail}) => detail)"
    assert foreign.get(asked, server.url) == detail
    foreign.errors[:] = [error for error in foreign.errors if "CORS policy" not in error]


def test_a_released_node_hides_the_cause_so_the_console_names_it(foreign, old_server, site):
    with foreign.page.expect_console_message(lambda line: line.type == "warning") as warning:
        foreign.run("collab.connect({plan: 'house', server: argument})", old_server.url)
    assert f"--allow-origin {site}" in warning.value.text
    foreign.page.close()
    foreign.errors[:] = [error for error in foreign.errors if "CORS policy" not in error]


def test_a_cookie_signs_in_requests_from_an_allowed_origin(foreign, site, host_app):
    def authorize(connection, token, plan_id):
        user = connection.cookies.get("user")
        return Grant(user, {"*": "owner"}) if user else None

    url = host_app(authorize=authorize, allow_origins=[site])
    foreign.page.context.add_cookies([{"name": "user", "value": "ada", "url": url}])
    authors = foreign.run(
        """const server = argument, json = [];
        await collab.request("v1/plans", {server, method: "POST", query: {id: "p"}});
        await collab.request("v1/plans/p", {server, method: "PATCH", json});
        const authors = [(await collab.connect({server, plan: "p"})).author];
        for await (const {event} of collab.replay({server, plan: "p"})) authors.push(event?.author);
        return authors;""",
        url,
    )
    assert authors == ["ada", None, "ada"]


def test_a_server_that_allows_every_origin_still_answers(foreign, host_app):
    url = host_app(allow_origins=["*"])
    assert foreign.get("(await collab.request('v1/plans', {server: argument})).status", url) == 200
