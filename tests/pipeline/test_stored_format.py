"""Users keep the folders that they exported, so a change to `stored_format.json` needs a new
`format_version`, and code that still reads the old one."""

import json
import re
from pathlib import Path

import pytest
from safetensors import numpy as safetensors

from gecnn.pipeline.models import load_check
from gecnn.pipeline.storage import open_model

PINNED = json.loads(Path(__file__).with_name("stored_format.json").read_bytes())
"""By format version, and then by check; heads on a frozen encoder are all `hub`."""
_LAYER = re.compile(r"(?<=^body\.layers)\.\d+")
"""The adapters of every layer are alike."""


def layout(path):
    """A head's shapes follow from the code; the lengths of other arrays from the data."""
    if path.suffix == ".tsv":
        return sorted({line.count(b"\t") + 1 for line in path.read_bytes().splitlines()})
    if path.suffix != ".safetensors":
        return None
    is_head = path.stem == "head"
    return {
        _LAYER.sub("", name): f"{array.dtype} {list(array.shape) if is_head else array.ndim}"
        for name, array in sorted(safetensors.load_file(path).items())
    }


def pin(checkpoint):
    """What is pinned for it, once it is seen to match."""
    config, name = checkpoint.config, checkpoint.task
    if checkpoint.scorer == "hub":
        name = f"tuned {name}" if "adapters" in config else "hub"
    pinned = PINNED[str(config["format_version"])][name]
    assert sorted(config["calibration"]) == ["fix", "offsets", "show", "slope"]
    assert config["scorer"].keys() == pinned["scorer"].keys()
    assert {name: layout(checkpoint.file(name)) for name in config["crc32"]} == pinned["files"]
    return pinned


@pytest.mark.parametrize("checkpoint", open_model("fast"), ids=lambda own: own.task)
def test_a_check_is_read_and_written_as_pinned(checkpoint, tmp_path):
    pinned, entries = pin(checkpoint), load_check(checkpoint).save(tmp_path)
    assert entries["scorer"] == checkpoint.config["scorer"] == pinned["scorer"]
    assert {path.name: layout(path) for path in tmp_path.iterdir()} == pinned["files"]


@pytest.mark.parametrize("checkpoint", open_model("accurate"), ids=lambda own: own.task)
def test_a_hub_head_is_as_pinned_and_was_trained_on_the_shipped_check(checkpoint):
    pin(checkpoint)
    (fast,) = (own for own in open_model("fast") if own.task == checkpoint.task)
    assert checkpoint.config["stands_on"]["fast"] == fast.fingerprint()


@pytest.mark.parametrize("model", ["fast", "accurate"])
def test_the_first_release_wrote_what_is_pinned(first_release, model):
    checkpoints = open_model(first_release / "gecnn" / "checkpoints" / model)
    assert len(list(map(pin, checkpoints))) == 5
