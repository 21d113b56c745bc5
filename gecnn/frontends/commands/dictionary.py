"""`gecnn dictionary`"""

from __future__ import annotations

import sys
from typing import cast

import click

from gecnn.frontends.flags import model_option


@click.command()
@model_option
def dictionary(model: str) -> None:
    """Write the spelling model's words and confusions as CSV."""
    from gecnn.documents.dictionaries import write_rows
    from gecnn.english.spelling.dictionary import dictionary_rows
    from gecnn.english.spelling.model import SpellingModel
    from gecnn.pipeline.models import Model

    write_rows(dictionary_rows(cast(SpellingModel, Model(model).tagger().model)), sys.stdout)
