"""`gecnn suggest`"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import click

import gecnn
from gecnn.documents.files import read_document
from gecnn.documents.lines import split_lines
from gecnn.documents.rows import json_object
from gecnn.errors import InputError
from gecnn.frontends.flags import model_option
from gecnn.frontends.terminal import printable
from gecnn.pipeline.registry import rankers

_Place = tuple[str, int, int]


@click.command()
@click.option("--check", type=click.Choice(rankers()), help="verb takes the word for a verb.")
@model_option
@click.option(
    "--lang", type=click.Choice(["en", "en-US", "en-GB"]), default="en", help="en follows the text."
)
@click.option("--top", type=click.IntRange(1), default=10, metavar="N", help="How many words.")
@click.option("--format", "form", type=click.Choice(["text", "jsonl"]), default="text")
@click.option("--input", "path", metavar="FILE", help="JSON Lines with text, start and end.")
@click.argument("sentence", required=False)
def suggest(
    sentence: str | None,
    path: str | None,
    check: str | None,
    model: str,
    lang: str,
    top: int,
    form: str,
) -> None:
    """Rank better English words for the one in [brackets].

    Example: gecnn suggest "She [made] her homework."
    """
    if (sentence is None) == (path is None):
        raise click.UsageError("give one sentence with a word in [brackets], or --input FILE")
    places = list(_listed(path) if path is not None else _bracketed(sentence or ""))
    answers = gecnn.load(model, lang=lang).suggest_many(places, check=check, top=top)
    for (text, start, end), suggestions in zip(places, answers, strict=True):
        if form == "jsonl":
            row = {
                "text": text,
                "start": start,
                "end": end,
                "suggestions": list(map(asdict, suggestions)),
            }
            click.echo(json.dumps(row))
            continue
        if len(places) > 1:
            click.echo(printable(f"{text[:start][-40:]}[{text[start:end]}]{text[end : end + 40]}"))
        for suggestion in suggestions:
            click.echo(f"{suggestion.score:6.1%}  {printable(suggestion.text)}")


def _bracketed(sentence: str) -> Iterator[_Place]:
    marks = list(re.finditer(r"\[\s*([^\[\]\s](?:[^\[\]]*[^\[\]\s])?)\s*\]", sentence))
    if len(marks) != 1:
        raise InputError(f"put one word in [brackets]; the sentence has {len(marks)}")
    before, word = sentence[: marks[0].start()], marks[0][1]
    yield before + word + sentence[marks[0].end() :], len(before), len(before) + len(word)


def _listed(path: str) -> Iterator[_Place]:
    for number, line in enumerate(split_lines(read_document(path).text), 1):
        if not line.strip():
            continue
        try:
            yield _place(json_object(line, "text"))
        except ValueError as error:
            raise InputError(f"{path}, line {number}: {error}") from None


def _place(row: dict[str, Any]) -> _Place:
    text, start, end = row["text"], row.get("start"), row.get("end")
    if start is None or end is None:
        raise ValueError("give a JSON object with text, start and end")
    # A data frame may write 5 as 5.0.
    whole = all(type(at) is int or (type(at) is float and at.is_integer()) for at in (start, end))
    if not (whole and 0 <= start < end <= len(text)):
        raise ValueError(
            f"{start!r}:{end!r} is no slice of the text; give 0 <= start < end <= its length"
        )
    return text, int(start), int(end)
