"""Findings as LanguageTool's matches. Offsets and lengths count UTF-16 units."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Any

import gecnn
from gecnn.documents.sentences import sentence_spans
from gecnn.findings import Finding
from gecnn.frontends.ranges import units, widened
from gecnn.frontends.server.languagetool.names import LANGUAGES, category_of, rule_id
from gecnn.frontends.server.languagetool.queries import CheckQuery

_CONTEXT = 40
_SENTENCE_REACH = 300
_ONE_LINE = str.maketrans("\r\n\t", "   ")


def answer(query: CheckQuery, findings: Sequence[Finding]) -> dict[str, Any]:
    code, share = query.detected
    return {
        "software": {
            "name": "gecnn",
            "version": gecnn.__version__,
            "buildDate": "",
            "apiVersion": 1,
            "premium": False,
            "premiumHint": "",
            "status": "",
        },
        "warnings": {"incompleteResults": False},
        "language": {
            "name": LANGUAGES[query.code].name,
            "code": query.code,
            "detectedLanguage": {"name": LANGUAGES[code].name, "code": code, "confidence": share},
        },
        "matches": list(_matches(widened(findings, query.prose.source), query.prose.source)),
    }


def _matches(findings: Sequence[Finding], text: str) -> Iterator[dict[str, Any]]:
    sentences = list(sentence_spans(text)) if findings else []
    done = offset_utf16 = 0
    for finding in findings:
        start, end = finding.start, finding.end
        offset_utf16 += units(text[done:start]) - units(text[start:done])
        done = start
        first, last = sentences[max(bisect_right(sentences, (start, len(text))) - 1, 0)]
        first, last = max(first, start - _SENTENCE_REACH), min(last, end + _SENTENCE_REACH)
        category = category_of(finding.check)
        yield {
            "message": finding.message,
            "shortMessage": category.name,
            "replacements": [{"value": suggestion.text} for suggestion in finding.suggestions],
            "offset": offset_utf16,
            "length": units(finding.text),
            "context": _context(finding, text),
            "sentence": text[first:last],
            "type": {"typeName": "UnknownWord" if category.id == "TYPOS" else "Other"},
            "rule": {
                "id": rule_id(finding.check, finding.rule),
                "description": f"{finding.check}: {finding.rule}",
                "issueType": category.issue_type,
                "category": {"id": category.id, "name": category.name},
            },
            "ignoreForIncompleteSentence": False,
            "contextForSureMatch": 0,
        }


def _context(finding: Finding, text: str) -> dict[str, Any]:
    first, last = max(finding.start - _CONTEXT, 0), finding.end + _CONTEXT
    before = "..." * (first > 0) + text[first : finding.start]
    after = text[finding.end : last] + "..." * (last < len(text))
    return {
        "text": (before + finding.text + after).translate(_ONE_LINE),
        "offset": units(before),
        "length": units(finding.text),
    }
