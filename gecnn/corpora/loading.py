"""From a source in a config to a data set."""

from __future__ import annotations

import bz2
import gzip
import lzma
import re
import tarfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import datasets

from gecnn.corpora import essays, japanese, pairs, treebanks
from gecnn.corpora.hub import read_hub
from gecnn.corpora.records import Record, to_dataset
from gecnn.documents.files import decode, read_bytes
from gecnn.errors import CorpusError, InputError

_READERS = {
    "text": pairs.read_text,
    "pairs": pairs.read_pairs,
    "toefl-spell": pairs.read_toefl_spell,
    "dictionary": pairs.read_dictionary,
    "bea-json": essays.read_bea_json,
    "fce-xml": essays.read_fce_xml,
    "m2": essays.read_m2,
    "edits-jsonl": japanese.read_edits_jsonl,
    "pairs-jsonl": japanese.read_pairs_jsonl,
    "jwtd": japanese.read_jwtd,
    "lang8": japanese.read_lang8,
    "conllu": treebanks.read_conllu,
    "tagged": treebanks.read_tagged,
}
FORMATS = (*_READERS, "hub")
_PACKED = {".xz": lzma.decompress, ".gz": gzip.decompress, ".bz2": bz2.decompress}
_MEMBERS = {"fce-xml": r"doc\d+\.xml", "conllu": r".*\.conllu", "m2": r".*\.m2", "text": r".*\.txt"}


@dataclass(frozen=True)
class Source:
    format: str
    path: str
    """A file, which may be compressed; a folder or tar archive of such files; or a hub name."""
    title: str = ""
    licence: str = ""
    url: str = ""
    """Where to get it."""
    repeat: int = 1
    """How often training sees it."""
    error_share: float = 1.0
    """A factor on the rate of pseudo-errors in it: learners seldom write like the news."""
    unmarked: float = 0.0
    """The share of its errors that have no mark."""
    every: int = 1
    """Keep one record in this many."""
    portion: Sequence[float] = (0, 1)
    """Keep the records between these two fractions of the corpus."""
    only: str | None = None
    """Keep the records whose group has a match of this regular expression."""
    paragraphs: bool = False
    """Whether a record of plain text may hold several sentences, which training then parts."""
    held_out: bool = False
    """In calibration, keep only the sentences that the encoder and the n-gram model never saw."""
    technical: bool = False
    """Whether it is technical prose. In English, the encoder never saw it and the table of terms
    counted it."""
    incomplete: bool = False
    """Whether errors of several kinds are mixed in it, and many are not marked."""
    teacher: str | None = None
    """In training, a model whose findings stand for the errors of this text."""
    subset: str | None = None
    split: str = "train"
    columns: dict[str, str | None] = field(default_factory=lambda: {"text": "text"})

    @property
    def name(self) -> str:
        """For reports and cards, which must not show its folder."""
        return self.title or Path(self.path).name

    @property
    def is_plain(self) -> bool:
        """Whether it is correct text and no more."""
        marked = self.columns.get("corrected") or self.columns.get("tags")
        unmarked = self.format == "text" or (self.format == "hub" and not marked)
        return unmarked and not self.teacher


def load_corpus(source: Source) -> datasets.Dataset:
    """A data set with the columns of `Record`."""
    if source.format not in FORMATS:
        raise CorpusError(f"no corpus format {source.format!r}: choose from {', '.join(FORMATS)}")
    rows: Iterator[Record]
    if source.format == "hub":
        rows = read_hub(source.path, source.subset, source.split, source.columns)
    else:
        read = _READERS[source.format]
        rows = (row for name, text in source_texts(source) for row in read(text, name))
    wanted = [row for row in rows if not source.only or re.search(source.only, row.group)]
    first, last = (int(share * len(wanted)) for share in source.portion)
    dataset = to_dataset(wanted[first : last : source.every])
    if not len(dataset):
        raise CorpusError(f"{source.path} holds no records of the format {source.format}")
    return dataset


def source_texts(source: Source) -> Iterator[tuple[str, str]]:
    """The name and the text of each of its files."""
    return ((name, _text(source, content, name)) for name, content in _files(source))


def _text(source: Source, content: bytes, name: str) -> str:
    try:
        return decode(content, name).text
    except InputError:
        if source.format != "lang8":
            raise
        return content.decode("utf-8-sig", "replace")  # It is known to hold broken bytes.


def _files(source: Source) -> Iterator[tuple[str, bytes]]:
    path = Path(source.path)
    if not path.exists():
        remedy = f"get it from {source.url}" if source.url else "check the path"
        raise CorpusError(f"{source.title or 'the corpus'} is not at {path}; {remedy}")
    wanted = re.compile(_MEMBERS.get(source.format, r"[^.].*") + r"(?:\.xz|\.gz|\.bz2)?")
    try:
        if re.search(r"\.(?:tar(?:\.\w+)?|tgz)$", path.name):
            with tarfile.open(path) as archive:
                for member in archive:
                    if wanted.fullmatch(Path(member.name).name) and (
                        file := archive.extractfile(member)
                    ):
                        yield f"{path}:{member.name}", file.read()
            return
        inside = (p for p in sorted(path.rglob("*")) if p.is_file() and wanted.fullmatch(p.name))
        for each in inside if path.is_dir() else [path]:
            yield str(each), _PACKED.get(each.suffix, bytes)(read_bytes(each))
    except (OSError, EOFError, ValueError, lzma.LZMAError, tarfile.TarError) as error:
        raise CorpusError(f"cannot unpack {path}: {error}") from None
