"""What the package gives an editor: geometry, and whether there is a step to undo."""

import json

from shapely import Polygon, union_all

from tests.support.plans import design_of, item, point, two_rooms

CAN = "[api.canUndo, api.canRedo]"


def shape(points):
    return Polygon([(each["x"], each["y"]) for each in points])


def test_outlines_openings_snapping_and_hits(client, new_plan):
    plan = two_rooms()
    design_of(plan)["items"] = [item(500, 200, width=200, height=20, rotation=45)]
    ada = client(new_plan(json.dumps(plan).encode()))
    ada.run("window.walls = api.state.walls")

    outlines = ada.get("walls.map(collab.wallOutline)")
    assert union_all([shape(each) for each in outlines]).area == 710 * 410 - (290 + 390) * 390
    pending = ada.run("""
        api.patch([{op: "add", path: "/walls/-", value: {a: {x: 0, y: 900}, b: {x: 90, y: 900}}}]);
        return collab.wallOutline(api.state.walls.at(-1));""")
    assert shape(pending).area == 100 * 10

    door = ada.get("collab.openingPlace(walls[4].openings[0], walls[4])")
    assert [door["centre"], door["angle"], door["a"]] == [point(300, 200), 90, point(300, 158.5)]
    assert shape(door["outline"]).bounds == (295, 158.5, 305, 241.5)

    snap = "collab.snapPoint(argument, {walls, reach: 10, grid: 25})"
    for near, to, snapped in [
        ((694, 7), "corner", (700, 0)),
        ((127, 8), "wall", (125, 0)),
        ((303, 610), "guide", (300, 600)),
        ((110, 190), "grid", (100, 200)),
    ]:
        found = ada.get(snap, point(*near))
        assert (found["to"], found["point"]) == (to, point(*snapped))

    hit = "collab.hitTest(api.state, argument, 3)"
    places = [(302, 235), (307, 250), (560, 260), (560, 140), (900, 200)]
    hits = [ada.get(hit, point(*place)) for place in places]
    assert [each and each["kind"] for each in hits] == ["opening", "wall", "item", "area", None]
    assert hits[3]["element"]["name"] == "Hall"
    ada.run("await api.patch([{op: 'remove', path: argument}])", hits[0]["path"])
    assert ada.get(hit, point(*places[0]))["kind"] == "wall"


def test_can_undo_follows_the_author_through_tabs_visits_and_cuts(client, house):
    ada, bob = client(house), client(house, "Bob")
    assert ada.get(CAN) == [False, False]
    ada.run("await api.patch(replace('/name', 'One'), {group: 'typing'})")
    second = client(house, beside=ada)
    second.run("await api.patch(replace('/name', 'Two'), {group: 'typing'})")
    assert second.run(f"const undone = api.undo(), can = {CAN}; await undone; return can") == [
        False,
        True,
    ]
    for tab, can in [(ada, [False, True]), (bob, [False, False])]:
        tab.until("api.rev === 3")
        assert tab.get(CAN) == can

    ada.run("wire.cut(); window.answer = outcome(api.patch(addLine('refused')))")
    assert ada.get(CAN) == [True, False]
    ada.run(f"api.on('status', () => window.heard = {CAN}); wire.mend(); await answer")
    assert ada.get("heard") == [False, True]
    ada.run("await api.patch([{op: 'test', path: '/name', value: api.state.name}])")  # No step.
    assert ada.get(CAN) == client(house).get(CAN) == [False, True]
