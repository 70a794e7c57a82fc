"""Small House Planner files, one of each shape."""


def rect(width, depth):
    return {"type": "rect", "width": width, "depth": depth}


def box(west, north, east, south):
    return [[west, north], [east, north], [east, south], [west, south]]


def points(pairs):
    return [{"x": x, "y": y} for x, y in pairs]


def door(wall, offset, **members):
    return {"type": "door", "wall": wall, "offset": offset, "width": 800, "height": 2000, **members}


def hut(*openings, **members):
    """Version 0: 6 by 4 m."""
    sizes = {"thickness": 300, "height": 2400}
    file = {"units": "mm", "footprint": rect(6000, 4000), "wall": sizes}
    return {**file, "openings": list(openings), **members}


def tower(**roof):
    """Version 0.3: 6 by 4 m, the upper floor at 2.8 m with walls of 2.4 m."""
    return {
        "units": "mm",
        "defaults": {"wall": {"thickness": 300, "height": 2400}},
        "floors": [
            {
                "id": id,
                "name": id,
                "level": n,
                "elevation_mm": 2800 * n,
                "footprint": rect(6000, 4000),
            }
            for n, id in enumerate(["low", "high"])
        ],
        "roof": {"type": "gable", "pitch_degrees": 45, "ridge_direction": "x", **roof},
    }


def farm():
    """Version 0.4: a wing to the north of the main block."""

    def block(id, x, z, width, depth, direction, openings):
        return {
            "id": id,
            "position": {"x": x, "z": z},
            "footprint": rect(width, depth),
            "floors": [{"id": "g", "level": 1, "elevation_mm": 0, "openings": openings}],
            "roof": {"type": "gable", "pitch_degrees": 45, "ridge_direction": direction},
        }

    blocks = [
        block("main", 0, 0, 9000, 5000, "x", [door("front", 2000)]),
        block("wing", 1000, -3000, 4000, 3000, "y", [door("right", 500)]),
    ]
    return {"units": "mm", "version": "0.4", "blocks": blocks}


def loft():
    """Version 0.5: 8 by 4 m, with two rooms under a ceiling that falls to the south."""
    slope = {"type": "plane", "z": {"a": 0, "b": -0.5, "c": 3400}, "minZ": 1900, "maxZ": 4000}
    return {
        "version": "0.5",
        "units": "mm",
        "meta": {"name": "Loft"},
        "levels": [
            {"id": "A", "name": "Below", "elevation": 0, "height": 2600},
            {"id": "B", "name": "Above", "elevation": 2800, "height": 2200},
        ],
        "defaults": {
            "wallRules": {"interior": {"thickness": 120}, "betweenUnits": {"thickness": 240}},
            "openingDefaults": {"windowHeight": 1000, "windowSillHeight": 1100},
        },
        "buildings": [
            {
                "id": "only",
                "footprints": [
                    {
                        "id": f"outline {level}",
                        "levelId": level,
                        "polygon": points(box(0, 0, 8000, 4000)),
                        "outerEdges": [{"edgeIndex": 2, "id": "garden"}],
                        "outerWall": {"thickness": 200, "height": 2600},
                    }
                    for level in "AB"
                ],
                "rooms": [
                    {
                        "id": name,
                        "name": name,
                        "levelId": "B",
                        "polygon": points(box(west, 0, east, 4000)),
                        "ceiling": ceiling,
                    }
                    for name, west, east, ceiling in [
                        ("Studio", 0, 5000, slope),
                        ("Store", 5000, 8000, {"type": "flat", "height": 3500}),
                    ]
                ],
                "openings": [
                    {
                        "kind": "window",
                        "levelId": "A",
                        "host": {"footprintId": "outline A", "edgeId": "garden"},
                        "offset": 1000,
                        "width": 1400,
                    }
                ],
                "stairs": [
                    {
                        "type": "U",
                        "fromLevelId": "A",
                        "toLevelId": "B",
                        "origin": {"x": 1000, "y": 1000},
                        "direction": 0,
                        "runWidth": 900,
                        "risers": 14,
                        "tread": 300,
                        "landingDepth": 1000,
                    }
                ],
                "voids": [
                    {"id": "well", "levelId": "B", "polygon": points(box(1000, 500, 4000, 2400))}
                ],
                "roofs": [
                    {
                        "type": "gable",
                        "levelId": "B",
                        "source": {"footprintId": "outline B"},
                        "pitchDegrees": 45,
                        "overhang": 300,
                        "eaveHeight": 2200,
                        "ridge": {"a": {"x": -300, "y": 2000}, "b": {"x": 8300, "y": 2000}},
                    }
                ],
                "derived": {"walls_A": []},
            }
        ],
    }


def flat(**stair):
    """Version 1: 8 by 6 m, with a study in one corner behind a bent wall, and a floor above."""
    opening = {"id": "D", "type": "door", "at_mm": 2500, "width_mm": 800, "height_mm": 2000}
    wall = {
        "id": "bent",
        "type": "interior",
        "thickness_mm": 100,
        "path": [[3000, 0], [3000, 2000], [0, 2000]],
        "openings": [{**opening, "swing": "out-left", "lock": "cylinder"}],
        "tags": ["loadbearing"],
    }
    hall = [[3000, 0], [8000, 0], [8000, 6000], [0, 6000], [0, 2000], [3000, 2000]]
    rooms = [
        {"id": "R1", "name": "Stübchen", "polygon": box(0, 0, 3000, 2000), "floor_finish": "wood"},
        {"id": "R2", "name": "Hall", "polygon": hall, "ceiling_height_mm": 2500},
    ]
    stairs = {
        "id": "S",
        "from_floor_id": "F1",
        "to_floor_id": "F2",
        "type": "straight",
        "width_mm": 1000,
        "rise_mm": 200,
        "start": [6000, 5500],
        "direction_degrees": 270,
        "headroom_mm": 2100,
        **stair,
    }
    ground = {"id": "F1", "name": "Ground", "level": 1, "elevation_mm": 0}
    upper = {"id": "F2", "name": "Upper", "level": 2, "elevation_mm": 3200}
    return {
        "version": "1.0",
        "units": "mm",
        "building": {"name": "Flat", "architect": "Ada"},
        "defaults": {"wall": {"thickness_mm": 200, "height_mm": 2700}},
        "floors": [
            {
                **ground,
                "footprint": rect(8000, 6000),
                "rooms": rooms,
                "walls": [wall],
                "stairs": [stairs],
            },
            {**upper, "footprint": rect(8000, 6000)},
        ],
        "roof": {"type": "gable", "pitch_degrees": 30, "ridge_direction": "y", "material": "metal"},
    }


def every_shape():
    return [hut(door("left", 500)), tower(ridge_offset_mm=400), farm(), loft(), flat(type="l")]
