"""The first page, and files in and out."""

import io
import json

import ezdxf
from playwright.sync_api import expect

from tests.web.browser import HOUSE, EditorTab, http
from tests.web.conftest import server_of_one_file

server = server_of_one_file


def cabin_in_doubt():
    """A DXF of 12 by 8 that says it is in millimetres."""
    drawing, text = ezdxf.new(units=ezdxf.units.MM), io.StringIO()
    drawing.modelspace().add_lwpolyline([(0, 0), (12, 0), (12, 8), (0, 8)], close=True)
    drawing.write(text)
    return text.getvalue()


def drop(tab, name, text):
    tab.run(
        """
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([argument.text], argument.name));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));""",
        {"name": name, "text": text},
    )


def confirm(tab):
    tab.page.get_by_role("dialog").get_by_role("button", name="Import").click()


def test_plans_are_made_and_listed(tabs, server):
    ada = tabs(EditorTab)
    ada.page.goto(server.url)
    ada.button("New plan").click()
    with ada.page.expect_navigation():
        ada.type_into("Name", "<b>Shed</b>")
    assert ada.ready().get("api.project.name") == "<b>Shed</b>"
    ada.type_into("Plan name", "<b>Barn</b>")
    ada.saved()
    ada.page.get_by_role("link", name="All plans").click()
    card = ada.page.locator("article", has_text="<b>Barn</b>")
    expect(card.locator("img")).to_have_js_property("complete", True)
    assert card.locator("img").evaluate("(image) => image.naturalWidth") > 0


def test_a_dropped_file_shows_its_warnings_or_its_fault(tabs, server):
    ada = tabs(EditorTab)
    ada.page.goto(server.url)
    for text in ("", '{"floors": ['):
        drop(ada, "broken.fml", text)
        expect(ada.page.get_by_role("dialog")).to_contain_text("broken.fml could not be imported")
        ada.button("Close").click()

    project = json.loads(HOUSE.read_text())
    project["floors"][0]["designs"][0]["walls"][0]["openings"][0]["t"] = 2.95
    drop(ada, "odd.fml", json.dumps(project))
    expect(ada.page.locator(".warnings")).to_contain_text("opening")
    expect(ada.page.locator(".warnings")).not_to_contain_text("/floors")
    with ada.page.expect_navigation():
        confirm(ada)
    assert ada.ready().get("api.project.name") == "odd"


def test_a_sound_file_is_previewed_and_is_in_the_list_after_back(tabs, server):
    ada = tabs(EditorTab)
    ada.page.goto(server.url)
    drop(ada, "Flat 2.1.fml", HOUSE.read_text())
    floors = json.loads(HOUSE.read_text())["floors"]
    rooms = sum(len(floor["designs"][0]["areas"]) for floor in floors)
    expect(ada.page.get_by_role("dialog")).to_contain_text(f"{rooms} rooms found on 2 floors")
    with ada.page.expect_navigation():
        confirm(ada)
    assert ada.ready().get("api.project.name") == "Flat 2.1"
    ada.page.go_back()
    expect(ada.page.locator("article h2", has_text="Flat 2.1")).to_be_visible()


def test_the_list_is_newest_first_and_can_be_searched(tabs, server):
    plans = f"{server.url}/v1/plans"
    for id, name in (("m-list", "Écurie old"), ("z-list", "Barn"), ("a-list", "Ecurie new")):
        http.post(plans, params={"id": id, "name": f"{name} (listed)"}).raise_for_status()
    http.post(f"{plans}/z-list/fork", json={"name": "Loft (listed)"}).raise_for_status()
    ada = tabs(EditorTab)
    ada.page.goto(server.url)
    names, search = ada.page.locator("article h2"), ada.page.get_by_role("searchbox")
    search.fill("(listed)")
    expect(names).to_contain_text(["Loft", "Ecurie new", "Barn", "Écurie old"])
    expect(ada.page.locator("article", has_text="Loft")).to_contain_text("Fork of Barn")
    search.fill("listed ECURIE")
    expect(names).to_have_text(["Ecurie new (listed)", "Écurie old (listed)"])
    search.fill("z-list")
    expect(ada.page.get_by_role("status")).to_have_text("No plan matches “z-list”.")


def test_a_drawing_is_shown_and_read_again_until_it_is_right(tabs, server):
    ada = tabs(EditorTab)
    ada.page.goto(server.url)
    drop(ada, "cabin.dxf", cabin_in_doubt())
    dialog = ada.page.get_by_role("dialog")
    expect(dialog).to_contain_text("No rooms found")
    expect(dialog).to_contain_text("so set “Units” or “Scale”")
    expect(dialog).not_to_contain_text("--")
    dialog.get_by_label("Units").select_option("Metres")
    expect(dialog).to_contain_text("12 × 8 m")
    dialog.get_by_role("checkbox", name="0").check()
    expect(dialog).to_contain_text("1 room found")
    expect(dialog.locator("img")).not_to_have_js_property("naturalWidth", 0)
    ada.button("Choose automatically").click()
    expect(dialog.get_by_label("Units")).to_have_value("mm")
    dialog.get_by_label("Scale").fill("1000")
    dialog.get_by_role("checkbox", name="0").check()
    with ada.page.expect_navigation():
        confirm(ada)
    lengths = "api.state.walls.map(({length}) => length)"
    assert sorted(ada.ready().get(lengths)) == [800, 800, 1200, 1200]
    plans = http.get(f"{server.url}/v1/plans").json()["plans"]
    assert [plan["name"] for plan in plans].count("cabin") == 1


def test_the_export_menu_downloads_the_floor_on_show(editor, house):
    ada = editor(house)
    ada.button("Upper floor").click()

    def export(title):
        ada.button("Export").click()
        with ada.page.expect_download() as download:
            ada.page.get_by_role("menuitem", name=title).click()
        return download.value.suggested_filename, download.value.path().read_text()

    name, text = export("Floorplanner")
    assert (name, json.loads(text)) == ("Bay House.fml", json.loads(HOUSE.read_text()))
    name, text = export("SVG")
    assert (name, "Bathroom" in text, "Kitchen" in text) == ("Bay House.svg", True, False)
    ada.told("This file holds only Upper floor")


def test_a_plan_that_does_not_exist_says_so(tabs, server):
    ada = tabs(EditorTab)
    ada.page.goto(f"{server.url}/plans/nowhere")
    expect(ada.page.get_by_role("status")).to_contain_text("This plan does not exist")
