"""An optimistic asyncio client for one plan. See docs/python.md."""

from collab.client.connection import Client, connect
from collab.client.replica import Clash, Event, Peer

__all__ = ["Clash", "Client", "Event", "Peer", "connect"]
