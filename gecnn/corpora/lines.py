"""Reading a corpus line by line, with faults that name the line."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial

from gecnn.documents.lines import split_lines
from gecnn.errors import CorpusError


def numbered(
    text: str, name: str, *, blanks: bool = False
) -> Iterator[tuple[str, Callable[[], AbstractContextManager[None]]]]:
    """Each line, and a context that reports a failure to parse it."""
    for number, line in enumerate(split_lines(text), 1):
        if blanks or line.strip():
            yield line, partial(_blame, name, number)


@contextmanager
def _blame(name: str, number: int) -> Iterator[None]:
    try:
        yield
    except (ValueError, LookupError, TypeError) as error:
        cause = f"no field {error}" if isinstance(error, KeyError) else error
        raise CorpusError(f"{name}, line {number}: {cause}") from None
