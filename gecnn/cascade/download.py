"""Finding a pretrained encoder's files, on this machine or on the Hugging Face hub."""

from __future__ import annotations

import sys
from pathlib import Path

import huggingface_hub as hub

from gecnn.errors import CheckpointError
from gecnn.pipeline.storage import checksum

_WEIGHTS = "model.safetensors"
_FILES = [_WEIGHTS, "config.json", "tokenizer*.json", "vocab.*", "merges.txt", "*.model"]


def fetch(name: str, revision: str | None) -> tuple[Path, str]:
    """The files of `name`, which is a folder or a hub name, and which version they are: a commit
    of the hub, or a checksum. Where `revision` cannot be had, one that is here stands in."""
    if Path(name, _WEIGHTS).is_file():
        return Path(name), f"{checksum(Path(name, _WEIGHTS)):08x}"
    try:
        folder = _cached(name, revision) or _download(name, revision)
    except Exception as error:  # The hub's client lets its HTTP library's own errors through.
        if not (other := _any_cached(name)):
            raise CheckpointError(
                f"cannot download {name} ({type(error).__name__}); connect to the network once, "
                "or use --model fast"
            ) from None
        folder = other
    return folder, folder.name


def _cached(name: str, revision: str | None) -> Path | None:
    try:
        found = hub.try_to_load_from_cache(name, _WEIGHTS, revision=revision)
    except ValueError:  # No name that the hub could have.
        return None
    # A download that was cut short may have left the weights without the rest.
    whole = isinstance(found, str) and all(
        Path(found).with_name(file).exists() for file in ("config.json", "tokenizer.json")
    )
    return Path(found).parent if whole else None


def _any_cached(name: str) -> Path | None:
    """A download of a pinned revision leaves the cache without a latest one."""
    snapshots = Path(hub.constants.HF_HUB_CACHE).glob("models--*/snapshots/*")
    revisions = [None, *sorted(folder.name for folder in snapshots)]
    return next(filter(None, (_cached(name, revision) for revision in revisions)), None)


def _download(name: str, revision: str | None) -> Path:
    """Only data files are fetched."""
    size = hub.get_hf_file_metadata(hub.hf_hub_url(name, _WEIGHTS, revision=revision)).size or 0
    print(
        f"gecnn: downloading {name} ({size / 1e6:,.0f} MB) from the Hugging Face hub, "
        f"once, into {hub.constants.HF_HUB_CACHE}",
        file=sys.stderr,
    )
    return Path(hub.snapshot_download(name, revision=revision, allow_patterns=_FILES))
