"""Tagged sentences: CoNLL-U, and lines of `word_TAG`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from gecnn.corpora.lines import numbered
from gecnn.corpora.records import Record


def read_conllu(text: str, name: str) -> Iterator[Record]:
    """`meant` holds `CorrectForm`, the form itself, or "" for a typo that is not spelt out.

    `group` is the sentence's id: `sent_id`, or `#ID=` in the Treebank of Learner English.
    """
    rows: list[tuple[str, str, str]] = []
    comments: dict[str, str] = {}
    for line, blame in numbered(text + "\n", name, blanks=True):
        if line.startswith("#"):
            key, _, value = line[1:].partition("=")
            comments[key.strip()] = value.strip()
        elif line.strip():
            with blame():
                cells = [cell.strip() for cell in line.strip().split("\t")]
                if len(cells) != 10:
                    raise ValueError(f"CoNLL-U has 10 columns between tabs, not {len(cells)}")
            if cells[0].isdigit():
                correct = re.search(r"(?:^|\|)CorrectForm=([^|]+)", cells[9])
                doubtful = "Typo=Yes" in cells[5] or cells[7] == "goeswith"
                meant = correct[1] if correct else "" if doubtful else cells[1]
                rows.append((cells[1], cells[4], meant))
        elif rows:
            tokens, tags, intended = zip(*rows, strict=True)
            group = comments.get("sent_id") or comments.get("ID", "")
            yield Record(
                comments.get("text") or " ".join(tokens), (), tokens, tags, intended, group
            )
            rows, comments = [], {}


def read_tagged(text: str, name: str) -> Iterator[Record]:
    for line, blame in numbered(text, name):
        with blame():
            words = [word.rpartition("_") for word in line.split()]
            if bare := [tag for token, _, tag in words if not token]:
                raise ValueError(f"{bare[0]!r} is not of the form word_TAG")
        tokens, _, tags = zip(*words, strict=True)
        yield Record(" ".join(tokens), (), tokens, tags, tokens)
