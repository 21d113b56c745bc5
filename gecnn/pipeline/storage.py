"""The checkpoint format: a folder of data files that `config.json` describes.

Reading one parses JSON, text and safetensors. It never unpickles, imports or calls.
"""

from __future__ import annotations

import filecmp
import json
import mmap
import threading
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from safetensors import SafetensorError
from safetensors import numpy as safetensors

from gecnn.errors import CheckpointError, GecnnError, OptionError

FORMAT_VERSION = 2
"""The newest that can be read. A model is written in the oldest that can hold it."""
CONFIG = "config.json"
SHIPPED = Path(__file__).parents[1] / "checkpoints"

Arrays = dict[str, NDArray[Any]]
_DATA_SUFFIXES = (".safetensors", ".model", ".bin", ".tsv")
_DAMAGE = (OSError, ValueError, LookupError, TypeError, AttributeError, RuntimeError)


class Checkpoint:
    """One model's folder."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not (path / CONFIG).is_file():
            raise CheckpointError(f"{path} is no checkpoint: it has no {CONFIG}; see gecnn export")
        with self.reading():
            self.config: dict[str, Any] = json.loads((path / CONFIG).read_bytes())
            version = self.config["format_version"]
            if version > FORMAT_VERSION:
                raise CheckpointError(
                    f"{path} has format {version}, and this gecnn reads up to {FORMAT_VERSION}; "
                    "upgrade gecnn"
                )
            self.task: str = self.config["task"]
            self.scorer: str = self.config.get("scorer", {}).get("kind", "")

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Report whatever goes wrong while its contents are parsed as damage to the folder."""
        try:
            yield
        except GecnnError:
            raise
        except (*_DAMAGE, SafetensorError, zlib.error) as error:
            cause = " ".join(f"{type(error).__name__}: {error}".split())[:200]
            raise self._damaged(cause) from None

    def file(self, name: str) -> Path:
        """A file of the folder, checked first: native code reads some, and a cut table parses."""
        owner = self.config.get("shares", {}).get(name)
        if any(part == ".." or Path(part).name != part for part in (name, owner or name)):
            raise self._damaged(f"it names a file outside its model: {name}")
        path = self.path.resolve().with_name(owner) / name if owner else self.path / name
        if not path.is_file():
            raise self._damaged(f"{name} is missing")
        if path.suffix in _DATA_SUFFIXES and checksum(path) != self.config["crc32"][name]:
            raise self._damaged(f"{name} does not match its checksum")
        return path

    @contextmanager
    def prefetching(self) -> Iterator[None]:
        """Work out its files' checksums on another core, while this one imports and parses."""

        def read() -> None:
            with suppress(GecnnError, *_DAMAGE):  # Whoever needs the file will meet this again.
                for name in self.config["crc32"]:
                    self.file(name)

        (thread := threading.Thread(target=read)).start()
        yield
        thread.join()  # A process with other threads cannot be forked safely.

    def arrays(self, name: str) -> Arrays:
        arrays: Arrays = safetensors.load_file(self.file(name))
        return arrays

    def table(self, name: str) -> list[list[str]]:
        lines = self.file(name).read_text("utf-8-sig").split("\n")
        return [line.split("\t") for line in lines if line]

    def columns(self, name: str, n: int) -> list[list[str]]:
        """The same by column, which is quicker for a long table."""
        text = self.file(name).read_text("utf-8-sig").strip("\n")
        cells = text.replace("\n", "\t").split("\t") if text else []
        if len(cells) != n * (text.count("\n") + bool(text)):
            raise ValueError(f"{name} must have {n} columns")
        return [cells[i::n] for i in range(n)]

    def fingerprint(self) -> str:
        """It differs between checkpoints that can give different findings."""
        decisive = [self.config.get(key) for key in ("scorer", "calibration", "crc32")]
        return f"{zlib.crc32(json.dumps(decisive, sort_keys=True).encode()):08x}"

    def _damaged(self, cause: str) -> CheckpointError:
        return CheckpointError(
            f"the checkpoint {self.path} is damaged ({cause}); export or install it again"
        )


def open_model(model: str | Path) -> list[Checkpoint]:
    """The checkpoints in a shipped model, in one check's folder, or in a folder of those."""
    if not isinstance(model, str | PathLike):
        raise OptionError(f"model must be a name or a path, not {type(model).__name__}")
    shipped = sorted(p.name for p in SHIPPED.iterdir() if p.is_dir())
    path = SHIPPED / model if isinstance(model, str) and model in shipped else Path(model)
    if not path.is_dir():
        raise CheckpointError(f"no model {model}: name {', '.join(shipped)} or an exported folder")
    inner = [] if (path / CONFIG).exists() else sorted(path.glob(f"*/{CONFIG}"))
    return [Checkpoint(config.parent) for config in inner] or [Checkpoint(path)]


def open_task(model: str | Path, task: str) -> Checkpoint:
    for checkpoint in open_model(model):
        if checkpoint.task == task:
            return checkpoint
    raise CheckpointError(f"{model} holds no model for {task}")


def write_config(folder: Path, config: Mapping[str, Any]) -> None:
    """Finish a folder whose other files are written."""
    sums = {p.name: checksum(p) for p in sorted(folder.iterdir()) if p.suffix in _DATA_SUFFIXES}
    _dump(folder, {"format_version": 1, **config, "crc32": sums})


def share_files(folder: Path) -> None:
    """Drop the files that a checkpoint beside this one holds too, and point to those."""
    config = Checkpoint(folder).config
    shares = config.setdefault("shares", {})
    for other in sorted(folder.resolve().parent.glob(f"*/{CONFIG}")):
        for name in config["crc32"].keys() - shares.keys():
            own, theirs = folder.resolve() / name, other.with_name(name)
            if own != theirs and theirs.is_file() and filecmp.cmp(own, theirs, shallow=False):
                shares[name] = other.parent.name
    _dump(folder, config | {"shares": dict(sorted(shares.items()))})
    for name in shares:
        (folder / name).unlink(missing_ok=True)


def _dump(folder: Path, config: Mapping[str, Any]) -> None:
    (folder / CONFIG).write_text(json.dumps(config, indent=2, ensure_ascii=False) + "\n", "utf-8")


def write_arrays(path: Path, arrays: Arrays) -> None:
    # Through bytes, because safetensors' own writer makes files that only their owner can read.
    path.write_bytes(safetensors.save({k: np.ascontiguousarray(v) for k, v in arrays.items()}))


def write_table(path: Path, rows: Iterable[Iterable[object]]) -> None:
    path.write_bytes("".join("\t".join(map(str, row)) + "\n" for row in rows).encode())


class Table(NamedTuple):
    """Rows that a model stores as a file of this name."""

    name: str
    rows: Iterable[Iterable[object]]

    def save(self, folder: Path) -> None:
        write_table(folder / self.name, self.rows)


class Tensors(NamedTuple):
    """The same for arrays."""

    name: str
    arrays: Arrays

    def save(self, folder: Path) -> None:
        write_arrays(folder / self.name, self.arrays)


def pack_strings(strings: Iterable[str]) -> NDArray[np.uint8]:
    return np.frombuffer(zlib.compress("".join(f"{s}\n" for s in strings).encode(), 9), np.uint8)


def unpack_strings(packed: NDArray[np.uint8]) -> list[str]:
    return zlib.decompress(packed.tobytes()).decode().split("\n")[:-1]


def checksum(path: Path) -> int:
    facts = path.stat()
    return _checksum(path.resolve(), facts.st_size, facts.st_ino, facts.st_ctime_ns)


@lru_cache(maxsize=64)
def _checksum(path: Path, *version: int) -> int:
    """Several checks name one file, and it is read once."""
    with path.open("rb") as file:
        if not path.stat().st_size:
            return 0
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
            return zlib.crc32(content)
