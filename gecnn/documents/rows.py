"""One column of a JSON Lines or Parquet file, read as it is needed."""

from __future__ import annotations

import io
import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from gecnn.documents.files import STANDARD_INPUT, decode, read_bytes, require_size
from gecnn.errors import InputError

SUFFIXES = (".jsonl", ".ndjson", ".parquet")
_MOST_BAD_FIRST_ROWS = 100
_NO_OBJECT = "not a JSON object; put one on each line"


class Row(NamedTuple):
    number: int
    """From 1. In JSON Lines it is the line's number."""
    text: str | InputError
    """A bad row does not stop the rest."""
    share: float
    """Of the file."""


def read_rows(path: str, column: str, encoding: str | None, most_bytes: int) -> Iterator[Row]:
    """The limit is on a row, since a corpus is never whole in memory. Null is no text."""
    try:
        if path.lower().endswith(".parquet"):
            yield from _parquet(path, column, most_bytes)
        elif path == STANDARD_INPUT or (size := Path(path).stat().st_size) <= most_bytes:
            text = decode(read_bytes(path, most_bytes), path, encoding).text
            yield from _json_lines(io.StringIO(text, newline=""), len(text), path, column)
        else:
            with Path(path).open(encoding=encoding or "utf-8-sig", newline="") as file:
                lines = iter(lambda: file.readline(most_bytes + 1), "")
                yield from _json_lines(lines, size, path, column, most_bytes)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}; check the path") from None
    except UnicodeError:
        raise InputError(f"{path} is not {encoding or 'UTF-8'}; name its --encoding") from None


def json_object(line: str, *texts: str) -> dict[str, Any]:
    """A line of JSON Lines, in which the fields `texts` are strings. Raises `ValueError`."""
    try:
        fields = json.loads(line, strict=False)
    except (ValueError, RecursionError) as error:
        raise ValueError(_NO_OBJECT) from error
    if not isinstance(fields, dict):
        raise ValueError(_NO_OBJECT)
    for name in texts:
        if not isinstance(fields.get(name), str):
            raise ValueError(f"{name!r} holds no text" if name in fields else f"no field {name!r}")
    return fields


def _json_lines(
    lines: Iterable[str], size: int, path: str, column: str, most_bytes: int | None = None
) -> Iterator[Row]:
    # Bad rows wait for a good one. Without any, the file or the column is wrong.
    waiting: list[Row] = []
    started = False
    for number, line in enumerate(lines, 1):
        require_size(f"{path}, row {number},", len(line), most_bytes)
        if not line.strip():
            continue
        cell: str | InputError
        try:
            cell, started = _cell(_field(line, column), column), True
        except ValueError as error:
            cell = InputError(f"{path}, row {number}: {error}")
        waiting.append(Row(number, cell, len(line) / size))
        if started:
            yield from waiting
            waiting.clear()
        elif len(waiting) == _MOST_BAD_FIRST_ROWS:
            break
    if waiting and isinstance(fault := waiting[0].text, InputError):
        raise fault


def _field(line: str, column: str) -> object:
    try:
        fields = json_object(line)
    except ValueError as error:
        if isinstance(error.__cause__, json.JSONDecodeError) and line.lstrip().startswith("{"):
            place = error.__cause__.pos + 1
            raise ValueError(f"not valid JSON at column {place}; mend the line") from None
        raise ValueError(
            "not a JSON object; --column reads JSON Lines and .parquet files"
        ) from None
    _require_column(column, list(fields))
    return fields[column]


def _parquet(path: str, column: str, most_bytes: int) -> Iterator[Row]:
    import pyarrow
    from pyarrow.parquet import ParquetFile

    number = 0
    try:
        # Opened here, or the library would take a name such as s3://… for a remote file.
        with Path(path).open("rb") as handle, ParquetFile(handle) as file:
            _require_column(column, file.schema_arrow.names)
            for batch in file.iter_batches(256, columns=[column], use_threads=False):
                for value in batch[column].to_pylist():
                    number, text = number + 1, _cell(value, column)
                    require_size(f"{path}, row {number},", len(text), most_bytes)
                    yield Row(number, text, 1 / file.metadata.num_rows)
    except (pyarrow.ArrowException, ValueError) as error:
        raise InputError(f"cannot read {path}: {error}") from None


def _require_column(column: str, names: list[str]) -> None:
    if column not in names:
        raise ValueError(f"no column {column!r}; it has {', '.join(names[:20]) or 'none'}")


def _cell(value: object, column: str) -> str:
    if not isinstance(value, str | None):
        raise ValueError(f"{column!r} holds {type(value).__name__}; name a column of text")
    return value or ""
