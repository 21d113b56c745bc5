"""Saying which prose was left unchecked for being in another language."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from gecnn.documents.foreign import ForeignSentence, foreign_sentences, outside
from gecnn.documents.lines import Lines
from gecnn.frontends.sources import Part, Result

_MOST_NAMED = 3


def without_foreign(results: Iterable[Result], tell: Callable[[str], None]) -> Iterator[Result]:
    """The results without findings in other languages, and a line for each file that has any."""
    for file, own in groupby(results, lambda result: result.part.file):
        languages, place = Counter[str](), ""
        for result in own:
            prose = result.part.prose
            if foreign := foreign_sentences(prose.text):
                languages.update(sentence.language for sentence in foreign)
                place = place or _place(result.part, foreign[0])
                result = _outside(foreign, result)
            yield result
        if languages:
            tell(
                f"{file.path}: {unchecked_note(languages, place)}; --lang en checks all as English"
            )


def unchecked_note(languages: Counter[str], place: str) -> str:
    """`languages` counts sentences, and `place` is that of the first."""
    names = [name for name, _ in languages.most_common(_MOST_NAMED)]
    listed = ", ".join(names) + " and others" * (len(languages) > _MOST_NAMED)
    if languages.total() == 1:
        return f"1 sentence in {listed} is not checked, in {place}"
    return f"{languages.total()} sentences in {listed} are not checked, the first in {place}"


def _outside(foreign: Sequence[ForeignSentence], result: Result) -> Result:
    """The checker saw a long text in parts, and may have taken a short sentence for English."""
    on_prose = outside(foreign, result.on_prose)
    kept = {(f.start, f.end) for f in result.part.prose.restore(on_prose)}
    findings = [f for f in result.findings if (f.start, f.end) in kept]
    return replace(result, findings=findings, on_prose=on_prose)


def _place(part: Part, sentence: ForeignSentence) -> str:
    if part.unit:
        return f"{part.unit} {part.number}"
    line, _ = Lines(part.prose.source).locate(part.prose.source_offset(sentence.start))
    return f"line {line}"
