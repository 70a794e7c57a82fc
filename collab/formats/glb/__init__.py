"""The building in 3D, as binary glTF: metres, y up, floor on floor."""

import math
from itertools import pairwise

import numpy as np

from collab.formats.base import Exported, Options
from collab.formats.glb.bodies import bodies
from collab.formats.glb.document import Document, in_metres
from collab.formats.glb.walls import footing
from collab.formats.parsing import Place
from collab.formats.sketch import members
from collab.formats.sketch.shapes import Point, bounds
from collab.formats.stacking import storeys
from collab.plan.revision import Revision
from collab.plan.values import Object
from collab.plan.warnings import Warnings

_FAR_CM = 1_000_000
"""glTF has single precision, so a plan further out than this is moved to the origin."""


def write(revision: Revision, options: Options) -> Exported:
    warnings = Warnings()
    floors = storeys(revision.state, options, Place(warnings), "houseplanner", "bimjson")
    origin = _origin([storey.design for storey in floors], warnings)
    document, roots = Document(), []
    for below, storey in pairwise([*floors[:1], *floors]):
        children = [
            document.add_node(element, kind, mesh=document.add_mesh(element, parts, origin))
            for kind, element, parts in bodies(storey.design, storey.place)
        ]
        cameras = [
            *members.children(storey.floor, "cameras"),
            *members.children(storey.design, "cameras"),
        ]
        children += (_camera(document, camera, origin) for camera in cameras)
        at = [0, storey.elevation / 100, 0]
        between = storey.elevation - below.elevation if storey.building == below.building else 0
        mesh = document.add_mesh(
            storey.floor, footing(storey.design, below.design, between), origin
        )
        roots.append(
            document.add_node(storey.floor, "floor", mesh=mesh, translation=at, children=children)
        )
    data = document.finish(members.text(revision.state, "name"), roots)
    return Exported(data, warnings.lines())


def _origin(designs: list[Object], warnings: Warnings) -> Point:
    corners = (
        point
        for design in designs
        for name in ("walls", "surfaces", "items")
        for each in members.children(design, name)
        for point in (members.point(each.get("a", each)), *members.points(each, "poly"))
    )
    low, _ = bounds(corner for corner in corners if corner is not None)
    if abs(low) <= _FAR_CM:
        return 0j
    x, y = round(low.real / 100), round(low.imag / 100)
    warnings.add(f"the building was moved by ({-x}, {-y}) m, to stand near the origin")
    return complex(x, y) * 100


def _camera(document: Document, camera: Object, origin: Point) -> int:
    place, ahead, up = (
        in_metres(np.array([members.number(camera, f"{prefix}{axis}") for axis in "xyz"]), at)
        for prefix, at in (("", origin), ("d", 0), ("u", 0))
    )
    # A glTF camera looks along its -z. Where `up` gives no direction, the next one does.
    back = -ahead / np.linalg.norm(ahead) if np.linalg.norm(ahead) > 1e-9 else np.array([0, 1, 0])
    rights = (np.cross(each, back) for each in (up * 100, (0, 1, 0), (0, 0, -1)))
    right = next(each / np.linalg.norm(each) for each in rights if np.linalg.norm(each) > 1e-3)
    matrix = [*right, 0, *np.cross(back, right), 0, *back, 0, *place, 1]
    angle = math.radians(min(max(members.number(camera, "fov") or 60, 1), 179))
    lens = document.add_camera(members.text(camera, "name"), angle)
    return document.add_node(camera, "camera", camera=lens, matrix=list(map(float, matrix)))
