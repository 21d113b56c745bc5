"""`gecnn lsp`"""

from __future__ import annotations

import sys
from contextlib import redirect_stdout
from typing import Any

import click

from gecnn.errors import import_extra
from gecnn.frontends import flags


@click.command()
@flags.model_option
@flags.lang_option
@flags.checks_option
@flags.ignore_option
@flags.min_confidence_option
@flags.dictionary_option
@flags.rules_option
@flags.max_size_option
# Some editors add this flag to any server's command.
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)
def lsp(max_size: float | None, **options: Any) -> int:
    """Run a language server on standard input and output."""
    import_extra("serve", "pygls")

    from gecnn.frontends.editor.projects import Projects
    from gecnn.frontends.editor.protocol import Server

    server = Server(Projects(flags.given(**options), max_size))
    # pygls closes the stream that it is given, and a stray print would break the protocol.
    with open(sys.stdout.fileno(), "wb", closefd=False) as output, redirect_stdout(sys.stderr):
        server.start_io(sys.stdin.buffer, output)
    return 0 if server.was_shut_down else 1
