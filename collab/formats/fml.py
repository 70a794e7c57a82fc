"""Floorplanner's JSON: a project, a bare design, or either as a saved runtime state."""

from collab.errors import BadFile
from collab.formats.base import Exported, Imported, Options
from collab.formats.source import Source
from collab.plan.blank import new_floor, new_project
from collab.plan.revision import Revision
from collab.plan.values import Json, encode


def recognise(source: Source) -> bool:
    content = _unwrap(source.json)
    return _is_project(content) or _is_design(content)


def read(source: Source, options: Options) -> Imported:
    content = _unwrap(source.json)
    if content is None:
        raise source.unrecognised(["Floorplanner"])
    if _is_design(content):
        name = content.get("name")
        floor = new_floor(0, "Ground floor", [content])
        return Imported(
            new_project(name if isinstance(name, str) else options.name or "Plan", [floor]), []
        )
    if not _is_project(content):
        raise BadFile("a Floorplanner file has `floors` that hold `designs`, or has `walls`")
    return Imported(content, [])


def write(revision: Revision, options: Options) -> Exported:
    return Exported(encode(revision.persistent))


def _unwrap(content: Json) -> Json:
    """The state itself, out of a saved `{rev, state}` reply."""
    if isinstance(content, dict) and "floors" not in content and "walls" not in content:
        return content.get("state", content)
    return content


def _is_project(content: Json) -> bool:
    floors = content.get("floors") if isinstance(content, dict) else None
    if not isinstance(floors, list):
        return False
    if any(isinstance(floor, dict) and "designs" in floor for floor in floors):
        return True
    # Other formats have `floors` too, so without designs it takes a member that only ours has.
    return "public" in content or (not floors and "units" not in content)


def _is_design(content: Json) -> bool:
    walls = content.get("walls") if isinstance(content, dict) else None
    if not isinstance(walls, list) or "floors" in content:
        return False
    if walls:
        return any(isinstance(wall, dict) and "a" in wall for wall in walls)
    return "units" not in content
