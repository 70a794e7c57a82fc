"""What is on the screen is true and in reach: rooms before they are stored, texts, and notices."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.support.houses import BOX, PARTED, house, move_wall
from tests.support.plans import D, act, add, point
from tests.web.browser import Tab, http
from tests.web.slow.test_list import cabin_in_doubt

NOTE = {"x": 150, "y": 200, "text": "h = 2.58 m", "fontSize": 10}


def overlap(one, other):
    return all(
        one[at] < other[at] + other[size] and other[at] < one[at] + one[size]
        for at, size in (("x", "width"), ("y", "height"))
    )


def test_rooms_follow_a_drag_before_it_is_stored(editor, plan_of):
    ada = editor(plan_of(PARTED))
    names = ada.page.locator(".plan .name")
    ada.go_offline()
    ada.grab((300, 100))
    ada.move((400, 100), 3)
    expect(names).to_have_text(["15.2 m²", "7.4 m²"])
    ada.page.mouse.up()
    ada.drag((600, 400), (700, 500))
    shapes = "[...document.querySelectorAll('.plan .area')].map((area) => area.getBBox().width)"
    ada.frame()
    sizes, widths = names.all_text_contents(), ada.get(shapes)

    ada.page.context.set_offline(False)
    ada.saved()
    assert names.all_text_contents() == sizes != ["15.2 m²", "7.4 m²"]
    assert ada.get(shapes) == pytest.approx(widths, abs=0.1)


def test_a_caption_keeps_off_other_text_which_a_phone_enlarges(editor, plan_of):
    ada = editor(plan_of(PARTED, labels=[NOTE]))
    ada.press("m")
    ada.click((300, 205), (600, 205))
    ada.saved()
    for caption in ada.page.locator(".plan .name tspan").all():
        for text in ada.page.locator(".plan :is(.label, .dimension) text").all():
            assert not overlap(caption.bounding_box(), text.bounding_box())

    ada.page.set_viewport_size({"width": 390, "height": 700})
    ada.press("Escape")
    ada.button("Zoom to fit").click()
    ada.frame()
    assert ada.page.locator(".plan .label text").bounding_box()["height"] >= 8
    ada.grab((150, 400))
    ada.move((150, 350), 3)
    expect(ada.page.get_by_label("Details")).to_be_hidden()
    ada.page.mouse.up()
    expect(ada.page.get_by_label("Details")).to_be_visible()


def test_a_drawing_of_one_floor_offers_all_once_its_warnings_are_read(editor, new_plan):
    project = house(BOX)
    project["floors"][0]["cameras"] = [{"x": 0, "y": 0}]
    project["floors"].append({"name": "Loft", "designs": [{"labels": [NOTE]}]})
    ada = editor(new_plan(json.dumps(project).encode()))

    def download(control):
        with ada.page.expect_download() as file:
            control.click()
        expect(ada.page.get_by_role("dialog")).to_contain_text("no place for cameras")
        expect(ada.button("Export all")).to_have_count(0)
        ada.button("Close").click()
        return file.value.path().read_text()

    ada.button("Export").click()
    assert NOTE["text"] not in download(ada.page.get_by_role("menuitem", name="DXF this floor"))
    assert NOTE["text"] in download(ada.button("Export all"))


def test_an_undone_merge_comes_back_in_both_ways_that_its_review_names(editor, plan_of, server):
    plan = plan_of(PARTED)
    fork = http.post(f"{server.url}/v1/plans/{plan}/fork", json={"name": "Idea"}).json()["id"]
    http.patch(f"{server.url}/v1/plans/{fork}", json=[move_wall("mid", 400, 0)]).raise_for_status()
    ada = editor(plan)
    panel = ada.page.get_by_label("Review", exact=True)

    def press(name, until_x):
        ada.button(name).click()
        ada.until(f"api.state.walls.at(-1).a.x === {until_x}")

    def review():
        ada.page.locator(".forks").click()
        ada.button("Review Idea").click()

    review()
    press("Merge into this plan", 400)
    press("Undo", 300)
    review()
    expect(panel).to_contain_text("close this review and press Redo, or choose Revert…")
    ada.button("Close review").click()
    press("Redo", 400)
    press("Undo", 300)
    ada.button("History").click()
    ada.page.locator(".step", has_text=re.compile("undo", re.IGNORECASE)).first.click()
    ada.button("Revert…").click()
    press("Revert", 400)


def test_a_copy_stands_clear_of_the_dimensions_and_keeps_its_captions(editor, plan_of, server):
    plan = plan_of(BOX)
    line = {"a": point(750, 0), "b": point(750, 400)}
    ops = [add(f"{D}/dimensions/-", line), act("set-room", D, {"at": point(9, 9), "name_x": 80})]
    http.patch(f"{server.url}/v1/plans/{plan}", json=ops).raise_for_status()
    ada = editor(plan)
    ada.press("Control+a")
    ada.press("Control+d")
    ada.until("api.state.areas[1]?.name_x === 80")
    assert ada.get("api.state.walls[4].a.x") == 850


def test_a_doubt_about_a_drawings_size_is_the_first_warning(tabs, server):
    ada = tabs(Tab)
    ada.page.goto(server.url)
    file = {"name": "cabin.dxf", "mimeType": "text/plain", "buffer": cabin_in_doubt().encode()}
    ada.page.locator("[type=file]").set_input_files(file)
    expect(ada.page.locator(".warnings li").first).to_contain_text("size may be wrong")
