"""Corpora of errors in Japanese: marked sentences, pairs in JSON Lines, JWTD and Lang-8."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from itertools import pairwise

from gecnn.corpora.lines import numbered
from gecnn.corpora.pairs import pair_record
from gecnn.corpora.records import Edit, Record
from gecnn.documents.rows import json_object

_STRUCK = re.compile(r"(?s)\[sline\].*?\[/sline\]")
_MARKUP = re.compile(r"\[/?(?:sline|f-red|f-blue|f-bold|赤|青)\]|[\x00-\x1f]")
_REMARK = re.compile(r"(?i)(?<![a-z])[\s(（]*(?:OK|GOOD)[\s!！.。)）]*$")


def read_edits_jsonl(text: str, name: str) -> Iterator[Record]:
    """`text`, and `edits` as [start, end, fix, kind]. Edits at one place are alternatives."""
    for line, blame in numbered(text, name):
        with blame():
            row = json_object(line, "text")
            yield Record(row["text"], tuple(Edit(*edit) for edit in row["edits"])).checked()


def read_pairs_jsonl(text: str, name: str) -> Iterator[Record]:
    """`text` and `corrected`, and perhaps the error's `kind` and its `repo`."""
    for line, blame in numbered(text, name):
        with blame():
            row = json_object(line, "text", "corrected")
            edits = pair_record(row["text"], row["corrected"]).edits
            kinded = tuple(edit._replace(kind=str(row.get("kind") or "")) for edit in edits)
            yield Record(row["text"], kinded, group=str(row.get("repo") or ""))


def read_jwtd(text: str, name: str) -> Iterator[Record]:
    """The Japanese Wikipedia Typo Dataset. Edits take the `category` of their `diffs` where the
    two lists agree in length, or all have one category."""
    for line, blame in numbered(text, name):
        with blame():
            row = json_object(line, "pre_text", "post_text")
            written, diffs = row["pre_text"], [dict(diff) for diff in row.get("diffs") or ()]
            longest = max((len(diff.get("pre_str", "")) for diff in diffs), default=0)
            edits = _rejoined(pair_record(written, row["post_text"]), len(diffs), longest)
            kinds = [str(diff.get("category", "")) for diff in diffs]
            if len(kinds) != len(edits):
                kinds = [kinds[0] if len({*kinds}) == 1 else ""] * len(edits)
            kinded = tuple(e._replace(kind=kind) for e, kind in zip(edits, kinds, strict=True))
            yield Record(written, kinded, group=str(row.get("page", "")))


def _rejoined(record: Record, n_slips: int, longest: int) -> list[Edit]:
    """Alignment parts a slip around the characters that stay, as in a swap. So the nearest edits
    are joined until there is one for each slip, but none grows longer than `longest`."""
    edits = list(record.edits)
    while len(edits) > max(n_slips, 1):
        size, i = min((b.end - a.start, i) for i, (a, b) in enumerate(pairwise(edits)))
        if size > longest:
            break
        one, other = edits[i : i + 2]
        fix = f"{one.fix}{record.text[one.end : other.start]}{other.fix}"
        edits[i : i + 2] = [Edit(one.start, other.end, fix)]
    return edits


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
