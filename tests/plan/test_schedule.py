from collab.plan.schedule import schedule
from tests.geometry.drawing import box, derived, wall


def door(key, t):
    return {"key": key, "type": "door", "t": t}


def design(key, walls):
    walls, areas = derived(walls)
    return {"key": key, "name": key.title(), "walls": walls, "areas": areas}


def house():
    """Two rooms, 1 m and 3 m wide, above a corridor. One unsplit wall runs along both."""
    openings = [door("d1", 0.1), door("d2", 0.8), {"key": "glass", "type": "window", "t": 0.5}]
    walls = [
        *box(0, 0, 400, 400, thickness=0),
        wall(0, 300, 400, 300, 0, key="long", openings=openings),
        wall(100, 0, 100, 300, 0),
    ]
    walls[2] |= {"key": "front", "openings": [door("entrance", 2.95)]}
    ground = design("ground", walls)
    for area in ground["areas"]:
        area["key"] = {3: "bath", 9: "living", 4: "hall"}[area["size_m2"]]
        area |= {"bath": {"name": "Bath", "customName": ""}, "hall": {}}.get(
            area["key"], {"name": "Living room", "customName": "Den"}
        )
    other = design("other", box(0, 0, 900, 900, thickness=0))
    attic = design("attic", box(0, 0, 100, 200, thickness=0))
    return {
        "floors": [
            {"key": "f0", "name": "Ground", "level": 0, "designs": [ground, other]},
            {"key": "f1", "designs": [attic]},
            {"key": "f2", "designs": []},
        ]
    }


def test_totals_count_the_first_design_of_each_floor():
    result = schedule(house())
    assert [floor["size_m2"] for floor in result["floors"]] == [16, 2, 0]
    assert [each["size_m2"] for each in result["floors"][0]["designs"]] == [16, 81]
    assert result["size_m2"] == 18


def test_a_custom_name_goes_before_the_standard_one():
    rooms = schedule(house())["floors"][0]["designs"][0]["rooms"]
    assert {room["key"]: room["name"] for room in rooms} == {
        "bath": "Bath",
        "living": "Den",
        "hall": None,
    }


def test_a_door_connects_the_rooms_at_its_own_place():
    ground = schedule(house())["floors"][0]["designs"][0]
    assert ground["doors"] == [
        {"key": "entrance", "wall": "front", "rooms": [None, "hall"]},
        {"key": "d1", "wall": "long", "rooms": ["bath", "hall"]},
        {"key": "d2", "wall": "long", "rooms": ["living", "hall"]},
    ]
    [hall] = [room for room in ground["rooms"] if room["key"] == "hall"]
    assert [(each["key"], each["to"]) for each in hall["doors"]] == [
        ("entrance", None),
        ("d1", "bath"),
        ("d2", "living"),
    ]
