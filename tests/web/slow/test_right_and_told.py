"""What the editor does is what was meant, and where it is not, the user is told."""

import re

from playwright.sync_api import expect

from tests.support.houses import BOX, PARTED
from tests.support.plans import D, act, door, point
from tests.web.browser import http

SECOND_DESIGN = "api.createDesign({...api.state, name: 'Second'})"


def choose(tab, label, name=None):
    tab.button("Floors and designs").click()
    tab.page.get_by_role("menuitem", name=label).click()
    if name:
        tab.type_into("Name", name)
        expect(tab.page.locator(".floors")).to_contain_text(name)
    tab.saved()


def test_tools_and_fields_give_what_was_meant(editor, plan_of):
    doors = [door(0.3, key="one", width=150), door(0.6, key="two", width=150)]
    walls = {**PARTED, "stub": (0, 550, 250, 550)}
    ada = editor(plan_of(walls, {"stub": doors}))
    sizes = "[14.35, 15.05].map((await import('/editor/words.js')).unitsOf({}).size)"
    assert ada.get(sizes) == ["14.4 m²", "15.1 m²"]

    expect(ada.page.get_by_label("Problems")).to_contain_text("width from 150 cm to 100 cm")
    ada.button("Fix").click()
    ada.told("The fix changed the door")

    ada.page.get_by_label("Lengths").select_option("Along inside faces")
    ada.press("m")
    ada.click((0, 100), (300, 100))
    expect(ada.page.locator(".plan .dimension")).to_have_text("2.90 m")

    ada.click((450, 300))
    kind = ada.page.get_by_label("Type")
    kind.focus()
    kind.select_option("Kitchen")
    ada.press("n")
    expect(ada.button("Window").first).to_have_attribute("aria-pressed", "true")
    expect(ada.page.locator(".name", has_text="Kitchen")).to_be_visible()
    ada.click((450, 0))
    ada.page.get_by_label("Style").select_option("Small window")
    expect(ada.page.get_by_label("Width")).to_have_value("60")
    ada.type_into("Width", "95")
    ada.page.get_by_label("Style").select_option("Wide window")
    window = ada.get("api.state.walls[0].openings[0]")
    assert (window["asset"]["id"], window["width"]) == ("window-wide", 95)

    ada.click((150, 300))
    ada.press("Control+a")
    ada.press("Control+c")
    ada.button("Copy").click()
    ada.saved()
    assert ada.get("api.state.areas.length") == 4
    choose(ada, "Add a floor", "Attic")
    ada.run("api.view = {x: 9000}")
    ada.press("Control+v")
    assert list(ada.walls().values()) == list(walls.values())

    ada.get(SECOND_DESIGN)
    ada.button("Export").click()
    with ada.page.expect_request(re.compile("format=pdf&design=1&standard=net$")):
        ada.page.get_by_role("menuitem", name="PDF").click()


def test_history_tells_each_persons_work_in_the_plans_units(editor, plan_of):
    plan = plan_of(PARTED)
    ada, other = editor(plan), editor(plan)
    move = "api.patch([{op: 'move-wall', path: '/walls/@mid', value: argument}], {group: 'drag'})"
    ada.get(move, {"x": 320, "y": 9})
    other.get("api.patch([{op: 'add', path: '/labels/-', value: {x: 9, y: 9, text: 'Theirs'}}])")
    ada.get(move, {"x": 350, "y": 9})

    # The two have one name, and each their own steps, which a new name keeps even offline.
    other.go_offline()
    other.button("You are Ada").click()
    other.page.get_by_label("Others see it").fill("Bo")
    other.press("Enter")
    expect(other.button("You are Bo")).to_be_visible()
    other.page.context.set_offline(False)
    expect(ada.button("Go to Bo")).to_be_visible()
    other.press("Control+z")
    ada.until("api.rev === 4")
    assert (ada.get("api.state.labels"), ada.walls()["mid"]) == ([], (350, 0, 350, 400))

    ada.page.get_by_label("Units").select_option("Feet and inches")
    ada.press("h")
    steps = ada.page.locator(".step")
    expect(steps.filter(has_text="added 1 label")).to_contain_text("Bo ·")
    steps.filter(has_text="122 → 143 ft²").click()
    expect(ada.page.get_by_label("Plan name")).not_to_be_editable()
    ada.button("What changed").click()
    expect(ada.page.get_by_label("Differences")).to_contain_text("Wall moved")
    expect(ada.page.get_by_label("Differences")).not_to_contain_text("Theirs")
    ada.button("Compare").click()
    for _ in range(2):
        ada.button("Name it").click()
        ada.type_into("Name", "Draft")
        expect(steps.first).to_contain_text("Draft")
    ada.told("There is a version named")

    add = "api.patch([{op: 'add', path: argument[0], value: argument[1]}])"
    ada.get(add, ["/walls/-", {"a": {"x": 0, "y": 900}, "b": {"x": 400, "y": 900}}])
    other.until("api.state.walls.length === 6")
    other.get(add, ["/walls/5/openings/-", {"type": "door", "t": 0.5}])
    steps.filter(has_text="added 1 wall").click()
    ada.button("Revert…").click()
    expect(ada.page.get_by_label("Review", exact=True)).to_contain_text("depends on the wall")


def test_what_changed_leaves_out_others_work_on_the_same_walls(editor, plan_of, server):
    plan = plan_of(PARTED)
    ada = editor(plan)
    move = "api.patch([{op: 'move-wall', path: '/walls/@mid', value: argument}], {group: 'drag'})"
    theirs = [
        act("move-wall", f"{D}/walls/@top", point(9, -100)),
        {"op": "replace", "path": f"{D}/walls/@mid/thickness", "value": 20},
    ]
    ada.get(move, point(320, 9))
    http.patch(f"{server.url}/v1/plans/{plan}", json=theirs).raise_for_status()
    ada.until("api.rev === 2")
    ada.get(move, point(350, 9))
    ada.press("h")
    ada.page.locator(".step").first.click()
    ada.button("What changed").click()
    lines = ada.page.get_by_label("Differences").locator(".change")
    # 20 cm in a room 3.9 m deep, and 30 cm in one of 4.9.
    expect(lines).to_have_text(["Room14.2 → 16.4 m²", "Room13.8 → 11.5 m²", "Wall moved"])
    expect(ada.page.locator(".step").first).to_contain_text("14.2 → 16.4 m²")


def test_offline_each_part_of_a_split_room_gets_its_own_name(editor, plan_of):
    ada = editor(plan_of(BOX))
    ada.click((100, 200))
    ada.type_into("Name", "Living")
    ada.saved()
    ada.go_offline()
    ada.press("w")
    ada.click((200, 0), (200, 400))
    ada.press("Escape")
    ada.button("Living 23.0 m²").click()
    expect(ada.page.get_by_label("Details")).to_contain_text("Click the part")
    ada.click((100, 200))
    ada.type_into("Name", "Study")
    expect(ada.page.locator(".plan .name")).to_have_text(["Study", "Living"])
    ada.click((500, 300))
    expect(ada.page.get_by_label("Name", exact=True)).to_have_value("Living")
    ada.click((50, 50))
    expect(ada.page.get_by_label("Name", exact=True)).to_have_value("Study")

    ada.page.context.set_offline(False)
    expect(ada.page.get_by_label("Width", exact=True)).to_have_value("190")
    assert ada.sizes() == {"Study": 7.41, "Living": 15.21}


def test_refused_offline_edits_are_listed_until_they_are_dismissed(editor, plan_of, server):
    plan = plan_of({**BOX, "stub": (0, 500, 300, 500)})
    ada = editor(plan)
    ada.go_offline()
    ada.drag((150, 500), (150, 550))
    removal = [{"op": "remove", "path": f"{D}/walls/@stub"}]
    http.patch(f"{server.url}/v1/plans/{plan}", json=removal).raise_for_status()
    ada.page.context.set_offline(False)
    refused = ada.page.get_by_label("Edits that were not made")
    for _ in range(2):
        expect(refused).to_contain_text("Moving a wall. Someone else removed that")
        ada.open(ada.page.url)
    ada.button("Dismiss").click()
    expect(refused).to_have_count(0)
    ada.open(ada.page.url)
    expect(refused).to_have_count(0)


def test_floors_are_copied_drawn_over_and_deleted(editor, plan_of, server):
    plan = plan_of(BOX)
    ada = editor(plan)
    choose(ada, "Copy this floor", "Loft")
    assert list(ada.walls().values()) == list(BOX.values())
    ada.page.get_by_text("What is drawn").click()
    ada.page.get_by_label("The floor below").check()
    expect(ada.page.locator(".below path")).to_have_count(4)

    ada.button("Stairwell").click()
    ada.drag((100, 100), (200, 300))
    ada.press("w")
    ada.type_into("Thickness", "25")
    ada.click((400, 0), (400, 400))
    ada.press("Escape")
    before = ada.walls()
    assert ada.get("[api.state.surfaces[0].isCutout, api.state.walls[4].thickness]") == [True, 25]
    ada.button("Lock walls").click()
    ada.drag((400, 200), (450, 200))
    ada.drag((600, 400), (650, 450))
    assert ada.walls() == before

    designs = "api.project.floors.map(({designs}) => designs.length)"
    ada.get(SECOND_DESIGN)
    choose(ada, "Delete this design")
    assert ada.get(designs) == [1, 1]
    choose(ada, "Delete this floor")
    assert ada.get(designs) == [1]
    ada.press("Control+z")
    ada.button("Loft").click()
    assert ada.walls() == before
    assert not ada.get("toasts.some((text) => text.includes('that you were on'))")
    http.post(f"{server.url}/v1/plans/{plan}/restore", json={"rev": 0}).raise_for_status()
    ada.told("“Loft”, was removed when an earlier version was restored")


def test_a_phone_reaches_everything(editor, house):
    ada = editor(house)
    ada.page.set_viewport_size({"width": 360, "height": 700})
    ada.button("Zoom to fit").click()
    ada.go_offline()
    ada.drag((450, 350), (450, 400))
    expect(ada.status).to_contain_text("unsaved edit")
    for name in ada.page.locator(".name tspan").all():
        assert name.bounding_box()["height"] >= 8
    for part in (ada.status, ada.page.get_by_label("Plan name"), ada.button("Share")):
        expect(part).to_be_in_viewport(ratio=1)
    expect(ada.page.get_by_label("Units")).to_have_count(0)
    ada.press("Escape")
    ada.button("Rooms and settings").click()
    expect(ada.page.locator(".total")).to_be_visible()
    ada.page.get_by_label("Units").select_option("Feet and inches")
    expect(ada.page.locator(".folding")).to_contain_text("ft²")
