"""Finding a pretrained encoder's files, on this machine or on the Hugging Face hub."""

from __future__ import annotations

import sys
from importlib.util import find_spec
from pathlib import Path

from gecnn.errors import CheckpointError

_WEIGHTS = "model.safetensors"
_FILES = [_WEIGHTS, "config.json", "tokenizer*.json", "vocab.*", "merges.txt", "*.model"]


def fetch(name: str) -> Path:
    """The folder of `name`, which is a folder or a hub name. Only data files are fetched."""
    if find_spec("transformers") is None:
        raise CheckpointError(
            "the accurate model needs the accurate extra; install gecnn[accurate], "
            "or use --model fast"
        )
    if Path(name, _WEIGHTS).is_file():
        return Path(name)
    import huggingface_hub as hub

    try:
        cached = hub.try_to_load_from_cache(name, _WEIGHTS)
        # A download that was cut short may have left the weights without the rest.
        if isinstance(cached, str) and all(
            Path(cached).with_name(file).exists() for file in ("config.json", "tokenizer.json")
        ):
            return Path(cached).parent
        size = hub.get_hf_file_metadata(hub.hf_hub_url(name, _WEIGHTS)).size or 0
        print(
            f"gecnn: downloading {name} ({size / 1e6:,.0f} MB) from the Hugging Face hub, "
            f"once, into {hub.constants.HF_HUB_CACHE}",
            file=sys.stderr,
        )
        return Path(hub.snapshot_download(name, allow_patterns=_FILES))
    except Exception as error:  # The hub's client lets its HTTP library's own errors through.
        raise CheckpointError(
            f"cannot download {name} ({type(error).__name__}); connect to the network once, "
            "or use --model fast"
        ) from None
