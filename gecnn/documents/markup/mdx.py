"""MDX: Markdown with JavaScript and JSX, in which indentation makes no code.

One pass masks what Markdown lacks and moves each line's indentation to the end of the line before.
No offset changes, so the rest is read as CommonMark.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import defaultdict
from functools import cached_property

from gecnn.documents.markup import markdown
from gecnn.documents.markup.admonitions import as_commonmark
from gecnn.documents.markup.commonmark import CommonMarkReader, Island, parsable
from gecnn.documents.markup.frontmatter import read_front_matter
from gecnn.documents.markup.javascript import end_of_code
from gecnn.documents.tracing import Tracer

_PREFIX = re.compile(r"(?:\r?\n)?(?:[ \t>]++|(?P<item>[-*+]|\d{1,9}[.)])[ \t])*+")
_FENCE = re.compile(r"(?:(`{3,}+)[^`\n]*+|(~{3,}+)[^\n]*+|(\${2,}+)[^$\n]*+)(?=\n|\Z)")
_FENCE_END = re.compile(r"\n[ \t>]*+(`{3,}+|~{3,}+|\${2,}+)[ \t]*+(?=\r?\n|\r?\Z)")
_MODULE = re.compile(r"(?:import|export)[ \t{*]")
_SIGN = re.compile(r"\r?\n|\\[^\r\n]|`++|[{<]|\Z")
_PARAGRAPH_END = re.compile(r"\n[ \t\r>]*+(?=\n|```|~~~|[-*+][ ]|\#{1,6}[ ])|\Z")
_TAG = re.compile(r"</?(?:[A-Za-z_$][\w.$-]*+(?::[\w-]++)?(?=[\s/>{])|(?=>))")
_IN_TAG = re.compile(r"""(?:[\w\s=:.$/-]++|"[^"]*+"|'[^']*+'|(?<=\s)>(?=[ \t]*+[\w-]++=))*+""")
_COMMENT = re.compile(r"\{(?:\s|/\*(?:[^*]|\*(?!/))*+\*/|//[^\n]*+)*+\}|\{#[\w-]+\}")
_SPACE = re.compile(r"""\{\s*(["'`]) +\1\s*\}""")
_MOST_REREADINGS = 4
"""Looking for the end of what is never closed may read the file this many times over."""


def read(tracer: Tracer) -> None:
    source = parsable(tracer)
    first = read_front_matter(tracer, source)
    masker = _Masker(tracer, source)
    body = as_commonmark(masker.mask(first))
    CommonMarkReader(tracer, source[:first] + body, masker.islands).read(first)


def escape(text: str) -> str:
    return re.sub("[{}]", r"\\\g<0>", markdown.escape(text))


class _Masker:
    def __init__(self, tracer: Tracer, source: str) -> None:
        self._tracer, self._source = tracer, source
        self.islands: list[Island] = []
        self._parts: list[str] = []
        self._done = 0
        self._paragraph_end = -1
        self._patience = _MOST_REREADINGS * len(source)

    def mask(self, at: int) -> str:
        """The source from this offset on, as CommonMark."""
        source, self._done, in_paragraph = self._source, at, False
        while at < len(source):
            start = self._dedent(at)
            if fence := _FENCE.match(source, start):
                at, in_paragraph = self._fenced(fence), False
            elif not in_paragraph and (end := self._module(start)):
                at = self._write(start, " " * (end - start))
            else:
                at, has_text = self._line(start)
                in_paragraph = has_text and not source.startswith("#", start)
        return "".join([*self._parts, source[self._done :]])

    def _write(self, start: int, text: str) -> int:
        self._parts += self._source[self._done : start], text
        self._done = start + len(text)
        return self._done

    def _dedent(self, at: int) -> int:
        """Lists and quotations only part paragraphs here, so their nesting is dropped."""
        prefix = _PREFIX.match(self._source, at)
        if not prefix or not prefix[0].strip("\r\n"):
            return prefix.end() if prefix else at
        marker = "\n- " if prefix["item"] else "\n>" if ">" in prefix[0] else "\n"
        return self._write(at, marker.rjust(len(prefix[0]))[-len(prefix[0]) :])

    def _fenced(self, fence: re.Match[str]) -> int:
        sign = fence[fence.lastindex or 0]
        ends = _FENCE_END.finditer(self._source, fence.end())
        end = next((found.end() for found in ends if found[1].startswith(sign)), len(self._source))
        return self._write(fence.start(), " " * (end - fence.start()))

    def _module(self, start: int) -> int | None:
        """The end of an import or an export that begins here."""
        if _MODULE.match(self._source, start) and self._source[start - 1 : start] in "\n\ufeff":
            return self._end_of_code(start)
        return None

    def _line(self, start: int) -> tuple[int, bool]:
        """Where the line ends, and whether it has more than tags and expressions."""
        source, at, has_text = self._source, start, False
        islands: list[Island] = []
        while (sign := _SIGN.search(source, at)) and sign[0].strip():
            has_text = has_text or bool(source[at : sign.start()].strip())
            if island := self._island(sign.start()):
                islands.append(island)
                at = island.end
            else:
                at, has_text = self._end_of_code_span(sign), True
        end = sign.start() if sign else len(source)
        has_text = has_text or bool(source[at:end].strip())
        for island in islands:
            # Commas, because emphasis must meet punctuation there, as it does in the source.
            self._write(island.start, ("," if has_text else " ") * (island.end - island.start))
            self.islands.append(island._replace(alone=not has_text))
            if island.written.endswith("/>") and island.written[1].isupper():
                self.islands.append(island._replace(kind="noun", alone=not has_text))
        return end, has_text

    def _island(self, start: int) -> Island | None:
        source = self._source
        if source[start] == "{" and (end := self._end_of_code(start)):
            if _COMMENT.fullmatch(source, start, end):
                return Island(start, end, "comment")
            return Island(start, end, "space" if _SPACE.fullmatch(source, start, end) else "noun")
        if source.startswith("<!--", start):
            island = self._html_comment(start)
        elif name := _TAG.match(source, start):
            island = self._tag(name) if self._patience > 0 else None
        else:
            return None
        # Left in, the bracket would begin a block of HTML.
        return island or Island(start, start + 1, "space")

    def _html_comment(self, start: int) -> Island | None:
        """MDX 1 and Docusaurus have them."""
        end = self._source.find("-->", start + 2) if self._patience > 0 else -1
        if end < 0:
            self._doubt(start, len(self._source))
            return None
        return Island(start, end + len("-->"), "comment")

    def _tag(self, name: re.Match[str]) -> Island | None:
        """Its expressions are given as empty strings, so that it reads as HTML."""
        source, at = self._source, name.end()
        written = [name[0]]
        while plain := _IN_TAG.match(source, at):
            written.append(plain[0])
            at = plain.end()
            if source.startswith(">", at):
                return Island(name.start(), at + 1, "tag", "".join(written) + ">")
            if not (source.startswith("{", at) and (end := self._end_of_code(at))):
                break
            written.append(f'"{" " * (end - at - 2)}"')
            at = end
        self._doubt(name.start(), len(source) if source[at : at + 1] in "\"'" else at)
        return None

    def _end_of_code(self, start: int) -> int | None:
        if self._patience <= 0:
            return None
        end = end_of_code(self._tracer, self._source, start)
        if end is None:
            self._doubt(start, len(self._source))
        return end

    def _doubt(self, start: int, read_to: int) -> None:
        """What is never closed is read as prose, but may be code, so it is not fixed."""
        self._patience -= read_to - start
        end = self._end_of_paragraph(start) if self._patience > 0 else len(self._source)
        self._tracer.pin(start, end)

    def _end_of_paragraph(self, at: int) -> int:
        if at > self._paragraph_end and (found := _PARAGRAPH_END.search(self._source, at)):
            self._paragraph_end = found.start()
        return self._paragraph_end

    def _end_of_code_span(self, run: re.Match[str]) -> int:
        if run[0][0] != "`":
            return run.end()
        ends = self._backtick_ends[len(run[0])]
        i = bisect_right(ends, run.end())
        closed = i < len(ends) and ends[i] <= self._end_of_paragraph(run.start())
        return ends[i] if closed else run.end()

    @cached_property
    def _backtick_ends(self) -> dict[int, list[int]]:
        """Of each run of backticks, by its length."""
        ends = defaultdict[int, list[int]](list)
        for run in re.finditer("`+", self._source):
            ends[len(run[0])].append(run.end())
        return ends
