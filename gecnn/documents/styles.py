"""What the styles of a Word document say about its text (ECMA-376 part 1, 17.7)."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from gecnn.documents.revisions import Element, attribute, local_name

# Word translates the ids of its own styles, but keeps their names in English.
_CODE = re.compile(
    r"(?i:verbatim|preformatted|source ?text|\bcode|^macro(?: ?text)?$"
    r"|^html ?(?:keyboard|sample|typewriter|variable))|Code|Tok$|(?:^|ソース ?)コード"
)
_ABOUT_CODE = re.compile(r"(?i)caption|heading|title")
_NO = ("0", "false", "off")


class Style(NamedTuple):
    code: bool = False
    hidden: bool = False
    no_proof: bool = False
    drop_cap: bool = False


class _Settings(NamedTuple):
    """What one style or one run sets. None leaves it to the style below."""

    code: bool | None = None
    hidden: bool | None = None
    no_proof: bool | None = None
    drop_cap: bool | None = None

    def over(self, base: _Settings) -> _Settings:
        return _Settings(*(b if a is None else a for a, b in zip(self, base, strict=True)))


class Styles:
    def __init__(self, roots: Iterable[Element]) -> None:
        self._defined = {
            attribute(style, "styleId"): style
            for root in roots
            for style in root.iterchildren("{*}style")
        }
        self._resolved = {"": _Settings()}

    def of_paragraph(self, paragraph: Element) -> Style:
        properties = _properties(paragraph, "pPr")
        style = self._resolve(_child_value(properties, "pStyle"))
        return Style(*map(bool, _Settings(drop_cap=_drop_cap(properties)).over(style)))

    def of_run(self, run: Element, paragraph: Style) -> Style:
        properties = _properties(run, "rPr")
        style = self._resolve(_child_value(properties, "rStyle"))
        # Hiding is a toggle: a character style that sets it undoes a paragraph style that does.
        style = style._replace(hidden=bool(style.hidden) != paragraph.hidden)
        return Style(*map(bool, _switches(properties).over(style).over(_Settings(*paragraph))))

    def _resolve(self, style_id: str) -> _Settings:
        chain: dict[str, None] = {}
        base = style_id
        while base not in self._resolved and base not in chain:
            chain[base] = None
            base = _child_value(self._defined.get(base), "basedOn")
        settings = self._resolved.get(base, _Settings())
        for own in reversed(chain):
            settings = self._resolved[own] = self._own(own).over(settings)
        return settings

    def _own(self, style_id: str) -> _Settings:
        style = self._defined.get(style_id)
        # A character style that is linked to a paragraph style has a translated name.
        linked = self._defined.get(_child_value(style, "link"))
        names = (style_id, _child_value(style, "name"), _child_value(linked, "name"))
        code = any(_CODE.search(name) and not _ABOUT_CODE.search(name) for name in names) or None
        # Templates switch proofing off in the default style, which would leave nothing to check.
        if style is None or attribute(style, "default") not in ("", *_NO):
            return _Settings(code)
        drop_cap = _drop_cap(style.find("{*}pPr"))
        return _switches(style.find("{*}rPr"))._replace(code=code, drop_cap=drop_cap)


def _properties(node: Element, name: str) -> Element | None:
    """They come first, if at all."""
    first = next(node.iterchildren("{*}*"), None)
    return first if first is not None and local_name(first) == name else None


def _switches(properties: Element | None) -> _Settings:
    if properties is None:
        return _Settings()
    on = {local_name(s): attribute(s) not in _NO for s in properties.iterchildren("{*}*")}
    return _Settings(hidden=on.get("vanish"), no_proof=on.get("noProof"))


def _drop_cap(properties: Element | None) -> bool | None:
    frame = None if properties is None else properties.find("{*}framePr")
    return None if frame is None else attribute(frame, "dropCap") in ("drop", "margin")


def _child_value(node: Element | None, name: str) -> str:
    child = None if node is None else node.find(f"{{*}}{name}")
    return "" if child is None else attribute(child)
