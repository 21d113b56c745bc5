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


@pytest.fixture(scope="session")
def findings_on():
    """What a check would say that is sure to replace each match of a pattern in the prose."""

    def find(prose, pattern, meant):
        return prose.restore(
            _finding(prose.text, *found.span(), meant) for found in re.finditer(pattern, prose.text)
        )

    return find


@pytest.fixture(scope="session")
def fixed(findings_on):
    def fix(source, syntax, pattern, meant):
        return apply_fixes(source, findings_on(prose_of(source, syntax), pattern, meant))

    return fix


@pytest.fixture(params=["\n", "\r\n", "\r"], ids=["LF", "CRLF", "CR"])
def paragraphs(request):
    def read(source, syntax):
        text = prose_of(source.replace("\n", request.param), syntax).text
        return [" ".join(part.split()) for part in text.split("\n\n") if part.strip()]

    return read


@pytest.fixture(scope="session")
def safety(findings_on):
    """The line of each match of a pattern that is reported, and whether its fix is safe."""

    def look(source, syntax, pattern, meant="words"):
        return [(f.line, f.safe) for f in findings_on(prose_of(source, syntax), pattern, meant)]

    return look


@pytest.fixture(scope="session")
def rewritten():
    """The source after a checker that finds fault with every word, in each way that one can."""

    def rewrite(source, syntax, seed):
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

    return rewrite


@pytest.fixture(scope="session")
def composed():
    """Blocks in a random order. `~` becomes words, `§` words with markup, and `¤` a number."""

    def compose(blocks, spans, seed, n_blocks=12):
        chance, parts = random.Random(seed), []

        def words(_):
            return " ".join(["the", *chance.choices(WORDS, k=chance.randint(1, 3))])

        def marked(_):
            return f"We {words(_)} {chance.choice(spans)} {words(_)}"

        for number in range(n_blocks):
            block = re.sub("§", marked, chance.choice(blocks))
            parts.append(re.sub("~", words, block).replace("¤", str(number)))
        return ("\n\n".join(parts) + "\n").replace("\n", chance.choice(["\n", "\n", "\r\n"]))

    return compose
