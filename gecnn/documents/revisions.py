"""Tracked changes in WordprocessingML."""

from __future__ import annotations

import copy
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from itertools import count
from typing import NamedTuple, TypeAlias, cast

from lxml import etree

from gecnn.documents.edits import Edit

Element: TypeAlias = etree._Element
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


class Atom(NamedTuple):
    """The child of a run that holds `start:end` of its paragraph's text."""

    start: int
    end: int
    node: Element


def local_name(node: Element) -> str:
    return etree.QName(node).localname


class Reviser:
    def __init__(self, roots: Iterable[Element]) -> None:
        used = (
            str(value)
            for root in roots
            for node in root.iter("{*}*")
            for name, value in node.items()
            if str(name).endswith("}id")
        )
        self._ids = count(
            max((int(n) for n in used if n.isdecimal() and len(n) < 10), default=0) + 1
        )
        self._date = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")

    def revise(self, atoms: Sequence[Atom], edit: Edit) -> None:
        """Edits of a paragraph must come last first: a cut atom keeps only its first part."""
        first = bisect_left(atoms, edit.start + (edit.start < edit.end), key=lambda atom: atom.end)
        last = max(bisect_left(atoms, edit.end, key=lambda atom: atom.start), first + 1)
        runs = []
        for start, _, node in atoms[first:last]:
            self._isolate(node)
            if 0 < edit.end - start < len(node.text or ""):
                self._cut(node, edit.end - start)
            runs.append(
                self._cut(node, edit.start - start) if start < edit.start < edit.end else _up(node)
            )
        for run in runs if edit.start < edit.end else ():
            self._wrap(run, "del")
            for text in run.iterchildren("{*}t"):
                text.tag = _tag(run, "delText")
        if edit.text:
            new = self._run_like(runs[0], edit.text)
            beside = _up(runs[-1]) if local_name(_up(runs[-1])) == "del" else runs[-1]
            (beside.addnext if edit.end else beside.addprevious)(new)
            self._lift(self._wrap(new, "ins"))

    def _wrap(self, run: Element, kind: str) -> Element:
        marks = {"id": str(next(self._ids)), "author": "gecnn", "date": self._date}
        change = run.makeelement(_tag(run, kind), {_tag(run, k): v for k, v in marks.items()})
        run.addprevious(change)
        change.append(run)
        return change

    def _lift(self, change: Element) -> None:
        """Word has no insertion inside another, so an earlier one is parted around it."""
        outer = _up(change)
        if local_name(outer) in ("ins", "moveTo"):
            rest = outer.makeelement(outer.tag, {str(k): str(v) for k, v in outer.items()})
            rest.set(_tag(outer, "id"), str(next(self._ids)))
            rest.extend(list(change.itersiblings()))
            outer.addnext(change)
            if len(rest):
                change.addnext(rest)

    def _isolate(self, node: Element) -> None:
        """Give a node a run of its own. What precedes it stays, as later edits will cut that."""
        run = _up(node)
        if after := list(node.itersiblings()):
            run.addnext(other := self._run_like(run, ""))
            other.extend(after)
        if any(local_name(n) != "rPr" for n in node.itersiblings("{*}*", preceding=True)):
            run.addnext(own := self._run_like(run, ""))
            own.append(node)

    def _cut(self, node: Element, at: int) -> Element:
        """Move a text from `at` on to a new run, and give that."""
        text = node.text or ""
        node.text = text[:at]
        node.set(_SPACE, "preserve")
        _up(node).addnext(rest := self._run_like(_up(node), text[at:]))
        return rest

    def _run_like(self, run: Element, text: str) -> Element:
        new = run.makeelement(run.tag, {})
        first = next(run.iterchildren("{*}*"), None)
        if first is not None and local_name(first) == "rPr":
            new.append(copy.deepcopy(first))
        # A tracked change of format is copied with the format, and needs an id of its own.
        for node in new.iter("{*}*"):
            if node.get(_tag(run, "id")) is not None:
                node.set(_tag(run, "id"), str(next(self._ids)))
        if text:
            etree.SubElement(new, _tag(run, "t"), {_SPACE: "preserve"}).text = text
        return new


def attribute(node: Element, name: str = "val") -> str:
    return node.get(_tag(node, name), "")


def _up(node: Element) -> Element:
    return cast(Element, node.getparent())


def _tag(like: Element, name: str) -> str:
    return f"{{{etree.QName(like).namespace}}}{name}"
