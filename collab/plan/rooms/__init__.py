"""A design's areas, kept in step with its walls, and the members that are derived from them."""

from collab.plan.rooms.design import Rooms, derive_areas, wall_length
from collab.plan.rooms.identity import Settlement

__all__ = ["Rooms", "Settlement", "derive_areas", "wall_length"]
