"""The host application's rule, which may veto an edit, and what it is shown. See docs/rules.md."""

import inspect
import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import msgspec

from collab.editing.state.reconcile import unshared
from collab.editing.state.versions import Version, member_changes
from collab.errors import Vetoed
from collab.plan.forms import to_persistent
from collab.plan.kinds import KINDS, Kind
from collab.plan.values import Object, encode, shorten

_REASON_LENGTH = 2000

logger = logging.getLogger("collab.review")


class Element:
    """One element of a plan, before and after an edit."""

    def __init__(
        self, key: str, kind: Kind, old: Version | None, new: Version | None, found: "_Found"
    ) -> None:
        self.key = key or None
        """None for the project."""
        self.kind = kind.name
        self._kind = kind
        self._found = found
        self._old, self._new = old, new

    def __repr__(self) -> str:
        return f"<Element {self.kind} {self.key}>"

    @cached_property
    def before(self) -> Object | None:
        """In the persistent form; None if the edit adds it."""
        return self._copy(self._old)

    @cached_property
    def after(self) -> Object | None:
        """In the persistent form; None if the edit removes it."""
        return self._copy(self._new)

    @property
    def parents(self) -> list["Element"]:
        """The element that holds this one, changed or not; both, if it moves to another."""
        keys = {side.parent: None for side in (self._old, self._new) if side}
        kinds = (kind for kind in KINDS if self._kind in kind.lists.values())
        return [self._found[kind, key] for kind in kinds for key in keys]

    def _copy(self, side: Version | None) -> Object | None:
        # A copy, as the rule must have no way to change the plan.
        if side is None:
            return None
        return msgspec.json.decode(encode(to_persistent(self._kind, side.element)), type=Object)

    def _has_changed(self) -> bool:
        old, new = self._old, self._new
        if not old or not new or old.parent != new.parent:
            return True
        return bool(member_changes("", old.element, new.element, self._kind.lists))


_Found = dict[tuple[Kind, str], Element]


@dataclass(frozen=True)
class Edit:
    """What a rule is shown."""

    plan: str
    author: str
    kind: str
    elements: list[Element]


Review = Callable[[Edit], object]


class Reviewer(NamedTuple):
    plan_id: str
    rule: Review

    def check(self, author: str, kind: str, before: Object, after: Object) -> None:
        """Raises Vetoed unless the rule lets the stored document `before` become `after`."""
        edit = Edit(self.plan_id, author, kind, changed_elements(before, after))
        try:
            if inspect.iscoroutine(answer := self.rule(edit)):
                answer.close()
                raise TypeError("a rule must be a plain function, not an async one")
        except Vetoed as veto:
            reason = str(veto.detail).encode(errors="replace").decode()
            raise Vetoed(shorten(reason, _REASON_LENGTH)) from None
        except (Exception, SystemExit):
            logger.exception("the rule failed", extra={"plan": self.plan_id, "user": author})
            raise Vetoed("the server's rule failed on this edit; its log says why") from None


def changed_elements(before: Object, after: Object) -> list[Element]:
    """Compares the documents themselves, so no way of changing an element can slip past.

    They share every object that the edit left alone, and only the rest is looked into.
    """
    found: _Found = {}
    olds, news = unshared(before, after)
    for key, version in (*olds.items(), *news.items()):
        kind = version.kind  # An edit may give a removed element's key to one of another kind.
        old, new = (v if v and v.kind is kind else None for v in (olds.get(key), news.get(key)))
        found[kind, key] = Element(key, kind, old, new, found)
    moved = ((olds.get(key), new) for key, new in news.items() if new.position)
    reordered = {new.parent for old, new in moved if old and old.home == new.home}
    return [each for (_, key), each in found.items() if key in reordered or each._has_changed()]
