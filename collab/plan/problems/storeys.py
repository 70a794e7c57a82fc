"""What does not fit between a floor and the one above it."""

from collections.abc import Collection, Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from collab.geometry.points import snapped
from collab.plan.item_shapes import centre_of, footprint, is_stairs
from collab.plan.lenient import an_object, number
from collab.plan.outlines import Shapes, corners_of, shape_of
from collab.plan.problems.report import PlanProblem, Survey, on_grid, write
from collab.plan.values import Object

_LEAST_OPEN = 0.25
"""The share of stairs that a stairwell must lie over. Their lowest steps need none."""
_LOWEST_FLIGHT_CM = 100
"""Plans often draw only the lower half of a flight."""
_UNDER_A_WELL = 0.7
_OF_A_WELL = 0.25
"""A piece that takes less of a cut-out is furniture in a double-height room."""
_SLACK_CM = 2
_TIPS = ("az", "bz")


def stairwells(*surveys: Survey | None) -> list[BaseGeometry]:
    surfaces = (surface for each in surveys if each for surface in each.design["surfaces"])
    return [shape_of(surface) for surface in surfaces if surface.get("isCutout")]


def stair_assets(survey: Survey, above: Survey | None) -> Iterator[str]:
    """An asset that no catalogue knows is taken for stairs if it fills a stairwell somewhere."""
    wells = Shapes(stairwells(above))
    for item in survey.design["items"] if wells.all else ():
        asset = an_object(item.get("asset"))
        is_tall = number(item.get("z_height")) >= _LOWEST_FLIGHT_CM
        if is_tall and "kind" not in asset and isinstance(asset.get("id"), str):
            shape = footprint(item)
            if any(_fills(shape, well) for well in wells.near(shape)):
                yield asset["id"]


def _fills(shape: BaseGeometry, well: BaseGeometry) -> bool:
    shared = shape.intersection(well).area
    return shared > max(_UNDER_A_WELL * shape.area, _OF_A_WELL * well.area)


def missing_stairwells(
    survey: Survey, above: Survey | None, assets: Collection[str]
) -> Iterator[PlanProblem]:
    """`assets` are those of `stair_assets`."""
    height, own_wells = number(survey.floor.get("height")), Shapes(stairwells(survey))

    def climbs(item: Object) -> bool:
        if is_stairs(item):
            return number(item.get("z")) + number(item.get("z_height")) > height / 2
        # In its own floor's stairwell it may be the top of the flight from below.
        asset = an_object(item.get("asset")).get("id")
        return isinstance(asset, str) and asset in assets and not _is_open(item, own_wells)

    climbing = [*filter(climbs, survey.design["items"])] if above else []
    if not (above and climbing):
        return
    wells = Shapes(stairwells(above))
    for item, room in zip(climbing, above.rooms.at([*map(centre_of, climbing)]), strict=True):
        shape, centre = footprint(item), centre_of(item)
        if room and not _is_open(item, wells):
            poly = [{**on_grid((c.real, c.imag)), "z": 0} for c in corners_of(shape)[:-1]]
            well = {"poly": poly, "isCutout": True, "showAreaLabel": False}
            yield survey.problem(
                "no_stairwell",
                [item["key"]],
                (centre.real, centre.imag),
                "the floor above has no opening over these stairs",
                [write(f"{above.design_path}/surfaces/-", well)],
            )


def _is_open(item: Object, wells: Shapes) -> bool:
    shape = footprint(item)
    opened = shape.intersection(shapely.union_all(wells.near(shape))).area
    return bool(opened >= _LEAST_OPEN * shape.area)


def misfitting_walls(survey: Survey, above: Survey | None) -> Iterator[PlanProblem]:
    """One low wall is a choice. So is any height under a roof."""
    height = number(survey.floor.get("height"))
    tops = {each.wall["key"]: _tops(each.wall) for each in survey.stretches if each.thickness}
    tops = {key: ends for key, ends in tops.items() if survey.scene.get(key)}
    if height <= 0 or not tops or (not above and _has_roof(survey, tops)):
        return
    highest = max(map(max, tops.values()))
    if highest > height + _SLACK_CM:
        least, verb = height + _SLACK_CM, "reach"
    elif highest < height - _SLACK_CM:
        least, verb = highest - _SLACK_CM, "reach only"
    else:
        return
    keys = [key for key, ends in tops.items() if max(ends) > least]
    fix = [
        write(f"{survey.path(key)}/{tip}/h", height)
        for key in keys
        for tip, top in zip(_TIPS, tops[key], strict=True)
        if top > least and number(an_object(survey.walls[key].get(tip)).get("z")) <= height
    ]
    at = snapped(*max((survey.scene[key] for key in keys), key=lambda n: n.length).point_at(0.5))
    detail = f"walls {verb} {highest:.0f} cm, on a floor that is {height:.0f} cm high"
    yield survey.problem("storey_height", keys, at, detail, fix)


def _tops(wall: Object) -> list[float]:
    return [number(an_object(wall.get(tip)).get("h")) for tip in _TIPS]


def _has_roof(survey: Survey, tops: dict[str, list[float]]) -> bool:
    slopes = any(abs(first - last) > _SLACK_CM for first, last in tops.values())
    return slopes or any(surface.get("isRoof") for surface in survey.design["surfaces"])
