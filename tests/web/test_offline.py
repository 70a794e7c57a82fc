"""The editor without its network or its server."""

from playwright.sync_api import expect

from tests.web.browser import HOUSE, IN_THE_STUDY, KITCHEN_WALL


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
