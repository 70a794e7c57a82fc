"""The tutorial's editor, built and then used as the page says."""

import contextlib
import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
from PIL import Image, ImageChops
from playwright.sync_api import expect

from tests.support.processes import free_port, read_until
from tests.support.waiting import until
from tests.web.browser import HOUSE, PATIENCE_MS, Tab, launch

EXAMPLE = Path(__file__).parents[2] / "examples/editor"
REASON = "Only the engineer may change a load-bearing wall."
PARTITION, LOAD_BEARING = (820, 770), (520, 500)


@pytest.fixture(scope="module")
def browser():
    with launch() as browser:
        yield browser


@pytest.fixture(scope="module")
def built(browser, tmp_path_factory):
    if not (EXAMPLE / "node_modules").exists():
        pytest.skip("`make lint` has not installed the example's packages")
    folder = tmp_path_factory.mktemp("examples") / "mine"
    shutil.copytree(EXAMPLE, folder, ignore=shutil.ignore_patterns("node_modules", "dist", "data"))
    shutil.copy(HOUSE, folder.parent)
    (folder / "node_modules").symlink_to(EXAMPLE / "node_modules")
    subprocess.run(["npm", "run", "build"], cwd=folder, check=True)
    return folder


@pytest.fixture
def running(built):
    """Runs `server.py`, always on the same port, with a house that nobody has edited yet."""
    shutil.rmtree(built / "data", ignore_errors=True)
    port = free_port()

    @contextlib.contextmanager
    def run():
        output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        variables = {**os.environ, "PORT": str(port)}
        with subprocess.Popen(
            [sys.executable, "server.py"], cwd=built, env=variables, **output
        ) as it:
            try:
                assert read_until(it, "Uvicorn running")
                yield f"http://127.0.0.1:{port}"
            finally:
                it.terminate()
                assert "Traceback" not in it.stdout.read()

    return run


class User(Tab):
    def sign_in(self, name, password="tutorial"):
        self.page.get_by_label("Name").fill(name)
        self.page.get_by_label("Password").fill(password)
        self.press("Sign in")

    def press(self, button):
        self.page.get_by_role("button", name=button).click()

    def sees(self, text, within="svg"):
        expect(self.page.locator(within)).to_contain_text(text)

    def drag(self, wall, by):
        x, y = wall
        self.page.mouse.move(*self._on_screen(x, y))
        self.page.mouse.down()
        self.page.mouse.move(*self._on_screen(x + by, y), steps=3)
        self.page.mouse.up()

    def _on_screen(self, x, y):
        matrix = "(svg) => ['a', 'e', 'f'].map((name) => svg.getScreenCTM()[name])"
        scale, left, top = self.page.locator("svg").evaluate(matrix)
        return left + x * scale, top + y * scale

    def model(self):
        return Image.open(io.BytesIO(self.page.locator("canvas").screenshot())).convert("L")

    def model_unlike(self, other):
        """The 3D view, once a hundredth of its pixels differ from those of `other`."""

        def changed():
            now = self.model()
            same = ImageChops.difference(now, other).histogram()[0]
            return same < 0.99 * now.width * now.height and now

        return until(changed)


@pytest.fixture
def visit(browser):
    users = []

    def open_page(url, name=None):
        context = browser.new_context(viewport={"width": 1000, "height": 640})
        context.set_default_timeout(PATIENCE_MS)
        users.append(user := User(context))
        user.page.goto(url)
        if name:
            user.sign_in(name)
            user.sees("saved", "[role=status]")
        return user

    yield open_page
    for user in users:
        user.page.context.close()
    assert [error for user in users for error in user.errors] == []


def test_an_edit_reaches_the_other_user_the_model_and_the_webhook(running, visit):
    with running() as url:
        ada, guest = visit(url, "ada"), visit(url, "guest")
        guest.sees("Kitchen 26.5 m²")
        before = guest.model_unlike(Image.new("L", guest.model().size, "white"))
        expect(ada.page.get_by_role("button", name="Undo")).to_be_disabled()

        ada.drag(PARTITION, by=100)
        guest.sees("Kitchen 29.8 m²")
        guest.model_unlike(before)
        guest.sees("Kitchen 26.5 → 29.8 m²", "footer")

        ada.press("Undo")
        guest.sees("Kitchen 26.5 m²")
        until(lambda: guest.model() == before)
        guest.page.get_by_label("Floor").select_option(label="Upper floor")
        guest.sees("Main bedroom")
        guest.model_unlike(before)


def test_only_the_engineer_moves_the_load_bearing_wall(running, visit):
    with running() as url:
        user = visit(url, "ada")
        wall = user.page.locator("polygon[fill='#b3261e']")
        outline = wall.get_attribute("points")
        user.drag(LOAD_BEARING, by=-50)
        user.sees(REASON, "[role=alert]")
        expect(wall).to_have_attribute("points", outline)

        user.press("Sign out")
        user.sign_in("engineer")
        user.drag(LOAD_BEARING, by=-50)
        user.sees("Living room 22.0 m²")


def test_each_user_has_plans_of_their_own_and_can_share_one(running, visit):
    with running() as url:
        ada, guest = visit(url, "ada"), visit(url, "guest")
        expect(ada.page.get_by_role("button", name="Share")).to_be_hidden()
        for user, name in ((ada, "Cottage"), (guest, "Barn")):
            user.page.once("dialog", lambda dialog, name=name: dialog.accept(name))
            user.press("New plan")
            user.sees("(owner), saved", "[role=status]")
            options = user.page.get_by_label("Plan", exact=True).locator("option")
            expect(options).to_have_text([name, "Bay House"])
        cottage = ada.page.url.partition("=")[2]
        for route in (f"/collab/v1/plans/{cottage}", f"/api/activity?plan={cottage}"):
            assert guest.page.request.get(url + route).status in (401, 403)

        ada.press("Share")
        client = visit(ada.page.get_by_role("link").get_attribute("href"))
        client.sees("26.5 m²", ".stage")
        ada.drag(PARTITION, by=100)
        client.sees("29.8 m²", ".stage")
        guest.sees("Kitchen 26.5 m²")


def test_strangers_stay_out_and_an_edit_outlasts_a_restart(running, visit):
    with running() as url:
        for route in ("/collab/v1/plans/house", "/api/activity?plan=house"):
            assert httpx.get(url + route).status_code == 401
        assert httpx.post(f"{url}/api/plans?name=x").status_code == 401
        assert httpx.post(f"{url}/api/webhook", json={}).status_code == 401
        ada = visit(url)
        ada.sign_in("ada", "wrong")
        ada.sees("The name or the password is wrong.", "[role=alert]")
        ada.sign_in("ada")
        ada.sees("saved", "[role=status]")
    ada.sees("offline", "[role=status]")
    ada.drag(PARTITION, by=100)
    with running():
        ada.sign_in("engineer")  # At her computer, where the edit waits for her.
        ada.sees("Kitchen 26.5 m²")
        ada.press("Sign out")
        ada.sign_in("ada")
        ada.sees("Kitchen 29.8 m²")
