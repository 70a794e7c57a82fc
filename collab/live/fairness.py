"""Clients take turns when a plan's commands come faster than they can be decided."""

from collections import deque

from collab.live.batch import Batch, Pending
from collab.live.subscriber import Subscriber


def others_first(queue: deque[Pending], served: Batch) -> tuple[deque[Pending], int]:
    """The queue with the batch's clients behind the rest, and how many commands are before them.

    Each client's own order holds.
    """
    clients = {_client(pending) for pending, _ in served.outcomes}
    others = [pending for pending in queue if _client(pending) not in clients]
    return deque([*others, *(each for each in queue if _client(each) in clients)]), len(others)


def _client(pending: Pending) -> str:
    """Not the socket: after a reconnect, a client has commands waiting from two."""
    sender = pending.sender
    return sender.client if isinstance(sender, Subscriber) else pending.command.author
