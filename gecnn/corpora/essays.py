"""Learner corpora with marked errors: FCE's XML, BEA-2019 JSON and M2."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.etree import ElementTree

from gecnn.corpora.lines import numbered
from gecnn.corpora.records import Edit, Record
from gecnn.documents.rows import json_object
from gecnn.errors import CorpusError

_CLINGS = re.compile(r"(?i)[.,;:!?%)]+|n['’]t|['’](?:s|m|d|re|ve|ll)")


def read_bea_json(text: str, name: str) -> Iterator[Record]:
    """An essay a line. Gives paragraphs, with the first annotator's edits."""
    for line, blame in numbered(text, name):
        with blame():
            essay = json_object(line, "text")
            body, marks = essay["text"], essay["edits"][0][1] if essay["edits"] else []
            edits = Record(body, tuple(Edit(*mark[:4]) for mark in marks)).checked().edits
            for paragraph in re.finditer(r"[^\n]+", body):
                left, right = paragraph.span()
                inside = (e for e in edits if left <= e.start and e.end <= right)
                moved = tuple(e._replace(start=e.start - left, end=e.end - left) for e in inside)
                if paragraph[0].strip():
                    yield Record(paragraph[0], moved, group=str(essay.get("id", "")))


def read_fce_xml(text: str, name: str) -> Iterator[Record]:
    """One script. Nested errors become one edit, of the outermost kind."""
    try:
        script = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise CorpusError(f"{name} is not FCE XML: {error}") from None
    head = script.find("head")
    for paragraph in script.iterfind(".//coded_answer/p"):
        written, edits = paragraph.text or "", []
        for mark in paragraph:
            typed = _side(mark, "c")
            judged = mark.find("i") is not None or mark.find("c") is not None
            fix = _side(mark, "i") if judged else None
            edits.append(Edit(len(written), len(written) + len(typed), fix, mark.get("type", "")))
            written += typed + (mark.tail or "")
        if written.strip():
            yield Record(
                written, tuple(edits), group="" if head is None else head.get("sortkey", "")
            )


def _side(element: ElementTree.Element, without: str) -> str:
    parts = (("" if c.tag == without else _side(c, without)) + (c.tail or "") for c in element)
    return (element.text or "") + "".join(parts)


def read_m2(text: str, name: str) -> Iterator[Record]:
    """Sentences with the spaces that a writer would type, and the first annotator's edits."""
    record: Record | None = None
    spans: list[tuple[int, int]] = []
    annotator = None
    for line, blame in numbered(text, name):
        if line.startswith("S ") or line == "S":
            if record:
                yield record
            written, spans = _detokenize(line[2:].split())
            record, annotator = Record(written), None
            continue
        with blame():
            if record is None or not line.startswith("A "):
                raise ValueError("expected a line that begins with S or A")
            place, kind, fix, *rest = line[2:].split("|||")
            first, last = map(int, place.split())
            annotator = rest[-1:] if annotator is None else annotator
            if first < 0 or rest[-1:] != annotator or last > len(spans):
                continue
            fix = _detokenize(fix.replace("-NONE-", "").split())[0]
            if first < last:
                edit = Edit(spans[first][0], spans[last - 1][1], fix, kind)
            else:
                at, space = spans[first - 1][1] if first else 0, "" if _CLINGS.match(fix) else " "
                edit = Edit(at, at, space + fix if first else f"{fix} ", kind)
            record = record._replace(edits=(*record.edits, edit))
    if record:
        yield record


def _detokenize(tokens: list[str]) -> tuple[str, list[tuple[int, int]]]:
    parts: list[str] = []
    spans, size = [], 0
    for token in tokens:
        gap = " " if parts and parts[-1] != "(" and not _CLINGS.fullmatch(token) else ""
        spans.append((size + len(gap), size := size + len(gap) + len(token)))
        parts += [gap, token]
    return "".join(parts), spans
