"""The editor's tools: typed lengths, walls' details, surfaces, lines and furniture."""

import pytest
from playwright.sync_api import expect

from tests.support.houses import BOX, PARTED, room_sizes, standing
from tests.support.plans import door


def test_lengths_are_typed_while_drawing(editor, new_plan):
    ada = editor(new_plan())
    ada.press("+")
    view = ada.screen((0, 0))
    ada.press("w")
    ada.click((200, 200))
    ada.move((300, 209))
    ada.type("4509", "Backspace")
    expect(ada.page.locator(".typed")).to_have_text("450 cm")
    ada.press("Enter")
    ada.type("3,2m", "ArrowDown")
    ada.type("9", "Escape")
    ada.type("450", "ArrowLeft")
    ada.type("320", "ArrowUp")
    assert list(ada.walls().values()) == [
        (200, 200, 650, 200),
        (650, 200, 650, 520),
        (650, 520, 200, 520),
        (200, 520, 200, 200),
    ]
    assert ada.screen((0, 0)) == view

    ada.press("b")
    ada.click((650, 200))
    ada.move((700, 300))
    ada.type("10'x5'6\"", "Enter")
    assert list(ada.walls().values())[5] == (954.8, 200, 954.8, 367.64)


def test_lengths_are_shown_and_typed_along_inside_faces(editor, plan_of):
    ada = editor(plan_of(BOX))
    ada.get("api.patch([{op: 'replace', path: '/walls/@right/thickness', value: 30}])")
    ada.page.get_by_label("Lengths").select_option("Along inside faces")
    ada.click((300, 0))
    expect(ada.page.locator(".tag")).to_have_text("5.80 m inside")
    ada.type_into("Inside", "500")
    assert ada.walls()["top"] == (0, 0, 520, 0)

    ada.press("b")
    ada.click((520, 0))
    ada.move((600, 100))
    ada.type("200x300")
    expect(ada.page.locator(".draft .tag")).to_contain_text(["2.00 m inside", "3.00 m inside"])
    ada.press("Enter")
    # Across the first room, so to the far wall's face: it must still join that wall.
    ada.press("w")
    ada.click((0, 200))
    ada.type("500", "ArrowRight")
    assert list(ada.walls().values())[-1] == (0, 200, 520, 200)
    assert room_sizes(ada.get("api.state")) == [2 * 3, 5 * 1.9, 5 * 1.9]


def test_a_wall_is_split_and_raised_and_its_door_goes_to_another(editor, plan_of):
    ada = editor(plan_of(PARTED, {"top": [door(0.25, key="door")]}))
    ada.page.mouse.dblclick(*ada.screen((600, 100)))
    ada.click((0, 300))
    ada.button("Split").click()
    ada.type_into("Height", "120")
    walls = ada.walls()
    assert (walls["right"], walls["left"]) == (
        pytest.approx((600, 0, 600, 100), abs=1),
        (0, 400, 0, 200),
    )
    assert ada.get("[api.state.walls[3].az, api.state.walls[3].bz]") == [{"z": 0, "h": 120}] * 2

    # It stops short of the partition, which it would otherwise lie across.
    ada.drag((150, 0), (290, 0))
    ada.saved()
    assert standing(ada.get("api.state"), "door") == 300 - 83 / 2
    ada.drag((258, 0), (300, 250))
    ada.saved()
    assert ada.get("api.state.walls.map(({openings}) => openings.length)") == [0, 0, 0, 0, 1, 0, 0]
    assert standing(ada.get("api.state"), "door") == pytest.approx(250, abs=2)
    ada.press("Control+z")
    ada.saved()
    assert ada.get("[api.state.walls[0].openings[0].key, toasts]") == ["door", []]

    ada.grab((258, 0))
    ada.move((0, 300))
    expect(ada.page.locator(".draft .tag")).to_have_text("It does not fit here")
    # Under a sloping top, only the height at the door's own place counts.
    ada.get("api.patch([{op: 'replace', path: '/walls/3/bz/h', value: 400}])")
    ada.move((0, 255))
    ada.page.mouse.up()
    ada.saved()
    assert ada.get("[api.state.walls[3].openings[0].key, toasts]") == ["door", []]


def test_surfaces_and_lines_are_drawn_and_reshaped(editor, new_plan):
    ada = editor(new_plan())

    def corners(index=0):
        ada.saved()
        return [(p["x"], p["y"]) for p in ada.get("api.state.surfaces")[index]["poly"]]

    ada.press("s")
    ada.click((200, 200), (600, 200), (600, 500), (200, 200))
    expect(ada.page.locator(".name")).to_have_text("6.0 m²")
    ada.drag((400, 350), (202, 498))
    ada.drag((600, 200), (700, 200))
    assert corners() == [(200, 200), (700, 200), (600, 500), (200, 500)]
    ada.page.mouse.dblclick(*ada.screen((600, 500)))
    ada.drag((300, 300), (400, 300))
    assert corners() == [pytest.approx(p, abs=1) for p in ((300, 200), (800, 200), (300, 500))]
    ada.press("s")
    ada.drag((900, 600), (1000, 700))
    assert corners(1) == [(900, 600), (1000, 600), (1000, 700), (900, 700)]

    ada.press("l")
    ada.click((100, 650), (400, 650))
    ada.type("100", "ArrowDown", "Escape")
    ada.click((250, 650))
    ada.page.get_by_label("Style").select_option("Dashed")
    ada.drag((100, 650), (100, 600))
    ada.saved()
    assert ada.get("api.state.lines.map(({type, a, b}) => [type, a.x, a.y, b.x, b.y])") == [
        ["dashed_line", 100, 600, 400, 650],
        ["solid_line", 400, 650, 400, 750],
    ]


def test_furniture_stands_against_walls(editor, plan_of):
    ada = editor(plan_of(BOX))

    def sofa():
        ada.saved()
        return ada.get("(({x, y, rotation}) => [x, y, rotation])(api.state.items[0])")

    ada.press("f")
    ada.click((575, 200))
    assert sofa() == [550, pytest.approx(200, abs=1), 90]
    ada.drag((550, 200), (55, 280))
    assert sofa() == [50, 285, 90]
    ada.page.keyboard.down("Alt")
    ada.drag((50, 285), (57, 277))
    assert sofa() == pytest.approx([57, 277, 90], abs=1)
