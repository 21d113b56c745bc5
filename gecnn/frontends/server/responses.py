"""Answers and refusals as HTTP responses."""

from __future__ import annotations

import json
from typing import Any

from starlette.responses import JSONResponse, Response
from starlette.types import Scope

from gecnn.frontends.terminal import printable


class Json(JSONResponse):
    """In ASCII, since a client may send half of a surrogate pair, which UTF-8 cannot hold."""

    def render(self, content: Any) -> bytes:
        return json.dumps(content, separators=(",", ":")).encode()


def refusal(scope: Scope, status: int, message: str) -> Response:
    """LanguageTool's clients tell a failure by a body that is not JSON."""
    headers = {"Retry-After": "1"} if status == 503 else None
    if scope["path"].startswith("/v2/"):
        return Response(f"Error: {printable(message)}\n", status, headers, "text/plain")
    return Json({"error": printable(message)}, status, headers)
