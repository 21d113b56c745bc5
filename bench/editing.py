"""What one edit costs `gecnn lsp` in a long Markdown file, beside a short one."""

from __future__ import annotations

import json
import statistics
import subprocess
import sys
import time
from importlib.util import find_spec
from typing import Any

from figures import Row
from texts import beginning

N_EDITS = 9
_SHORT_CHARACTERS = 6000


class Editor:
    def __init__(self, server: subprocess.Popen[bytes]) -> None:
        assert server.stdin
        assert server.stdout
        self._input, self._output = server.stdin, server.stdout
        self.send("initialize", {"capabilities": {}}, id=1)
        self.receive()

    def send(self, method: str, params: object, **more: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self._input.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._input.flush()

    def receive(self) -> Any:
        headers = dict(line.split(b":") for line in iter(self._output.readline, b"\r\n"))
        return json.loads(self._output.read(int(headers[b"Content-Length"])))

    def diagnostics(self) -> list[object]:
        while (message := self.receive()).get("method") != "textDocument/publishDiagnostics":
            pass
        return list(message["params"]["diagnostics"])

    def row(self, text: str) -> Row:
        """Each edit adds a word inside another paragraph."""
        from gecnn.frontends.editor.protocol import PAUSE_SECONDS

        document = {"uri": f"untitled:{hash(text)}", "version": 0}
        opened = document | {"languageId": "markdown", "text": text}
        self.send("textDocument/didOpen", {"textDocument": opened})
        n_findings, times = len(self.diagnostics()), []
        places = [(n, line.find(" ")) for n, line in enumerate(text.split("\n")) if " " in line]
        for version, (line, character) in enumerate(places[:: -(-len(places) // N_EDITS)], 1):
            at = {"line": line, "character": character}
            change = {"range": {"start": at, "end": at}, "text": " realy"}
            params = {"textDocument": document | {"version": version}, "contentChanges": [change]}
            start = time.perf_counter()
            self.send("textDocument/didChange", params)
            self.diagnostics()
            times.append(time.perf_counter() - start - PAUSE_SECONDS)
        work = f"An edit in the editor, {len(text.split()):,} words with {n_findings:,} findings"
        return Row(work, f"{statistics.median(times) * 1000:.0f} ms", "", "")


def rows(texts: list[str]) -> list[Row]:
    if not find_spec("pygls"):
        return []
    command = [sys.executable, "-m", "gecnn", "lsp"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        editor = Editor(server)
        return [editor.row(own) for own in (beginning(texts[0], _SHORT_CHARACTERS), *texts)]
