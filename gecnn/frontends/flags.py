"""Options that several commands share."""

from typing import Any

import click

from gecnn.documents.markup import SYNTAXES
from gecnn.pipeline.options import LANGUAGES

model_option = click.option(
    "--model",
    default="fast",
    metavar="fast|accurate|DIR",
    help="The shipped model, the larger one that is downloaded, or an exported one.",
)
lang_option = click.option(
    "--lang", type=click.Choice(LANGUAGES), default="auto", help="en takes both dialects."
)
checks_option = click.option("--checks", metavar="A,B", help="Only these checks.")
ignore_option = click.option(
    "--ignore", multiple=True, metavar="CHECK/RULE", help="Switch off a rule. May be repeated."
)
min_confidence_option = click.option(
    "--min-confidence", type=float, metavar="P", help="Lower shows more; from 0 to 1."
)
tokenized_option = click.option(
    "--tokenized", is_flag=True, help="A sentence a line, with spaces between tokens."
)
dictionary_option = click.option(
    "--dictionary", multiple=True, metavar="FILE", help="Words to leave alone. May be repeated."
)
rules_option = click.option(
    "--rules", multiple=True, metavar="FILE", help="Your own Japanese patterns. May be repeated."
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="Such as cp932 or cp1252, where it cannot be detected."
)
syntax_option = click.option(
    "--syntax",
    type=click.Choice([*SYNTAXES, "docx"]),
    metavar="NAME",
    help="Such as text, markdown, rst or python. By default, the extension decides.",
)
max_size_option = click.option(
    "--max-size",
    type=click.FloatRange(0, 1e9, min_open=True),
    metavar="MB",
    help="Refuse a larger file; 50 by default.",
)


def given(**flags: object) -> dict[str, Any]:
    """Those of a command's options that the user typed, which override the settings."""
    context = click.get_current_context()
    default = click.core.ParameterSource.DEFAULT
    return {k: v for k, v in flags.items() if context.get_parameter_source(k) != default}
