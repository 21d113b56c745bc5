"""SARIF 2.1.0, which code hosts show as comments on the changed lines."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import gecnn
from gecnn.documents.lines import split_lines
from gecnn.findings import Finding
from gecnn.frontends.reports import as_json
from gecnn.frontends.sources import Part, Result

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)


def sarif_report(results: Iterable[Result], told: Sequence[Exception | str] = ()) -> Iterator[str]:
    """`told` holds the run's errors and notes, and may grow while the results are read."""
    yield f'{{"$schema": "{_SCHEMA}", "version": "2.1.0", "runs": [{{"results": ['
    rules: dict[str, dict[str, Any]] = {}
    try:
        for result in results:
            artifact = {"uri": _uri(result.part.file.path)} if result.findings else {}
            for finding in result.findings:
                row = _result(finding, result.part, artifact)
                if cell := result.cell(finding):
                    row["properties"]["cell"] = cell
                yield f"{',' if rules else ''}\n{as_json(row)}"
                rules[row["ruleId"]] = _rule(finding)
    except Exception as error:
        yield _ending(list(rules.values()), [*told, error])
        raise
    yield _ending(list(rules.values()), told)


def _ending(rules: list[dict[str, Any]], told: Sequence[Exception | str]) -> str:
    """Without the invocation, a file that could not be read would pass for a clean one."""
    notifications = [
        {"level": "note" if isinstance(news, str) else "error", "message": _message(str(news))}
        for news in told
    ]
    invocation = {
        "executionSuccessful": all(isinstance(news, str) for news in told),
        "toolExecutionNotifications": notifications,
    }
    rest = {
        "tool": {"driver": {"name": "gecnn", "version": gecnn.__version__, "rules": rules}},
        "invocations": [invocation],
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
    }
    return f"\n], {as_json(rest)[1:]}]}}\n"


def _message(text: str) -> dict[str, str]:
    """Brackets would make a link of a user's words, and braces a placeholder."""
    return {"text": re.sub(r"[{}]", r"\g<0>\g<0>", re.sub(r"[\\\[\]]", r"\\\g<0>", text))}


def _rule(finding: Finding) -> dict[str, Any]:
    return {
        "id": f"{finding.check}/{finding.rule}",
        "shortDescription": {"text": f"{finding.check.capitalize()}: {finding.rule}"},
        "fullDescription": {"text": f"The rule {finding.rule} of the {finding.check} check."},
        "help": {
            "text": "Take a suggestion, silence the line with the comment gecnn: ignore, "
            f"or switch the rule off with --ignore {finding.check}/{finding.rule}."
        },
    }


def _result(finding: Finding, part: Part, artifact: dict[str, str]) -> dict[str, Any]:
    physical: dict[str, Any] = {"artifactLocation": artifact}
    row: dict[str, Any] = {
        "ruleId": f"{finding.check}/{finding.rule}",
        "level": "warning",
        "message": _message(finding.message),
        "locations": [{"physicalLocation": physical}],
        "properties": {"confidence": finding.confidence, "safe": finding.safe},
    }
    if part.unit:
        # Offsets inside a paragraph or a cell are no place in the file itself.
        row["locations"][0]["logicalLocations"] = [{"name": f"{part.unit} {part.number}"}]
        row["properties"] |= {part.unit: part.number, "start": finding.start, "end": finding.end}
        return row
    lines = split_lines(finding.text)
    region = {
        "startLine": finding.line,
        "startColumn": finding.column,
        "endLine": finding.line + len(lines) - 1,
        "endColumn": len(lines[-1]) + (1 if len(lines) > 1 else finding.column),
    }
    physical["region"] = region | {"snippet": {"text": finding.text}}
    replacements = (
        {"deletedRegion": region, "insertedContent": {"text": text}}
        for text in dict.fromkeys(suggestion.text for suggestion in finding.suggestions)
    )
    row["fixes"] = [
        {"artifactChanges": [{"artifactLocation": artifact, "replacements": [replacement]}]}
        for replacement in replacements
    ]
    return row


def _uri(name: str) -> str:
    """Relative to the working folder if the file is inside it, as code hosts need."""
    path = Path(os.path.abspath(name))  # noqa: PTH100
    if path.is_relative_to(Path.cwd()):
        return quote(os.fsencode(path.relative_to(Path.cwd()).as_posix()))
    return path.as_uri()
