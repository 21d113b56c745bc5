"""`gecnn dictionary`"""

from __future__ import annotations

import sys

import click

from gecnn.frontends.flags import model_option


@click.command()
@model_option
def dictionary(model: str) -> None:
    """Write the spelling model's words and confusions as CSV."""
    from gecnn.documents.dictionaries import write_rows
    from gecnn.english.spelling.check import SpellingCheck
    from gecnn.english.spelling.dictionary import dictionary_rows
    from gecnn.storage import open_task

    checkpoint = open_task(model, "spelling")
    if checkpoint.scorer == "hub":  # It has no words but those of the model under it.
        checkpoint = open_task("fast", "spelling")
    write_rows(dictionary_rows(SpellingCheck.load(checkpoint).model), sys.stdout)
