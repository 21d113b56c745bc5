"""Files through a checker, with a progress bar."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, groupby
from typing import TYPE_CHECKING, Any

from gecnn.documents.encodings import BinaryError
from gecnn.documents.foreign import sentence_languages
from gecnn.documents.sentences import sentence_spans
from gecnn.errors import InputError
from gecnn.findings import Finding, shifted
from gecnn.frontends.sources import File, Part, Result
from gecnn.frontends.unchecked import Unchecked

if TYPE_CHECKING:
    from gecnn.pipeline.streams import SentenceCheck

_STEP_CHARACTERS = 10_000
_QUIET_SECONDS = 4
"""Loading a model takes about this long, and is not yet long work."""


class Progress:
    """A bar on standard error, if that is a terminal and the work is long."""

    def __init__(self, files: Sequence[File]) -> None:
        self._sizes = dict.fromkeys(files, 0)
        self._bar: Any = None
        if sys.stderr.isatty():
            from tqdm import tqdm

            tqdm.monitor_interval = 0  # Its thread would keep the workers from being forked.
            for file in files:
                with suppress(OSError):
                    self._sizes[file] = os.path.getsize(file.path)  # noqa: PTH202
            total = sum(self._sizes.values()) or None
            self._bar = tqdm(
                total=total, unit="B", unit_scale=True, leave=False, delay=_QUIET_SECONDS
            )
        self._drawn = False

    def advance(self, part: Part, n_characters: int) -> None:
        if self._bar is not None:
            size, share = self._sizes[part.file], n_characters / max(len(part.prose.text), 1)
            self._drawn |= bool(
                self._bar.update(size * part.share * share if size else n_characters)
            )

    def clear(self) -> None:
        """Make way for a line of output."""
        if self._drawn:
            self._bar.clear()
            self._drawn = False

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def proofread(
    files: Iterable[File],
    check: SentenceCheck,
    tell: Callable[[InputError | str], None],
    progress: Progress,
    *,
    detect_languages: bool,
) -> Iterator[Result]:
    """A file that cannot be read is reported, and the rest are still checked."""
    from gecnn.pipeline.streams import by_text

    unchecked: dict[File, Unchecked] = {}

    def sentences_of(part: Part) -> Iterator[tuple[int, str]]:
        text, done = part.prose.text, 0
        trusted = ((start, end, "") for start, end in sentence_spans(text))
        for start, end, language in sentence_languages(text) if detect_languages else trusted:
            if language:
                unchecked.setdefault(part.file, Unchecked(part, start)).languages[language] += 1
            else:
                yield start, text[start:end]
            if end - done > _STEP_CHARACTERS:
                progress.advance(part, end - done)
                done = end
        progress.advance(part, len(text) - done)

    rest = readable_parts(files, tell)
    first = next(rest, None)  # Before the model, so that a wrong path fails at once.
    checked = by_text(chain([first], rest), sentences_of, check) if first else ()
    for file, own in groupby(checked, lambda pair: pair[0].file):
        for part, placed in own:
            found = (shifted(finding, at) for at, finding in placed)
            yield result_of(part, sorted(found, key=lambda f: (f.start, f.end)))
        if file in unchecked:
            tell(unchecked.pop(file).note())


def result_of(part: Part, found: Iterable[Finding]) -> Result:
    """From the findings on the part's prose."""
    pairs = part.prose.pair(part.usage.settle(found, part.number - 1) if part.usage else found)
    on_prose = sorted((given for given, _ in pairs), key=lambda f: (f.start, f.end))
    return Result(part, part.prose.source, [_writable(f, part) for _, f in pairs], on_prose)


def readable_parts(files: Iterable[File], complain: Callable[[InputError], None]) -> Iterator[Part]:
    for file in files:
        try:
            for part in file.parts():
                if isinstance(part, InputError):
                    complain(part)
                else:
                    yield part
        except InputError as error:
            if file.named or not isinstance(error, BinaryError):
                complain(error)


def _writable(finding: Finding, part: Part) -> Finding:
    """A fix is not safe if the file has no way to hold it."""
    fits = (
        not finding.safe
        or part.document is None
        or part.document.can_hold(finding.suggestions[0].text)
    )
    return finding if fits else replace(finding, safe=False)
