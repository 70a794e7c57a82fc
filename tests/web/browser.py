"""Chromium, and a tab that is driven as a person would drive it."""

import contextlib
import json
import os
import shutil
from datetime import datetime, timedelta
from pathlib import Path

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.houses import lines
from tests.support.waiting import until

HOUSE = Path(__file__).parents[2] / "examples" / "house.fml"
KITCHEN_WALL = (450, 350)
IN_THE_STUDY = (860, 740)
MARKUP = "<img src=x onerror=window.hacked=true>"
PATIENCE_MS = 20_000
# Chromium loads its address bar's pop-ups as pages in every new profile, which takes a quarter of
# a short test. This list replaces Playwright's, so it repeats those of them that matter here.
_UNWANTED = (
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI,"
    "DestroyProfileOnBrowserClose,HttpsUpgrades,PaintHolding,"
    "AimEnabled,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch"
)
_FAILED_CONNECTION = (
    "WebSocket connection",
    "Failed to load resource",
    "An unknown error occurred when fetching the script",  # The service worker's.
)
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    f"--disable-features={_UNWANTED}",
]
KEEP_TOASTS = """
    window.toasts = [];
    new MutationObserver((changes) => {
      for (const {target, addedNodes} of changes)
        if (target.className === "toasts") toasts.push(...[...addedNodes].map((n) => n.innerText));
    }).observe(document, {childList: true, subtree: true});"""

expect.set_options(timeout=PATIENCE_MS)
# No connection is kept: the server may close an idle one just as it is used again.
http = httpx.Client(timeout=PATIENCE_MS / 1000, limits=httpx.Limits(max_keepalive_connections=0))


def find_chromium():
    # The shell is Chromium without its windows, and makes a profile in a third of the time.
    names = [os.environ.get("CHROMIUM"), "chromium-headless-shell"]
    names += ["chromium", "chromium-browser", "google-chrome"]
    return next((path for name in names if name and (path := shutil.which(name))), None)


@contextlib.contextmanager
def launch():
    program = find_chromium() or pytest.skip("no Chromium on PATH, and CHROMIUM does not name one")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
        yield browser
        browser.close()


class Tab:
    def __init__(self, context):
        self.page = context.new_page()
        self.errors = []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", self._note)

    def _note(self, message):
        # Tests take the server away on purpose, and the browser logs each failed connection.
        if message.type == "error" and not message.text.startswith(_FAILED_CONNECTION):
            self.errors.append(message.text)

    def get(self, expression, argument=None):
        return self.page.evaluate(f"async (argument) => ({expression})", argument)

    def run(self, statements, argument=None):
        return self.page.evaluate(f"async (argument) => {{ {statements} }}", argument)

    def until(self, condition):
        # Playwright's own wait needs eval(), which the pages' security policy forbids.
        until(lambda: self.get(f"Boolean({condition})"))

    def stop_clock(self):
        """From now on the page's timers fire only in `page.clock.run_for`."""
        self.page.clock.pause_at(datetime.now() + timedelta(minutes=5))

    def frame(self):
        self.get("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


class EditorTab(Tab):
    """Points are in the plan's coordinates."""

    def open(self, url):
        self.page.goto(url)
        return self.ready()

    def ready(self):
        self.until("window.api")
        self.frame()
        return self

    def saved(self):
        self.until("api.status === 'saved'")
        self.frame()

    def screen(self, point):
        # The mouse hits what is painted, which is a frame behind the state.
        at = self.run(
            "await new Promise(requestAnimationFrame); return api.toScreen(argument)",
            {"x": point[0], "y": point[1]},
        )
        return at["x"], at["y"]

    def move(self, point, steps=1):
        self.page.mouse.move(*self.screen(point), steps=steps)

    def click(self, *points):
        for point in points:
            self.page.mouse.click(*self.screen(point))
        self.frame()

    def grab(self, point):
        self.move(point)
        self.page.mouse.down()

    def drag(self, start, end, steps=6):
        self.grab(start)
        self.move(end, steps)
        self.page.mouse.up()

    def press(self, keys):
        self.page.keyboard.press(keys)
        self.frame()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def type_into(self, label, text):
        field = self.page.get_by_label(label, exact=True)
        field.fill(text)
        field.press("Enter")

    def sizes(self):
        """The rooms' sizes by name."""
        return dict(self.get("api.state.areas.map((area) => [area.customName, area.size_m2])"))

    def walls(self):
        """The stored walls' ends by key."""
        self.saved()
        return lines(self.get("api.state"))

    def type(self, text, *keys):
        self.page.keyboard.type(text)
        for key in keys:
            self.press(key)

    def go_offline(self):
        self.page.context.set_offline(True)
        # Chromium may tell the page before it cuts the network, and then a ping still gets through.
        self.until("await fetch('/healthz').then(() => false, () => true)")
        self.run("dispatchEvent(new Event('offline'))")
        expect(self.status).to_have_text("Offline")

    def told(self, text):
        """Wait for a toast, which may have come and gone already."""
        self.until(f"toasts.some((toast) => toast.includes({json.dumps(text)}))")

    @property
    def status(self):
        return self.page.locator(".status")
