"""Word documents: their paragraphs as prose, and a copy with tracked changes."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from lxml import etree

from gecnn.documents.edits import Edit
from gecnn.documents.files import require_size
from gecnn.documents.prose import Prose
from gecnn.documents.revisions import Atom, Element, Reviser, attribute, local_name
from gecnn.documents.styles import Style, Styles
from gecnn.documents.tracing import Tracer, directive_in
from gecnn.errors import InputError

_STORIES = ("main", "footnotes", "endnotes", "header", "footer")
_STORY_TYPE = re.compile(r"(?:wordprocessingml|ms-word)\.(?:[\w.]+\.)?(\w+)\+xml")
_SIGNS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_NOT_SHOWN = frozenset("del moveFrom rt pPr rPr sdtPr Fallback".split())
# Word writes the text of any other field anew.
_TYPED_FIELD = re.compile(r"\s*(?:HYPERLINK|FORMTEXT)\b", re.IGNORECASE)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, ValueError, OSError)

_Role = Literal["prose", "noun", "hidden", "context"]
"""Context is read with the sentence, and is never flagged."""


@dataclass
class _Paragraph:
    pieces: list[tuple[str, str | None]] = field(default_factory=list)
    """As for `Prose.of_pieces`."""
    atoms: list[Atom] = field(default_factory=list)
    size: int = 0
    remarks: list[str] = field(default_factory=list)
    """Word's comments on it."""
    in_noun: bool = False
    style: Style = field(default_factory=Style)

    def add(self, node: Element, text: str, role: _Role) -> None:
        if text:
            self.atoms.append(Atom(self.size, self.size + len(text), node))
            self.size += len(text)
        noun = "" if self.in_noun else "`code`"  # Word parts its runs anywhere.
        self.pieces.append((text, {"noun": noun, "hidden": "", "context": text}.get(role)))
        self.in_noun = role == "noun"


class WordDocument:
    """Paragraphs count from 1: those of the body with its tables and text boxes, empty ones too,
    then those of footnotes, endnotes, headers and footers."""

    def __init__(self, content: bytes, path: str, most_bytes: int | None = None) -> None:
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{path} is an old or encrypted Word file; save it as a plain .docx")
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(content))
            members = self._archive.infolist()
            require_size(f"{path}, unpacked,", sum(m.file_size for m in members), most_bytes)
            self._members = {member.filename: self._unpack(member) for member in members}
            self._stories = {name: self._parse(name) for name in self._names(*_STORIES)}
            if not self._names("main"):
                raise ValueError("it has no main text")
            self._others = [self._parse(name) for name in self._names("comments", "styles")]
            remarks = {
                attribute(remark, "id"): "".join(t.text or "" for t in remark.iter("{*}t"))
                for root in self._others
                for remark in root.iter("{*}comment")
            }
        except (*_DAMAGE, etree.XMLSyntaxError) as error:
            raise InputError(
                f"{path} is damaged or no Word document ({str(error)[:100]}); save it again"
            ) from None
        styles = Styles(self._others)
        self._paragraphs = [
            paragraph
            for root in self._stories.values()
            for paragraph in _read(root, styles, remarks)
        ]

    def __len__(self) -> int:
        return len(self._paragraphs)

    @staticmethod
    def can_hold(text: str) -> bool:
        return not re.search("[\0-\x1f\ud800-\udfff\ufffe\uffff]", text)

    def paragraphs(self) -> Iterator[Prose]:
        """The source of each is its text with all earlier changes accepted."""
        off = False
        for paragraph in self._paragraphs:
            tracer = Tracer.of_pieces(paragraph.pieces)
            silent = off
            for remark in paragraph.remarks:
                directive = directive_in(remark)
                silent = silent or directive in ("ignore", "off")
                off = directive == "off" or (off and directive != "on")
            if silent:
                tracer.silenced.append((0, paragraph.size + 1))
            yield Prose(tracer)

    def revised(self, edits: Mapping[int, Sequence[Edit]]) -> bytes:
        """The document with each numbered paragraph's edits as tracked changes. Call it once."""
        reviser = Reviser([*self._stories.values(), *self._others])
        touched = set()
        for number, own in edits.items():
            atoms = self._paragraphs[number - 1].atoms
            for edit in reversed(own):
                touched.add(atoms[0].node.getroottree().getroot())
                reviser.revise(atoms, edit)
        members = self._members | {
            name: etree.tostring(root, encoding="UTF-8", xml_declaration=True, standalone=True)
            for name, root in self._stories.items()
            if root in touched
        }
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as archive:
            for name, content in members.items():
                old = self._archive.getinfo(name)
                archive.writestr(zipfile.ZipInfo(name, old.date_time), content, old.compress_type)
        return copy.getvalue()

    def _unpack(self, member: zipfile.ZipInfo) -> bytes:
        # Only these two stop at the size that the archive declares.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is packed as Word never packs")
        with self._archive.open(member) as file:
            return file.read(member.file_size + 1)

    def _parse(self, name: str) -> Element:
        parser = etree.XMLParser(resolve_entities=False, no_network=True)
        root = etree.fromstring(self._members[name], parser)
        if root.getroottree().docinfo.internalDTD is not None:
            raise ValueError("it declares a document type")
        return root

    def _names(self, *kinds: str) -> list[str]:
        """The members that hold these kinds of text."""
        found = [
            (kinds.index(kind[1]), part.get("PartName", "").lstrip("/"))
            for part in self._parse("[Content_Types].xml").iter("{*}Override")
            if (kind := _STORY_TYPE.search(part.get("ContentType", ""))) and kind[1] in kinds
        ]
        if "main" in kinds and not any(kinds[i] == "main" for i, _ in found):
            found.append((0, "word/document.xml"))
        return [name for _, name in sorted(found) if name in self._members]


@dataclass
class _Field:
    in_made: bool
    """Whether it stands in a field whose text Word makes."""
    instruction: str = ""

    @property
    def is_made(self) -> bool:
        return self.in_made or not _TYPED_FIELD.match(self.instruction)


def _read(root: Element, styles: Styles, remarks: Mapping[str, str]) -> list[_Paragraph]:
    paragraphs: list[_Paragraph] = []
    fields = [_Field(False, "FORMTEXT")]  # The story itself is typed text.

    def visit(parent: Element, paragraph: _Paragraph, role: _Role) -> None:
        for node in parent.iterchildren("{*}*"):
            name = local_name(node)
            if name == "p":
                paragraphs.append(own := _Paragraph(style=styles.of_paragraph(node)))
                visit(node, own, "hidden" if own.style.code else "prose")
            elif name == "r":
                style = styles.of_run(node, paragraph.style)
                visit(node, paragraph, _role(style) if role == "prose" else role)
            elif name == "t" and etree.QName(node).namespace == etree.QName(root).namespace:
                made = fields[-1].is_made and role != "hidden"
                paragraph.add(node, node.text or "", "noun" if made else role)
            elif name in _SIGNS:
                paragraph.add(node, _SIGNS[name], "context")
            elif name in ("oMath", "object", "sym"):
                paragraph.add(node, "", "noun")
            elif name == "fldSimple" and not _TYPED_FIELD.match(attribute(node, "instr")):
                visit(node, paragraph, "noun")
            elif name == "fldChar" and attribute(node, "fldCharType") == "begin":
                fields.append(_Field(fields[-1].is_made))
            elif name == "fldChar" and attribute(node, "fldCharType") == "end" and len(fields) > 1:
                fields.pop()
            elif name == "instrText" and len(fields) > 1:
                fields[-1].instruction = (fields[-1].instruction + (node.text or "")).lstrip()[:20]
            elif name == "commentReference":
                paragraph.remarks.append(remarks.get(attribute(node, "id"), ""))
            elif name not in _NOT_SHOWN:
                visit(node, paragraph, role)

    visit(root, _Paragraph(), "prose")
    for cap, rest in pairwise(paragraphs):
        if cap.style.drop_cap and rest.size and not rest.style.drop_cap:
            _join_drop_cap(cap, rest)
    return paragraphs


def _join_drop_cap(cap: _Paragraph, rest: _Paragraph) -> None:
    """Word keeps a drop cap in a paragraph of its own, before that of the rest of its word."""
    letters = "".join(written if meaning is None else meaning for written, meaning in cap.pieces)
    rest.pieces.insert(0, ("", letters))
    cap.pieces = [(written, "") for written, _ in cap.pieces]


def _role(style: Style) -> _Role:
    if style.hidden:
        return "hidden"
    return "noun" if style.code else "context" if style.no_proof else "prose"
