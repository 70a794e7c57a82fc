"""Splits walls so that given stretches become separate walls, or removes those stretches."""

from collections.abc import Iterable
from itertools import pairwise
from math import dist

from collab.editing.actions.call import Call
from collab.editing.actions.splitting import OFF_A_CURVE, rejoin
from collab.editing.state.reconcile import realise
from collab.editing.state.sides import Current, Variant
from collab.editing.state.versions import Version, Versions
from collab.geometry.points import Point
from collab.joints.lines import IN_LINE, tidy
from collab.joints.scene import Scene
from collab.plan.kinds import WALL, keys_in, new_key
from collab.plan.wall_lines import line_of
from collab.plan.wall_parts import IDENTIFYING, pieces

Span = tuple[float, float]
Stretch = tuple[str, Span]
"""A wall's key, and from where to where along it, as its `t`."""


def cut_out(call: Call, stretches: Iterable[Stretch], *, remove: bool = False) -> list[str]:
    """Returns the keys of the walls that the stretches have become.

    A wall's key stays with its longest piece.
    """
    spans: dict[str, list[Span]] = {}
    for wall, span in stretches:
        spans.setdefault(wall, []).append(span)
    return [key for wall, own in spans.items() for key in _cut(call, wall, _united(own), remove)]


def _united(spans: list[Span]) -> list[Span]:
    united: list[Span] = []
    for first, last in sorted(spans):
        if united and first <= united[-1][1] + 1e-9:
            united[-1] = united[-1][0], max(last, united[-1][1])
        else:
            united.append((first, last))
    return united


def _cut(call: Call, key: str, spans: list[Span], remove: bool) -> list[str]:
    draft, design, before = call.draft, call.design_of(key), Current(call.draft)
    cuts, scene = [t for span in spans for t in span if 0 < t < 1], before.scene(design)
    if not (cuts or remove):
        return [key]
    wall = draft.document.share(draft.document.element(key))
    walls = pieces(wall, [(t, _junction(scene, key, t)) for t in cuts])
    kept = [span for span in pairwise([0, *cuts, 1]) if not (remove and span in spans)]
    longest = max(kept, key=lambda span: span[1] - span[0], default=None)
    versions: Versions = dict.fromkeys(keys_in(WALL, wall))
    lines, found = {}, []
    for span, piece in zip(pairwise([0, *cuts, 1]), walls, strict=True):
        if span not in kept:
            continue
        own = {name: member for name, member in piece.items() if name not in IDENTIFYING}
        piece = wall | own if span == longest else own | {"key": new_key(WALL, draft.document)}
        versions[piece["key"]] = Version(design, "walls", piece)
        versions |= {o["key"]: Version(piece["key"], "openings", o) for o in piece["openings"]}
        lines[piece["key"]] = line_of(piece) or scene[key]
        found += [piece["key"]] * (span in spans)
    curve = Scene.of(dict(scene.near(scene[key].box))) if scene[key].is_curved and lines else None
    draft.solved.update(lines)
    draft.written.update(versions)
    realise(draft, Variant(before, versions))
    if curve:
        rejoin(call, curve, key, lines, Current(draft).scene(design))
    return found


def _junction(scene: Scene, key: str, t: float) -> Point:
    """Where to cut at `t`: exactly at any wall's end that is there, so that the two still meet."""
    point = scene[key].point_at(t)
    ends = (scene.point(joint.end) for joint in scene.joints(key) if joint.host == key)
    slack = OFF_A_CURVE if scene[key].is_curved else IN_LINE / 10
    near = (end for end in ends if dist(end, point) <= slack)
    return min(near, key=lambda end: dist(end, point), default=tidy(point, scene[key].a))
