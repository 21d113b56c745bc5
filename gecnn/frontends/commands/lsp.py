"""`gecnn lsp`"""

from __future__ import annotations

import sys
from contextlib import redirect_stdout
from typing import Any

import click

from gecnn.frontends.extras import require_serve_extra
from gecnn.frontends.flags import (
    dictionary_option,
    given,
    max_size_option,
    model_option,
    rules_option,
)
from gecnn.options import LANGUAGES


@click.command()
@model_option
@click.option(
    "--lang", type=click.Choice(LANGUAGES), default="auto", help="en takes both dialects."
)
@click.option("--checks", metavar="A,B", help="Only these checks.")
@click.option("--min-confidence", type=float, metavar="P", help="Lower shows more; from 0 to 1.")
@dictionary_option
@rules_option
@max_size_option
# Some editors add this flag to any server's command.
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)
def lsp(max_size: float | None, **flags: Any) -> int:
    """Run a language server for editors, on standard input and output."""
    require_serve_extra("pygls")

    from gecnn.frontends.editor.projects import Projects
    from gecnn.frontends.editor.protocol import Server

    server = Server(Projects(given(**flags), max_size))
    # pygls closes the stream that it is given, and a stray print would break the protocol.
    with open(sys.stdout.fileno(), "wb", closefd=False) as output, redirect_stdout(sys.stderr):
        server.start_io(sys.stdin.buffer, output)
    return 0 if server.was_shut_down else 1
