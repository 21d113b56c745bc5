"""The server's process: a socket, the models, then uvicorn."""

from __future__ import annotations

import gc
import os
import socket
from typing import Any

import uvicorn

from gecnn.errors import OptionError
from gecnn.frontends.server.admission import Limits
from gecnn.frontends.server.app import make_app
from gecnn.frontends.server.origins import Origins
from gecnn.frontends.server.service import Service
from gecnn.frontends.terminal import complain


def run(host: str, port: int, arguments: dict[str, Any], origins: Origins, limits: Limits) -> None:
    with listen(host, port) as listener:  # Before the models, so that a busy port fails at once.
        server = make_server(Service(**arguments), origins, limits)
        gc.freeze()  # Each full collection would walk the models' tables, and stall a request.
        name = f"[{host}]" if ":" in host else host
        complain(f"serving on http://{name}:{listener.getsockname()[1]}; Ctrl+C stops")
        server.run([listener])


def make_server(service: Service, origins: Origins, limits: Limits) -> uvicorn.Server:
    config = uvicorn.Config(
        make_app(service, origins, limits),
        # A GET request has its text in its address, which must fit and must not be logged.
        http="h11",
        h11_max_incomplete_event_size=2 * limits.request_bytes + 65536,
        access_log=False,
        log_level="error",
        lifespan="off",
        ws="none",
        timeout_graceful_shutdown=3,
    )
    return uvicorn.Server(config)


def listen(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        listener = socket.create_server(address, family=family)
    except (OSError, UnicodeError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else "no such address"
        raise OptionError(
            f"cannot listen on {host}, port {port}: {cause}; choose another --host or --port"
        ) from None
    # Connections inherit this. Without it, an answer's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
