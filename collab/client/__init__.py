"""An optimistic asyncio client for one plan. See docs/python.md."""

from collab.client.connection import Client, connect
from collab.client.replica import Event, Peer

__all__ = ["Client", "Event", "Peer", "connect"]
