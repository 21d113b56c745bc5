"""Options that several commands share."""

import click

model_option = click.option(
    "--model", default="fast", metavar="fast|DIR", help="The shipped model, or an exported one."
)
dictionary_option = click.option(
    "--dictionary", multiple=True, metavar="FILE", help="Words to leave alone. May be repeated."
)
