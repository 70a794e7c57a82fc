import json

import pytest

from collab.errors import BadFile
from collab.plan.assets import Catalogue
from tests.support.plans import D, Desk, add, design_of, remove, replace

AREA = f"{D}/areas/0"


def name(desk):
    assert desk.mirror == desk.state
    return desk.design["areas"][0].get("name")


def test_the_standard_name_follows_the_role_in_the_same_event():
    desk = Desk()
    desk.patch(add(f"{AREA}/role", 3), add(f"{AREA}/customName", "Bo's"))
    assert (name(desk), desk.design["areas"][0]["customName"]) == ("Bedroom", "Bo's")
    desk.patch(replace(AREA, desk.design["areas"][0] | {"role": 0}))
    assert name(desk) == "Living room"
    desk.undo()
    assert name(desk) == "Bedroom"
    assert desk.refolded()[0].revision().state == desk.state


def test_a_name_that_the_command_writes_stands():
    desk = Desk()
    desk.patch(replace(f"{AREA}/name", "Kitchen"), add(f"{AREA}/role", 4))
    desk.patch(replace(f"{AREA}/role", 4))
    assert name(desk) == "Kitchen"


@pytest.mark.parametrize(
    "op", [remove(f"{AREA}/role"), add(f"{AREA}/role", None), add(f"{AREA}/role", 99)]
)
def test_without_a_known_type_only_the_standard_name_goes(op):
    for first, left in (([], None), ([replace(f"{AREA}/name", "Badkamer")], "Badkamer")):
        desk = Desk()
        desk.patch(add(f"{AREA}/role", 4), *first)
        desk.patch(op)
        assert name(desk) == left


async def test_the_route_lists_the_built_in_types_or_the_hosts(node, start_node, tmp_path):
    types = (await node.http.get("/v1/room-types")).json()["room_types"]
    assert (len(types), types[2]) == (17, {"role": 2, "name": "Kitchen", "color": "#dbe8d8"})
    own = [{"role": 2, "name": "Kjøkken", "color": "#112233"}]
    (tmp_path / "assets.json").write_text(json.dumps({"room_types": own}))
    host = await start_node(assets=tmp_path / "assets.json")
    assert (await host.http.get("/v1/room-types")).json() == {"room_types": own}
    await host.patch(add(f"{AREA}/role", 2))
    assert design_of(await node.state())["areas"][0]["name"] == "Kjøkken"


@pytest.mark.parametrize(
    ("types", "cause"),
    [([{"role": 1}], "missing required field `name`"), ([{"role": 1, "name": "A"}] * 2, "1 twice")],
)
def test_a_bad_table_is_refused(types, cause):
    with pytest.raises(BadFile, match=cause):
        Catalogue.parse(json.dumps({"assets": [], "room_types": types}))
