"""Reads from the log what a command needs to know of the past, just before it is decided."""

from collab.editing.commands import Command, Undo
from collab.editing.events import Event, decode_event
from collab.editing.plan import Plan
from collab.store.log import Log
from collab.store.snapshots import Snapshots


def needs_the_log(command: Command, plan: Plan) -> bool:
    return isinstance(command, Undo)


async def recall(command: Command, plan: Plan, log: Log, snapshots: Snapshots) -> None:
    """The plan must not be ahead of the log."""
    assert isinstance(command, Undo)
    step = plan.ledger.next_step(command.author, redo=command.redo)
    events: list[Event] = []
    if step:
        async for page in log.pages(step.first, step.last):
            decoded = (decode_event(record, cursor.rev) for cursor, record in page)
            events += (event for event in decoded if event.author == command.author)
    command.events = events
