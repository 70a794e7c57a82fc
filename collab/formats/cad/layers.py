"""What layer names say: the conventional ones that we write, and the words that we know."""

import re
from fnmatch import fnmatchcase
from functools import lru_cache

from collab.formats.cad import export_notes as notes
from collab.formats.cad import line_styles
from collab.formats.cad.entities import Layer
from collab.formats.cad.flattening import Segment
from collab.plan.values import shorten
from collab.plan.warnings import Warnings

# The names of the AIA layer guidelines.
WALLS = "A-WALL"
CENTRE_LINES = "A-WALL-CNTR"
DOORS = "A-DOOR"
WINDOWS = "A-GLAZ"
AREAS = "A-AREA"
DIVIDERS = "A-AREA-BDRY"
AREA_NAMES = "A-AREA-IDEN"
SURFACES = "A-FLOR"
ROOFS = "A-ROOF"
STAIRS = "A-FLOR-STRS"
ITEMS = "A-FURN"
DIMENSIONS = "A-ANNO-DIMS"
LABELS = "A-ANNO-TEXT"
LINES = "A-ANNO-NOTE"

_COLOURS = {CENTRE_LINES: 9, DOORS: 1, WINDOWS: 5, AREAS: 9, DIVIDERS: 8, SURFACES: 8, ROOFS: 30}
_COLOURS |= {STAIRS: 8, ITEMS: 8}
_LINE_TYPES = {CENTRE_LINES: "DASHDOT", DIVIDERS: "DASHED", ROOFS: "DASHDOT"}

_WALL = re.compile(
    r"wall(?!paper)|partition|mauer|w(a|ae|ä)nd(e|en)?\b|\b(murs?|muros?|muri|muur|muren|cloisons?"
    r"|pared|paredes?|paret[ei]|tabiques?|sten[ay]|[sś]cian[ay]|duvar)\b"
    r"|vegg|vägg|væg|seinä|стен|壁|墙|牆|벽"
)
_NOT_WALL = re.compile(
    r"hatch|schraff|patt|text|\bdim|anno|iden|cntr|cent(er|re)|axis|stem|foot|found|fndn|fundament"
    r"|demo|finish|fnsh|tile|cabinet|light|\bhead"
)
_DOOR = re.compile(r"door|\bt(ü|ue)r|puerta|\bport[ea]s?\b|deur|d[øö]r|двер")
_WINDOW = re.compile(r"window|glaz|fenst|ventana|fen[eê]tre|finestr|janela|vindu|fönster|окн")
_OPENING = re.compile(r"opening|opng|[oö]e?ffnung")
_ANNOTATION = re.compile(
    r"\bdim|bema[sß]|\bcot[ae]|anno|note|text|hatch|schraff|patt|grid|axis|area|flor|floor|roof"
    r"|furn|stair|trepp|foot|found"
)
_ROOM = re.compile(r"room|area|name|space|raum|r(ä|ae)ume|local|pi[eè]ce")


def conventional(name: str) -> Layer:
    return Layer(
        name=name,
        color=_COLOURS.get(name, line_styles.INK),
        frozen=name == CENTRE_LINES,
        locked=False,
        line_type=_LINE_TYPES.get(name),
    )


def _own_name(name: str) -> str:
    """Without the prefix of the drawing that the layer was bound in from."""
    return re.split(r"\$\d+\$|\|", name.lower())[-1]


@lru_cache(maxsize=1024)
def _words(name: str) -> str:
    return re.sub(r"[_\d]", " ", _own_name(name[:255]))


def names_walls(name: str) -> bool:
    return bool(_WALL.search(_words(name))) and not _NOT_WALL.search(_words(name))


def names_doors(name: str) -> bool:
    return bool(_DOOR.search(_words(name)))


def names_windows(name: str) -> bool:
    return bool(_WINDOW.search(_words(name)))


def names_openings(name: str) -> bool:
    return names_doors(name) or names_windows(name) or bool(_OPENING.search(_words(name)))


def names_annotations(name: str) -> bool:
    return bool(_ANNOTATION.search(_words(name)))


def names_rooms(name: str) -> bool:
    return bool(_ROOM.search(_words(name)))


class WallLayers:
    """The layers that the user gave, which may have wildcards, or else those with a wall's name."""

    def __init__(self, given: tuple[str, ...]) -> None:
        self.given = tuple(name.strip() for name in given if name.strip())
        self.found_walls = False
        self._seen: dict[str, bool] = {}

    def hold(self, segment: Segment, note: notes.Note | None) -> bool:
        """Whether the segment may be the face of a wall."""
        name = segment.pen.layer
        if isinstance(note, notes.DrawnNote):
            return note.of == "wall"
        if isinstance(note, notes.PlainNote) and not self.given:
            return False
        if name not in self._seen:
            chosen = any(_matches(name, pattern) for pattern in self.given)
            self._seen[name] = chosen if self.given else names_walls(name)
        return self._seen[name]

    def report(self, warnings: Warnings) -> None:
        chosen = [name for name, holds in self._seen.items() if holds]
        with_lines = f"layers with lines: {_listed(list(self._seen))}"
        for pattern in self.given:
            if not any(_matches(name, pattern) for name in chosen):
                warnings.add(
                    f"`wall-layers` names {shorten(pattern)}, which has no lines; {with_lines}"
                )
        if chosen and not self.given:
            warnings.add(
                f"walls were looked for on {_listed(chosen)}, going by the name;"
                " `wall-layers` chooses others"
            )
        elif self._seen and not self.given and not self.found_walls:
            warnings.add(
                "no layer has a wall's name, so there are no walls or rooms;"
                f" name them with `wall-layers` (--wall-layers); {with_lines}"
            )


def _matches(name: str, pattern: str) -> bool:
    pattern = pattern.lower()
    return any(n == pattern or fnmatchcase(n, pattern) for n in (name.lower(), _own_name(name)))


def _listed(names: list[str]) -> str:
    return shorten(", ".join(sorted(names)), 400) or "none"
