"""Messages that pygls would mishandle: requests out of turn, and changes to part of a text."""

from __future__ import annotations

from urllib.parse import unquote

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidRequest
from pygls.protocol import LanguageServerProtocol
from pygls.protocol.json_rpc import RPCMessage, RPCRequest

from gecnn.frontends.editor.changes import changed


class StrictProtocol(LanguageServerProtocol):
    def handle_message(self, message: RPCMessage) -> None:
        if self._shutdown and isinstance(message, RPCRequest):
            error = JsonRpcInvalidRequest("the server was shut down; only exit may follow")
            self._send_response(message.id, error=error.to_response_error())
            return
        if isinstance(message, types.DidChangeTextDocumentNotification):
            self._make_whole(message.params)
        super().handle_message(message)

    def _make_whole(self, params: types.DidChangeTextDocumentParams) -> None:
        if document := self.workspace.text_documents.get(unquote(params.text_document.uri)):
            encoding = name_of(self.workspace.position_encoding)
            text = changed(document.source, params.content_changes, encoding)
            params.content_changes = [types.TextDocumentContentChangeWholeDocument(text)]


def name_of(kind: object) -> str:
    """The protocol's open enumerations arrive as members or as plain strings."""
    return str(getattr(kind, "value", kind))
