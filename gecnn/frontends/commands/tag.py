"""`gecnn tag`"""

from __future__ import annotations

from pathlib import Path

import click

import gecnn
from gecnn.documents.files import STANDARD_INPUT
from gecnn.documents.sentences import stretches
from gecnn.frontends import flags
from gecnn.frontends.reports import as_conllu
from gecnn.frontends.settings import Settings
from gecnn.frontends.sources import File, Part

_STRETCH_CHARACTERS = 200_000


@click.command()
@flags.model_option
@flags.dictionary_option
@flags.tokenized_option
@flags.syntax_option
@flags.encoding_option
@flags.max_size_option
@click.argument("path", default=STANDARD_INPUT, metavar="[FILE | -]")
def tag(
    path: str,
    model: str,
    dictionary: tuple[str, ...],
    tokenized: bool,
    syntax: str | None,
    encoding: str | None,
    max_size: float | None,
) -> None:
    """Write CoNLL-U with the Penn tag of each intended English word."""
    settings = Settings.find(Path(path).parent)
    syntax = "text" if tokenized else syntax
    file = File(path, syntax, encoding or settings.encoding, max_size or settings.max_size)
    file.forced = bool(encoding)
    wholes = [part.prose for part in file.parts() if isinstance(part, Part)]
    chosen = settings.load_arguments(**flags.given(model=model, dictionary=dictionary))
    checker = gecnn.load(chosen.get("model", model), lang="en", dictionary=chosen.get("dictionary"))
    texts = (
        text[start:end]
        for text in (prose.source if tokenized else prose.text for prose in wholes)
        for start, end in stretches(text, _STRETCH_CHARACTERS)
    )
    sentences = ((text, row) for text in texts for row in checker.tag(text, tokenized=tokenized))
    for sentence in as_conllu(sentences):
        click.echo(sentence)
