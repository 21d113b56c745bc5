"""Which web pages may use the server."""

from __future__ import annotations

import ipaddress
import re
import socket
from collections.abc import Iterable

from starlette.datastructures import Headers

from gecnn.errors import OptionError

_ORIGIN = re.compile(r"\*|null|[a-z][a-z0-9+.-]*://[^/\s]+")
_PORT = re.compile(r":\d+$")


class Origins:
    def __init__(self, host: str, allowed: Iterable[str] = ()) -> None:
        """`host` is where the server listens. In an allowed origin, `*` stands for anything."""
        origins = [origin.lower().removesuffix("/") for origin in allowed]
        for origin in origins:
            if not _ORIGIN.fullmatch(origin):
                raise OptionError(f"{origin!r} is no origin; write one like https://example.org")
        self.pattern = _any_of(origins)
        """A regular expression for the allowed origins."""
        names = [_PORT.sub("", o.split("://")[-1]) for o in origins if o.startswith(("http", "*"))]
        own = ["localhost", "*.localhost", host.lower(), socket.gethostname().lower()]
        self._names = _any_of([*own, *names])

    def objection(self, headers: Headers) -> str | None:
        host, origin = headers.get("host", "").lower(), headers.get("origin", "").lower()
        # Any site can point a name of its own at this machine, and so become "the same origin".
        name = _PORT.sub("", host)
        if name and not _is_address(name) and not re.fullmatch(self._names, name):
            return f"this server is not known as {name}; start it with --allow-origin http://{host}"
        if origin:
            if origin.partition("://")[2] == host or re.fullmatch(self.pattern, origin):
                return None
            return f"pages from {origin} are not let in; start the server with --allow-origin"
        # A page's images, frames and scripts name no origin. Following a link is harmless.
        foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if foreign and headers.get("sec-fetch-dest") != "document":
            return "other sites may not embed this server"
        return None


def _any_of(patterns: Iterable[str]) -> str:
    return "|".join(re.escape(pattern).replace(r"\*", ".*") for pattern in patterns) or "(?!)"


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name.strip("[]"))
    except ValueError:
        return False
    return True
