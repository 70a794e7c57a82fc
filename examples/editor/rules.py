"""Only the engineer may change a load-bearing wall, or a door or window in one."""

from collab.errors import Vetoed
from collab.server import Edit, Element


def review(edit: Edit) -> None:
    if edit.author != "engineer" and any(map(bears_load, edit.elements)):
        raise Vetoed("Only the engineer may change a load-bearing wall.")


def bears_load(element: Element) -> bool:
    if element.kind == "opening":
        return any(map(bears_load, element.parents))
    return element.kind == "wall" and any(
        wall and wall.get("loadBearing") for wall in (element.before, element.after)
    )
