"""Corpora of errors in Japanese: marked sentences, pairs in JSON Lines, JWTD and Lang-8."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from gecnn.corpora.lines import numbered
from gecnn.corpora.pairs import pair_record
from gecnn.corpora.records import Edit, Record

_STRUCK = re.compile(r"(?s)\[sline\].*?\[/sline\]")
_MARKUP = re.compile(r"\[/?(?:sline|f-red|f-blue|f-bold|赤|青)\]|[\x00-\x1f]")
_REMARK = re.compile(r"(?i)(?<![a-z])[\s(（]*(?:OK|GOOD)[\s!！.。)）]*$")


def read_edits_jsonl(text: str, name: str) -> Iterator[Record]:
    """`text`, and `edits` as [start, end, fix, kind]. Edits at one place are alternatives."""
    for line, blame in numbered(text, name):
        with blame():
            row = json.loads(line)
            yield Record(row["text"], tuple(Edit(*edit) for edit in row["edits"])).checked()


def read_pairs_jsonl(text: str, name: str) -> Iterator[Record]:
    """`text` and `corrected`, and perhaps the error's `kind` and its `repo`."""
    for line, blame in numbered(text, name):
        with blame():
            row = json.loads(line)
            edits = pair_record(row["text"], row["corrected"]).edits
            kinded = tuple(edit._replace(kind=str(row.get("kind") or "")) for edit in edits)
            yield Record(row["text"], kinded, group=str(row.get("repo") or ""))


def read_jwtd(text: str, name: str) -> Iterator[Record]:
    """The Japanese Wikipedia Typo Dataset. Edits take the `category` of their `diffs` where the
    two lists agree in length, or all have one category."""
    for line, blame in numbered(text, name):
        with blame():
            row = json.loads(line)
            edits = pair_record(row["pre_text"], row["post_text"]).edits
            kinds = [str(dict(diff).get("category", "")) for diff in row.get("diffs", [])]
            if len(kinds) != len(edits):
                kinds = [kinds[0] if len({*kinds}) == 1 else ""] * len(edits)
            kinded = tuple(e._replace(kind=kind) for e, kind in zip(edits, kinds, strict=True))
            yield Record(row["pre_text"], kinded, group=str(row.get("page", "")))


def read_lang8(text: str, name: str) -> Iterator[Record]:
    """Each sentence with its first correction. `group` is `languages learned/journal id`.

    The corpus is known to hold lines that do not parse, and these are passed over.
    """
    for line in text.split("\n"):
        try:
            journal, _, languages, _, sentences, corrections = json.loads(line, strict=False)
            pairs = [
                (_MARKUP.sub("", sentence), [_STRUCK.sub("", text) for text in offered[:1]])
                for sentence, offered in zip(sentences, corrections, strict=True)
            ]
        except (ValueError, TypeError, KeyError):
            continue
        for sentence, offered in pairs:
            written = sentence.strip()
            corrected = _MARKUP.sub("", offered[0]).strip() if offered else written
            if not _REMARK.search(written):
                corrected = _REMARK.sub("", corrected)
            if written:
                yield pair_record(written, corrected or written)._replace(
                    group=f"{languages}/{journal}"
                )
