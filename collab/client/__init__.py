"""The asyncio client: one plan live, and all of a server's over HTTP. See docs/python.md."""

from collab.client.connection import Client, connect
from collab.client.plans import Export, Plans
from collab.client.replica import Clash, Event, Peer

__all__ = ["Clash", "Client", "Event", "Export", "Peer", "Plans", "connect"]
