import random
import re

import pytest

from gecnn import Finding, Suggestion
from gecnn.documents.prose import prose_of
from gecnn.findings import apply_fixes

WORDS = "the kettle of a garden will boil when it has stood by the stove for long".split()


def _finding(text, start, end, meant):
    return Finding(
        start=start,
        end=end,
        text=text[start:end],
        check="spelling",
        rule="typo",
        message="",
        confidence=1,
        safe=True,
        suggestions=[Suggestion(meant, 1)],
    )


def read(source, syntax):
    """The paragraphs of prose, with single spaces."""
    text = prose_of(source, syntax).text
    return [" ".join(paragraph.split()) for paragraph in text.split("\n\n") if paragraph.strip()]


def fixed(source, syntax, typed, meant):
    """The source after a fix of each `typed` in its prose, and the findings on the source."""
    prose = prose_of(source, syntax)
    places = (found.span() for found in re.finditer(re.escape(typed), prose.text))
    findings = prose.restore(_finding(prose.text, *place, meant) for place in places)
    return apply_fixes(source, findings), findings


def rewritten(source, syntax, seed):
    """The source after a checker that finds fault with every word, in each way that one can."""
    prose, chance, findings = prose_of(source, syntax), random.Random(seed), []
    for found in re.finditer(r"(?<![A-Za-z'])[A-Za-z]{2,}+(?!')", prose.text):
        word, (start, end) = found[0], found.span()
        start, end, meant = chance.choice(
            [
                (start, end, f"{word}zz"),
                (start, end, f"zz{word[1:]}"),
                (start, end, f"{word[0]}zz {word[1:]}zz"),
                (start, end, f"{word}zz'"),
                (start, end, f"{word}'zz"),
                (start, start, "zz "),
                (end, end, " zz"),
            ]
        )
        findings.append(_finding(prose.text, start, end, meant))
    return apply_fixes(source, prose.restore(findings))


def composed(blocks, spans, seed, n_blocks=12):
    """Blocks in a random order. `~` becomes words, `§` words with markup, and `¤` a number."""
    chance, parts = random.Random(seed), []

    def words(_):
        return " ".join(["the", *chance.choices(WORDS, k=chance.randint(1, 3))])

    def marked(_):
        return f"We {words(_)} {chance.choice(spans)} {words(_)}"

    for number in range(n_blocks):
        block = re.sub("§", marked, chance.choice(blocks))
        parts.append(re.sub("~", words, block).replace("¤", str(number)))
    return ("\n\n".join(parts) + "\n").replace("\n", chance.choice(["\n", "\n", "\r\n"]))


@pytest.fixture(name="read")
def _read():
    return read


@pytest.fixture(name="fixed")
def _fixed():
    return fixed


@pytest.fixture(name="rewritten")
def _rewritten():
    return rewritten


@pytest.fixture(name="composed")
def _composed():
    return composed
