"""M2, the format of the shared tasks in grammatical error correction and of ERRANT's scorer."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence

from gecnn.documents.languages import sentence_language
from gecnn.documents.sentences import sentence_spans
from gecnn.english.tokens import Span, token_spans
from gecnn.findings import Finding, shifted
from gecnn.frontends.sources import Result
from gecnn.frontends.terminal import printable
from gecnn.pipeline.registry import specs

_LINE = re.compile(r"\S[^\r\n]*")


def m2_report(results: Iterable[Result]) -> Iterator[str]:
    """A block for every sentence, with the first suggestion of each finding."""
    for result in results:
        prose, findings = result.part.prose, deque(result.on_prose)
        given = _LINE.finditer(prose.source) if result.part.file.tokenized else None
        lines = (line.span() for line in _LINE.finditer(prose.text))
        for start, end in lines if given else sentence_spans(prose.text):
            own = []
            while findings and findings[0].start <= end:
                own.append(shifted(findings.popleft(), -start))
            yield _block(prose.text[start:end], own, next(given)[0].split() if given else None)


def _block(sentence: str, findings: Sequence[Finding], tokens: Sequence[str] | None) -> str:
    split = _morphemes if sentence_language(sentence) == "ja" else _penn_tokens
    spans = [] if tokens else split(sentence)
    for token in tokens or ():
        at = sentence.index(token, spans[-1][1] if spans else 0)
        spans.append((at, at + len(token)))
    starts, ends = [start for start, _ in spans], [end for _, end in spans]
    # A finding grows to whole tokens, and those that then share one are one edit.
    groups: list[tuple[int, int, list[Finding]]] = []
    for finding in findings:
        first, last, own = (
            bisect_right(ends, finding.start),
            bisect_left(starts, finding.end),
            [finding],
        )
        if finding.start == finding.end and finding.suggestions and split is _penn_tokens:
            first, last = bisect_left(ends, finding.start), bisect_right(starts, finding.end)
        if groups and first < groups[-1][1]:
            first, _, earlier = groups.pop()
            own = earlier + own
        groups.append((first, last, own))
    edits = [
        _edit(sentence, spans, a, b, own, _like(tokens[a:b], split) if tokens else split)
        for a, b, own in groups
    ] or ["-1 -1|||noop|||-NONE-"]
    rows = "".join(f"A {edit}|||REQUIRED|||-NONE-|||0\n" for edit in edits)
    return f"S {' '.join(_words(sentence, spans))}\n{rows}\n"


def _edit(
    sentence: str,
    spans: Sequence[Span],
    first: int,
    last: int,
    findings: Sequence[Finding],
    split: Callable[[str], list[Span]],
) -> str:
    old = _words(sentence, spans[first:last])
    if not all(finding.suggestions for finding in findings):
        return f"{first} {last}|||UNK|||{_cell(old)}"
    done, meant = min([findings[0].start, *(start for start, _ in spans[first:last])]), ""
    for finding in findings:
        meant += sentence[done : finding.start] + finding.suggestions[0].text
        done = finding.end
    meant += sentence[done : spans[last - 1][1] if first < last else done]
    new = _words(meant, split(meant))
    while old and new and old[0] == new[0] and old != new:
        old, new, first = old[1:], new[1:], first + 1
    while old and new and old[-1] == new[-1] and old != new:
        old, new, last = old[:-1], new[:-1], last - 1
    kind = specs()[findings[0].check].errant_type(findings[0].rule)
    return f"{first} {last}|||{'M' if not old else 'R' if new else 'U'}:{kind}|||{_cell(new)}"


def _like(given: Sequence[str], split: Callable[[str], list[Span]]) -> Callable[[str], list[Span]]:
    """A tokeniser for the correction of given tokens, as a scorer compares it with theirs.

    It parts no hyphenated word, nor anything that one of those tokens holds together.
    """
    inner = {_joint(token, start) for token in given for start, _ in split(token)[1:]}
    inner |= {("a", "-"), ("-", "a")}

    def split_alike(text: str) -> list[Span]:
        spans: list[Span] = []
        for start, end in split(text):
            joined = spans and spans[-1][1] == start and _joint(text, start) in inner
            spans.append((spans.pop()[0] if joined else start, end))
        return spans

    return split_alike


def _joint(text: str, at: int) -> tuple[str, str]:
    """The characters on either side of an offset, with `a` for any letter or digit."""
    left, right = ("a" if c.isalnum() else c for c in (text[at - 1], text[at]))
    return left, right


def _cell(words: Sequence[str]) -> str:
    return " ".join(words).replace("|", "¦")


def _words(text: str, spans: Sequence[Span]) -> list[str]:
    """Inline code and a wrapped Japanese word are each one token, so they lose their spaces."""
    return [printable("".join(text[start:end].split())) or "_" for start, end in spans]


def _penn_tokens(text: str) -> list[Span]:
    """A clitic that was parted already stays whole."""
    return [(0, len(text))] if re.fullmatch(r"['’][a-z]{1,2}", text) else token_spans(text)


def _morphemes(text: str) -> list[Span]:
    from gecnn.japanese.analysis import analyse, pieces_of

    spans = ((at + a, at + b) for at, piece in pieces_of(text) for a, b in analyse(piece).spans)
    return list(dict.fromkeys(span for span in spans if text[slice(*span)].strip()))
