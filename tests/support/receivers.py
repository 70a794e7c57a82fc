"""A real receiver of webhooks on loopback, which checks each call with the stock library."""

import asyncio
import base64

from standardwebhooks import Webhook
from starlette.requests import Request
from starlette.responses import Response
from uvicorn import Config

from tests.support.nodes import serving
from tests.support.waiting import eventually

SECRET = "whsec_" + base64.b64encode(b"only these tests know this key..").decode()


class Receiver:
    def __init__(self):
        self.status = lambda call: 204
        self.headers = {}
        self.answering = asyncio.Event()
        self.answering.set()
        self.attempts = []
        """Each with its `id`, and its raw `request`."""
        self.taken = []

    @classmethod
    async def start(cls, stack):
        receiver = cls()
        config = Config(receiver, lifespan="off", log_config=None, interface="asgi3")
        receiver.url = await stack.enter_async_context(serving(config)) + "/hook?key=hunter2"
        stack.callback(receiver.answering.set)
        return receiver

    async def __call__(self, scope, receive, send):
        request = Request(scope, receive)
        body, headers = await request.body(), dict(request.headers)
        call = Webhook(SECRET).verify(body, headers)
        call |= {"id": headers["webhook-id"], "request": (body, headers)}
        self.attempts.append(call)
        await self.answering.wait()
        if (status := self.status(call)) < 300:
            self.taken.append(call)
        await Response(None, status, self.headers)(scope, receive, send)

    def story(self, plan="p"):
        """In short, and without the repeats that a receiver must expect."""
        told = {call["id"]: call for call in self.taken if call["data"]["plan"] == plan}
        return [
            (call["data"]["from"], call["data"]["to"])
            if call["type"] == "plan.changed"
            else call["type"]
            for call in told.values()
        ]

    async def hears(self, ending, plan="p"):
        """Wait for a call of that type, or for one that reaches that rev."""

        def has_come():
            (last,) = self.story(plan)[-1:] or [None]
            return (last[1] if type(last) is tuple else last) == ending

        await eventually(has_come)
        return self.story(plan)


def covered(story):
    return [rev for step in story if type(step) is tuple for rev in range(step[0] + 1, step[1] + 1)]
