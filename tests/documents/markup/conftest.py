import re

import pytest

from gecnn import Finding, Suggestion
from gecnn.documents.prose import prose_of
from gecnn.findings import apply_fixes


@pytest.fixture(scope="session")
def findings_on():
    """What a check would say that is sure to replace each match of a pattern in the prose."""

    def find(prose, pattern, meant):
        return prose.restore(
            Finding(
                start=found.start(),
                end=found.end(),
                text=found[0],
                check="spelling",
                rule="typo",
                message="",
                confidence=1,
                safe=True,
                suggestions=[Suggestion(meant, 1)],
            )
            for found in re.finditer(pattern, prose.text)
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
