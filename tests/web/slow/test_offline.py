"""Plans that open without the server, and the edits that closed tabs leave behind."""

import pytest
from playwright.sync_api import expect

from collab.server.access.tokens import make_token
from tests.support.processes import Proxy, Server
from tests.web.browser import HOUSE, http

SECRET = "a secret that only these tests know"
OFFLINE = "wire.down = true"
COPIES = """new Promise((done) => indexedDB.open("collab-cache").onsuccess = ({target}) => {
    const count = target.result.transaction("plans").objectStore("plans").count();
    count.onsuccess = () => done(count.result);
})"""


@pytest.fixture(scope="module")
def keyed(browser, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("keyed"), HOUSE, "--secret", SECRET).start()
    yield server
    server.close()


def authors(server, plan):
    events = http.get(f"{server.url}/v1/plans/{plan}/events").json()["events"]
    return [event["author"] for event in events if event["rev"]]


def test_a_plan_opens_offline_with_its_queue_visit_after_visit(client, new_plan, server):
    plan = new_plan()
    first = client(plan)
    first.run("await api.patch(addLine(1)); wire.cut(); api.patch(addLine(2))")
    second = client(None, beside=first, before=OFFLINE)
    second.until("localStorage.length === 2")
    first.page.close()
    second.run("window.api = await connect({plan: argument, name: 'Ada'})", plan)
    second.until("api.pending === 1")
    assert second.get("[api.status, api.author, api.canUndo]") == ["offline", "Ada", True]
    assert second.get("lines()") == [1, 2]
    second.run("api.patch(replace('/dimensions/1/a/x', 20))")  # It needs the first tab's edit.

    third = client(None, beside=first, before=OFFLINE)
    third.until("localStorage.length === 3")
    second.page.close()
    third.run("window.api = await connect({plan: argument, name: 'Ada'})", plan)
    third.until("api.pending === 2")
    client(plan, "Bob").run("await api.patch(addLine(9))")
    shown = third.run("""
        api.patch(replace('/dimensions/1/a/x', 200));
        const shown = new Set();
        api.on("update", () => shown.add(lines().join()));
        wire.mend();
        await api.flush();
        return [...shown];""")
    assert shown == ["1,9,200"]
    assert third.get("[api.status, api.recovered.stored]") == ["saved", 2]
    assert authors(server, plan) == ["Ada", "Bob", *["Ada"] * 3]


def test_open_siblings_send_a_closed_tabs_edits_once(client, new_plan, server):
    plan = new_plan()
    sibling = client(plan)
    other, closing = client(plan, beside=sibling), client(plan, beside=sibling)
    closing.run("wire.holding = true; api.patch(addLine(1))")
    sibling.until("api.rev === 1")
    closing.run("wire.cut(); api.patch(addLine(2)); api.patch(addLine(3))")
    for tab in (sibling, other):
        tab.until("localStorage.length === 4")
        assert tab.get("lines()") == [1]
    closing.page.close()
    for tab in (sibling, other):
        tab.until("api.rev === 3 && localStorage.length === 1")
        assert tab.get("lines()") == [1, 2, 3]
    assert authors(server, plan) == ["Ada"] * 3


def test_a_plan_too_large_for_local_storage_is_cached_until_it_is_deleted(client, new_plan, server):
    plan = new_plan()
    ada = client(plan)
    ada.run("await api.patch([{op: 'add', path: '/note', value: 'x'.repeat(6e6)}]); api.close()")
    ada.run("wire.cut(); window.api = await connect({plan: argument, name: 'Ada'})", plan)
    assert ada.get("[api.cached, api.state.note.length]") == [True, 6e6]
    ada.run("outcome(api.patch(addLine(1))); api.close()")
    ada.run("window.api = await connect({plan: argument, name: 'Ada'})", plan)
    ada.until("api.pending === 1")
    http.delete(f"{server.url}/v1/plans/{plan}").raise_for_status()
    assert ada.run("wire.mend(); return outcome(api.flush())") == "not_found"
    ada.until(f"await {COPIES} === 0 && localStorage.length === 1")


def test_a_copy_is_its_users_alone_and_goes_when_the_server_says_no(client, keyed):
    ada, expired, bob = (
        make_token(SECRET, user, {"house": "editor"}, ttl)
        for user, ttl in [("ada", 600), ("ada", -600), ("bob", 600)]
    )
    tab = client(None, url=keyed.url)
    tab.run("window.api = await connect({plan: 'house', token: argument})", ada)
    tab.until("api.cached")
    tab.run("wire.cut(); outcome(api.patch(addLine(41))); api.close()")

    # A sign-in service is out of reach too, and then only the page can say who is there.
    tab.run("window.api = await connect({plan: 'house', user: 'ada', token: () => fail()})")
    tab.until("lines().includes(41)")
    tab.run("api.close()")
    tab.run("window.bobs = connect({plan: 'house', token: argument}).then((api) => api)", bob)
    tab.run("window.api = await connect({plan: 'house', token: argument})", expired)
    tab.until("lines().includes(41)")
    tab.run(
        "window.answer = outcome(api.patch(replace(`/dimensions/${lines().length - 1}/a/x`, 42)))"
    )
    tab.run("bobs.then((api) => window.first = [api.status, api.author]); wire.mend()")
    tab.until(f"window.first && api.status === 'unauthorized' && await {COPIES} === 1")
    assert tab.get("[first, api.cached, api.pending]") == [["saved", "bob"], False, 2]

    assert tab.run("await api.renew(argument); return answer", ada) == "stored"
    tab.until(f"api.cached && lines().at(-1) === 42 && await {COPIES} === 2")
    tab.run("api.close(); await collab.clearCache()")
    assert tab.get(COPIES) == 0


def test_the_editors_page_opens_offline_and_says_when_storage_is_full(editor, house, server):
    with Proxy(server.port) as network:
        ada = editor(house, url=network.url, keeps_page=True)
        ada.run("await navigator.serviceWorker.ready")
        network.refusing = True
        network.cut()
        ada.until("api.status === 'offline'")
        ada.run("api.dropItem('plant', api.toScreen({x: 250, y: 180}))")
        items = ada.get("api.state.items.length")
        ada.page.reload()
        expect(ada.ready().status).to_have_text("Offline · 1 unsaved edit")
        assert ada.get("api.state.items.length") == items

        ada.run("""for (let size = 2 ** 23; size >= 1; size /= 2)
            try { localStorage[size] = "x".repeat(size) } catch {}""")
        ada.run("api.dropItem('sofa', api.toScreen({x: 250, y: 180}))")
        expect(ada.status).to_have_text("Offline · 2 unsaved edits · Storage full")
        ada.told("storage is full")
        network.refusing = False
        ada.run("dispatchEvent(new Event('online'))")
        expect(ada.status).to_have_text("Saved")
        assert ada.get("[api.rev, api.state.items.at(-1).width]") == [2, 220]  # By the catalogue.

        ada.run("localStorage.clear(); localStorage['collab.name'] = 'Ada'")
        ada.page.reload()
        expect(ada.ready().status).to_have_text("Saved")
        assert ada.get("[api.rev, navigator.serviceWorker.controller.state]") == [2, "activated"]
