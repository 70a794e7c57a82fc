import asyncio
import json

from typer.testing import CliRunner

from collab.cli import app
from tests.support.plans import D, add, design_of, replace, sizes, slide_divider


async def run(node, *arguments, status=0):
    words = [*map(str, arguments), "--server", node.url]
    done = await asyncio.to_thread(CliRunner().invoke, app, words)
    assert done.exit_code == status, done.exception
    return done


async def test_a_fork_is_merged_through_a_conflict_and_reverted(node):
    assert (await run(node, "fork", "p", "--id", "idea", "--name", "An idea")).stdout == "idea\n"
    await node.patch(replace(f"{D}/items/0/x", 1), add("/note", "ours"))
    theirs = (replace(f"{D}/items/0/x", 2), add("/note", "theirs"), *slide_divider(400))
    await node.patch(*theirs, plan="idea")
    key, merge = design_of(await node.state())["items"][0]["key"], ("merge", "p", "--from", "idea")
    refused = await run(node, *merge, status=1)
    rows = sorted(line.split()[:3] for line in refused.stdout.splitlines())
    assert rows == [["conflict", "item", key], ["conflict", "project", "note"]]
    assert "--resolve" in str(refused.exception)
    sides = ("--resolve", f"{key}=ours", "--resolve", "=theirs")
    merged = (await run(node, *merge, *sides, "--as", "Ada")).stdout
    assert "Kitchen  11.31 → 15.21 m²" in merged
    assert merged.endswith("the plan is at rev 2\n")
    state = await node.state()
    assert (state["note"], design_of(state)["items"][0]["x"]) == ("theirs", 1)
    reverted = await run(node, "revert", "p", "--from", 0, "--author", "Ada", "--json")
    assert json.loads(reverted.stdout)["rev"] == 3
    state = await node.state()
    assert (state["note"], sizes(state)) == ("ours", {"Kitchen": 11.31, "Hall": 15.21})


async def test_the_log_shows_two_people_dragging_at_once_as_two_lines(node):
    for x in range(5):
        for index, author in enumerate(("Ada", "Bo")):
            await node.patch(replace(f"{D}/items/{index}/x", x), author=author, group="drag")
    lines = (await run(node, "log", "p")).stdout.splitlines()
    assert [(line.split()[0], line.split()[3]) for line in lines] == [
        ("1-9", "Ada"),
        ("2-10", "Bo"),
    ]
