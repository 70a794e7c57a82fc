"""Images to trace over go wherever their plan goes."""

import io
import struct
import zlib

import pytest
from PIL import Image

from collab.errors import BadFile
from collab.history.backup import restore
from collab.history.verify import verify
from collab.limits import Limits
from collab.store.archive import chores
from collab.store.plans import Store
from tests.support.archives import backed_up, closed, quiet
from tests.support.nodes import Node
from tests.support.plans import add
from tests.support.waiting import eventually


def picture(format="PNG", colour="red", **options):
    Image.new("RGB", (40, 30), colour).save(file := io.BytesIO(), format, **options)
    return file.getvalue()


async def upload(node, data, plan="p"):
    return await node.http.post(f"/v1/plans/{plan}/images", content=data)


async def trace(node, data, plan="p"):
    url = (await upload(node, data, plan)).json()["url"]
    drawing = {"x": 0, "y": 0, "width": 400, "height": 300, "rotation": 0, "alpha": 50}
    await node.patch(add("/floors/0/drawing", {**drawing, "visible": True, "url": url}), plan=plan)
    return url


async def traced(node, plan="p"):
    url = (await node.get(plan=plan))["floors"][0]["drawing"]["url"]
    assert url.startswith(f"/v1/plans/{plan}/images/")
    return (await node.http.get(url)).content


async def test_an_image_is_served_as_what_it_is(node):
    turned = Image.Exif()
    turned[0x0112] = 6
    for data, kind, size in [
        (picture(), "png", (40, 30)),
        (picture("WEBP"), "webp", (40, 30)),
        (picture("JPEG", exif=turned), "jpeg", (30, 40)),
    ]:
        response = await node.http.post(
            "/v1/plans/p/images", content=data, headers={"Content-Type": "text/html"}
        )
        answer = response.json()
        assert (response.status_code, answer["width"], answer["height"]) == (201, *size)
        served = await node.http.get(answer["url"])
        assert (served.content, served.headers["content-type"]) == (data, f"image/{kind}")
        again = await node.http.get(
            answer["url"], headers={"If-None-Match": served.headers["etag"]}
        )
        assert again.status_code == 304
    await node.create("q")
    for url in (answer["url"].replace("/p/", "/q/"), "/v1/plans/p/images/head"):
        assert (await node.http.get(url)).status_code == 404
    assert (await upload(node, data, "none")).status_code == 404


async def test_what_is_no_whole_image_or_too_large_is_refused(start_node):
    node = await start_node(limits=Limits(image_bytes=2000, images=2))
    await node.create()
    png = picture()
    header = b"IHDR" + struct.pack(">II", 60_000, 60_000) + png[24:29]
    vast = png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]
    moving = picture(save_all=True, append_images=[Image.new("RGB", (40, 30))])
    for data, status, words in [
        (b"", 400, "not a PNG"),
        (b'<svg xmlns="http://www.w3.org/2000/svg"/>', 400, "not a PNG"),
        (picture("GIF"), 400, "not a PNG"),
        (png[:60], 400, "cut off"),
        (moving, 400, "animated"),
        (vast, 413, "60000 × 60000"),
        (png + bytes(2000), 413, "2000 bytes"),
        (png, 201, "url"),
        (picture(colour="blue"), 201, "url"),
        (png, 201, "url"),
        (picture(colour="green"), 413, "at most 2 images"),
    ]:
        response = await upload(node, data)
        assert (response.status_code, words in response.text) == (status, True), response.text


async def test_a_fork_has_its_own_copy_and_a_merge_brings_one_back(node, redis):
    await trace(node, picture())
    await node.http.post("/v1/plans/p/fork", json={"id": "q"})
    await node.patch(add("/floors/0/drawing/alpha", 20))
    assert await traced(node, "q") == picture()
    assert (await node.http.post("/v1/plans/p/merge", json={"from": "q"})).json()["changed"] == []
    url = (await upload(node, picture(colour="blue"), "q")).json()["url"]
    await node.patch(add("/floors/0/drawing/url", url), plan="q")
    assert (await node.http.post("/v1/plans/p/merge", json={"from": "q"})).is_success
    assert (await node.http.post("/v1/plans/q/merge", json={"from": "p"})).is_success
    assert (await node.get(plan="q"))["floors"][0]["drawing"]["alpha"] == 20
    assert await traced(node, "q") == picture(colour="blue")
    await node.http.delete("/v1/plans/q")
    assert await traced(node) == picture(colour="blue")
    assert redis.client.keys("collab:{q}:*") == []


async def test_images_go_through_the_archive_a_backup_and_deletion(
    archive, redis, start_redis, start_node, monkeypatch
):
    node = await start_node(archive=archive.location, idle_seconds=0)
    await node.create()
    old = await trace(node, picture(colour="blue"))
    await eventually(lambda: not any(b"image:" in f for f in redis.client.hkeys("collab:{p}:meta")))
    await closed(redis)
    assert (await archive.move_out(redis.url)).is_asleep
    assert (await node.http.get(old)).content == picture(colour="blue")
    await trace(node, picture())
    await closed(redis)
    await eventually(lambda: len(archive.objects("/image-")) == 2)
    await archive.move_out(redis.url)

    async with Store(redis.url, archive=archive.location) as store:
        monkeypatch.setattr(chores, "QUIET_SECONDS", -10)
        assert await chores.tidy(store.archive, "p", was_deleted=False)
        monkeypatch.setattr(chores, "QUIET_SECONDS", 3600)
        lines = await backed_up(store)
        spoiled = archive.objects("/image-")[0]
        archive.write(spoiled, b"other")
        assert [spoiled in said for said in (await verify(store, "p", quiet)).problems] == [True]
    await node.http.delete("/v1/plans/p")
    assert archive.objects() == []

    for location in (None, archive.location):
        target = start_redis()
        async with Store(target.url, archive=location) as store:
            with pytest.raises(BadFile, match="does not match its name"):
                await restore(store, [line.replace(b"iVBOR", b"iVBOS") for line in lines], quiet)
            await restore(store, lines, quiet)
        other = await start_node(redis=target.url, archive=location)
        assert await traced(other) == picture()
        assert (await other.http.get(old)).content == picture(colour="blue")


async def test_a_released_node_edits_and_deletes_a_plan_with_an_image(
    node, redis, serve, released, stack
):
    await trace(node, picture())
    old = Node(serve("--redis", redis.url, **released.server).url, stack)
    await old.patch(add("/floors/0/drawing/alpha", 20))
    assert await traced(node) == picture()
    await old.http.delete("/v1/plans/p")
    assert redis.client.keys("collab:{p}:*") == []
