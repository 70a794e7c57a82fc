"""Drawing over a scan or a photo."""

import io

import pytest
from PIL import Image
from playwright.sync_api import expect


def test_an_image_is_uploaded_scaled_and_traced(editor, new_plan):
    plan = new_plan()
    ada, bo = editor(plan), editor(plan, "Bo")
    scan = io.BytesIO()
    Image.new("RGB", (200, 100), "white").save(scan, "PNG")

    def upload(content):
        file = {"name": "scan.png", "mimeType": "image/png", "buffer": content}
        with ada.page.expect_file_chooser() as chooser:
            ada.button("Trace an image").click()
        chooser.value.set_files(file)

    upload(b"not an image")
    ada.told("PNG")
    upload(scan.getvalue())
    image = ada.page.locator(".tracing img")
    expect(image).to_have_js_property("naturalWidth", 200)
    ada.frame()
    box = image.bounding_box()
    for share in (0.25, 0.75):
        ada.page.mouse.click(box["x"] + share * box["width"], box["y"] + 50)
    ada.page.get_by_label("How far apart").fill("4 m")
    ada.press("Enter")
    ada.until("Math.abs(api.floor.drawing.width - 800) < 2")
    ada.frame()
    assert image.bounding_box() == pytest.approx(box, abs=1)

    before = ada.get("api.floor.drawing")
    ada.button("Move").click()
    ada.drag((before["x"], before["y"]), (before["x"] + 100, before["y"]))
    ada.saved()
    after = ada.get("api.floor.drawing")
    assert (after["x"], after["height"]) == pytest.approx((before["x"] + 100, 400), abs=2)
    ada.press("b")
    ada.drag((after["x"], after["y"]), (after["x"] + 200, after["y"] + 100))
    expect(bo.page.locator(".name")).to_have_count(1)
    left = bo.screen((after["x"] - 400, 0))[0]
    assert bo.page.locator(".tracing img").bounding_box()["x"] == pytest.approx(left, abs=2)
    bo.page.get_by_label("Traced image").uncheck()
    expect(image).to_have_count(0)
