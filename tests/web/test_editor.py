"""The editor, used with a real mouse and keyboard."""

import json
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from collab.plan.blank import new_wall
from tests.support.plans import project, two_rooms
from tests.support.waiting import until
from tests.web.browser import HOUSE, http

MARKUP = "<img src=x onerror=window.hacked=true>"
KITCHEN_WALL = (450, 350)
IN_THE_STUDY = (860, 740)


def test_a_room_drawn_in_one_browser_appears_in_another(editor, new_plan):
    plan = new_plan()
    ada, bob = editor(plan), editor(plan, "Bob")
    ada.button("Wall").click()
    # No click is exact: snapping squares the room and closes it.
    ada.click((201, 199), (601, 204), (604, 501), (197, 496), (204, 203))
    expect(bob.page.locator(".name")).to_have_text("11.3 m²")
    assert bob.get("api.state.walls.map(({a}) => [a.x, a.y])") == [
        [200, 200],
        [600, 200],
        [600, 500],
        [200, 500],
    ]
    expect(bob.page.locator(".cursor")).to_have_text("Ada")

    bob.press("b")
    bob.drag((600, 200), (900, 500))
    expect(ada.page.locator(".name")).to_have_count(2)
    assert ada.get("api.state.walls.length") == 7

    ada.page.reload()
    ada.ready().move((300, 300))
    expect(bob.page.locator(".cursor")).to_have_count(1)
    expect(bob.button("Go to Ada")).to_have_count(1)


def test_a_dragged_wall_takes_its_neighbours_along_and_is_one_undo_step(editor, house):
    ada, bob = editor(house), editor(house, "Bob")
    before, sizes = ada.get("api.state.walls"), ada.sizes()
    door = """api.state.walls.filter(({a, b}) => a.x === 520 && b.x === 520)
        .map(({a, b, openings}) => a.y + (b.y - a.y) * openings[0].t)[0]"""
    door_before = ada.get(door)
    ada.run("window.untouched = [...document.querySelectorAll('.plan .item, .plan .dimension')]")

    ada.grab(KITCHEN_WALL)
    ada.move((450, 400), steps=5)
    bob.until("api.state.areas.some((a) => a.customName === 'Kitchen' && a.size_m2 > 30)")
    expect(bob.page.locator(".selection.theirs")).to_have_count(1)
    ada.page.mouse.up()
    ada.saved()

    assert ada.sizes().keys() == sizes.keys()
    assert ada.sizes()["Kitchen"] == pytest.approx(sizes["Kitchen"] + 8.01 * 0.5, abs=0.01)
    assert ada.get(door) == pytest.approx(door_before, abs=0.05)
    assert ada.get("untouched.length > 30 && untouched.every((node) => node.isConnected)")
    ada.press("Control+z")
    ada.saved()
    assert ada.get("api.state.walls") == before
    ada.press("Control+Shift+z")
    ada.saved()
    assert ada.sizes()["Kitchen"] > 30
    ada.run("dispatchEvent(new KeyboardEvent('keydown', {key: 'я', code: 'KeyZ', ctrlKey: true}))")
    ada.saved()
    assert ada.get("api.state.walls") == before


def test_drags_keep_walls_that_end_mid_wall_joined(editor, new_plan):
    ada = editor(new_plan())
    ada.press("b")
    ada.drag((200, 200), (800, 600))
    ada.press("w")
    ada.click((500, 203), (502, 597))
    ada.press("Escape")
    ada.saved()
    ada.drag((800, 200), (900, 100))
    ada.saved()
    assert ada.get("api.state.walls[4].a") == pytest.approx({"x": 500, "y": 200 - 300 / 7})
    assert ada.get("api.state.areas.length") == 2
    ada.drag((500, 375), (425, 369))
    ada.saved()
    assert ada.get("[api.state.walls[4].a.x < 460, api.state.areas.length]") == [True, 2]
    # Onto the next corner: the wall between them must not be lost on the way.
    ada.grab((200, 200))
    ada.move((200, 600), steps=4)
    ada.move((100, 200), steps=4)
    ada.page.mouse.up()
    ada.saved()
    assert ada.get("[api.state.walls.length, api.state.areas.length]") == [5, 2]


def test_a_drag_carries_walls_that_end_on_walls_that_it_carries(editor, new_plan):
    shell = pairwise([(0, 0), (600, 0), (600, 400), (0, 400), (0, 0)])
    inner = [((300, 0), (300, 400)), ((300, 200), (600, 200)), ((450, 200), (450, 400))]
    walls = [new_wall(a, b) for a, b in (*shell, *inner)]
    ada = editor(new_plan(json.dumps(project(walls)).encode()))
    before = ada.get("api.state.areas.map(({key}) => key)")
    ada.drag((600, 0), (700, -50))
    ada.saved()
    assert ada.get("api.state.areas.map(({key}) => key)") == before
    # Each slides along its own line, and so keeps its direction.
    assert ada.get("api.state.walls[4].a") == pytest.approx({"x": 300, "y": -150 / 7}, abs=1e-3)
    assert ada.get("api.state.walls[5].b") == pytest.approx({"x": 5800 / 9, "y": 200}, abs=1e-3)


def test_a_wall_that_is_bent_takes_the_walls_that_end_on_it_along(editor, new_plan):
    ada = editor(new_plan(json.dumps(two_rooms()).encode()))

    def stem_and_rooms():
        ada.saved()
        return ada.get("[Math.round(api.state.walls[4].a.y), api.state.areas.length]")

    ada.click((550, 0))
    ada.type_into("Curve", "50")
    # At t = 3/7 a parabola has 4 t (1 - t) = 48/49 of its height.
    assert stem_and_rooms() == [-49, 2]
    ada.drag((350, -50), (350, 98))
    assert stem_and_rooms() == [pytest.approx(96, abs=2), 2]
    ada.type_into("Curve", "0")
    assert stem_and_rooms() == [0, 2]


def test_a_window_in_a_curved_wall_is_as_wide_as_it_says(editor, house):
    ada = editor(house)
    around = ada.run("""
        const {key} = api.state.walls.find(({c}) => c).openings[0];
        return document.querySelector(`[data-key="${key}"] .glass`).getTotalLength();""")
    assert around == pytest.approx(2 * (280 + 0.28 * 28), abs=2)


def test_things_are_placed_changed_and_deleted(editor, new_plan):
    ada = editor(new_plan())
    ada.run("window.selections = []; api.onSelect((s) => selections.push(s?.kind ?? null))")
    ada.press("b")
    ada.drag((200, 200), (800, 600))
    ada.button("Door").click()
    ada.click((350, 210))
    ada.button("Hinge").click()
    ada.drag((350, 200), (500, 205))
    ada.button("Window").click()
    ada.button("Wide window").click()
    ada.click((800, 400))
    ada.button("Furniture").click()
    ada.button("Double bed").click()
    ada.click((400, 450))
    ada.drag((400, 450), (450, 470))
    ada.press("r")
    ada.type_into("Width", "140")
    ada.saved()

    (door,), (window,), *_ = ada.get("api.state.walls.map(({openings}) => openings)")
    assert (door["t"], door["mirrored"]) == (pytest.approx(0.5, abs=0.01), [1, 1])
    assert (window["asset"]["id"], window["width"]) == ("window-wide", 200)
    (bed,) = ada.get("api.state.items")
    assert (bed["x"], bed["y"]) == pytest.approx((450, 470), abs=2)
    assert (bed["asset"]["name"], bed["rotation"], bed["width"]) == ("Double bed", 90, 140)

    ada.type_into("Width", "-5")
    ada.told("Width must be")
    expect(ada.page.get_by_label("Width")).to_have_value("140")
    ada.press("Delete")
    expect(ada.page.locator(".plan .item")).to_have_count(0)
    assert ada.get("selections") == ["opening", None, "opening", None, "item", None]

    ada.click((300, 600))
    ada.type_into("Curve", "80")
    ada.saved()
    assert ada.get("api.state.walls[2].c") == {"x": 500, "y": 760}


def test_handles_fields_and_the_catalogue_reshape_things(editor, house):
    ada = editor(house)
    ada.click((610, 190))
    handle = ada.page.locator(".handle").bounding_box()
    ada.page.mouse.move(handle["x"] + 5, handle["y"] + 5)
    ada.page.mouse.down()
    ada.move((720, 192), steps=3)
    ada.page.mouse.up()
    ada.press("Control+d")
    ada.press("Shift+ArrowLeft")
    copy = ada.get("api.state.items.at(-1)")
    assert (copy["x"], copy["y"], copy["rotation"]) == (630, 220, 90)

    ada.click((600, 0))
    ada.page.get_by_label("Style").select_option("Small window")
    ada.click((1090, 0))
    ada.type_into("Length", "350")
    ada.click((100, 831))
    ada.drag((260, 905), (260, 955))
    ada.press("f")
    x, y = ada.screen((720, 950))
    ada.button("Desk").drag_to(ada.page.locator(".stage"), target_position={"x": x, "y": y})
    ada.until("api.state.items.at(-1).asset.id === 'desk'")
    ada.saved()
    walls = ada.get("api.state.walls")
    assert [opening["width"] for opening in walls[0]["openings"]] == [200, 60]
    assert walls[1]["b"] == walls[2]["a"] == {"x": 1170, "y": 0}
    assert [wall["c"]["y"] for wall in walls if wall["c"]] == [pytest.approx(1110, abs=4)]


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


def test_undo_while_drawing_goes_on_from_the_corner_before(editor, new_plan):
    ada = editor(new_plan())
    ada.press("w")
    ada.click((200, 200), (600, 200), (700, 400))
    ada.press("Control+z")
    ada.saved()
    expect(ada.page.locator(".draft .new-wall")).to_have_attribute("d", "M600 200L700 400")
    ada.click((600, 500), (200, 500), (200, 200))
    ada.saved()
    assert ada.get("[api.state.walls.length, api.state.areas.length]") == [4, 1]


def test_names_can_be_read_on_any_floor_and_blank_ones_count_as_none(editor, new_plan):
    plan = two_rooms()
    dark, light = plan["floors"][0]["designs"][0]["areas"]
    dark["color"], light["color"], light["customName"] = "#14405a", "#ffffff", " "
    ada = editor(new_plan(json.dumps(plan).encode()))
    expect(ada.page.locator(".rooms button")).to_contain_text(["Kitchen", "Unnamed room"])
    reds = ada.get("""[...document.querySelectorAll(".name tspan")]
        .map((row) => +getComputedStyle(row).fill.match(/\\d+/))""")
    assert [red > 128 for red in reds] == [True, True, False]


def test_rooms_are_named_and_labels_written_from_the_keyboard(editor, house):
    ada = editor(house)
    for text, last_key in (("Wine cellar", "Enter"), ("Never mind", "Escape")):
        ada.page.mouse.dblclick(*ada.screen(IN_THE_STUDY))
        expect(ada.page.get_by_label("Name", exact=True)).to_be_focused()
        ada.page.keyboard.type(text)
        ada.press(last_key)
    ada.press("t")
    ada.click((720, 940))
    ada.page.keyboard.type("Front")
    ada.press("Shift+Enter")
    ada.page.keyboard.type("door")
    ada.press("Enter")
    assert ada.get("api.state.labels.at(-1).text") == "Front\ndoor"
    ada.page.get_by_label("Text").fill("Never mind")
    ada.press("Escape")
    ada.press("m")
    ada.click((1120, 800), (820, 800))
    ada.saved()
    assert "Wine cellar" in ada.sizes()
    expect(ada.page.locator(".plan .label tspan")).to_have_text(["Front", "door"])
    expect(ada.page.locator(".plan .dimension").last).to_have_text("3.00 m")


def test_the_pages_api_zooms_and_drops_items(editor, house):
    ada = editor(house)
    home = ada.screen((0, 0))
    ada.move((500, 500))
    fixed = ada.screen((500, 500))
    ada.page.mouse.wheel(0, -300)
    ada.until(f"api.toScreen({{x: 0, y: 0}}).x < {home[0] - 50}")
    assert ada.screen((500, 500)) == pytest.approx(fixed, abs=1)
    ada.drag((700, 500), (600, 500), steps=1)
    assert ada.screen((500, 500))[0] < fixed[0] - 50
    ada.run("api.zoomAll(); api.zoomIn()")
    assert ada.screen((0, 0)) != pytest.approx(home)
    ada.run("api.zoomOut(); api.dropItem('plant', api.toScreen({x: 700, y: 450}))")
    assert ada.screen((0, 0)) == pytest.approx(home)
    ada.saved()
    item = ada.get("api.state.items.at(-1)")
    assert (item["asset"]["id"], item["x"], item["y"]) == ("plant", 700, 450)


def test_both_sides_edit_while_one_is_offline(editor, house):
    ada, bob = editor(house), editor(house, "Bob")
    ada.go_offline()
    ada.drag(KITCHEN_WALL, (450, 400))
    ada.drag((465, 545), (400, 600))
    expect(ada.status).to_have_text("Offline · 2 unsaved edits")

    bob.click((465, 545))
    bob.press("Delete")
    bob.click(IN_THE_STUDY)
    bob.type_into("Name", "Library")
    bob.button("Rose").click()
    bob.saved()
    ada.page.context.set_offline(False)

    ada.told("Someone else removed that")
    expect(ada.status).to_have_text("Saved")
    bob.until(f"api.rev === {ada.get('api.rev')}")
    assert ada.get("api.project") == bob.get("api.project")
    assert bob.sizes()["Kitchen"] > 30
    expect(ada.page.locator(".name", has_text="Library")).to_be_visible()
    expect(ada.page.locator(".area[fill='#F5D9D6']")).to_have_count(1)


def test_a_drag_outlives_the_server(editor, serve):
    server = serve(HOUSE)
    ada = editor("house", url=server.url)
    before = ada.get("api.state.walls")
    ada.grab(KITCHEN_WALL)
    ada.move((450, 380), steps=3)
    ada.until("api.rev > 0")
    server.kill()
    ada.move((450, 420), steps=4)
    expect(ada.status).to_contain_text("Offline")
    server.start()
    ada.saved()
    ada.move((450, 450), steps=3)
    ada.page.mouse.up()
    ada.saved()

    bob = editor("house", "Bob", url=server.url)
    assert bob.get("api.project") == ada.get("api.project")
    assert bob.get("api.state.walls.filter(({a, b}) => a.y === 450 && b.y === 450).length") == 2
    ada.press("Control+z")
    ada.saved()
    assert ada.get("api.state.walls") == before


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


def test_users_text_stays_text_and_nothing_is_loaded_from_a_plan(editor, new_plan, server):
    project = json.loads(HOUSE.read_text())
    project["name"] = project["floors"][0]["name"] = MARKUP
    project["floors"][0]["drawing"] = {"url": f"{server.url}/scan.png", "visible": True}
    design = project["floors"][0]["designs"][0]
    design["labels"] = [{"x": 0, "y": -200, "text": MARKUP}]
    design["areas"][0]["color"] = f"url({server.url}/paint.svg#a)"
    plan = new_plan(json.dumps(project).encode())
    ada, bob = editor(plan, MARKUP), editor(plan, "Bob")
    ada.click(IN_THE_STUDY)
    ada.type_into("Name", MARKUP)
    for selector in (".name", ".label", ".rooms button", ".tabs button", ".cursor"):
        expect(bob.page.locator(selector, has_text=MARKUP)).to_have_count(1)
    bob.button("History").click()
    expect(bob.page.locator(".step").first).to_contain_text(MARKUP)
    assert bob.get("[document.images.length, window.hacked ?? false]") == [1, False]
    loaded = bob.get("performance.getEntriesByType('resource').map(({name}) => name)")
    ours = tuple(f"{server.url}/{folder}" for folder in ("client", "editor/", "v1/"))
    assert [url for url in loaded if not url.startswith(ours)] == []


def test_floors_designs_and_units_are_switched(editor, house):
    ada = editor(house)
    ada.button("Upper floor").click()
    bathroom = ada.page.locator(".name", has_text="Bathroom")
    expect(bathroom).to_contain_text("11.2 m²")
    ada.page.get_by_label("Units").select_option("Feet and inches")
    expect(bathroom).to_contain_text("121 ft²")
    expect(ada.page.locator(".dimension").first).to_have_text("37′ 8″")

    ada.button("Floors and designs").click()
    ada.page.get_by_role("menuitem", name="Copy this design").click()
    ada.type_into("Name", "Option B")
    ada.until("api.state.name === 'Option B'")
    ada.saved()
    ada.page.reload()
    assert ada.ready().get("api.state.name") == "Option B"
    expect(bathroom).to_be_visible()
    ada.page.get_by_label("Design", exact=True).select_option("Furnished")
    assert ada.get("api.designId") == 21

    ada.button("Floors and designs").click()
    ada.page.get_by_role("menuitem", name="Add a floor").click()
    ada.type_into("Name", "Attic")
    expect(ada.button("Attic")).to_have_attribute("aria-pressed", "true")
    ada.saved()
    assert ada.get("[api.floor.level, api.state.walls]") == [2, []]

    ada.page.set_viewport_size({"width": 390, "height": 780})
    ada.page.get_by_label("Floor", exact=True).select_option("Ground floor")
    assert ada.get("api.designId") == 11


def test_a_plan_with_broken_elements_is_drawn_as_far_as_it_goes(editor, new_plan):
    project = json.loads(HOUSE.read_text())
    design = project["floors"][0]["designs"][0]
    walls = len(design["walls"])
    design["walls"] += [{"a": None}, {"a": {"x": "1"}, "b": {}, "openings": [{"t": None}]}]
    design["walls"][0]["openings"].append({"refid": None, "t": 2.95, "width": "wide"})
    design["items"] += [{}, {"refid": "constructor", "x": 0, "y": 0, "rotation": None}]
    design["surfaces"] += [{}, {"poly": [None, {"x": 1, "y": 1}], "name": {}}]
    design["labels"] = [{"x": 0, "y": 0, "text": None}, {}]
    design["lines"] = design["dimensions"] = [{"a": {"x": 0, "y": 0}}]
    ada = editor(new_plan(json.dumps(project).encode()))
    expect(ada.page.locator(".plan .wall")).to_have_count(walls)
    ada.drag(KITCHEN_WALL, (450, 400))
    ada.saved()
    assert ada.sizes()["Kitchen"] > 30


def test_every_real_plan_is_drawn(editor, new_plan, corpus, server):
    first, *others = (
        new_plan(file.read_bytes()) for file in sorted((corpus / "floorplanner").glob("*.fml"))
    )
    ada = editor(first)
    for plan in (first, *others):
        ada.open(f"{server.url}/plans/{plan}")
        counts = ada.run("""
            const counts = [];
            for (const design of api.project.floors.flatMap(({designs}) => designs)) {
              api.designId = design.key;
              await new Promise(requestAnimationFrame);
              const {walls, areas, surfaces, items, labels, lines, dimensions} = design;
              const lists = [walls, areas, surfaces, items, labels, lines, dimensions];
              const all = [...lists.flat(), ...walls.flatMap(({openings}) => openings)];
              counts.push([document.querySelectorAll(".plan [data-key]").length, all.length]);
            }
            return counts;""")
        assert counts
        assert all(drawn == stored for drawn, stored in counts), plan
