"""`gecnn analyse`"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from gecnn.documents.files import STANDARD_INPUT, read_document
from gecnn.documents.sentences import sentence_spans
from gecnn.frontends.flags import rules_option
from gecnn.frontends.terminal import printable, width

if TYPE_CHECKING:
    from gecnn.japanese.patterns import RuleSet

_HEADINGS = ("表記", "品詞", "活用", "原形", "読み", "位置と文節")


@click.command()
@rules_option
@click.option(
    "--builtin",
    multiple=True,
    type=click.Choice(["refined", "first", "failure"]),
    help="Shipped rules to match. May be repeated. Without --rules, refined is the default.",
)
@click.option("--examples", is_flag=True, help="Test the rules' wrong: and right: lines instead.")
@click.argument("text", nargs=-1, metavar="[TEXT ... | -]")
def analyse(
    text: tuple[str, ...], rules: tuple[str, ...], builtin: tuple[str, ...], examples: bool
) -> int:
    """Show Japanese morphemes, phrases, and the rules that match.

    Example: gecnn analyse --rules house.rules 資料を送付致します。
    """
    from gecnn.japanese.analysis import pieces_of
    from gecnn.japanese.patterns import RuleSet

    if examples and text:
        raise click.UsageError("--examples takes no text; name rule files with --rules")
    shipped = dict.fromkeys(builtin or (() if rules else ("refined",)))
    rule_set = RuleSet.read(rules) + RuleSet.builtin(*shipped)
    if examples:
        failures = list(rule_set.failed_examples())
        n_examples = sum(len(rule.wrong) + len(rule.right) for rule in rule_set.rules)
        for line in [*failures, f"{n_examples - len(failures)} of {n_examples} examples pass"]:
            click.echo(printable(line))
        return 1 if failures else 0
    for given in text or [STANDARD_INPUT]:
        # In an ASCII locale, UTF-8 arguments arrive as escaped bytes.
        typed = given.encode(errors="surrogateescape").decode(errors="replace")
        written = read_document(given).text if given == STANDARD_INPUT else typed
        for start, end in sentence_spans(written):
            for _, piece in pieces_of(written[start:end]):
                click.echo("\n".join(map(printable, _report(piece, rule_set))) + "\n")
    return 0


def _report(text: str, rule_set: RuleSet) -> Iterator[str]:
    from gecnn.japanese import analysis
    from gecnn.japanese.phrases import find_phrases

    analysed = analysis.analyse(text)
    words = analysed.words
    phrases = (
        words[phrase.first : phrase.last] for phrase in find_phrases(words, rule_set.compounds)
    )
    yield " / ".join("".join(word.surface for word in phrase) for phrase in phrases)
    rows: list[tuple[str, ...]] = [_HEADINGS]
    for word, places in zip(words, rule_set.places(text, analysed), strict=True):
        tag = "-".join(part for part in (word.pos, word.detail, word.subclass) if part.strip("*"))
        form = " ".join(part for part in (word.conjugation, word.form) if part != "*")
        reading = word.reading if word.known else "未知語"
        rows.append((word.surface, tag, form, word.lemma, reading, " ".join(places)))
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (cell + " " * (size - width(cell)) for cell, size in zip(row, widths, strict=True))
        yield ("  " + "  ".join(cells)).rstrip()
    matches = rule_set.matches(text, analysed)
    for match in matches:
        group = f" (group {match.group})" if match.group else ""
        fix = "" if match.replacement is None else f" → 「{match.replacement}」"
        marked = f"{match.start}-{match.end} 「{text[match.start : match.end]}」"
        yield f"{match.rule}{group}: {marked}{fix} {match.message}"
    if not matches:
        yield "No rule matches."
