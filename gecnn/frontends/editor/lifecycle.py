"""Requests out of turn, which pygls would leave unanswered."""

from __future__ import annotations

from pygls.exceptions import JsonRpcInvalidRequest
from pygls.protocol import LanguageServerProtocol
from pygls.protocol.json_rpc import RPCMessage, RPCRequest


class StrictProtocol(LanguageServerProtocol):
    def handle_message(self, message: RPCMessage) -> None:
        if self._shutdown and isinstance(message, RPCRequest):
            error = JsonRpcInvalidRequest("the server was shut down; only exit may follow")
            self._send_response(message.id, error=error.to_response_error())
        else:
            super().handle_message(message)
