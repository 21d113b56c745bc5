import json
import shutil

import pytest

import gecnn
from gecnn.pipeline.storage import SHIPPED, Checkpoint

SPELLING = SHIPPED / "fast" / "spelling"
FILES = sorted(path.name for path in SPELLING.iterdir() if path.name != "README.md")


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(SPELLING, tmp_path / "models" / "mine")


def test_a_checks_folder_and_a_folder_of_folders_load(copy, checker):
    text = "It was beautifull."
    assert (
        gecnn.load(copy).check(text) == gecnn.load(copy.parent).check(text) == checker.check(text)
    )


@pytest.mark.parametrize("name", FILES)
def test_any_damaged_or_missing_file_is_one_clear_line(copy, name):
    content = (copy / name).read_bytes()
    (copy / name).write_bytes(content[: len(content) // 2] + b"\xff")
    with pytest.raises(gecnn.CheckpointError, match=r"^the checkpoint .* is damaged .*again$"):
        gecnn.load(copy)
    (copy / name).unlink()
    with pytest.raises(gecnn.CheckpointError, match=name):
        gecnn.load(copy)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format_version": 99}, "upgrade gecnn"),
        ({"task": "os.system"}, "not for a check"),
        ({"scorer": {"_target_": "os.system"}}, "damaged"),
        ({"calibration": {"slope": "steep"}}, "damaged"),
    ],
)
def test_a_wrong_config_is_refused(copy, change, cause):
    config = json.loads((copy / "config.json").read_text())
    (copy / "config.json").write_text(json.dumps(config | change))
    with pytest.raises(gecnn.CheckpointError, match=cause):
        gecnn.load(copy)


@pytest.mark.parametrize(("folder", "most"), [(SHIPPED / "fast", 80e6), (SHIPPED, 95e6)])
def test_the_models_keep_to_their_size(folder, most):
    sizes = [path.stat().st_size for path in folder.rglob("*") if path.is_file()]
    assert max(sizes) < 25e6
    assert sum(sizes) < most


def test_a_checkpoint_cannot_name_a_file_outside_its_model(tmp_path):
    config = {"format_version": 1, "task": "particle", "shares": {"pieces.model": ".."}}
    (tmp_path / "config.json").write_text(json.dumps(config))
    for name in ("pieces.model", "../pieces.model"):
        with pytest.raises(gecnn.CheckpointError, match="outside its model"):
            Checkpoint(tmp_path).file(name)
