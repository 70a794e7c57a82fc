"""Several things at once, the clipboard, and the editor without a mouse."""

import pytest
from playwright.sync_api import expect

from tests.support.houses import BOX, PARTED, room_sizes, standing
from tests.support.plans import door, item

PAINTED = {"FP_DOOR": {"type": "color", "value": "#ffffff"}}
COUNTS = """["walls", "surfaces", "items", "labels", "lines", "dimensions"]
    .map((list) => api.state[list].length)"""


def places(tab):
    tab.saved()
    return tab.get("api.state.items.map(({x, y}) => [x, y])")


def test_several_things_are_selected_moved_and_deleted(editor, plan_of):
    plan = plan_of(
        PARTED, {"top": [door(0.25, key="door")]}, items=[item(100, 200), item(500, 200)]
    )
    ada, bo = editor(plan), editor(plan, "Bo")
    ada.click((500, 200))
    ada.page.keyboard.down("Shift")
    ada.drag((250, -40), (650, 440))
    expect(ada.page.get_by_label("Details")).to_contain_text("2 walls, 1 item")
    ada.click((100, 200), (100, 200))
    ada.page.keyboard.up("Shift")
    expect(bo.page.locator(".selection.theirs")).to_have_count(3)

    ada.drag((500, 200), (600, 200))
    wider = {"top": (0, 0, 700, 0), "right": (700, 0, 700, 400), "bottom": (700, 400, 0, 400)}
    assert ada.walls() == PARTED | wider | {"mid": (400, 0, 400, 400)}
    assert places(ada) == [[100, 200], [600, 200]]
    assert standing(ada.get("api.state"), "door") == 150

    ada.press("Control+a")
    ada.press("Shift+ArrowDown")
    assert (ada.walls()["mid"], places(ada)) == ((400, 10, 400, 410), [[100, 210], [600, 210]])
    ada.press("Delete")
    assert (ada.walls(), places(ada)) == ({}, [])
    ada.press("Control+z")
    assert len(ada.walls()) == 5


def test_things_are_pasted_on_the_same_floor_another_floor_and_another_plan(
    editor, plan_of, new_plan, server
):
    ada = editor(plan_of(BOX, {"top": [door(materials=PAINTED)]}, items=[item(100, 200)]))
    ada.get("api.patch([{op: 'add', path: '/areas/0/customName', value: 'Den'}])")
    ada.click((100, 200))
    ada.press("Control+c")
    ada.move((400, 300))
    ada.press("Control+v")
    assert places(ada) == [[100, 200], [400, 300]]

    ada.press("Control+a")
    ada.press("Control+x")
    assert ada.walls() == {}
    ada.get("api.createDesign({name: 'Other'})")
    ada.press("Control+v")
    expect(ada.page.locator(".name")).to_contain_text("Den")
    assert (list(ada.walls().values()), len(places(ada))) == (list(BOX.values()), 2)

    ada.open(f"{server.url}/plans/{new_plan()}")
    ada.press("Control+v")
    expect(ada.page.locator(".name")).to_contain_text("Den")
    expect(ada.page.get_by_label("Details")).to_contain_text("6 selected")
    pasted = ada.get("api.state.walls[0].openings[0]")
    assert (pasted["asset"]["name"], pasted["materials"]) == ("Door", PAINTED)
    ada.press("Control+z")
    assert (ada.walls(), places(ada)) == ({}, [])

    for text in ("plain words", '{"type": "collab-elements", "lists": {"walls": [null]}}'):
        ada.run(
            """const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", argument);
            document.dispatchEvent(new ClipboardEvent("paste", {clipboardData}));""",
            text,
        )
    assert ada.get("[api.pending, toasts]") == [0, []]


def test_a_real_floor_is_pasted_into_another_plan(editor, new_plan, server, corpus):
    ada = editor(new_plan((corpus / "floorplanner" / "house-01.fml").read_bytes()))
    counts, state = ada.get(COUNTS), ada.get("api.state")
    ada.press("Control+a")
    ada.press("Control+c")
    ada.open(f"{server.url}/plans/{new_plan()}")
    ada.press("Control+v")
    ada.saved()
    assert ada.get(f"[{COUNTS}, toasts]") == [counts, []]
    assert room_sizes(ada.get("api.state")) == pytest.approx(room_sizes(state), abs=0.05)


def test_walls_doors_and_items_are_reached_and_moved_by_keyboard(editor, plan_of):
    ada = editor(plan_of(BOX, {"top": [door(key="door")]}, items=[item(100, 200)]))
    spoken = ada.page.locator("[aria-live]")
    ada.type("", "Tab", "Tab")
    expect(spoken).to_have_text("Wall, 6.00 m, at 3.00 m, 0.00 m")
    ada.type("", "Shift+ArrowUp", "ArrowUp", "ArrowLeft", "Tab", "Shift+ArrowRight", "Tab")
    assert ada.walls()["right"] == (600, -11, 600, 400)
    assert standing(ada.get("api.state"), "door") == 310

    ada.press("Enter")
    ada.type("500", "Enter", "Tab", "Tab", "Tab")
    expect(spoken).to_contain_text("Chair")
    ada.press("ArrowDown")
    assert (ada.walls()["bottom"], places(ada)) == ((600, 489, 0, 489), [[100, 201]])

    ada.type("", "Escape", "Tab")
    expect(ada.page.get_by_label("Floor plan")).not_to_be_focused()
    expect(ada.page.locator(".selection")).to_have_count(0)
