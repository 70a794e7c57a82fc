"""The browser client of each release, while its plan is rewritten."""

from pathlib import Path

import collab
from tests.support.commands import collab as run
from tests.web.browser import http
from tests.web.conftest import server_of_one_file
from tests.web.test_adversity import mixed as mixed

server = server_of_one_file
ADD = "api.patch([{op: 'add', path: '/labels/-', value: {x: 0, y: 0, text: argument}}])"


def test_edits_that_wait_are_stored_once(mixed, server, house, released, last_release):
    plan = f"{server.url}/v1/plans/{house}"
    packages = [released.folder / "collab", last_release.folder / "collab", collab.__path__[0]]
    watching, away = ([mixed(server.url, Path(each)) for each in packages] for _ in range(2))
    for tab in (*watching, *away):
        tab.run("window.api = await collab.connect({plan: argument, name: 'Bo'})", house)
    watching[0].run(f"await {ADD}", "Call 0612")
    http.post(f"{plan}/comments", json={"text": "0612"}).raise_for_status()
    before = watching[0].get("api.state.labels.length")
    for count, tab in enumerate(away, 1):
        # The first is stored, but its answer is lost. The second waits offline.
        tab.run(f"wire.holding = true; {ADD}", "sent")
        watching[0].until(f"api.state.labels.length === {before + count}")
        tab.run(f"wire.cut(); {ADD}", "waiting")
    run("erase", "--text", "0612", "--data", server.data)
    for tab in away:
        tab.run("wire.mend(); await api.flush()")
    state = http.get(f"{plan}/state").json()
    texts = [each["text"] for each in state["state"]["floors"][0]["designs"][0]["labels"]]
    assert texts[before - 1 :] == ["Call [erased]", *["sent"] * 3, *["waiting"] * 3]
    for tab in (*watching, *away):
        tab.until(f"api.rev === {state['rev']}")
        assert tab.get("api.project") == state["state"]
    watching[-1].until("api.comments.threads[0].comments[0].text === '[erased]'")
