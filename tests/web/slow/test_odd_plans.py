"""Real, broken and hostile plans in the editor."""

import json

from playwright.sync_api import expect

from tests.support.plans import two_rooms
from tests.web.browser import HOUSE, IN_THE_STUDY, KITCHEN_WALL, MARKUP


def test_names_can_be_read_on_any_floor_and_blank_ones_count_as_none(editor, new_plan):
    plan = two_rooms()
    dark, light = plan["floors"][0]["designs"][0]["areas"]
    dark["color"], light["color"], light["customName"] = "#14405a", "#ffffff", " "
    ada = editor(new_plan(json.dumps(plan).encode()))
    expect(ada.page.locator(".rooms button")).to_contain_text(["Kitchen", "Unnamed room"])
    reds = ada.get("""[...document.querySelectorAll(".name tspan")]
        .map((row) => +getComputedStyle(row).fill.match(/\\d+/))""")
    assert [red > 128 for red in reds] == [True, True, False]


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


def test_every_real_floor_is_drawn(editor, new_plan, corpus):
    files = sorted((corpus / "floorplanner").glob("*.fml"))
    floors = [floor for file in files for floor in json.loads(file.read_bytes())["floors"]]
    ada = editor(new_plan(json.dumps({"floors": floors}).encode()))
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
    assert len(counts) >= len(floors) > 0
    assert [drawn for drawn, _ in counts] == [stored for _, stored in counts]
