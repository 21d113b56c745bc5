"""A whole file in, and its fixed copy and its report out. Nothing touches the disk."""

from __future__ import annotations

import asyncio
from bisect import bisect_right
from collections import Counter
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import PurePath

from gecnn.documents.files import MEGABYTE, Document
from gecnn.documents.prose import Prose
from gecnn.errors import InputError
from gecnn.findings import Finding, shifted
from gecnn.frontends.fixing import fixed_content
from gecnn.frontends.formats.handout import html_report
from gecnn.frontends.proofreading import result_of
from gecnn.frontends.server.service import Checked, Choice, Service
from gecnn.frontends.sources import File, Part, Result
from gecnn.frontends.tallies import RuleCount, RuleTally

_UNPACKED_RATIO = 20
"""A Word document's XML is many times the size of the file, and of its text."""
_BETWEEN = "\n\n"


@dataclass(frozen=True)
class FixedFile:
    name: str
    content: bytes
    tracked: bool
    """Whether the fixes are tracked changes."""
    fixed: int
    left: int
    rules: list[RuleCount]
    unchecked: dict[str, int]
    """The number of sentences in each other language."""
    report: str
    """The page of `--format html`."""


async def fix_file(
    service: Service,
    name: str,
    content: bytes,
    choice: Choice,
    most_bytes: int,
    abandoned: Callable[[], Awaitable[bool]],
) -> FixedFile:
    """What `gecnn check --fix` would make of the file."""
    parts, prose = await asyncio.to_thread(_read, name, content, most_bytes)
    checked = await service.find(prose, choice, abandoned)
    return await asyncio.to_thread(_fixed, name, content, parts, prose, checked)


def _read(name: str, content: bytes, most_bytes: int) -> tuple[list[Part], Prose]:
    """The parts, and their prose as one text: a short paragraph alone would waste a batch."""
    file = File(name, max_size=_UNPACKED_RATIO * most_bytes / MEGABYTE, content=content)
    try:
        parts = [part for part in file.parts() if isinstance(part, Part)]
    except InputError as error:
        raise InputError(str(error).replace("--max-size", "--max-request")) from None
    if sum(len(part.prose.text) for part in parts) > most_bytes:
        size = f"{most_bytes / MEGABYTE:g} MB"
        raise InputError(f"{name} holds over {size} of text; split it, or raise --max-request")
    if len(parts) == 1:
        return parts, parts[0].prose
    return parts, Prose.of_pieces([(_BETWEEN.join(part.prose.text for part in parts), None)])


def _fixed(
    name: str, content: bytes, parts: Sequence[Part], prose: Prose, checked: Checked
) -> FixedFile:
    found = checked.findings if len(parts) == 1 else prose.restore(checked.findings)
    results, tally = _results(parts, found), RuleTally()
    for result in results:
        tally.add(result.on_prose)
    safe = Counter(finding.safe for result in results for finding in result.findings)
    path = PurePath(name)
    return FixedFile(
        name=f"{path.stem}.fixed{path.suffix}",
        content=fixed_content(results) if safe[True] else content,
        tracked=not (parts and isinstance(parts[0].document, Document)),
        fixed=safe[True],
        left=safe[False],
        rules=tally.rules(),
        unchecked=dict(Counter(sentence.language for sentence in checked.foreign)),
        report="".join(html_report(results)),
    )


def _results(parts: Sequence[Part], findings: Sequence[Finding]) -> list[Result]:
    starts = [0, *accumulate(len(part.prose.text) + len(_BETWEEN) for part in parts)]
    own: list[list[Finding]] = [[] for _ in parts]
    for finding in findings:
        number = bisect_right(starts, finding.start) - 1
        own[number].append(shifted(finding, -starts[number]))
    return list(map(result_of, parts, own))
