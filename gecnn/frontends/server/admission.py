"""What every request passes before a route sees it: origin, size and room in the queue."""

from __future__ import annotations

import asyncio
import traceback
from dataclasses import dataclass

import click
from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gecnn.documents.files import MEGABYTE
from gecnn.errors import GecnnError
from gecnn.frontends.server.origins import Origins
from gecnn.frontends.server.responses import refusal

_UPLOAD_SECONDS = 60
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Limits:
    request_bytes: int
    queue: int


class _RefusedError(Exception):
    """Its arguments are a status and a message."""


class Admission:
    def __init__(self, app: ASGIApp, origins: Origins, limits: Limits) -> None:
        self._app, self._origins, self._limits = app, origins, limits
        self._under_way = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        try:
            await self._admit(Request(scope, receive), send_guarded)
            return
        except (ClientDisconnect, asyncio.CancelledError):
            status, message = 503, "the request was given up; send it again"
        except _RefusedError as refused:
            status, message = refused.args
        except GecnnError as error:
            status, message = 400, str(error)
        except Exception as error:
            # An exception's own message may quote the text, so only its place is logged.
            frames = "".join(traceback.format_tb(error.__traceback__, limit=-6))
            click.echo(f"gecnn: {type(error).__name__} in a request\n{frames}", err=True, nl=False)
            status, message = 500, f"gecnn failed with {type(error).__name__}; see the server's log"
        await refusal(scope, status, message)(scope, receive, send_guarded)

    async def _admit(self, request: Request, send: Send) -> None:
        if objection := self._origins.objection(request.headers):
            raise _RefusedError(403, objection)
        self._require_room(request, int(request.headers.get("content-length", 0)))
        if not request.scope["path"].endswith(("/check", "/fix", "/suggest")):
            await self._app(request.scope, request.receive, send)
            return
        if self._under_way >= self._limits.queue:
            raise _RefusedError(503, "the queue is full; try again, or raise --max-queue")
        self._under_way += 1
        try:
            unread = [{"type": "http.request", "body": await self._body(request)}]

            async def receive() -> Message:
                return unread.pop() if unread else await request.receive()

            await self._app(request.scope, receive, send)
        finally:
            self._under_way -= 1

    async def _body(self, request: Request) -> bytes:
        body = bytearray()
        try:
            async with asyncio.timeout(_UPLOAD_SECONDS):  # A stalled upload holds a place.
                async for chunk in request.stream():
                    body += chunk
                    self._require_room(request, len(body))
        except TimeoutError:
            raise _RefusedError(408, "the request took too long to arrive; send it again") from None
        return bytes(body)

    def _require_room(self, request: Request, body_bytes: int) -> None:
        most = self._limits.request_bytes
        if len(request.scope["query_string"]) + body_bytes > most:
            size = f"{most / MEGABYTE:g} MB"
            raise _RefusedError(
                413, f"the request is over {size}; send less, or raise --max-request"
            )
