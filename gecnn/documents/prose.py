"""The prose of a document, and the way back from findings on it to the source."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import accumulate
from operator import itemgetter

from gecnn.documents.edits import Edit, least_edit
from gecnn.documents.lines import Lines
from gecnn.documents.markup import SYNTAXES, reader
from gecnn.documents.tracing import Escape, Kind, Tracer
from gecnn.documents.usage import WordUsage
from gecnn.errors import OptionError
from gecnn.findings import Finding, placed_at, shifted

# The checks join no words across a line break, but a full line was only wrapped.
_WRAP = re.compile(r"\n(?<=[^\n]{19}[a-z]\n)(?=[a-z])")
_DEEPEST_INDENT = 200
_UNESCAPED = re.compile("[A-Za-z ,]*")


def prose_of(source: str, syntax: str) -> Prose:
    """Raises `InputError` for markup that is absurdly nested."""
    if syntax not in SYNTAXES:
        raise OptionError(f"no syntax {syntax!r}: choose from {', '.join(SYNTAXES)}")
    tracer = Tracer(source)
    reader(syntax).read(tracer)
    return Prose(tracer, reader(syntax).escape)


class Prose:
    """`text` is what a checker should read, with blank lines between its paragraphs."""

    def __init__(self, tracer: Tracer, escape: Escape = str) -> None:
        self.source = tracer.source
        self._escapes = [(at, own or escape) for at, own in tracer.escapes]
        self._trace = tracer.finish()
        text = _WRAP.sub(" ", self._trace.text.getvalue())
        self.text = self.source if text == self.source else text  # A long text is held once.
        self._trace.text.close()
        self._silenced, self._pinned = _Spans(tracer.silenced), _Spans(tracer.pinned)

    @classmethod
    def of_pieces(cls, pieces: Iterable[tuple[str, str | None]]) -> Prose:
        """Each piece is source text, with None if it is prose, or else what it stands for."""
        return cls(Tracer.of_pieces(pieces))

    @cached_property
    def code(self) -> str:
        """All the source that is not prose, such as code, keys, tags, link targets and comments.

        It is in the source's order, and a line break stands for the prose between two stretches.
        """
        trace, stretches, done = self._trace, [], 0
        segments = zip(trace.starts, trace.ends, trace.kinds, strict=True)
        for start, end in sorted((a, b) for a, b, kind in segments if kind != Kind.MARKUP):
            stretches.append(self.source[done:start])
            done = max(done, end)
        return "\n".join(filter(None, map(str.strip, [*stretches, self.source[done:]])))

    @cached_property
    def _usage(self) -> WordUsage:
        return WordUsage([self.text], lambda: [self.code])

    def retyped(self, edit: Edit) -> Prose | None:
        """This prose with an edit of the source, on the caller's word that it makes no markup.
        None unless it lies in a stretch that is kept as it is, and nothing refers to that."""
        trace, growth = self._trace, len(edit.text) - (edit.end - edit.start)
        places = enumerate(zip(trace.starts, trace.ends, strict=True))
        around = [i for i, (start, end) in places if start < edit.start and edit.end <= end]
        if len(around) != 1 or trace.kinds[i := around[0]] != Kind.KEPT:
            return None
        if self._pinned.touches(edit.start, edit.end):
            return None
        new, end, by = copy(self), trace.ends[i], trace.offsets[i] - trace.starts[i]

        def moved(at: int) -> int:
            return at + growth if at > edit.end or at >= end else at

        vars(new).pop("_usage", None)
        new.source = self.source[: edit.start] + edit.text + self.source[edit.end :]
        new.text = self.text[: edit.start + by] + edit.text + self.text[edit.end + by :]
        new._trace = trace.grown(i, growth)
        new._escapes = [(moved(at), escape) for at, escape in self._escapes]
        new._silenced, new._pinned = self._silenced.moved(moved), self._pinned.moved(moved)
        return new

    def reads_like(self, other: Prose) -> bool:
        """Whether both have the same text from the same places of their source."""

        def facts(prose: Prose) -> tuple[object, ...]:
            trace, escapes = prose._trace, [at for at, _ in prose._escapes]
            places = trace.offsets, trace.starts, trace.ends, trace.joints, trace.kinds
            return prose.text, places, escapes, vars(prose._silenced), vars(prose._pinned)

        return facts(self) == facts(other)

    def restore(self, findings: Iterable[Finding], usage: WordUsage | None = None) -> list[Finding]:
        """Findings on `text` as findings on the source, in its order, without the silenced ones
        and those that the whole document shows to be on its terms.

        One that crosses markup is narrowed to the part that its first suggestion changes. If the
        change itself would disturb the markup, it keeps its place and loses its suggestions.
        `usage` is this prose's, if the caller has it.
        """
        return [restored for _, restored in self.pair(findings, usage)]

    def pair(
        self, findings: Iterable[Finding], usage: WordUsage | None = None
    ) -> list[tuple[Finding, Finding]]:
        """What `restore` gives, each after the finding that it came from."""
        findings = (usage or self._usage).settle(findings)
        placed = ((f, self._shifted(f) or self._move(f)) for f in findings)
        moved = [(f, m) for f, m in placed if m and not self._silenced.holds(m.start)]
        lines = Lines(self.source if moved else "")
        pairs: list[tuple[Finding, Finding]] = []
        for given, finding in sorted(moved, key=lambda pair: (pair[1].start, pair[1].end)):
            if not pairs or pairs[-1][1].end <= finding.start:
                line, column = lines.locate(finding.start)
                pairs.append((given, placed_at(finding, finding.start, finding.end, line, column)))
        return pairs

    def written(self, start: int, end: int) -> str:
        """`text[start:end]` for a person to read: with code and maths as they were written."""
        trace, parts = self._trace, []
        for i, left, right in self._segments(start, end):
            original = self.source[trace.starts[i] : trace.ends[i]] if self._is_noun(i) else ""
            parts.append(original if 1 < len(original) < 200 else self.text[left:right])
        return "".join(parts)

    def source_offset(self, at: int) -> int:
        """Where the character `text[at]` comes from."""
        return self._span(at, at + 1)[0]

    def _segments(self, start: int, end: int) -> Iterator[tuple[int, int, int]]:
        """Each segment that `text[start:end]` touches, and the offsets that they share."""
        trace = self._trace
        for i in range(trace.segment(start), trace.segment(end - 1) + 1) if start < end else ():
            stop = trace.offsets[i + 1] if i + 1 < len(trace.offsets) else len(self.text)
            yield i, max(start, trace.offsets[i]), min(end, stop)

    def _shifted(self, finding: Finding) -> Finding | None:
        """What `_move` gives, for the many findings that markup cannot touch; else None."""
        trace, start, end = self._trace, finding.start, finding.end
        i = trace.segment(start - 1)
        if i < 0 or trace.kinds[i] != Kind.KEPT or finding.safe:
            return None
        by = trace.starts[i] - trace.offsets[i]
        if end + by >= trace.ends[i] or self.source[start + by : end + by] != finding.text:
            return None
        written = "".join([suggestion.text for suggestion in finding.suggestions])
        plain = _UNESCAPED.fullmatch(written) and self._escape_at(start + by)(written) == written
        return shifted(finding, by) if plain else None

    def _move(self, finding: Finding) -> Finding | None:
        if not self.text or self._is_markup(finding.start, finding.end):
            return None
        edits = [self._edit(finding, suggestion.text) for suggestion in finding.suggestions]
        best = edits[0] if edits else None
        start, end = self._span(finding.start, finding.end)
        if best:
            runs = self._runs(finding.start, finding.end)
            start, end = next((r for r in runs if r[0] <= best.start <= best.end <= r[1]), best[:2])
        if end < start:
            return None
        source = self.source
        suggestions = [
            replace(suggestion, text=source[start : e.start] + e.text + source[e.end : end])
            for suggestion, e in zip(finding.suggestions, edits, strict=True)
            if best and e and start <= e.start and e.end <= end
        ]
        safe = finding.safe and best is not None and self._keeps_lines(best)
        safe = safe and not self._pinned.touches(start, end)
        text = source[start:end]
        return replace(finding, start=start, end=end, text=text, safe=safe, suggestions=suggestions)

    def _keeps_lines(self, edit: Edit) -> bool:
        """Every line must stay where it is. Nor may one be emptied, or come to begin with a sign
        or a number, which could make it a heading or an item of a list."""
        source = self.source
        if re.search("[\r\n]", source[edit.start : edit.end] + edit.text):
            return False
        before = source[max(edit.start - _DEEPEST_INDENT, 0) : edit.start].rstrip(" \t")[-1:]
        if before not in "\r\n" or not self._is_letter(edit.start):
            return True
        return edit.text[:1].isalpha() if edit.text else self._is_letter(edit.end)

    def _is_letter(self, at: int) -> bool:
        return self.source[at : at + 1].isalpha()

    def _is_markup(self, start: int, end: int) -> bool:
        """Whether this lies inside a stand-in, or is only the ending of one, as in `$n$th`."""
        trace, text = self._trace, self.text
        first = trace.segment(start)
        if start == end:
            return trace.kinds[first] == Kind.MARKUP and trace.offsets[first] < start < len(text)
        if set(trace.kinds[first : trace.segment(end - 1) + 1]) == {Kind.MARKUP}:
            return True
        if self._is_inside_noun(start) or self._is_inside_noun(end):
            return True
        return any(
            0 <= outer < len(text)
            and trace.kinds[trace.segment(outer)] == Kind.MARKUP
            and re.fullmatch("[A-Za-z][`0-9A-Za-z]", text[inner] + text[outer])
            for inner, outer in ((start, start - 1), (end - 1, end))
        )

    def _is_inside_noun(self, at: int) -> bool:
        trace, i = self._trace, self._trace.segment(at)
        return trace.offsets[i] < at < len(self.text) and self._is_noun(i)

    def _is_noun(self, segment: int) -> bool:
        trace = self._trace
        return trace.kinds[segment] == Kind.MARKUP and self.text[trace.offsets[segment]] == "`"

    def _span(self, start: int, end: int) -> tuple[int, int]:
        trace = self._trace
        if start == end:
            i = trace.segment(start - 1)
            if i >= 0 and self._is_boundary(start):
                return trace.joints[i], trace.joints[i]
            at = self._span(start, start + 1)[0]
            return at, at
        i, j = trace.segment(start), trace.segment(end - 1)
        left = trace.starts[i] + (start - trace.offsets[i]) * (trace.kinds[i] == Kind.KEPT)
        if trace.kinds[j] == Kind.KEPT:
            return left, trace.starts[j] + end - trace.offsets[j]
        return left, trace.ends[j]

    def _is_boundary(self, at: int) -> bool:
        """Whether a segment ends here, other than the blank line before a paragraph."""
        trace = self._trace
        starts_one = at == len(self.text) or trace.offsets[trace.segment(at)] == at
        return starts_one and (at == len(self.text) or self.text[at - 2 : at] != "\n\n")

    def _runs(self, start: int, end: int) -> list[tuple[int, int]]:
        """The stretches of source behind `text[start:end]` that have no markup in them."""
        runs: list[tuple[int, int]] = []
        for i, first, last in self._segments(start, end):
            if self._trace.kinds[i] != Kind.MARKUP:
                left, right = self._span(first, last)
                runs.append((runs.pop()[0] if runs and runs[-1][1] == left else left, right))
        return runs

    def _edit(self, finding: Finding, meant: str) -> Edit | None:
        """The least change to the source that makes a suggestion, if the markup allows it."""
        text, trace = self.text, self._trace
        least = least_edit(text[finding.start : finding.end], meant, finding.start)
        start, end, new = least.start, least.end, least.text
        for at in (start, end):
            i = trace.segment(at)
            if trace.kinds[i] != Kind.KEPT and trace.offsets[i] < at < len(text):
                return None
        if start == end:
            return self._insertion(finding, start, new)
        span = self._span(start, end)
        kinds = trace.kinds[trace.segment(start) : trace.segment(end - 1) + 1]
        if Kind.MARKUP in kinds or self._runs(start, end) != [span]:
            return None
        # Emphasis must not be left empty, nor begin or end with another kind of character.
        left, right = self._meets_markup(start), self._meets_markup(end)
        after = (
            ("" if left else text[start - 1 : start]) + new + ("" if right else text[end : end + 1])
        )
        if (left and _sort(after[:1]) != _sort(text[start])) or (
            right and _sort(after[-1:]) != _sort(text[end - 1])
        ):
            return None
        return self._escaped(*span, new)

    def _escaped(self, start: int, end: int, new: str) -> Edit | None:
        written = self._escape_at(start)(new)
        return None if written is None else Edit(start, end, written)

    def _escape_at(self, at: int) -> Escape:
        return self._escapes[bisect_right(self._escapes, at, key=itemgetter(0)) - 1][1]

    def _insertion(self, finding: Finding, place: int, new: str) -> Edit | None:
        """What is added to either end of a word stays inside the word's own markup."""
        whole, edge = self._span(finding.start, finding.end), ""
        if finding.start < finding.end and place == finding.start:
            at, edge = whole[0], new[:1]
        elif finding.start < finding.end and place == finding.end:
            at, edge = whole[1], new[-1:]
        else:
            at = self._span(place, place)[0]
            edge = new[-1:] if self.source.startswith("_", at) else edge
            edge = new[:1] if self.source.endswith("_", 0, at) else edge
        # Emphasis cannot begin or end with a space.
        if edge.isspace() and self._meets_markup(place):
            return None
        # A letter that stands elsewhere, as a drop cap does, has no place before it.
        first, last = self._span(place, place + 1) if place < len(self.text) else (0, 1)
        return None if first == last and self.text[place].isalnum() else self._escaped(at, at, new)

    def _meets_markup(self, at: int) -> bool:
        """Whether markup that stands for nothing lies just before this offset of the text."""
        trace = self._trace
        if at == len(self.text):
            return trace.ends[-1] < len(self.source)
        i = trace.segment(at)
        if trace.offsets[i] != at:
            return False
        return trace.starts[i] != (trace.ends[i - 1] if i else 0) or (
            trace.starts[i] == trace.ends[i]
        )


class _Spans:
    """Stretches of source, which may overlap."""

    def __init__(self, spans: Iterable[tuple[int, int]]) -> None:
        ordered = sorted(spans)
        self._starts = [start for start, _ in ordered]
        self._reaches = list(accumulate((end for _, end in ordered), max))

    def moved(self, move: Callable[[int], int]) -> _Spans:
        return _Spans(zip(map(move, self._starts), map(move, self._reaches), strict=True))

    def holds(self, at: int) -> bool:
        return at < self._reach(at)

    def touches(self, start: int, end: int) -> bool:
        """An insertion touches a stretch at its edges too, since it may become part of it."""
        return start <= self._reach(start) if start == end else start < self._reach(end - 1)

    def _reach(self, at: int) -> int:
        """The last end among the stretches that have begun by this offset."""
        i = bisect_right(self._starts, at)
        return self._reaches[i - 1] if i else -1


def _sort(character: str) -> tuple[bool, ...]:
    return bool(character), character.isspace(), character.isalnum()
