"""`gecnn tag`"""

from __future__ import annotations

import click

import gecnn
from gecnn.documents.files import STANDARD_INPUT, read_document
from gecnn.frontends.flags import dictionary_option, model_option
from gecnn.frontends.reports import as_conllu


@click.command()
@model_option
@dictionary_option
@click.option("--tokenized", is_flag=True, help="A sentence a line, with spaces between tokens.")
@click.argument("path", default=STANDARD_INPUT, metavar="[FILE | -]")
def tag(path: str, model: str, dictionary: tuple[str, ...], tokenized: bool) -> None:
    """Write CoNLL-U with the Penn tag of each intended English word."""
    text = read_document(path).text
    checker = gecnn.load(model, lang="en", dictionary=dictionary)
    for sentence in as_conllu(text, checker.tag(text, tokenized=tokenized)):
        click.echo(sentence)
