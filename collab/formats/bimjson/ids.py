"""Ids for an export: the kept one where it is free, else one that is the same at every rev."""

import uuid

from collab.formats.bimjson.schema import Id, an_id
from collab.plan.values import Json

_NAMESPACE = uuid.uuid5(uuid.NAMESPACE_OID, "collab.bimjson")


class Ids:
    def __init__(self, plan: str) -> None:
        self._plan = plan
        self._taken: set[tuple[str, str]] = set()

    def take(self, kind: str, kept: Json, key: Json) -> Id:
        id = an_id(kept)
        if id is None or (kind, str(id)) in self._taken:
            id = str(uuid.uuid5(_NAMESPACE, f"{self._plan}/{kind}/{key}")).upper()
        self._taken.add((kind, str(id)))
        return id
