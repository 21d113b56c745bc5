"""A shipped checkpoint with one file changed, and its checksum put right, checks text or gives one
`GecnnError`. KenLM's and SentencePiece's files are those libraries' to parse, and stay as they are.
"""

from __future__ import annotations

import json
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import atheris
import numpy as np
from splicing import spliced

with atheris.instrument_imports(include=["gecnn"]):
    import gecnn.checker
    from gecnn.pipeline.storage import CONFIG, Checkpoint, checksum, open_model, write_arrays

TEXT = "They do a verey big misteak, and it 's alot. 私は毎朝コーヒーが飲みまます。"
ODD_VALUES = (None, True, -1, 0, 0.5, 10**20, float("nan"), "", "x", "../x", [], [1], {}, {"a": 1})
SHIPPED = open_model("fast")


def change_value(source: Any, config: dict[str, Any]) -> None:
    key = source.PickValueInList([key for key in config if key != "provenance"])
    if isinstance(config[key], dict) and config[key] and source.ConsumeIntInRange(0, 3):
        change_value(source, config[key])
    elif source.ConsumeIntInRange(0, 5):
        config[key] = source.PickValueInList(list(ODD_VALUES))
    else:
        del config[key]


def change_file(source: Any, checkpoint: Checkpoint, path: Path) -> None:
    if path.suffix == ".tsv":
        lines = checkpoint.file(path.name).read_text("utf-8").splitlines(keepends=True)
        path.write_text(spliced(source, "".join(lines[:20])), "utf-8", "replace")
        return
    arrays = checkpoint.arrays(path.name)
    key = source.PickValueInList(sorted(arrays))
    array = arrays[key]
    changes = [
        lambda: array[: source.ConsumeIntInRange(0, len(array))],
        lambda: array[..., :-1],
        lambda: array.ravel(),
        lambda: array.astype(source.PickValueInList(["i1", "i8", "f2", "f8"])),
        lambda: np.full_like(array, source.PickValueInList([0, 1, 127])),
        lambda: np.frombuffer(b"\xff" * array.nbytes, array.dtype).reshape(array.shape),
    ]
    write_arrays(path, arrays | {key: source.PickValueInList(changes)()})


def try_checkpoint(data: bytes) -> None:
    source = atheris.FuzzedDataProvider(data)
    checkpoint = source.PickValueInList(SHIPPED)
    config = json.loads(json.dumps(checkpoint.config | {"shares": {}}))
    ours = [name for name in config["crc32"] if name.endswith((".tsv", ".safetensors"))]
    changed = source.PickValueInList([CONFIG, CONFIG, *ours])
    with tempfile.TemporaryDirectory() as folder:
        for name in config["crc32"].keys() - {changed}:
            Path(folder, name).symlink_to(checkpoint.file(name))
        if changed == CONFIG:
            change_value(source, config)
        else:
            change_file(source, checkpoint, Path(folder, changed))
            config["crc32"][changed] = checksum(Path(folder, changed))
        Path(folder, CONFIG).write_text(json.dumps(config), "utf-8")
        with suppress(gecnn.GecnnError):
            gecnn.load(folder, checks=checkpoint.task).check(TEXT)


if __name__ == "__main__":
    atheris.Setup([*sys.argv, "-len_control=0", "-max_len=64"], try_checkpoint)
    atheris.Fuzz()
