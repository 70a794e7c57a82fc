"""The History panel and its timeline."""

import pytest
from playwright.sync_api import expect

from tests.support.waiting import until
from tests.web.browser import KITCHEN_WALL, MARKUP, http


def test_a_long_history_is_loaded_a_stretch_at_a_time(editor, house, server):
    http.post(f"{server.url}/v1/plans/{house}/versions", json={"name": "Old"}).raise_for_status()
    ada = editor(house)
    ada.run("""
        api.patch([{op: "add", path: "/areas/0/customName", value: "Galley"}]);
        await api.flush();
        for (let n = 0; n < 2100; n++) {
          api.patch([{op: "add", path: "/note", value: n}], {group: "typing"});
        }
        await api.flush();""")
    ada.press("h")
    expect(ada.page.get_by_label("Timeline")).to_have_attribute("min", "101")

    # A moment that has to be fetched does not displace one that was chosen after it.
    held = []
    ada.page.route("**/replay?from=0&to=0", lambda route: held.append(route))
    ada.page.locator(".step", has_text="Old").click()
    ada.page.get_by_label("Timeline").press("Home")
    until(lambda: ada.frame() or held)
    with ada.page.expect_request_finished():
        held[0].continue_()
    ada.frame()
    expect(ada.page.locator(".name", has_text="Galley")).to_be_visible()

    ada.button("Show earlier changes").click()
    ada.page.locator(".step", has_text="created").click()
    expect(ada.page.locator(".name", has_text="Kitchen")).to_be_visible()
    expect(ada.page.locator(".step")).to_have_count(4)


def test_a_list_that_others_change_keeps_the_row_under_the_mouse(editor, house, server):
    ada = editor(house)

    def click_during_an_edit(row, name):
        row.hover()
        ada.page.mouse.down()
        op = {"op": "add", "path": "/floors/0/designs/0/areas/0/customName", "value": name}
        http.patch(f"{server.url}/v1/plans/{house}", json=[op]).raise_for_status()
        expect(ada.page.locator(".name", has_text=name)).to_be_visible()
        if ada.page.get_by_label("Timeline").is_visible():
            expect(ada.page.get_by_label("Timeline")).to_have_attribute("max", "2")
        ada.page.mouse.up()

    click_during_an_edit(ada.page.locator(".rooms button", has_text="Kitchen"), "Galley")
    expect(ada.page.get_by_label("Name", exact=True)).to_have_value("Galley")
    ada.press("h")
    click_during_an_edit(ada.page.locator(".step", has_text="created"), "Pantry")
    expect(ada.page.locator(".name", has_text="Kitchen")).to_be_visible()
    expect(ada.page.locator(".step")).to_have_count(3)


def test_history_that_was_opened_offline_loads_when_the_network_is_back(editor, house):
    ada = editor(house)
    ada.go_offline()
    ada.press("h")
    ada.told("cannot be reached")
    ada.page.context.set_offline(False)
    expect(ada.page.locator(".step")).to_contain_text("created")


def test_history_is_scrubbed_played_named_restored_and_forked(editor, house):
    ada, bob = editor(house), editor(house, "Bob")
    kitchen = ada.page.locator(".name", has_text="Kitchen")
    ada.drag(KITCHEN_WALL, (450, 400))
    ada.saved()
    bob.click((465, 545))
    bob.press("Delete")
    bob.saved()

    ada.button("History").click()
    steps = ada.page.locator(".step")
    expect(steps).to_contain_text(["Bob", "Kitchen 26.5 → 30.5 m²", "created"])
    expect(steps).to_have_count(3)
    slider = ada.page.get_by_label("Timeline").bounding_box()
    middle = slider["y"] + slider["height"] / 2
    ada.page.mouse.move(slider["x"] + slider["width"] - 8, middle)
    ada.page.mouse.down()
    ada.page.mouse.move(slider["x"], middle, steps=5)
    ada.page.mouse.up()
    expect(kitchen).to_contain_text("26.5")
    head = ada.get("api.rev")
    ada.drag(KITCHEN_WALL, (450, 300))
    assert ada.get("[api.rev, api.pending]") == [head, 0]

    ada.button("Name it").click()
    ada.type_into("Name", "Før " + MARKUP)
    expect(steps.first).to_contain_text("Før " + MARKUP)
    ada.button("Play").click()
    expect(kitchen).to_contain_text("30.5")
    expect(ada.button("Back to now")).to_be_disabled()

    steps.first.click()
    posts = []
    ada.page.on("request", lambda sent: sent.method == "POST" and posts.append(sent.url))
    ada.button("Restore").dblclick()
    expect(bob.page.locator(".name", has_text="Kitchen")).to_contain_text("26.5")
    expect(steps).to_have_count(5)
    # The event and the route's reply come in either order, and the reply ends the view of the past.
    expect(ada.button("Undo")).to_be_enabled()
    ada.press("Control+z")
    expect(kitchen).to_contain_text("30.5")

    steps.first.click()
    with ada.page.expect_navigation():
        ada.button("Fork").dblclick()
    assert len(posts) == 2, "a double click acts once"
    assert house not in ada.page.url
    assert ada.ready().sizes()["Kitchen"] == pytest.approx(26.5, abs=0.05)
