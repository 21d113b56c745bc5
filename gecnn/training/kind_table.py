"""How many Japanese typos of each kind the checks find, and mend at the first suggestion."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from gecnn.checker import Checker
from gecnn.corpora import Edit, Record
from gecnn.documents.edits import least_edit
from gecnn.japanese.mistype.edits import kind_of
from gecnn.training.metrics import touched


def recall_by_kind(
    checker: Checker, rows: Sequence[Record], safe_only: bool = False
) -> Iterator[dict[str, object]]:
    """A pair counts as one typo. The first row is of them all, and the commonest kinds follow."""
    pairs = [row for row in rows if row.edits]
    errors, reported, found, mended = (Counter[str]() for _ in range(4))
    for row, every in zip(pairs, checker.check_many(r.text for r in pairs), strict=True):
        findings = [finding for finding in every if finding.safe or not safe_only]
        corrected = row.corrected()
        edit = least_edit(row.text, corrected)
        made = (Edit(f.start, f.end, f.suggestions[0].text) for f in findings if f.suggestions)
        is_mended = any(own.applied(row.text) == corrected for own in made)
        is_found = is_mended or any(touched(Record(row.text, (edit,)), f) for f in findings)
        for kind in ("all", kind_of(edit, row.text)):
            errors[kind] += 1
            reported[kind] += len(findings)
            found[kind] += is_found
            mended[kind] += is_mended
    for kind, n in errors.most_common():
        shares = {"found": round(found[kind] / n, 4), "recall": round(mended[kind] / n, 4)}
        yield {"kind": kind, "errors": n, "findings": reported[kind], **shares}
