"""The elements of a design after it has been moved, turned or mirrored."""

from collections.abc import Iterable

from msgspec.structs import replace

from collab.editing.state.sides import Side
from collab.editing.state.versions import Versions
from collab.plan.kinds import CAMERA, DESIGN, WALL, keys_in
from collab.plan.motions import Motion, moved_drawing, moved_element


def moved_elements(side: Side, keys: Iterable[str], motion: Motion) -> Versions:
    """With the contents of the walls among them."""
    versions = {key: side[key] for key in keys}
    # Asking an earlier side for each wall's contents would take quadratic time.
    walls = (each.element for each in versions.values() if each.kind is WALL)
    for key in [*(k for wall in walls for k in keys_in(WALL, wall)), *sorted(side.edited())]:
        if (found := side.version(key)) and found.list in WALL.lists and found.parent in versions:
            versions[key] = found
    return {
        key: replace(version, element=moved_element(version.kind, version.element, motion))
        for key, version in versions.items()
    }


def moved_design(side: Side, design: str, motion: Motion) -> Versions:
    """A floor's cameras and its traced image go with its first design, which is the one shown."""
    keys = [each["key"] for name in DESIGN.lists for each in side.children(design, name)]
    version, found = side[design], Versions()
    if type(cameras := version.element.get("cameras")) is list:  # Files also keep some here.
        moved = [moved_element(CAMERA, c, motion) if type(c) is dict else c for c in cameras]
        found[design] = version.with_members({"cameras": moved})
    floor = side[key := version.parent]
    if side.children(key, "designs")[0]["key"] == design:
        keys += (camera["key"] for camera in side.children(key, "cameras"))
        if type(drawing := floor.element.get("drawing")) is dict:
            found[key] = floor.with_members({"drawing": moved_drawing(drawing, motion)})
    return found | moved_elements(side, keys, motion)
