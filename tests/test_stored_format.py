"""Users keep the folders that they exported, so a change to `stored_format.json` needs a new
`format_version`, and code that still reads the old one."""

import json
from pathlib import Path

import pytest
from safetensors import numpy as safetensors

from gecnn.models import load_check
from gecnn.storage import FORMAT_VERSION, open_task

PINNED = json.loads(Path(__file__).with_name("stored_format.json").read_bytes())


def layout(path):
    """A head's shapes follow from the code; the lengths of other arrays from the data."""
    if path.suffix == ".tsv":
        return sorted({line.count(b"\t") + 1 for line in path.read_bytes().splitlines()})
    if path.suffix != ".safetensors":
        return None
    return {
        name: f"{array.dtype} {list(array.shape) if path.stem == 'head' else array.ndim}"
        for name, array in sorted(safetensors.load_file(path).items())
    }


@pytest.mark.parametrize("task", PINNED)
def test_a_check_is_read_and_written_as_pinned(task, tmp_path):
    checkpoint, pinned = open_task("fast", task), PINNED[task]
    config = checkpoint.config
    assert config["format_version"] == FORMAT_VERSION == 1
    assert sorted(config["calibration"]) == ["fix", "offsets", "show", "slope"]
    assert {name: layout(checkpoint.file(name)) for name in config["crc32"]} == pinned["files"]

    entries = load_check(checkpoint).model.save(tmp_path)
    assert entries["scorer"] == config["scorer"] == pinned["scorer"]
    assert {path.name: layout(path) for path in tmp_path.iterdir()} == pinned["files"]
