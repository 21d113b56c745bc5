"""Programs written against the first release, and what users stored with it, keep working."""

import ast
import importlib
from pathlib import Path

import yaml
from pytest import approx

import gecnn

ROOT = Path(__file__).parents[1]


def test_its_checkpoints_give_its_findings(first_release):
    checker = gecnn.load(
        first_release / "gecnn" / "checkpoints" / "fast",
        checks=["spelling", "verb", "collocation", "particle", "mistype"],
    )
    text = "I did a mistake, and it was beautifull.\n\n毎朝コーヒーが飲みます。資料をを送ります。"
    found = [(f.check, f.suggestions[0].text, f.confidence) for f in checker.check(text)]
    assert checker.check("Read stdin now. The key is hashable. Use cron for linting.") == []
    assert checker.correct("The childs goed home.").startswith("The children ")
    assert found == [
        ("verb", "made", approx(0.617, abs=1e-3)),
        ("spelling", "beautiful", approx(0.9998, abs=1e-3)),
        ("particle", "を", approx(0.7299, abs=1e-3)),
        ("mistype", "", approx(0.86, abs=1e-3)),
    ]


def test_every_name_that_it_exported_is_still_there(first_release):
    exported = {
        ".".join(path.parent.relative_to(first_release).parts): ast.literal_eval(node.value)
        for path in (first_release / "gecnn").rglob("__init__.py")
        for node in ast.parse(path.read_bytes()).body
        if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") == "__all__"
    }
    assert "gecnn.lattice" in exported
    exported["gecnn.checker"] = ["Check", "Checker"]
    exported["gecnn.documents.dictionaries"] = ["Dictionary"]
    exported["gecnn.frontends.workers"] = ["check_texts"]
    for module, names in exported.items():
        assert [n for n in names if not hasattr(importlib.import_module(module), n)] == []


def keys(path):
    def walk(node, prefix):
        for key, value in node.items() if isinstance(node, dict) else ():
            yield f"{prefix}{key}"
            yield from walk(value, f"{prefix}{key}.")

    return set(walk(yaml.safe_load(path.read_bytes()), ""))


def test_every_config_key_is_still_there(first_release):
    paths = [path.relative_to(first_release) for path in first_release.glob("conf/**/*.yaml")]
    assert len(paths) > 50
    assert [
        (path, key) for path in paths for key in keys(first_release / path) - keys(ROOT / path)
    ] == []
