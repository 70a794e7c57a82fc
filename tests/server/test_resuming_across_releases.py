from tests.support.nodes import Node
from tests.support.plans import D, add, design_of, slide_divider


async def test_automatic_dimensions_resume_only_between_nodes_that_derive_them(
    node, redis, serve, released, stack
):
    old = Node(serve("--redis", redis.url, **released.server).url, stack)
    await node.patch(add(f"{D}/settings", {"engineAutoDims": True}))
    ours, theirs = await node.join("a"), await old.join("b")
    await ours.patch(*slide_divider(400))
    await theirs.reach(2)
    for target, cursor, answer in [
        (node, ours.cursor, "resumed"),
        (old, ours.cursor, "state"),
        (node, theirs.cursor, "state"),
    ]:
        assert (await target.join("c", resume=cursor)).welcome["type"] == answer
    assert design_of(ours.state)["auto_dimensions"]
    match = {"If-Match": ours.cursor}
    assert (await node.http.patch("/v1/plans/p", json=[], headers=match)).status_code == 200
