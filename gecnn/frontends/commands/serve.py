"""`gecnn serve`"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from gecnn.documents.files import MEGABYTE
from gecnn.errors import import_extra
from gecnn.frontends import flags
from gecnn.frontends.settings import Settings
from gecnn.pipeline.options import LANGUAGES


@click.command(context_settings={"show_default": True})
@click.option("--host", default="127.0.0.1", help="The address to listen on.")
@click.option("--port", type=click.IntRange(0, 65535), default=8081, help="0 takes any free port.")
@flags.model_option
@click.option(
    "--lang", type=click.Choice(LANGUAGES), default="auto", help="For requests that name none."
)
@flags.checks_option
@flags.ignore_option
@flags.min_confidence_option
@flags.dictionary_option
@flags.rules_option
@click.option(
    "--allow-origin",
    "origins",
    multiple=True,
    metavar="ORIGIN",
    help="Let in a web origin, such as https://example.org or moz-extension://*. May be repeated.",
)
@click.option(
    "--max-request",
    type=click.FloatRange(0.001, 1000),
    default=1,
    metavar="MB",
    help="Larger requests get 413.",
)
@click.option(
    "--max-queue",
    type=click.IntRange(1),
    default=64,
    metavar="N",
    help="While this many requests are under way, others get 503.",
)
def serve(
    host: str,
    port: int,
    origins: tuple[str, ...],
    max_request: float,
    max_queue: int,
    **options: Any,
) -> None:
    """Serve a web page, LanguageTool's API and a JSON API."""
    import_extra("serve", "fastapi")
    import_extra("serve", "uvicorn")
    arguments = Settings.find(Path.cwd()).load_arguments(**flags.given(**options))

    from gecnn.frontends.server.admission import Limits
    from gecnn.frontends.server.origins import Origins
    from gecnn.frontends.server.running import run

    limits = Limits(round(max_request * MEGABYTE), max_queue)
    run(host, port, arguments, Origins(host, origins), limits)
